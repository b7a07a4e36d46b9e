//! The kernels on wgpu. Work is tiled to the adapter's limits, and an item that needs long pauses and resumes.

mod adapter;
mod ascent;
mod attempts;
mod batch;
mod candidates;
mod device;
#[cfg(test)]
mod faults;
mod kernels;
mod levels;
mod list;
mod overlap;
mod preference;
mod records;
mod rounds;
mod scan;
mod session;
mod shader;
mod submission;
mod tables;
mod transport;

pub use adapter::adapters;
pub(super) use attempts::on_adapters;
