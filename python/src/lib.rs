//! `boxfilt._native`: the library's public API in plain Python values.
//!
//! Options, defaults and messages are the library's. `boxfilt/_native.pyi` declares what is here.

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

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::{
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

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
