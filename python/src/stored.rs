//! What a pickle keeps of a filtration, as plain data.

use std::collections::HashMap;

use boxfilt_gpu::Reading;
use boxfilt_gpu::front_end::Stored;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::options::{keywords, options};

/// The parts of a [`Reading`].
type Parts = (usize, usize, Option<f64>, f64, bool);

/// A dictionary of `chosen` and `readings`.
pub fn plain<'py>(py: Python<'py>, stored: Stored) -> PyResult<Bound<'py, PyDict>> {
    let parts = |(label, readings): (String, Vec<Reading>)| (label, readings.iter().map(Reading::parts).collect());
    let readings = stored.readings.map(|all| all.into_iter().map(parts).collect::<HashMap<String, Vec<Parts>>>());
    let plain = PyDict::new(py);
    plain.set_item("chosen", keywords(py, &stored.chosen)?)?;
    plain.set_item("readings", readings)?;
    Ok(plain)
}

/// That dictionary, if some keywords have it as `stored`.
pub fn within(keywords: &Bound<'_, PyDict>) -> PyResult<Option<Stored>> {
    let Some(stored) = keywords.get_item("stored")? else { return Ok(None) };
    let whole = |(label, parts): (String, Vec<Parts>)| (label, parts.into_iter().map(Reading::of_parts).collect());
    let readings: Option<HashMap<String, Vec<Parts>>> = stored.get_item("readings")?.extract()?;
    let given = stored.get_item("chosen")?.cast_into::<PyDict>()?;
    let (mut chosen, order) = (options("run", &given)?.listed(), given.keys().extract::<Vec<String>>()?);
    chosen.sort_by_key(|(setting, _)| order.iter().position(|name| name == setting.name));
    Ok(Some(Stored { chosen, readings: readings.map(|all| all.into_iter().map(whole).collect()) }))
}
