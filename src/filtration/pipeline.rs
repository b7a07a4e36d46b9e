//! From boxes to persistence pairs, through their union or their nerve.

use super::boxes::Boxes;
use crate::cover::Sites;
use crate::error::Result;
use crate::geometry::NEVER;
use crate::growth::{Grower, Grown, Histories, Until};
use crate::kernels::Kernels;
use crate::options::{Complex, Stage};
use crate::persistence::{Cubical, Flag, Pair};
use crate::resources::Context;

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

/// The pairs of a grown filtration.
pub(super) fn pairs(grown: Grown, sites: &Sites, max_dimension: usize, context: &Context) -> Result<Vec<Pair>> {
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
