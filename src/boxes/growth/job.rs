//! One filtration to grow, its cost, and what persistence is computed from.

use super::grower::Grower;
use super::history::{Histories, Until};
use super::rule::Rule;
use crate::base::error::Result;
use crate::base::options::{Complex, Solver};
use crate::base::resources::Context;
use crate::base::resources::gpu::Program;
use crate::boxes::cover::{Pivots, Sites};
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::{Cone, Edge};
use crate::boxes::kernels::{Cpu, Kernels, programs};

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

/// A job's boxes, before any overlaps are found.
pub(super) enum Growth {
    /// With whether it stopped at a cone.
    Union(CoverageImage, bool),
    Histories(Histories),
}

impl Job<'_> {
    /// In proportion to its time, among jobs of one kind.
    pub(super) fn size(&self) -> f64 {
        let steps = f64::from(self.last).min(f64::from(self.sites.diameter()));
        self.pivots.len() as f64
            * (1.0 + steps + if self.complex == Complex::Flag { self.sites.len() as f64 } else { 0.0 })
    }

    /// A generous estimate of its memory, with its persistence.
    pub(super) fn bytes(&self, has_nerve: bool) -> f64 {
        let (hull, n) = (&self.sites.hull, self.sites.dimension());
        let cells = || (0..n).map(|axis| f64::from(hull[axis] + hull[n + axis] + 2)).product();
        match self.complex {
            Complex::Cubical => 4.0 * CoverageImage::bytes(cells(), n),
            _ => 100.0 * self.pivots.len() as f64 * (usize::from(has_nerve) * self.pivots.len() + 64 * n) as f64,
        }
    }

    /// The shaders with which an adapter would take it whole, if one can.
    pub(super) fn programs(&self) -> Vec<Program> {
        match self.rule.solver {
            Solver::Direct => programs(self.sites, self.complex == Complex::Cubical, self.rule.birth),
            _ => Vec::new(),
        }
    }

    pub(super) fn grower<'a>(&'a self, kernels: &'a dyn Kernels, context: &'a Context) -> Grower<'a> {
        Grower { sites: self.sites, kernels, context, rule: self.rule }
    }

    /// Refuses a nerve that would not fit, before any box grows.
    pub(super) fn afford_nerve(&self, context: &Context) -> Result<()> {
        match self.complex {
            Complex::Cubical => Ok(()),
            _ => self.grower(&Cpu::new(self.sites, context), context).afford_nerve(self.last),
        }
    }

    pub(super) fn grow(&self, kernels: &dyn Kernels, context: &Context) -> Result<Growth> {
        let grower = self.grower(kernels, context);
        match self.complex {
            Complex::Cubical => grower.union(self.pivots, self.last).map(|(image, cone)| Growth::Union(image, cone)),
            _ => grower.histories(self.pivots.all(), Until::Cone(self.last)).map(Growth::Histories),
        }
    }
}

impl Grower<'_> {
    pub(super) fn nerve(&self, histories: &Histories, last: u32) -> Result<Grown> {
        let cone = histories.cone;
        let edges = match cone.map_or(Some(last), |cone| cone.step.checked_sub(1)) {
            Some(before) => self.edges(&histories.chains(before))?,
            None => Vec::new(),
        };
        Ok(Grown::Nerve { births: histories.births(cone.map_or(last, |cone| cone.step)), edges, cone })
    }
}
