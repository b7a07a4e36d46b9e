//! What a computation may use, how it is watched and stopped, and what it spent.

mod adapter;
mod builder;
mod context;
#[cfg(all(test, feature = "gpu"))]
mod fault_plan;
mod memory;
mod statistics;

pub use adapter::Adapter;
pub use builder::Resources;
pub(crate) use context::Context;
#[cfg(all(test, feature = "gpu"))]
pub(crate) use fault_plan::{Fault, FaultPlan};
pub(crate) use memory::Allowance;
pub use statistics::{KernelCounts, Statistics};
