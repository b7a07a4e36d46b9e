//! The box filtration and its baselines.

use std::path::PathBuf;
use std::sync::Arc;

use boxfilt_gpu::front_end::{Plan, Stored};
use boxfilt_gpu::{Boxes, Feature, save_with};
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, spelled};
use crate::cloud::{Cloud, Matrix, matrix};
use crate::diagram::arrays;
use crate::options::{options, plain, prepared};
use crate::stored;

/// A run's label, the name and value of its share, its diagrams, its completeness and, with boxes, the last step that
/// changes its diagram.
type Summary<'py> = (String, Option<(&'static str, f64)>, Vec<Matrix<'py>>, bool, Option<u32>);
/// An adapter's name, interface and driver, and whether it is software.
type Adapter<'a> = (&'a str, &'a str, &'a str, bool);
/// A feature's dimension, birth, death, location and rows, its path and its trace.
type Placed<'py> = (usize, f64, f64, Option<Vec<f64>>, Vec<usize>, Matrix<'py>, Matrix<'py>);

/// The runs of a sweep. Methods that concern one run take its position.
#[pyclass(frozen, module = "boxfilt._native")]
pub struct Persistence(pub Arc<boxfilt_gpu::Persistence>);

impl Persistence {
    fn boxes_of(&self, run: usize) -> PyResult<Boxes> {
        let run = &self.0.runs()[run];
        let missing = || PyValueError::new_err(format!("the {} filtration has no boxes", run.filtration()));
        run.boxes().cloned().ok_or_else(missing)
    }
}

#[pymethods]
impl Persistence {
    #[new]
    fn new(py: Python<'_>, call: &Call, cloud: &Cloud, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        // A part of a comparison has the comparison's options, and its position in it.
        let compared: Option<usize> = keywords.get_item("compared")?.map(|part| part.extract()).transpose()?;
        let (cloud, options, stored) = (cloud.0.clone(), options("run", keywords)?, stored::within(keywords)?);
        call.run(py, move || {
            let plan = match compared {
                Some(position) => Plan::comparison(&options)?.only(position),
                None => Plan::single(&options)?,
            };
            let (cloud, resources) = prepared(cloud, &options)?;
            Ok(Self(Arc::new(plan.stored(stored).run(&cloud, &resources)?.remove(0))))
        })
    }

    /// How many bars stand out, their ratio to the next, and the entropy.
    fn reading(&self, run: usize, dimension: usize) -> (usize, Option<f64>, f64) {
        let reading = self.0.runs()[run].diagram().reading(dimension);
        (reading.standing_out(), reading.ratio(), reading.entropy())
    }

    fn doubtful(&self, run: usize, dimension: usize) -> usize {
        self.0.runs()[run].diagram().reading(dimension).doubtful()
    }

    fn parameters<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        plain(py, &self.0.parameters())
    }

    fn stored<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        stored::plain(py, Stored::of(std::slice::from_ref(&*self.0)))
    }

    fn filtration(&self) -> String {
        self.0.runs()[0].filtration().to_string()
    }

    fn backend(&self) -> (String, Option<Adapter<'_>>) {
        let adapter = self.0.statistics().adapter().map(|own| (own.name(), own.api(), own.driver(), own.is_software()));
        (self.0.backend().to_string(), adapter)
    }

    fn verdict(&self, run: usize, dimension: usize) -> String {
        let run = &self.0.runs()[run];
        let bulk = run.bulk_reading(dimension).map(|reading| format!("; without the far rows, {reading}"));
        format!("{}{}", run.diagram().reading(dimension), bulk.unwrap_or_default())
    }

    fn consensus(&self, dimension: usize) -> (usize, usize) {
        self.0.consensus(dimension)
    }

    fn runs<'py>(&self, py: Python<'py>) -> PyResult<Vec<Summary<'py>>> {
        let summary = |run: &boxfilt_gpu::Run| {
            let last_change = run.boxes().map(Boxes::last_change);
            Ok((run.label(), run.share(), arrays(py, run.diagram())?, run.is_complete(), last_change))
        };
        self.0.runs().iter().map(summary).collect()
    }

    fn notes(&self) -> Vec<String> {
        self.0.cloud().messages().iter().chain(self.0.messages()).map(spelled).collect()
    }

    /// Each box's low corner, then its high one.
    fn boxes<'py>(&self, py: Python<'py>, call: &Call, run: usize, step: u32) -> PyResult<Matrix<'py>> {
        let boxes = self.boxes_of(run)?;
        let corners = call.run(py, move || {
            Ok(boxes.at(step)?.iter().flat_map(|bounds| bounds.lo().iter().chain(bounds.hi())).copied().collect())
        })?;
        matrix(py, corners, 2 * self.0.cloud().dimension())
    }

    fn pivots<'py>(&self, py: Python<'py>, call: &Call, run: usize) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let (boxes, cloud) = (self.boxes_of(run)?, self.0.cloud().clone());
        let pivots = call.run(py, move || {
            let mut of_rows = vec![-1; cloud.len() + cloud.skipped_rows().len()];
            for (point, pivot) in boxes.pivot_of_points()?.into_iter().enumerate() {
                of_rows[cloud.row(point)] = pivot as i64;
            }
            Ok(of_rows)
        })?;
        Ok(PyArray1::from_vec(py, pivots))
    }

    /// Rows of (pivot, step) for the vertices, and of (pivot, pivot, step) for the edges.
    fn nerve<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
        run: usize,
        step: u32,
    ) -> PyResult<(Matrix<'py, i64>, Matrix<'py, i64>)> {
        let boxes = self.boxes_of(run)?;
        let (vertices, edges) = call.run(py, move || {
            let nerve = boxes.nerve(step)?;
            let vertices = nerve.births().iter().zip(0..).filter_map(|(&step, pivot)| Some([pivot, i64::from(step?)]));
            let mut edges: Vec<_> =
                nerve.edges().iter().map(|&(u, v, step)| [u as i64, v as i64, step.into()]).collect();
            edges.sort_unstable_by_key(|&[u, v, step]| (step, u, v));
            Ok((vertices.flatten().collect(), edges.into_flattened()))
        })?;
        Ok((matrix(py, vertices, 2)?, matrix(py, edges, 3)?))
    }

    /// The filtration values of some steps, rounded as the diagram's are.
    fn values(&self, run: usize, steps: Vec<u32>) -> PyResult<Vec<f64>> {
        let boxes = self.boxes_of(run)?;
        Ok(steps.into_iter().map(|step| boxes.value(step)).collect())
    }

    fn features<'py>(&self, py: Python<'py>, call: &Call, run: usize, count: usize) -> PyResult<Vec<Placed<'py>>> {
        let (result, cloud) = (self.0.clone(), self.0.cloud());
        let placed = |feature: &Feature| {
            let (bar, location) = (feature.bar(), feature.location().map(|place| cloud.reported(place)));
            let path = feature.path().iter().flat_map(|place| cloud.reported(place)).collect();
            let path = matrix(py, path, cloud.reported(cloud.point(0)).len())?;
            let trace = matrix(py, feature.trace().concat(), cloud.untransformed(cloud.point(0)).len())?;
            Ok((feature.dimension(), bar.birth(), bar.death(), location, feature.rows().to_vec(), path, trace))
        };
        call.run(py, move || result.runs()[run].features(count))?.iter().map(placed).collect()
    }

    fn export(&self, py: Python<'_>, call: &Call, format: String) -> PyResult<Vec<u8>> {
        crate::export::export(py, call, &self.0, format)
    }

    fn save(&self, py: Python<'_>, call: &Call, path: PathBuf) -> PyResult<()> {
        crate::export::save(py, call, &self.0, path)
    }

    /// The same result, with this many bars of each dimension located in its files.
    fn with_features(&self, py: Python<'_>, call: &Call, count: usize) -> PyResult<Self> {
        let result = (*self.0).clone();
        call.run(py, move || Ok(Self(Arc::new(result.with_features(count)?))))
    }

    fn save_boxes(&self, py: Python<'_>, call: &Call, path: PathBuf) -> PyResult<()> {
        self.boxes_of(0)?;
        let result = self.0.clone();
        call.run(py, move || save_with(path, |out| result.write_boxes(out)))
    }
}
