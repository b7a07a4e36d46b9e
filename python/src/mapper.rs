//! The box mapper. Python reads the graph from its JSON document.

use std::path::PathBuf;
use std::sync::Arc;

use boxfilt_gpu::{Column, Mapper};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::call::Call;
use crate::cloud::Cloud;
use crate::options::{Common, given, share};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    clusters: Option<usize>,
    labels: Option<Vec<String>>,
    alpha: Option<String>,
    mass: Option<String>,
    pixel_size: Option<f64>,
    step: Option<f64>,
    steps: u32,
    k_optimal: Option<u32>,
    min_shared: usize,
    color: Option<String>,
    triangles: bool,
    solver: String,
    seed: u64,
}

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
    fn new(py: Python<'_>, call: &Call, cloud: &Cloud, options: &Bound<'_, PyAny>) -> PyResult<Self> {
        let values = options.get_item("color_values")?;
        let (cloud, common, options): (_, Common, Options) = (cloud.0.clone(), options.extract()?, options.extract()?);
        let column = column(options.color.as_deref().unwrap_or_default(), &values)?;
        let mut builder = Mapper::new().steps(options.steps).min_shared(options.min_shared).seed(options.seed);
        builder = given(builder, options.clusters, Mapper::clusters);
        builder = given(builder, options.labels, Mapper::labels);
        builder = given(builder, options.alpha.map(|text| share("alpha", &text)).transpose()?, Mapper::alpha);
        builder = given(builder, options.mass.map(|text| share("mass", &text)).transpose()?, Mapper::mass);
        builder = given(builder, options.pixel_size, Mapper::pixel_size);
        builder = given(builder, options.step, Mapper::step);
        builder = given(builder, options.k_optimal, Mapper::k_optimal);
        builder = given(builder, options.color, Mapper::color).triangles(options.triangles);
        let graph = call.run(py, move || {
            let cloud = column.into_iter().try_fold(common.transformed(cloud)?, boxfilt_gpu::Cloud::with_attribute)?;
            builder.solver(options.solver.parse()?).resources(common.resources()?).run(&cloud)
        })?;
        Ok(Self(Arc::new(graph)))
    }

    fn notes(&self) -> Vec<String> {
        [self.0.cloud().notes(), self.0.notes()].concat()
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
