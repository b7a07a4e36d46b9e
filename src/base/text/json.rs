//! JSON documents.

use std::io::{self, Write};

use serde_json::Value;

use crate::base::error::Result;

pub(crate) fn write_json(out: &mut dyn Write, document: &impl serde::Serialize) -> Result<()> {
    serde_json::to_writer(&mut *out, document).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

/// One JSON object with the members of several, in order.
pub(crate) fn merged(parts: impl IntoIterator<Item = Value>) -> Value {
    let members = |part| if let Value::Object(members) = part { Some(members) } else { None };
    Value::Object(parts.into_iter().filter_map(members).flatten().collect())
}
