//! From boxes to persistence pairs, through their union or their nerve.

use super::boxes::Boxes;
use crate::base::error::Result;
use crate::base::message::Notes;
use crate::base::options::{Complex, Stage};
use crate::base::resources::Context;
use crate::boxes::cover::Sites;
use crate::boxes::geometry::NEVER;
use crate::boxes::growth::{Grower, Grown, Histories, Job, Until, grow_all, grow_boxes};
use crate::boxes::kernels::Kernels;
use crate::topology::persistence::{Cubical, Flag, Pair, planar, strong_collapse};

pub(super) enum Computed {
    Flag(Flag, Histories),
    Cubical(Cubical),
}

impl Computed {
    pub fn pairs(&self) -> &[Pair] {
        match self {
            Self::Flag(flag, _) => &flag.pairs,
            Self::Cubical(cubical) => &cubical.pairs,
        }
    }
}

/// Hands `finish` each job's position, its pairs, and whether it ended in a cone. Where the complex that was `asked`
/// for leaves the choice, a large nerve in up to four dimensions is never built.
pub(super) fn runs<T: Send>(
    jobs: &[Job],
    asked: Complex,
    max_dimension: usize,
    context: &Context,
    notes: &mut Notes,
    finish: impl Fn(usize, Vec<Pair>, bool) -> T + Sync,
) -> Result<Vec<T>> {
    if asked != Complex::Auto || !jobs.iter().all(Job::needs_no_nerve) {
        return grow_all(jobs, context, notes, |index, grown| {
            let is_cone = grown.is_cone();
            Ok(finish(index, pairs(grown, jobs[index].sites, max_dimension, context)?, is_cone))
        });
    }
    grow_boxes(jobs, context, notes, |index, chains, is_cone| {
        let job = &jobs[index];
        if job.sites.dimension() > 2 {
            let (births, edges) = context.time(Stage::Nerve, || strong_collapse::filtration(&chains, context))?;
            drop(chains);
            let nerve = Grown::Nerve { births, edges, cone: None };
            return Ok(finish(index, pairs(nerve, job.sites, max_dimension, context)?, is_cone));
        }
        let boxes = (0..chains.len()).flat_map(|pivot| chains.history(pivot));
        context.progress(Stage::Persistence, 0.0)?;
        Ok(finish(index, context.time(Stage::Persistence, || planar::pairs(boxes, max_dimension, context))?, is_cone))
    })
}

/// The pairs of a grown filtration.
fn pairs(grown: Grown, sites: &Sites, max_dimension: usize, context: &Context) -> Result<Vec<Pair>> {
    let max_dimension = highest_dimension(sites, max_dimension);
    context.progress(Stage::Persistence, 0.0)?;
    context.time(Stage::Persistence, || match grown {
        Grown::Union { image, .. } => Ok(Cubical::new(image, max_dimension, false, context)?.pairs),
        Grown::Nerve { births, edges, cone } => Ok(Flag::new(&births, edges, cone, max_dimension, context)?.pairs),
    })
}

pub(super) fn last_change(pairs: &[Pair]) -> u32 {
    pairs.iter().map(|pair| if pair.death == NEVER { pair.birth } else { pair.death }).max().unwrap_or(0)
}

/// A union of boxes in n dimensions has no homology from dimension n on.
fn highest_dimension(sites: &Sites, wanted: usize) -> usize {
    wanted.min(sites.dimension() - 1)
}

impl Boxes {
    /// The run again, with what locating its bars needs; and whether its pairs are final.
    pub(super) fn persistence(
        &self,
        kernels: &dyn Kernels,
        context: &Context,
        max_dimension: usize,
        traced: bool,
    ) -> Result<(Computed, bool)> {
        let (sites, last) = (&*self.sites, self.last);
        let grower = Grower { sites, kernels, context, rule: self.rule };
        let max_dimension = highest_dimension(sites, max_dimension);
        let (computed, cone) = if self.complex == Complex::Cubical {
            let (coverage, cone) = grower.union(&self.pivots, last)?;
            context.progress(Stage::Persistence, 0.0)?;
            (
                Computed::Cubical(
                    context.time(Stage::Persistence, || Cubical::new(coverage, max_dimension, traced, context))?,
                ),
                cone,
            )
        } else {
            grower.afford_nerve(last)?;
            let histories = grower.histories(self.pivots.all(), Until::Cone(last))?;
            let cone = histories.cone;
            let births = histories.births(cone.map_or(last, |cone| cone.step));
            let edges = match cone.map_or(Some(last), |cone| cone.step.checked_sub(1)) {
                Some(before) => grower.edges(&histories.chains(before))?,
                None => Vec::new(),
            };
            let flag = context.time(Stage::Persistence, || Flag::new(&births, edges, cone, max_dimension, context))?;
            (Computed::Flag(flag, histories), cone.is_some())
        };
        Ok((computed, cone || last == self.rule.last_step(sites)))
    }
}
