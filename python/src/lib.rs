//! `boxfilt._native`: the library's public API in plain Python values.
//!
//! Options, defaults and messages are the library's. `boxfilt/_native.pyi` declares what is here.

mod batch;
mod bifiltration;
mod call;
mod cloud;
mod comparison;
mod diagram;
mod export;
mod filtration;
mod mapper;
pub mod options;
mod shape;
mod stored;

use boxfilt_gpu::front_end::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::{
        batch::{choose, profiles, run_all, save_all},
        bifiltration::Bifiltration,
        call::{Call, Failure, cores},
        cloud::{Cloud, afford, example, examples, read_cloud},
        comparison::Comparison,
        diagram::{distance_matrix, read_diagrams},
        filtration::Persistence,
        mapper::MapperGraph,
        options::{check, settings},
        shape::Shape,
    };

    /// Runs the `boxfilt-gpu` command, and returns its exit code.
    #[pyo3::pyfunction]
    fn main(arguments: Vec<std::ffi::OsString>) -> u8 {
        // SAFETY: only `boxfilt_command` calls this, in a new interpreter that has not imported NumPy and its threads.
        unsafe { boxfilt_gpu::front_end::main(arguments) }
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
