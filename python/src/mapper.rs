//! The box mapper.

mod fields;

use std::path::PathBuf;
use std::sync::Arc;

use boxfilt_gpu::front_end::FromOptions;
use boxfilt_gpu::front_end::mapper::COLOR;
use boxfilt_gpu::{Column, Mapper};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, spelled};
use crate::cloud::Cloud;
use crate::options::{options, prepared};

/// Each column's classes with their shares, and each contrast's column, means and score.
type Profile = (Vec<(String, Vec<(String, f64)>)>, Vec<(String, f64, f64, f64)>);

fn column((name, values): (String, Bound<'_, PyAny>)) -> PyResult<Column> {
    match values.extract::<PyReadonlyArray1<f64>>() {
        Ok(numbers) => Ok(Column::from_numbers(name, numbers.as_array().to_vec())),
        Err(_) => Ok(Column::from_texts(name, values.extract()?)),
    }
}

/// The values that are not coordinates. Older pickles have only those of the colour.
fn attributes(keywords: &Bound<'_, PyDict>) -> PyResult<Vec<Column>> {
    let mut all: Vec<_> = keywords.get_item("attributes")?.map_or(Ok(Vec::new()), |all| all.extract())?;
    if let Some(values) = keywords.get_item("color_values")?.filter(|values| !values.is_none()) {
        all.push((keywords.as_any().get_item(COLOR.name)?.extract()?, values));
    }
    all.into_iter().map(column).collect()
}

#[pyclass(frozen, module = "boxfilt._native")]
pub struct MapperGraph(Arc<boxfilt_gpu::MapperGraph>);

#[pymethods]
impl MapperGraph {
    #[new]
    fn new(py: Python<'_>, call: &Call, cloud: &Cloud, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (cloud, options) = (cloud.0.clone(), options("mapper", keywords)?);
        let labels: Option<Vec<String>> = keywords.as_any().get_item("labels")?.extract()?;
        let attributes = attributes(keywords)?;
        let stored = keywords.get_item("stored")?.map(|stored| fields::stored(&stored)).transpose()?;
        call.run(py, move || {
            let mut builder = labels.into_iter().fold(Mapper::from_options(&options)?, Mapper::labels);
            let cloud = attributes.into_iter().try_fold(cloud, boxfilt_gpu::Cloud::with_attribute)?;
            let (cloud, resources) = prepared(builder.set_classes_aside(cloud), &options)?;
            let builder = builder.resources(resources);
            let graph = match stored {
                None => builder.run(&cloud)?,
                Some(mut stored) => {
                    // The cloud has its own again.
                    stored.messages.retain(|note| cloud.messages().iter().all(|own| spelled(own) != spelled(note)));
                    builder.restore(&cloud, stored)?
                }
            };
            Ok(Self(Arc::new(graph)))
        })
    }

    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        fields::of(py, &self.0)
    }

    fn unreduced(&self) -> Option<Self> {
        self.0.unreduced().map(|graph| Self(Arc::new(graph.clone())))
    }

    fn profile(&self, py: Python<'_>, call: &Call, nodes: Vec<usize>) -> PyResult<Profile> {
        let graph = self.0.clone();
        let profile = call.run(py, move || Ok(graph.profile(&nodes)))?;
        let classes = profile.classes().iter().map(|mix| (mix.column().to_owned(), mix.shares().to_vec()));
        let contrasts = profile.contrasts().iter().map(|c| (c.column().to_owned(), c.mean(), c.rest(), c.score()));
        Ok((classes.collect(), contrasts.collect()))
    }

    fn notes(&self) -> Vec<String> {
        self.0.cloud().messages().iter().chain(self.0.messages()).map(spelled).collect()
    }

    fn export(&self, py: Python<'_>, call: &Call, format: String) -> PyResult<Vec<u8>> {
        crate::export::export(py, call, &self.0, format)
    }

    fn save(&self, py: Python<'_>, call: &Call, path: PathBuf) -> PyResult<()> {
        crate::export::save(py, call, &self.0, path)
    }
}
