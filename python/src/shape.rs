//! The shape of a cloud.

use pyo3::prelude::*;

#[pyclass(frozen, module = "boxfilt._native")]
pub struct Shape;
