//! The box filtration over step and mass.

use std::sync::Arc;

use boxfilt_gpu::BoxFiltration;
use boxfilt_gpu::front_end::{FromOptions, Stored};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, failure, spelled};
use crate::cloud::{Cloud, Matrix, matrix};
use crate::options::{options, plain, prepared};
use crate::{export, stored};

/// The vertices of the simplices of one dimension, and as many grades for each.
type Block<'py> = (Matrix<'py, i64>, Matrix<'py>);

#[pyclass(frozen, module = "boxfilt._native")]
pub struct Bifiltration(Arc<boxfilt_gpu::Bifiltration>);

#[pymethods]
impl Bifiltration {
    #[new]
    fn new(py: Python<'_>, call: &Call, cloud: &Cloud, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (cloud, options, stored) = (cloud.0.clone(), options("bifiltration", keywords)?, stored::within(keywords)?);
        call.run(py, move || {
            let builder = BoxFiltration::from_options(&options)?.stored(stored);
            let (cloud, resources) = prepared(cloud, &options)?;
            Ok(Self(Arc::new(builder.resources(resources).bifiltration(&cloud)?)))
        })
    }

    fn parameters<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        plain(py, &self.0.sweep().parameters())
    }

    fn stored<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        stored::plain(py, Stored::of(std::slice::from_ref(self.0.sweep())))
    }

    fn notes(&self) -> Vec<String> {
        self.0.sweep().cloud().messages().iter().chain(self.0.sweep().messages()).map(spelled).collect()
    }

    /// The values, the masses, and a row of Betti numbers for each dimension and mass.
    fn table<'py>(&self, py: Python<'py>) -> PyResult<(Vec<f64>, Vec<f64>, Matrix<'py, i64>)> {
        let rows = (0..self.0.dimensions()).flat_map(|dimension| self.0.hilbert(dimension));
        let hilbert = matrix(py, rows.flatten().map(|&betti| betti as i64).collect(), self.0.values().len())?;
        Ok((self.0.values().to_vec(), self.0.masses().to_vec(), hilbert))
    }

    /// A simplex with fewer grades than others of its dimension repeats its last.
    fn complex<'py>(&self, py: Python<'py>, call: &Call) -> PyResult<Vec<Block<'py>>> {
        let result = self.0.clone();
        call.run(py, move || result.complex().map(drop))?;
        let complex = self.0.complex().map_err(failure)?;
        let block = |dimension: usize| {
            let most = complex.simplices(dimension).map(|(_, grades)| grades.len()).max().unwrap_or(1);
            let (mut all_vertices, mut all_grades) = (Vec::new(), Vec::new());
            for (vertices, grades) in complex.simplices(dimension) {
                all_vertices.extend(vertices.iter().map(|&vertex| i64::from(vertex)));
                all_grades.extend((0..most).flat_map(|grade| grades[grade.min(grades.len() - 1)]));
            }
            Ok((matrix(py, all_vertices, dimension + 1)?, matrix(py, all_grades, 2 * most)?))
        };
        (0..complex.dimensions()).map(block).collect()
    }

    fn with_features(&self, py: Python<'_>, call: &Call, count: usize) -> PyResult<Self> {
        let result = (*self.0).clone();
        call.run(py, move || Ok(Self(Arc::new(result.with_features(count)?))))
    }

    fn export(&self, py: Python<'_>, call: &Call, format: String) -> PyResult<Vec<u8>> {
        export::export(py, call, &self.0, format)
    }

    fn save(&self, py: Python<'_>, call: &Call, path: std::path::PathBuf) -> PyResult<()> {
        export::save(py, call, &self.0, path)
    }
}
