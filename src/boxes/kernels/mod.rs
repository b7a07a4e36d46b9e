//! The batch operations, with one implementation for the CPU and one for the GPU. Both give identical results.

mod block_tree;
mod choice;
mod cpu;
#[cfg_attr(not(feature = "gpu"), path = "no_gpu.rs")]
mod gpu;
mod interface;
mod packed_histories;
mod table_shape;

#[cfg(feature = "gpu")]
pub use crate::base::resources::gpu::adapters;
pub(crate) use block_tree::BlockTree;
pub(crate) use choice::with_backend;
pub(crate) use cpu::Cpu;
#[cfg(all(test, feature = "gpu"))]
pub(crate) use gpu::{every_program, layouts};
pub(crate) use gpu::{on_adapter, programs};
pub(crate) use interface::{Extend, Kernels, Links, Part, Route, Stepper, Trajectory, WholeRuns};
pub(crate) use packed_histories::PackedHistories;
