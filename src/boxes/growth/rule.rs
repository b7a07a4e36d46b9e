//! Everything but the sites and the pivots that decides the boxes.

use crate::base::options::{Birth, Solver};
use crate::boxes::cover::Sites;
use crate::boxes::geometry::{NEVER, Price, Schedule};
use crate::boxes::kernels::Trajectory;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub price: Price,
    pub schedule: Schedule,
    pub birth: Birth,
    /// Never `Auto`.
    pub solver: Solver,
    pub k_optimal: Option<u32>,
}

impl Rule {
    /// The first step at which every neighbourhood holds the whole cloud, or 0 if nothing can grow.
    pub fn last_step(&self, sites: &Sites) -> u32 {
        if self.price.weight_to_move(1) as usize > sites.total_weight {
            0
        } else {
            self.schedule.arrival(sites.diameter())
        }
    }

    /// A run that looks for no cone.
    pub(super) fn run<'a>(&self, sites: &'a Sites, pivots: &'a [i32], last: u32) -> Trajectory<'a> {
        let Self { price, schedule, birth, .. } = *self;
        Trajectory { sites, pivots, price, schedule, birth, last: last.min(self.last_step(sites)), exact_from: NEVER }
    }

    /// No box meets all others before the neighbourhoods reach a quarter of the way across.
    pub(super) fn nerve_run<'a>(&self, sites: &'a Sites, pivots: &'a [i32], last: u32) -> Trajectory<'a> {
        let run = self.run(sites, pivots, last);
        Trajectory { exact_from: self.schedule.arrival(sites.diameter() / 4 - 1).min(run.last), ..run }
    }

    /// A union may pass its cone, but whether a stopped run is complete must not depend on that.
    pub(super) fn union_run<'a>(&self, sites: &'a Sites, pivots: &'a [i32], last: u32) -> Trajectory<'a> {
        Trajectory {
            exact_from: if last < self.last_step(sites) { last } else { NEVER },
            ..self.run(sites, pivots, last)
        }
    }
}
