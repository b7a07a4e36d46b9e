//! The results of many clouds.

use super::result::Persistence;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::parallel;
use crate::base::resources::Resources;
use crate::data::cloud::Cloud;
use crate::data::frame::Frame;

/// One filtration of each of many clouds.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, Example};
///
/// let clouds = [Example::Ring.generate(Some(600), None, 0)?, Example::Ring.generate(Some(900), None, 1)?];
/// let batch = BoxFiltration::new().run_all(&clouds)?;
/// let [first, second] = batch.results() else { panic!("each cloud has a result") };
/// assert_eq!(first.chosen(), second.chosen());
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Batch {
    results: Vec<Persistence>,
}

impl Batch {
    /// Gathers one or more results.
    pub fn new(results: Vec<Persistence>) -> Result<Self> {
        if results.is_empty() { Err(no_clouds()) } else { Ok(Self { results }) }
    }

    /// The results, in the order of the clouds.
    pub fn results(&self) -> &[Persistence] {
        &self.results
    }

    /// The same, to keep.
    pub fn into_results(self) -> Vec<Persistence> {
        self.results
    }

    /// Applies [`Persistence::with_features`] to each result.
    pub fn with_features(self, count: usize) -> Result<Self> {
        Self::new(self.results.into_iter().map(|result| result.with_features(count)).collect::<Result<_>>()?)
    }

    /// What files call a cloud: its own name, or else its position, as in `cloud 0`.
    pub fn name(&self, index: usize) -> String {
        name(self.results[index].cloud(), index)
    }
}

impl Frame {
    /// [`apply`](Self::apply) for each of many clouds, side by side.
    pub fn apply_all(&self, clouds: &[Cloud], resources: &Resources) -> Result<Vec<Cloud>> {
        let apply = |(index, cloud): (usize, &Cloud)| named(clouds, index, self.apply(cloud.clone(), resources));
        parallel::try_tasks(clouds.iter().enumerate(), apply)
    }
}

pub(super) fn no_clouds() -> Error {
    Error::usage("there are no clouds; give at least one")
}

fn name(cloud: &Cloud, index: usize) -> String {
    cloud.name().map_or_else(|| format!("cloud {index}"), str::to_owned)
}

/// The outcome of some work on a cloud, whose error says which cloud it is if there are others.
pub(super) fn named<T>(clouds: &[Cloud], index: usize, outcome: Result<T>) -> Result<T> {
    match clouds.len() {
        1 => outcome,
        _ => outcome.map_err(|error| error.reworded(|cause| message![name(&clouds[index], index), ": ", cause])),
    }
}
