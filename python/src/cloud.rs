//! Clouds from arrays, files and the built-in examples.

use std::path::PathBuf;

use boxfilt_gpu::front_end::common::SEED;
use boxfilt_gpu::front_end::machine::THREADS;
use boxfilt_gpu::front_end::reading::{NOISE, POINTS};
use boxfilt_gpu::front_end::{FromOptions, Options};
use boxfilt_gpu::{Column, Example, Frame, Reader, Resources, SparseMatrix};
use numpy::{
    PyArray1, PyArray2, PyArrayDyn, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArrayDyn,
    PyUntypedArrayMethods,
};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, advice, cores, failure, failure_in, is_abandoned, keyword, spelled};
use crate::options::options;

pub type Matrix<'py, T = f64> = Bound<'py, PyArray2<T>>;

pub fn matrix<T: numpy::Element>(py: Python<'_>, values: Vec<T>, columns: usize) -> PyResult<Matrix<'_, T>> {
    let rows = values.len() / columns;
    PyArray1::from_vec(py, values).reshape([rows, columns])
}

type Vector<'py> = Bound<'py, PyArray1<f64>>;
type Pixels<'py> = Bound<'py, PyArrayDyn<f64>>;
/// How an image's values became points.
type PixelReading = (Vec<f64>, bool, [f64; 10], f64);
/// What a file says of its points: their name, their periods, and whether their axes have one unit.
type Facts = (Option<String>, Vec<Vec<f64>>, bool);
/// The rows, the columns and the values of some entries of a sparse matrix.
type Entries<'py> = (PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, f64>);

fn reader(options: &Options) -> boxfilt_gpu::Result<Reader> {
    Ok(Reader::from_options(options)?.resources(Resources::from_options(options)?.cancel_when(is_abandoned)))
}

fn with_facts(mut cloud: boxfilt_gpu::Cloud, facts: Option<Facts>) -> PyResult<Cloud> {
    let (name, periods, has_shared_unit) = facts.unwrap_or_default();
    if !periods.is_empty() {
        cloud = cloud.with_periods(periods).map_err(failure)?;
    }
    if has_shared_unit {
        cloud = cloud.with_shared_unit();
    }
    Ok(Cloud(name.into_iter().fold(cloud, boxfilt_gpu::Cloud::with_name)))
}

/// Unlike `to_vec`, this fails with an exception where memory is short.
fn copy(values: &[f64]) -> PyResult<Vec<f64>> {
    let mut copy = Reader::new().room(values.len()).map_err(failure)?;
    copy.extend(values);
    Ok(copy)
}

fn zeros(count: usize) -> PyResult<Vec<f64>> {
    let mut values = Reader::new().room(count).map_err(failure)?;
    values.resize(count, 0.0);
    Ok(values)
}

/// Refuses `what` unless so many numbers fit in the memory that is free.
#[pyfunction]
pub fn afford(what: &str, numbers: usize) -> PyResult<()> {
    let refusal = |_| PyValueError::new_err(format!("{what} needs more memory than is free; take a sample"));
    Reader::new().room(numbers).map(drop).map_err(refusal)
}

/// A note's text, and whether it is advice, which figures leave out.
type StoredNote = (String, bool);

fn restored(notes: Vec<StoredNote>) -> Vec<boxfilt_gpu::Message> {
    notes.into_iter().map(boxfilt_gpu::Message::restored).collect()
}

/// A private copy of the points, so that later changes to the caller's array change no result.
#[pyclass(frozen, module = "boxfilt._native")]
pub struct Cloud(pub boxfilt_gpu::Cloud);

#[pymethods]
impl Cloud {
    /// Makes a cloud again from what a pickle holds. The arrays are in C order.
    #[new]
    #[pyo3(signature = (points, axes, weights=None, image=None, reading=None, facts=None, notes=None))]
    fn new(
        points: PyReadonlyArray2<'_, f64>,
        axes: Option<Vec<String>>,
        weights: Option<PyReadonlyArray1<'_, f64>>,
        image: Option<PyReadonlyArrayDyn<'_, f64>>,
        reading: Option<PixelReading>,
        facts: Option<Facts>,
        notes: Option<Vec<StoredNote>>,
    ) -> PyResult<Self> {
        let mut cloud = boxfilt_gpu::Cloud::new(copy(points.as_slice()?)?, points.shape()[1]).map_err(failure)?;
        if let Some(axes) = axes {
            cloud = cloud.with_axes(axes).map_err(failure)?;
        }
        let Self(cloud) = with_facts(cloud, facts)?.completed(weights, image, reading)?;
        Ok(Self(notes.map(restored).into_iter().fold(cloud, boxfilt_gpu::Cloud::with_notes)))
    }

    /// The same for the cloud of a sparse matrix, from its compressed rows.
    #[staticmethod]
    fn from_rows(
        starts: Vec<usize>,
        columns: PyReadonlyArray1<'_, u32>,
        values: PyReadonlyArray1<'_, f32>,
        width: usize,
        weights: Option<PyReadonlyArray1<'_, f64>>,
        facts: Facts,
        notes: Vec<StoredNote>,
    ) -> PyResult<Self> {
        let matrix = SparseMatrix::new(starts, columns.to_vec()?, values.to_vec()?, width).map_err(failure)?;
        // Threads of its own leave none behind that a forked child would wait for.
        let resources = Resources::new().threads(cores());
        let cloud = values.py().detach(|| Frame::new().apply_sparse(&matrix, &resources)).map_err(failure)?;
        Ok(Self(with_facts(cloud, Some(facts))?.completed(weights, None, None)?.0.with_notes(restored(notes))))
    }

    /// The cloud of a sparse matrix, whose `count` entries come in `blocks`.
    #[staticmethod]
    fn from_entries(
        call: &Call,
        shape: [usize; 2],
        count: usize,
        blocks: &Bound<'_, PyAny>,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let reader = reader(&options("array", keywords)?).map_err(failure)?;
        let mut entries = reader.room_for_entries(shape, count).map_err(failure)?;
        for block in blocks.try_iter()? {
            let (rows, columns, values): Entries = block?.extract()?;
            entries.extend(rows.as_slice()?, columns.as_slice()?, values.as_slice()?);
        }
        call.run(blocks.py(), move || reader.read_entries(entries).map(Self))
    }

    /// The cloud of an array whose elements come in `blocks`, so that it is never converted as a whole.
    #[staticmethod]
    fn from_blocks(
        shape: Vec<usize>,
        names: Vec<String>,
        blocks: &Bound<'_, PyAny>,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let options = options("array", keywords)?;
        // An image is read on threads of its own, for the same reason as a sparse matrix.
        let resources = Resources::new().threads(options.get(THREADS).unwrap_or_else(cores));
        let reader = Reader::from_options(&options).map_err(failure)?.resources(resources);
        let mut values = reader.room(shape.iter().copied().fold(1, usize::saturating_mul)).map_err(failure)?;
        for block in blocks.try_iter()? {
            values.extend(block?.extract::<PyReadonlyArray1<'_, f64>>()?.as_slice()?);
        }
        reader.read_array(&shape, &names, values).map(Self).map_err(|error| failure_in(advice, &error))
    }

    /// The same points with weights, and with the image whose pixels they are.
    fn completed(
        &self,
        weights: Option<PyReadonlyArray1<'_, f64>>,
        image: Option<PyReadonlyArrayDyn<'_, f64>>,
        reading: Option<PixelReading>,
    ) -> PyResult<Self> {
        let mut cloud = self.0.clone();
        if let Some(weights) = weights {
            let weights = weights.as_slice()?;
            // Dropping the rows of weight 0 copies the rest.
            Reader::new().room(weights.len() + cloud.coordinates().len()).map_err(failure)?;
            cloud = cloud.with_weights(weights).map_err(failure)?;
        }
        if let Some(image) = image {
            cloud = cloud.with_pixels(image.shape(), copy(image.as_slice()?)?, reading).map_err(failure)?;
        }
        Ok(Self(cloud))
    }

    /// Rows of weight 0 are put back, so that the others keep their numbers.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let (cloud, class, facts) = (&self.0, py.get_type::<Self>(), self.facts());
        let notes = Vec::from_iter(cloud.messages().iter().map(|note| (spelled(note), note.is_advice())));
        if cloud.pixels().is_some() {
            let (image, reading) = (self.image(py)?, self.pixel_reading());
            let parts = (self.points(py)?, self.axes(), self.weights(py), image, reading, facts, notes);
            return (class, parts).into_bound_py_any(py);
        }
        let weights = cloud.weights().map(|weights| self.in_rows(&weights, 1)).transpose()?;
        let weights = weights.map(|weights| PyArray1::from_vec(py, weights));
        if let Some(matrix) = cloud.sparse() {
            let (starts, columns, values) = matrix.parts();
            let (columns, values) = (PyArray1::from_slice(py, columns), PyArray1::from_slice(py, values));
            let parts = (starts, columns, values, matrix.width(), weights, facts, notes);
            return (class.getattr("from_rows")?, parts).into_bound_py_any(py);
        }
        let points = match weights {
            Some(_) => matrix(py, self.in_rows(cloud.coordinates(), cloud.dimension())?, cloud.dimension())?,
            None => self.points(py)?,
        };
        (class, (points, self.axes(), weights, py.None(), py.None(), facts, notes)).into_bound_py_any(py)
    }

    fn facts(&self) -> Facts {
        (self.0.name().map(str::to_owned), self.0.periods().to_vec(), self.0.has_shared_unit())
    }

    fn is_sparse(&self) -> bool {
        self.0.sparse().is_some()
    }

    fn points<'py>(&self, py: Python<'py>) -> PyResult<Matrix<'py>> {
        matrix(py, copy(self.0.coordinates())?, self.0.dimension())
    }

    fn weights<'py>(&self, py: Python<'py>) -> Option<Vector<'py>> {
        self.0.weights().map(|weights| PyArray1::from_vec(py, weights))
    }

    fn image<'py>(&self, py: Python<'py>) -> PyResult<Option<Pixels<'py>>> {
        self.0.pixels().map(|(shape, values)| PyArray1::from_vec(py, copy(values)?).reshape(shape)).transpose()
    }

    fn pixel_reading(&self) -> Option<PixelReading> {
        self.0.pixel_reading()
    }

    fn axes(&self) -> Vec<String> {
        self.0.axes().to_vec()
    }

    fn attributes<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, Bound<'py, PyAny>)>> {
        let values = |column: &Column| match column.numbers() {
            Some(numbers) => Ok(PyArray1::from_vec(py, copy(numbers)?).into_any()),
            None => column.texts().unwrap_or_default().into_pyobject(py),
        };
        self.0.attributes().iter().map(|column| Ok((column.name().to_owned(), values(column)?))).collect()
    }

    fn skipped_rows<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        PyArray1::from_iter(py, self.0.skipped_rows().iter().map(|&row| row as i64))
    }

    fn notes(&self) -> Vec<String> {
        self.0.messages().iter().map(|note| note.spelled(keyword)).collect()
    }
}

impl Cloud {
    /// The `width` values of each point in the place of its row, and zeros in the skipped rows.
    fn in_rows(&self, values: &[f64], width: usize) -> PyResult<Vec<f64>> {
        let mut all = zeros((self.0.len() + self.0.skipped_rows().len()) * width)?;
        for (point, own) in values.chunks_exact(width).enumerate() {
            all[self.0.row(point) * width..][..width].copy_from_slice(own);
        }
        Ok(all)
    }
}

#[pyfunction]
pub fn read_cloud(py: Python<'_>, call: &Call, path: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<Cloud> {
    let options = options("read", keywords)?;
    // Its errors name this function's own keywords.
    call.run(py, move || Ok(reader(&options)?.read(path).map(Cloud)))?.map_err(failure)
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
