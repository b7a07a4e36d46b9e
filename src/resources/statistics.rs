//! What a computation spent.

use std::time::Duration;

use crate::options::Stage;

/// What a computation spent.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub(super) times: Vec<(Stage, Duration)>,
    pub(super) boxes: u64,
    pub(super) lp_solves: u64,
    pub(super) bytes_moved: u64,
    pub(super) shader_nanoseconds: u64,
}

impl Statistics {
    /// The wall time of each stage that ran.
    pub fn times(&self) -> &[(Stage, Duration)] {
        &self.times
    }

    /// The boxes solved for: one for each pivot and step that could not be skipped.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    /// The calls of the simplex method.
    pub fn lp_solves(&self) -> u64 {
        self.lp_solves
    }

    /// The bytes sent to the adapter and read back.
    pub fn bytes_moved(&self) -> u64 {
        self.bytes_moved
    }

    /// The time in shaders by the adapter's own clock, where it has timestamp queries.
    pub fn shader_time(&self) -> Option<Duration> {
        (self.shader_nanoseconds > 0).then(|| Duration::from_nanos(self.shader_nanoseconds))
    }
}
