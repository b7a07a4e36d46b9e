//! Clouds from arrays, files and the built-in examples.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use boxfilt_gpu::front_end::FromOptions;
use boxfilt_gpu::front_end::common::SEED;
use boxfilt_gpu::front_end::reading::{NOISE, POINTS};
use boxfilt_gpu::{Column, Example, Reader};
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, failure, is_abandoned, spelled};
use crate::options::options;

pub type Matrix<'py, T = f64> = Bound<'py, PyArray2<T>>;

pub fn matrix<T: numpy::Element>(py: Python<'_>, values: Vec<T>, columns: usize) -> PyResult<Matrix<'_, T>> {
    let rows = values.len() / columns;
    PyArray1::from_vec(py, values).reshape([rows, columns])
}

/// A private copy of the points, so that later changes to the caller's array change no result.
#[pyclass(frozen, module = "boxfilt._native")]
pub struct Cloud(pub boxfilt_gpu::Cloud);

#[pymethods]
impl Cloud {
    /// `points` is in C order.
    #[new]
    fn new(points: PyReadonlyArray2<'_, f64>, axes: Option<Vec<String>>) -> PyResult<Self> {
        let cloud = boxfilt_gpu::Cloud::new(points.as_slice()?.to_vec(), points.shape()[1]).map_err(failure)?;
        Ok(Self(match axes {
            Some(axes) => cloud.with_axes(axes).map_err(failure)?,
            None => cloud,
        }))
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<(Matrix<'py>, Vec<String>)> {
        Ok((self.points(py)?, self.axes()))
    }

    fn points<'py>(&self, py: Python<'py>) -> PyResult<Matrix<'py>> {
        matrix(py, self.0.coordinates().to_vec(), self.0.dimension())
    }

    fn axes(&self) -> Vec<String> {
        self.0.axes().to_vec()
    }

    fn attributes<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, Bound<'py, PyAny>)>> {
        let values = |column: &Column| match column.numbers() {
            Some(numbers) => Ok(PyArray1::from_slice(py, numbers).into_any()),
            None => column.texts().unwrap_or_default().into_pyobject(py),
        };
        self.0.attributes().iter().map(|column| Ok((column.name().to_owned(), values(column)?))).collect()
    }

    fn skipped_rows(&self) -> Vec<usize> {
        self.0.skipped_rows().to_vec()
    }

    fn notes(&self) -> Vec<String> {
        self.0.messages().iter().map(spelled).collect()
    }

    fn transformed(&self, py: Python<'_>, call: &Call, scale: f64, normalize: String) -> PyResult<Self> {
        let cloud = self.0.clone();
        call.run(py, move || cloud.transformed(scale, normalize.parse()?).map(Self))
    }
}

/// The reader has no cancellation callback, but it stops when its source fails.
struct Watched(File);

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if is_abandoned() { Err(io::Error::other("cancelled")) } else { self.0.read(buffer) }
    }
}

#[pyfunction]
pub fn read_cloud(py: Python<'_>, call: &Call, path: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<Cloud> {
    let options = options("read", keywords)?;
    call.run(py, move || {
        let reader = Reader::from_options(&options)?;
        reader.read_from(Watched(File::open(&path)?), &path.display().to_string()).map(Cloud)
    })
}

#[pyfunction]
pub fn example(py: Python<'_>, call: &Call, name: String, keywords: &Bound<'_, PyDict>) -> PyResult<Cloud> {
    let options = options("example", keywords)?;
    call.run(py, move || {
        name.parse::<Example>()?.generate(options.get(POINTS), options.get(NOISE), options.value(SEED)).map(Cloud)
    })
}

#[pyfunction]
pub fn examples() -> Vec<(&'static str, &'static str)> {
    Example::ALL.iter().map(|example| (example.name(), example.description())).collect()
}
