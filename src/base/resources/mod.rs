//! What a computation may use, how it is watched and stopped, and what it spent.

mod adapter;
mod builder;
mod context;
#[cfg(all(test, feature = "gpu"))]
mod fault_plan;
#[cfg_attr(not(feature = "gpu"), path = "no_gpu.rs")]
pub(crate) mod gpu;
mod memory;
mod pace;
mod statistics;

pub use adapter::Adapter;
pub use builder::Resources;
pub(crate) use context::Context;
#[cfg(all(test, feature = "gpu"))]
pub(crate) use fault_plan::{Fault, FaultPlan};
pub(crate) use memory::Allowance;
pub(crate) use pace::Pace;
pub use statistics::{KernelCounts, Statistics};
