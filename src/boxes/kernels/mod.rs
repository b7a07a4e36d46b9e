//! The batch operations, with one implementation for the CPU and one for the GPU. Both give identical results.

mod block_tree;
mod choice;
mod cpu;
#[cfg(feature = "gpu")]
mod gpu;
mod interface;
mod packed_histories;
mod table_shape;

pub(crate) use block_tree::BlockTree;
pub(crate) use choice::with_backend;
pub(crate) use cpu::Cpu;
#[cfg(feature = "gpu")]
pub use gpu::adapters;
pub(crate) use interface::{Extend, Kernels, Links, Part, Route, Stepper, Trajectory, WholeRuns};
pub(crate) use packed_histories::PackedHistories;
