//! Diagrams as arrays, and the distances between them.

use std::path::PathBuf;

use boxfilt_gpu::front_end::FromOptions;
use boxfilt_gpu::{Bar, Diagram, Metric, Result};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;

use crate::call::{Call, failure, is_abandoned};
use crate::cloud::{Matrix, afford, matrix};
use crate::options::options;

/// One array of births and deaths for each dimension.
pub fn arrays<'py>(py: Python<'py>, diagram: &Diagram) -> PyResult<Vec<Matrix<'py>>> {
    let array = |bars: &[Bar]| {
        afford("the diagram", 2 * bars.len())?;
        matrix(py, bars.iter().map(|bar| [bar.birth(), bar.death()]).collect::<Vec<_>>().into_flattened(), 2)
    };
    (0..diagram.dimensions()).map(|dimension| array(diagram.bars(dimension))).collect()
}

#[pyfunction]
pub fn read_diagrams<'py>(py: Python<'py>, call: &Call, path: PathBuf) -> PyResult<Vec<(String, Vec<Matrix<'py>>)>> {
    let runs = call.run(py, move || Diagram::load(path))?;
    runs.into_iter().map(|(label, diagram)| Ok((label, arrays(py, &diagram)?))).collect()
}

/// The distances between (n, 2) arrays.
#[pyfunction]
pub fn distance_matrix<'py>(
    py: Python<'py>,
    call: &Call,
    diagrams: Vec<PyReadonlyArray2<'py, f64>>,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Matrix<'py>> {
    let metric = Metric::from_options(&options("distance", keywords)?).map_err(failure)?;
    // A list of bars may have twice the room that it uses.
    let numbers: usize = diagrams.iter().map(|array| 2 * array.as_array().len()).sum();
    afford("the distance between these diagrams", numbers + diagrams.len().pow(2))?;
    let bars =
        |array: &PyReadonlyArray2<f64>| array.as_array().outer_iter().map(|row| Bar::new(row[0], row[1])).collect();
    let diagrams: Vec<Vec<Bar>> = diagrams.iter().map(bars).collect::<Result<_>>().map_err(failure)?;
    let count = diagrams.len();
    // Pair by pair, since `Metric::matrix` would run to its end after an interrupt.
    let distances = call.run(py, move || {
        let mut distances = vec![0.0; count * count];
        distances.par_iter_mut().enumerate().try_for_each(|(at, distance)| -> Result<()> {
            if at % count < at / count && !is_abandoned() {
                *distance = metric.distance(&diagrams[at / count], &diagrams[at % count])?;
            }
            Ok(())
        })?;
        (0..count).for_each(|i| (0..i).for_each(|j| distances[j * count + i] = distances[i * count + j]));
        Ok(distances)
    })?;
    matrix(py, distances, count.max(1))
}
