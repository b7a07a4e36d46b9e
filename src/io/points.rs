//! What every format produces, and the choices and checks that they share.

use super::{cell, encoding};
use crate::cloud::{Cloud, Column};
use crate::error::{Error, Result};
use crate::message::{Message, Notes, message};
use crate::options::reading::{COLUMNS, SKIP_INVALID};
use crate::text::counted;

/// A cloud that is still being read.
#[derive(Default)]
pub(super) struct Points {
    pub(super) coordinates: Vec<f64>,
    pub(super) dimension: usize,
    pub(super) axes: Option<Vec<String>>,
    pub(super) attributes: Vec<Column>,
    pub(super) skipped_rows: Vec<usize>,
    pub(super) notes: Notes,
}

impl Points {
    pub(super) fn into_cloud(mut self) -> Result<Cloud> {
        if self.coordinates.is_empty() {
            return Err(match self.skipped_rows.len() {
                0 => no_points(),
                _ => {
                    Error::input(message!["no points are left: every row has a missing value; choose other ", COLUMNS])
                }
            });
        }
        if let Some(first) = self.skipped_rows.first() {
            let rows = counted(self.skipped_rows.len(), "row");
            self.notes.push(format!("skipped {rows} with missing or non-finite values, starting with row {first}"));
        }
        let mut cloud = Cloud::new(self.coordinates, self.dimension)?;
        if let Some(axes) = self.axes {
            cloud = cloud.with_axes(axes)?;
        }
        for column in self.attributes {
            cloud = cloud.with_attribute(column)?;
        }
        Ok(cloud.with_provenance(self.skipped_rows, self.notes))
    }
}

pub(super) fn no_points() -> Error {
    Error::input("there are no points; the file needs at least one row of coordinates")
}

/// Resolves the chosen columns to positions. `names` is empty, or has a name, perhaps empty, for each column.
pub(super) fn choose(wanted: &[String], names: &[String], width: usize) -> Result<Vec<usize>> {
    let mut chosen = Vec::new();
    let mut taken = vec![false; width];
    for want in wanted.iter().map(|want| want.trim()) {
        let matching = |same: fn(&str, &str) -> bool| -> Vec<usize> {
            (0..names.len()).filter(|&at| !want.is_empty() && same(&names[at], want)).collect()
        };
        let mut found = matching(|a, b| a == b);
        if found.is_empty() {
            found = matching(str::eq_ignore_ascii_case);
        }
        if found.is_empty() {
            found.extend(cell::count(want.as_bytes()).filter(|&at| at < width));
        }
        let at = match found[..] {
            [at] => at,
            [] => {
                let names = if names.is_empty() { String::new() } else { format!(", or the names {}", quoted(names)) };
                let last = width.saturating_sub(1);
                return Err(Error::usage(message![
                    "there is no column {want:?}; ",
                    COLUMNS,
                    " takes positions from 0 to {last}{names}"
                ]));
            }
            _ => {
                let positions = list(found.iter().map(usize::to_string));
                return Err(Error::usage(message![
                    "columns {positions} are all named {want:?}; give ",
                    COLUMNS,
                    " a position"
                ]));
            }
        };
        if std::mem::replace(&mut taken[at], true) {
            return Err(Error::usage(message![COLUMNS, " gives column {want:?} twice; give each once"]));
        }
        chosen.push(at);
    }
    Ok(chosen)
}

/// A column's name; its position stands in for a missing one, as it does among the chosen columns.
pub(super) fn name_of(names: &[String], at: usize) -> String {
    names.get(at).filter(|name| !name.is_empty()).cloned().unwrap_or_else(|| at.to_string())
}

/// A column, for a message.
pub(super) fn describe(names: &[String], at: usize) -> String {
    match names.get(at).filter(|name| !name.is_empty()) {
        Some(name) => format!("column {}", encoding::excerpt(name.as_bytes())),
        None => format!("column {at} (counted from 0)"),
    }
}

pub(super) fn set_aside_note(columns: impl Iterator<Item = String>) -> Message {
    message!["set aside columns that are not coordinates: ", list(columns), "; ", COLUMNS, " overrides this"]
}

pub(super) fn invalid_value(what: &str) -> Message {
    message!["{what} is missing or not finite; fill it in, or skip such rows with ", SKIP_INVALID.at(true)]
}

pub(super) fn quoted(names: &[String]) -> String {
    list(names.iter().filter(|name| !name.is_empty()).map(|name| encoding::excerpt(name.as_bytes())))
}

/// The first few items, for a message.
pub(super) fn list(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(12).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
