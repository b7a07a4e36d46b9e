//! The kernels on wgpu. Work is tiled to the adapter's limits, and an item that needs long pauses and resumes.

mod ascent;
mod batch;
mod births;
mod candidates;
mod kernels;
mod levels;
mod list;
mod overlap;
mod records;
mod rounds;
mod scan;
mod shader;
mod spot_check;
mod tables;
mod transport;

pub(crate) use kernels::{on_adapter, programs};
#[cfg(test)]
pub(crate) use {records::layouts, shader::every_program};
