//! Everything but the sites and the pivots that decides the boxes.

use crate::cover::Sites;
use crate::geometry::{Price, Schedule};
use crate::options::{Birth, Solver};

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
}
