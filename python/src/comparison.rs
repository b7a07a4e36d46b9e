//! Boxes, Rips and DTM side by side.

use std::path::PathBuf;
use std::sync::Arc;

use boxfilt_gpu::front_end::{Plan, Stored};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, spelled};
use crate::cloud::Cloud;
use crate::filtration::Persistence;
use crate::options::{options, plain, prepared};
use crate::stored;

#[pyclass(frozen, module = "boxfilt._native")]
pub struct Comparison(Arc<boxfilt_gpu::Comparison>);

#[pymethods]
impl Comparison {
    #[new]
    fn new(py: Python<'_>, call: &Call, cloud: &Cloud, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (cloud, options, stored) = (cloud.0.clone(), options("compare", keywords)?, stored::within(keywords)?);
        call.run(py, move || {
            let plan = Plan::comparison(&options)?.stored(stored);
            let (cloud, resources) = prepared(cloud, &options)?;
            Ok(Self(Arc::new(boxfilt_gpu::Comparison::new(plan.run(&cloud, &resources)?)?)))
        })
    }

    fn parameters<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        plain(py, &self.0.results()[0].parameters())
    }

    fn stored<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        stored::plain(py, Stored::of(self.0.results()))
    }

    fn results(&self) -> Vec<Persistence> {
        self.0.results().iter().map(|result| Persistence(Arc::new(result.clone()))).collect()
    }

    fn notes(&self) -> Vec<String> {
        self.0.results()[0].cloud().messages().iter().chain(self.0.messages()).map(spelled).collect()
    }

    fn with_features(&self, py: Python<'_>, call: &Call, count: usize) -> PyResult<Self> {
        let result = (*self.0).clone();
        call.run(py, move || Ok(Self(Arc::new(result.with_features(count)?))))
    }

    fn export(&self, py: Python<'_>, call: &Call, format: String) -> PyResult<Vec<u8>> {
        crate::export::export(py, call, &self.0, format)
    }

    fn save(&self, py: Python<'_>, call: &Call, path: PathBuf) -> PyResult<()> {
        crate::export::save(py, call, &self.0, path)
    }
}
