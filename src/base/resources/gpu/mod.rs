//! Running shaders: the adapters, checked submissions, and `auto`'s choice between an adapter and the CPU.
//!
//! The kernels themselves belong to the layers that use them.

mod adapter;
mod attempts;
mod contest;
mod device;
#[cfg(test)]
mod faults;
mod preference;
mod program;
pub(crate) mod records;
mod session;
mod submission;
mod trial;

pub use adapter::adapters;
#[cfg(feature = "cli")]
pub(crate) use adapter::close_adapters;
pub(crate) use attempts::on_adapters;
pub(crate) use contest::Contest;
pub(crate) use device::{Limits, TEXTURE_ROW, fault};
pub(crate) use program::{Program, WORKGROUP};
pub(crate) use session::Session;
pub(crate) use submission::{Groups, Read, Recorder};
