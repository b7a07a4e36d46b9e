//! What every format produces, and the choices and checks that they share.

use super::{cell, encoding};
use crate::cloud::{Cloud, Column};
use crate::error::{Error, Result};

/// A cloud that is still being read.
#[derive(Default)]
pub(super) struct Points {
    pub(super) coordinates: Vec<f64>,
    pub(super) dimension: usize,
    pub(super) axes: Option<Vec<String>>,
    pub(super) attributes: Vec<Column>,
    pub(super) skipped_rows: Vec<usize>,
    pub(super) notes: Vec<String>,
}

impl Points {
    pub(super) fn into_cloud(mut self) -> Result<Cloud> {
        if self.coordinates.is_empty() {
            return Err(match self.skipped_rows.len() {
                0 => no_points(),
                _ => Error::input("no points are left: every row has a missing value; choose other --columns"),
            });
        }
        if let Some(first) = self.skipped_rows.first() {
            let rows = plural(self.skipped_rows.len(), "row");
            self.notes.push(format!("skipped {rows} with missing or non-finite values, starting with row {first}"));
        }
        let mut cloud = Cloud::new(self.coordinates, self.dimension)?;
        if let Some(axes) = self.axes {
            cloud = cloud.with_axes(axes)?;
        }
        for column in self.attributes {
            cloud = cloud.with_attribute(column)?;
        }
        self.notes.extend(shape_warning(&cloud));
        Ok(cloud.with_provenance(self.skipped_rows, self.notes))
    }
}

fn shape_warning(cloud: &Cloud) -> Option<String> {
    let (points, dimension) = (cloud.len(), cloud.dimension());
    let like_distances = |i: usize| {
        let row = cloud.point(i);
        let size = row.iter().fold(0.0, |size: f64, &x| size.max(x));
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-6 * size;
        close(row[i], 0.0) && (0..i).all(|j| row[j] >= 0.0 && close(row[j], cloud.point(j)[i]))
    };
    if points == dimension && points >= 3 && (0..points).all(like_distances) {
        Some(format!(
            "this looks like a distance matrix, but boxes need coordinates; it was read as {points} points \
             in {dimension} dimensions"
        ))
    } else if dimension > points.max(3) {
        let points = plural(points, "point");
        Some(format!(
            "read {points} in {dimension} dimensions; the data may be transposed, as each row must be a point"
        ))
    } else {
        None
    }
}

pub(super) fn no_points() -> Error {
    Error::input("there are no points; the file needs at least one row of coordinates")
}

/// Resolves `--columns` to positions. `names` is empty, or has a name, perhaps empty, for each column.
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
                return Err(Error::usage(format!(
                    "there is no column {want:?}; --columns takes positions from 0 to {last}{names}"
                )));
            }
            _ => {
                let positions = list(found.iter().map(usize::to_string));
                return Err(Error::usage(format!(
                    "columns {positions} are all named {want:?}; give --columns a position"
                )));
            }
        };
        if std::mem::replace(&mut taken[at], true) {
            return Err(Error::usage(format!("--columns gives column {want:?} twice; give each once")));
        }
        chosen.push(at);
    }
    Ok(chosen)
}

/// A column's name; its position stands in for a missing one, as it does in `--columns`.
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

pub(super) fn set_aside_note(columns: impl Iterator<Item = String>) -> String {
    format!("set aside columns that are not coordinates: {}; --columns overrides this", list(columns))
}

pub(super) fn invalid_value(what: &str) -> String {
    format!("{what} is missing or not finite; fill it in, or skip such rows with --skip-invalid")
}

pub(super) fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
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
