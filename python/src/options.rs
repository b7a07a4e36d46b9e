//! The library's options as keywords.

use boxfilt_gpu::front_end::{self, FromOptions, Kind, Options, Setting, Value};
use boxfilt_gpu::{Cloud, Frame, Resources, Result};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList};

use crate::call::{failure, is_abandoned};

/// The options of one of the package's functions.
fn settings_of(function: &str) -> PyResult<Vec<Setting>> {
    use front_end::{bifiltration, common, distance, filtration, machine, mapper, reading, shape};
    let (groups, more) = match function {
        "run" => (filtration::RUN, common::SEED),
        "compare" => (filtration::COMPARE, common::SEED),
        "bifiltration" => (bifiltration::BIFILTRATION, common::SEED),
        "mapper" => (mapper::MAPPER, common::SEED),
        "shape" => (shape::SHAPE, common::SEED),
        "distance" => (distance::DISTANCE, machine::THREADS),
        "read" => (reading::READ, machine::THREADS),
        "array" => (reading::READ_FOR, machine::THREADS),
        "example" => (&[reading::DRAWING][..], machine::THREADS),
        _ => return Err(PyKeyError::new_err(function.to_owned())),
    };
    Ok(groups.iter().flat_map(|group| group.settings).copied().chain([more]).collect())
}

/// An option's kind, default and choices.
type Definition = (&'static str, Option<&'static str>, &'static [&'static str]);

/// A function's options by name.
#[pyfunction]
pub fn settings<'py>(py: Python<'py>, function: &str) -> PyResult<Bound<'py, PyDict>> {
    let all = PyDict::new(py);
    for setting in settings_of(function)? {
        let kind = match setting.kind {
            Kind::Switch | Kind::Toggle(_) => "switch",
            Kind::Whole(..) => "whole",
            Kind::WholeOrAuto(..) | Kind::WholeOrWord(..) | Kind::NameOrPosition => "whole or text",
            Kind::Wholes(..) => "wholes",
            Kind::Real => "real",
            Kind::Share => "share",
            Kind::Shares => "shares",
            Kind::Size => "size",
            Kind::Choice(_) | Kind::Character | Kind::Text => "text",
            Kind::Texts => "texts",
            Kind::Values => "values",
        };
        let definition: Definition =
            (kind, setting.default, if let Kind::Choice(names) = setting.kind { names } else { &[] });
        all.set_item(setting.name, definition)?;
    }
    Ok(all)
}

/// Those of the keywords that are a function's options. Pickles hold these dictionaries, so any key may be missing.
pub fn options(function: &str, keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let text = |value: Bound<'_, PyAny>| match value.cast::<PyBool>() {
        Ok(switch) => Ok(switch.is_true().to_string()),
        Err(_) => value.str()?.extract::<String>(),
    };
    let mut options = Options::default();
    for setting in settings_of(function)? {
        let Some(value) = keywords.get_item(setting.name)?.filter(|value| !value.is_none()) else { continue };
        let texts = match value.cast::<PyList>() {
            Ok(list) => list.iter().map(text).collect::<PyResult<_>>()?,
            Err(_) => vec![text(value)?],
        };
        options.set(setting, texts).map_err(failure)?;
    }
    Ok(options)
}

/// A value of a document as plain Python data.
pub fn plain<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => py.None().into_bound_py_any(py),
        Value::Bool(switch) => switch.into_bound_py_any(py),
        Value::Number(number) => match (number.as_u64(), number.as_i64()) {
            (Some(whole), _) => whole.into_bound_py_any(py),
            (_, Some(whole)) => whole.into_bound_py_any(py),
            _ => number.as_f64().into_bound_py_any(py),
        },
        Value::String(text) => text.into_bound_py_any(py),
        Value::Array(items) => {
            items.iter().map(|item| plain(py, item)).collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Value::Object(members) => {
            let all = PyDict::new(py);
            members.iter().try_for_each(|(name, value)| all.set_item(name, plain(py, value)?))?;
            Ok(all.into_any())
        }
    }
}

/// Options that the library chose, as the keywords that give them.
pub fn keywords<'py>(py: Python<'py>, options: &[(Setting, String)]) -> PyResult<Bound<'py, PyDict>> {
    Ok(plain(py, &front_end::as_json(options))?.cast_into()?)
}

/// Refuses a value that its option does not take.
#[pyfunction]
pub fn check(function: &str, keywords: &Bound<'_, PyDict>) -> PyResult<()> {
    options(function, keywords).map(drop)
}

/// The cloud in the frame that the options ask for, and the resources. With no thread count, the library works in the
/// pool of whichever call is running it.
pub fn prepared(cloud: Cloud, options: &Options) -> Result<(Cloud, Resources)> {
    let resources = Resources::from_options(options)?.cancel_when(is_abandoned);
    Ok((Frame::from_options(options)?.apply(cloud, &resources)?, resources))
}
