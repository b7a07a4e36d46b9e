//! Many clouds at once.

use std::path::PathBuf;
use std::sync::Arc;

use boxfilt_gpu::front_end::{FromOptions, Options, Plan};
use boxfilt_gpu::{BoxFiltration, Frame, Resources, Result};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, failure, is_abandoned};
use crate::cloud::{Cloud, Matrix, matrix};
use crate::filtration::Persistence;
use crate::options::{self, options};
use crate::stored;

/// Some clouds of a longer list, the first of which is its cloud number `first`.
#[derive(FromPyObject)]
pub struct Clouds<'py>(Vec<Bound<'py, Cloud>>, usize);

impl Clouds<'_> {
    fn named(&self) -> Vec<boxfilt_gpu::Cloud> {
        let named = |(cloud, index): (&Bound<'_, Cloud>, _)| cloud.get().0.clone().with_name(format!("cloud {index}"));
        self.0.iter().zip(self.1..).map(named).collect()
    }
}

/// The clouds in the frame that the options ask for, and the resources.
fn prepared(clouds: &[boxfilt_gpu::Cloud], options: &Options) -> Result<(Vec<boxfilt_gpu::Cloud>, Resources)> {
    let resources = Resources::from_options(options)?.cancel_when(is_abandoned);
    Ok((Frame::from_options(options)?.apply_all(clouds, &resources)?, resources))
}

/// The filtration of each cloud.
#[pyfunction]
pub fn run_all(
    py: Python<'_>,
    call: &Call,
    clouds: Clouds<'_>,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Vec<Persistence>> {
    let (clouds, options, stored) = (clouds.named(), options("run", keywords)?, stored::within(keywords)?);
    call.run(py, move || {
        let plan = Plan::single(&options)?.stored(stored);
        let (clouds, resources) = prepared(&clouds, &options)?;
        Ok(plan.run_all(&clouds, &resources)?.into_results().into_iter().map(|one| Persistence(one.into())).collect())
    })
}

/// The keywords that `run_all` would choose, or those of a profile.
#[pyfunction]
pub fn choose<'py>(
    py: Python<'py>,
    call: &Call,
    clouds: Clouds<'_>,
    keywords: &Bound<'_, PyDict>,
    is_profile: bool,
) -> PyResult<Bound<'py, PyDict>> {
    let (clouds, options) = (clouds.named(), options("run", keywords)?);
    let chosen = call.run(py, move || {
        let plan = Plan::single(&options)?;
        let (clouds, resources) = prepared(&clouds, &options)?;
        match is_profile {
            true => Ok(BoxFiltration::from_options(&options)?
                .resources(resources)
                .profile(&clouds)?
                .chosen_options()
                .clone()),
            false => plan.choose(&clouds, &resources),
        }
    })?;
    options::keywords(py, &chosen)
}

/// The labels and the values of a profile's grid, and a row of Betti numbers for each cloud.
#[pyfunction]
pub fn profiles<'py>(
    py: Python<'py>,
    call: &Call,
    clouds: Clouds<'_>,
    keywords: &Bound<'_, PyDict>,
    chosen: &Bound<'_, PyDict>,
) -> PyResult<(Vec<String>, Vec<f64>, Matrix<'py>)> {
    let (clouds, chosen, options) = (clouds.named(), options("run", chosen)?.listed(), options("run", keywords)?);
    let (profile, vectors) = call.run(py, move || {
        let (clouds, resources) = prepared(&clouds, &options)?;
        let profile = BoxFiltration::from_options(&options)?.resources(resources).profile_with(chosen)?;
        profile.transform(&clouds).map(|vectors| (profile, vectors))
    })?;
    let width = vectors.first().map_or(1, Vec::len);
    let rows = matrix(py, vectors.iter().flatten().map(|&betti| betti as f64).collect(), width)?;
    Ok((profile.labels().to_vec(), profile.values().to_vec(), rows))
}

/// Writes the results of many clouds as one file.
#[pyfunction]
pub fn save_all(py: Python<'_>, call: &Call, results: Vec<Bound<'_, Persistence>>, path: PathBuf) -> PyResult<()> {
    let results = results.iter().map(|result| Arc::unwrap_or_clone(result.get().0.clone())).collect();
    let batch = boxfilt_gpu::Batch::new(results).map_err(failure)?;
    call.run(py, move || batch.save(path))
}
