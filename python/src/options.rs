//! The options that the filtrations and the mapper share.

use boxfilt_gpu::{Cloud, Resources, Result, Share};
use pyo3::prelude::*;

use crate::call::{Failure, is_abandoned};

/// Applies a builder's method if its option was given.
pub fn given<B, T>(builder: B, option: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match option {
        Some(value) => set(builder, value),
        None => builder,
    }
}

/// The library's message for a bad share cannot say which option held it.
pub fn share(name: &str, text: &str) -> PyResult<Share> {
    text.parse().map_err(|error| Failure::new_err(("Usage", format!("{name}: {error}"))))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Common {
    scale: f64,
    normalize: String,
    backend: String,
    max_memory: Option<u64>,
}

impl Common {
    pub fn transformed(&self, cloud: Cloud) -> Result<Cloud> {
        cloud.transformed(self.scale, self.normalize.parse()?)
    }

    /// With no thread count, the library works in the pool of whichever call is running it.
    pub fn resources(&self) -> Result<Resources> {
        let resources = Resources::new().backend(self.backend.parse()?).cancel_when(is_abandoned);
        Ok(given(resources, self.max_memory, Resources::max_memory))
    }
}
