//! Drives the kernels and the solvers over pivots and steps.

mod batch;
mod grower;
mod history;
mod job;
mod nerve;
mod pivot_states;
mod rule;
mod settings;
mod stream;
mod tree_descent;
mod union;

pub(crate) use batch::{grow_all, grow_boxes};
pub(crate) use grower::Grower;
pub(crate) use history::{Histories, Until};
pub(crate) use job::{Grown, Job};
pub(crate) use rule::Rule;
pub(crate) use settings::Settings;
