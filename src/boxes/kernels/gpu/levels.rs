//! The steps of a run that reach further than the one before. No box changes at any other.

use crate::boxes::kernels::interface::Trajectory;

/// The most levels that are listed.
const MOST: usize = 1 << 22;

/// Level 0 is step 0.
pub(super) struct Levels {
    pub steps: Vec<u32>,
    pub reaches: Vec<i32>,
}

impl Levels {
    /// None if there may be more than `most`.
    pub fn of(&Trajectory { sites, schedule, last, .. }: &Trajectory, most: usize) -> Option<Self> {
        let further = |&step: &u32| {
            let reach = schedule.reach(step);
            (reach < sites.diameter()).then(|| schedule.arrival(reach + 1)).filter(|&next| next <= last)
        };
        (last.min(sites.diameter() as u32) < most.min(MOST) as u32).then(|| {
            let steps: Vec<u32> = std::iter::successors(Some(0), further).collect();
            Self { reaches: steps.iter().map(|&step| schedule.reach(step)).collect(), steps }
        })
    }

    /// The level whose boxes are those of a step.
    pub fn at(&self, step: u32) -> usize {
        self.steps.partition_point(|&level| level <= step) - 1
    }
}
