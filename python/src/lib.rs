//! `boxfilt._native`: the library's public API in plain Python values.
//!
//! Checks, defaults and wording belong to the Python half. `boxfilt/_native.pyi` declares what is here.

mod call;
mod cloud;
mod diagram;
mod filtration;
mod mapper;
mod options;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::{
        call::{Call, Failure, cores},
        cloud::{Cloud, example, examples, read_cloud},
        diagram::{distance_matrix, read_diagrams},
        filtration::Persistence,
        mapper::MapperGraph,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
