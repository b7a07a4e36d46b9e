//! The shape of a cloud. Python reads the features from its JSON document.

use std::path::PathBuf;
use std::sync::Arc;

use boxfilt_gpu::ShapeSearch;
use boxfilt_gpu::front_end::FromOptions;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, spelled};
use crate::cloud::Cloud;
use crate::options::{options, prepared};

type Rows<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<f64>>);

#[pyclass(frozen, module = "boxfilt._native")]
pub struct Shape(Arc<boxfilt_gpu::Shape>);

#[pymethods]
impl Shape {
    #[new]
    fn new(py: Python<'_>, call: &Call, cloud: &Cloud, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (cloud, options) = (cloud.0.clone(), options("shape", keywords)?);
        call.run(py, move || {
            let search = ShapeSearch::from_options(&options)?;
            let (cloud, resources) = prepared(cloud, &options)?;
            Ok(Self(Arc::new(search.resources(resources).run(&cloud)?)))
        })
    }

    fn notes(&self) -> Vec<String> {
        [self.0.cloud().messages(), self.0.messages()].into_iter().flatten().map(spelled).collect()
    }

    fn summary(&self) -> Vec<String> {
        self.0.summary()
    }

    /// Each input row's piece or −1, and then its phase or NaN, for one loop after another.
    fn rows<'py>(&self, py: Python<'py>, call: &Call) -> PyResult<Rows<'py>> {
        let shape = self.0.clone();
        let (pieces, phases) = call.run(py, move || {
            let (cloud, (pieces, phases)) = (shape.cloud(), shape.pieces_and_phases()?);
            let rows = cloud.len() + cloud.skipped_rows().len();
            let (mut numbers, mut turns) = (vec![-1; rows], vec![f64::NAN; rows * phases.len()]);
            for (point, piece) in pieces.into_iter().enumerate() {
                let row = cloud.row(point);
                numbers[row] = piece.map_or(-1, |piece| piece as i64);
                for (number, phases) in phases.iter().enumerate() {
                    turns[number * rows + row] = phases[point].unwrap_or(f64::NAN);
                }
            }
            Ok((numbers, turns))
        })?;
        Ok((pieces.into_pyarray(py), phases.into_pyarray(py)))
    }

    fn export(&self, py: Python<'_>, call: &Call, format: String) -> PyResult<Vec<u8>> {
        crate::export::export(py, call, &self.0, format)
    }

    fn save(&self, py: Python<'_>, call: &Call, path: PathBuf) -> PyResult<()> {
        crate::export::save(py, call, &self.0, path)
    }
}
