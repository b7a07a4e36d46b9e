//! The entry to growth: many jobs in, and for each what persistence is computed from.

use super::grower::Grower;
use super::history::Until;
use super::rule::Rule;
use crate::cover::{Pivots, Sites};
use crate::coverage::CoverageImage;
use crate::error::Result;
use crate::geometry::{Cone, Edge};
use crate::kernels::with_backend;
use crate::message::Notes;
use crate::options::Complex;
use crate::resources::Context;

/// One filtration to grow.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub sites: &'a Sites,
    pub pivots: &'a Pivots,
    pub rule: Rule,
    pub last: u32,
    /// Never `Auto`.
    pub complex: Complex,
}

/// A filtration up to its last step, or up to a cone, after which its diagram cannot change.
pub(crate) enum Grown {
    Union { image: CoverageImage, cone: bool },
    Nerve { births: Vec<u32>, edges: Vec<Edge>, cone: Option<Cone> },
}

impl Grown {
    pub fn is_cone(&self) -> bool {
        matches!(self, Self::Union { cone: true, .. } | Self::Nerve { cone: Some(_), .. })
    }
}

/// Grows the jobs on the back end that the resources ask for, and hands each to `finish` with its position.
///
/// After a GPU fault `finish` may see a job again, so it must have no effect but its result.
pub(crate) fn grow_all<T: Send>(
    jobs: &[Job],
    context: &Context,
    notes: &mut Notes,
    finish: impl Fn(usize, Grown) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let grow = |(index, job): (usize, &Job)| {
        with_backend(job.sites, 0.0, context, notes, |kernels| {
            let grower = Grower { sites: job.sites, kernels, context, rule: job.rule };
            finish(index, grower.grown(job.pivots, job.complex, job.last)?)
        })
    };
    jobs.iter().enumerate().map(grow).collect()
}

impl Grower<'_> {
    /// One job.
    pub fn grown(&self, pivots: &Pivots, complex: Complex, last: u32) -> Result<Grown> {
        if complex == Complex::Cubical {
            return self.union(pivots, last).map(|(image, cone)| Grown::Union { image, cone });
        }
        self.afford_nerve(last)?;
        let histories = self.histories(pivots.all(), Until::Cone(last))?;
        let cone = histories.cone;
        let edges = match cone.map_or(Some(last), |cone| cone.step.checked_sub(1)) {
            Some(before) => self.edges(&histories.chains(before))?,
            None => Vec::new(),
        };
        Ok(Grown::Nerve { births: histories.births(cone.map_or(last, |cone| cone.step)), edges, cone })
    }
}
