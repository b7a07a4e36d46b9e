//! The box mapper. Python reads the graph from its JSON document.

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

/// The values to colour by, where they are not an axis.
fn column(name: &str, values: &Bound<'_, PyAny>) -> PyResult<Option<Column>> {
    if let Ok(numbers) = values.extract::<PyReadonlyArray1<f64>>() {
        return Ok(Some(Column::from_numbers(name, numbers.as_array().to_vec())));
    }
    Ok(values.extract::<Option<Vec<String>>>()?.map(|texts| Column::from_texts(name, texts)))
}

#[pyclass(frozen, module = "boxfilt._native")]
pub struct MapperGraph(Arc<boxfilt_gpu::MapperGraph>);

#[pymethods]
impl MapperGraph {
    #[new]
    fn new(py: Python<'_>, call: &Call, cloud: &Cloud, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (cloud, options) = (cloud.0.clone(), options("mapper", keywords)?);
        let labels: Option<Vec<String>> = keywords.as_any().get_item("labels")?.extract()?;
        let name = options.get::<String>(COLOR).unwrap_or_default();
        let column = column(&name, &keywords.as_any().get_item("color_values")?)?;
        call.run(py, move || {
            let builder = labels.into_iter().fold(Mapper::from_options(&options)?, Mapper::labels);
            let cloud = column.into_iter().try_fold(cloud, boxfilt_gpu::Cloud::with_attribute)?;
            let (cloud, resources) = prepared(cloud, &options)?;
            Ok(Self(Arc::new(builder.resources(resources).run(&cloud)?)))
        })
    }

    fn notes(&self) -> Vec<String> {
        self.0.cloud().messages().iter().chain(self.0.messages()).map(spelled).collect()
    }

    fn export(&self, py: Python<'_>, call: &Call, format: String) -> PyResult<Vec<u8>> {
        let (graph, mut bytes) = (self.0.clone(), Vec::new());
        call.run(py, move || graph.write(format.parse()?, &mut bytes).map(|()| bytes))
    }

    fn save(&self, py: Python<'_>, call: &Call, path: PathBuf) -> PyResult<()> {
        let graph = self.0.clone();
        call.run(py, move || graph.save(path))
    }
}
