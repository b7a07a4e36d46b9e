//! The shape of a cloud, and its record as the fields of the Python class.

use std::path::PathBuf;
use std::sync::Arc;

use boxfilt_gpu::front_end::{FeatureRecord, FromOptions, Setting, ShapeRecord, Value, filtration};
use boxfilt_gpu::{ShapeFeature, ShapeSearch, Verdict};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString};

use crate::call::{Call, failure, spelled};
use crate::cloud::Cloud;
use crate::options::{keywords, options, plain, prepared};

type Object<'py> = Bound<'py, PyAny>;
type Rows<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<f64>>);

#[pyclass(frozen, module = "boxfilt._native")]
pub struct Shape(Arc<boxfilt_gpu::Shape>);

#[pymethods]
impl Shape {
    /// Searches, unless the keywords have what a pickle `stored`.
    #[new]
    fn new(py: Python<'_>, call: &Call, cloud: &Cloud, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (cloud, options) = (cloud.0.clone(), options("shape", keywords)?);
        let stored =
            |fields: Object| PyResult::Ok((listed(&fields.get_item("frame")?)?, record(&fields)?, rows(&fields)?));
        let stored = keywords.get_item("stored")?.map(stored).transpose()?;
        call.run(py, move || {
            let search = ShapeSearch::from_options(&options)?;
            let (cloud, resources) = prepared(cloud, &options)?;
            Ok(Self(Arc::new(match stored {
                Some((frame, record, rows)) => boxfilt_gpu::Shape::restore(cloud, &frame, record, rows, resources)?,
                None => search.resources(resources).run(&cloud)?,
            })))
        })
    }

    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (record, fields) = (self.0.record(), PyDict::new(py));
        let features = record.features.iter().map(|own| feature(py, own));
        fields.set_item("betti", &record.betti)?;
        fields.set_item("features", features.collect::<PyResult<Vec<_>>>()?)?;
        fields.set_item("cannot_tell", &record.doubts)?;
        fields.set_item("run", keywords(py, &record.suggestion)?)?;
        fields.set_item("frame", keywords(py, self.0.frame_options())?)?;
        fields.set_item("parameters", plain(py, &record.parameters)?)?;
        fields.set_item("description", &record.description)?;
        fields.set_item("backend", record.backend.to_string())?;
        fields.set_item("adapter", plain(py, &record.adapter)?)?;
        Ok(fields)
    }

    fn notes(&self) -> Vec<String> {
        [self.0.cloud().messages(), self.0.messages()].into_iter().flatten().map(spelled).collect()
    }

    fn summary(&self) -> Vec<String> {
        self.0.summary()
    }

    fn image_size(&self) -> Option<Vec<usize>> {
        self.0.image_size().map(<[usize]>::to_vec)
    }

    fn labels<'py>(&self, py: Python<'py>, call: &Call) -> PyResult<Bound<'py, PyArray1<u32>>> {
        let shape = self.0.clone();
        Ok(call.run(py, move || shape.labels())?.into_pyarray(py))
    }

    /// Each input row's piece or −1, and then its phase or NaN, for one loop after another.
    fn rows<'py>(&self, py: Python<'py>, call: &Call) -> PyResult<Rows<'py>> {
        let shape = self.0.clone();
        let (pieces, phases) = call.run(py, move || {
            let (cloud, (pieces, phases)) = (shape.cloud(), shape.pieces_and_phases()?);
            let rows = cloud.len() + cloud.skipped_rows().len();
            let (mut numbers, mut turns) = (vec![-1; rows], vec![f64::NAN; rows * phases.len()]);
            for (point, piece) in pieces.into_iter().enumerate() {
                let row = cloud.row(point);
                numbers[row] = piece.map_or(-1, |piece| piece as i64);
                for (number, phases) in phases.iter().enumerate() {
                    turns[number * rows + row] = phases[point].unwrap_or(f64::NAN);
                }
            }
            Ok((numbers, turns))
        })?;
        Ok((pieces.into_pyarray(py), phases.into_pyarray(py)))
    }

    fn export(&self, py: Python<'_>, call: &Call, format: String) -> PyResult<Vec<u8>> {
        crate::export::export(py, call, &self.0, format)
    }

    fn save(&self, py: Python<'_>, call: &Call, path: PathBuf) -> PyResult<()> {
        crate::export::save(py, call, &self.0, path)
    }
}

/// The keywords of the Python class.
fn feature<'py>(py: Python<'py>, own: &ShapeFeature) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("dim", own.dimension())?;
    fields.set_item("verdict", own.verdict().to_string())?;
    fields.set_item("witness", own.witness().to_string())?;
    fields.set_item("score", own.score())?;
    fields.set_item("location", PyArray1::from_slice(py, own.location()))?;
    fields.set_item("radius", own.radius())?;
    fields.set_item("share", own.share())?;
    fields.set_item("resampled", own.resampled())?;
    fields.set_item(
        "trace",
        PyArray1::from_vec(py, own.trace().concat()).reshape([own.trace().len(), own.location().len()])?,
    )?;
    fields.set_item("piece", own.piece())?;
    fields.set_item("size", own.size())?;
    fields.set_item("size_dim", own.size_dimension())?;
    Ok(fields)
}

fn stored_feature(own: &Object) -> PyResult<ShapeFeature> {
    let size: Option<f64> = own.getattr("size")?.extract()?;
    let record = FeatureRecord {
        dimension: own.getattr("dim")?.extract()?,
        is_clear: own.getattr("verdict")?.eq(Verdict::Clear.to_string())?,
        witness: own.getattr("witness")?.extract::<String>()?.parse().map_err(failure)?,
        score: own.getattr("score")?.extract()?,
        location: own.getattr("location")?.call_method0("tolist")?.extract()?,
        radius: own.getattr("radius")?.extract()?,
        trace: own.getattr("trace")?.call_method0("tolist")?.extract()?,
        piece: own.getattr("piece")?.extract()?,
        size: size.zip(own.getattr("size_dim")?.extract::<Option<usize>>()?),
        share: own.getattr("share")?.extract()?,
        resampled: own.getattr("resampled")?.extract()?,
    };
    Ok(record.into())
}

fn record(fields: &Object) -> PyResult<ShapeRecord> {
    let features: Vec<Object> = fields.get_item("features")?.extract()?;
    Ok(ShapeRecord {
        betti: fields.get_item("betti")?.extract()?,
        features: features.iter().map(stored_feature).collect::<PyResult<_>>()?,
        doubts: fields.get_item("cannot_tell")?.extract()?,
        suggestion: listed(&fields.get_item("run")?)?,
        parameters: value(&fields.get_item("parameters")?)?,
        description: fields.get_item("description")?.extract()?,
        backend: fields.get_item("backend")?.extract::<String>()?.parse().map_err(failure)?,
        adapter: value(&fields.get_item("adapter")?)?,
    })
}

type StoredRows = (Vec<u32>, Vec<Vec<f64>>);

fn rows(fields: &Object) -> PyResult<Option<StoredRows>> {
    let rows: Option<(PyReadonlyArray1<u32>, PyReadonlyArray2<f64>)> = fields.get_item("rows")?.extract()?;
    let by_loop =
        |phases: PyReadonlyArray2<f64>| phases.as_array().columns().into_iter().map(|own| own.to_vec()).collect();
    Ok(rows.map(|(labels, phases)| (labels.as_array().to_vec(), by_loop(phases))))
}

/// The options of a run that some keywords give, in their order.
fn listed(keywords: &Object) -> PyResult<Vec<(Setting, String)>> {
    let keywords = keywords.cast::<PyDict>()?;
    let (given, names): (_, Vec<String>) = (options("run", keywords)?, keywords.keys().extract()?);
    let setting = |name: &String| filtration::RUN.iter().flat_map(|group| group.settings).find(|own| own.name == name);
    Ok(names.iter().filter_map(setting).filter_map(|&own| Some((own, given.list::<String>(own)?.join(",")))).collect())
}

/// The reverse of `plain`.
fn value(object: &Object) -> PyResult<Value> {
    if let Ok(members) = object.cast::<PyDict>() {
        return members.iter().map(|(name, member)| Ok((name.extract::<String>()?, value(&member)?))).collect();
    }
    Ok(match object {
        _ if object.is_none() => Value::Null,
        _ if object.is_instance_of::<PyBool>() => object.extract::<bool>()?.into(),
        _ if object.is_instance_of::<PyString>() => object.extract::<String>()?.into(),
        _ if object.is_instance_of::<PyInt>() => {
            object.extract::<u64>().map(Value::from).or_else(|_| object.extract::<i64>().map(Value::from))?
        }
        _ if object.is_instance_of::<PyFloat>() => object.extract::<f64>()?.into(),
        _ => object.try_iter()?.map(|item| value(&item?)).collect::<PyResult<_>>()?,
    })
}
