//! The phrases and errors that several formats share.

use std::fmt::Display;

use super::encoding::{excerpt, quoted_line};
use crate::base::error::Error;
use crate::base::message::{Message, message};
use crate::base::options::reading::SKIP_INVALID;

/// Says in which file, sheet or array an error arose.
pub(super) fn named(name: &str, error: Error) -> Error {
    error.reworded(|cause| message!["{name}: ", cause])
}

pub(super) fn no_points() -> Error {
    Error::input("there are no points; the file needs at least one row of coordinates")
}

/// The error for content that ends before its header says it should.
pub(super) fn truncated(detail: impl Display) -> Error {
    Error::input(format!("the file is truncated: {detail}; copy or save it again"))
}

pub(super) fn too_few_pixels(columns: usize, rows: usize) -> Error {
    truncated(format!("it is too short for {columns} × {rows} pixels"))
}

pub(super) fn too_many_axes(shape: &str) -> Error {
    Error::input(format!("the shape {shape} has more axes than a volume's three; save one channel at one time"))
}

/// The error for content that breaks its format's rules.
pub(super) fn damaged(what: &str, detail: impl Display) -> Error {
    Error::input(format!(
        "the {what} is truncated, damaged or of an unknown kind ({detail}); save it again, or export CSV"
    ))
}

/// An error about a whole line, which it quotes.
pub(super) fn bad_line(number: usize, line: &[u8], cause_and_fix: impl Into<Message>) -> Error {
    Error::input(message!["line {number}: ", quoted_line(line), " ", cause_and_fix])
}

pub(super) const INVALID: &str = "is missing or not finite";

pub(super) fn invalid_fix() -> Message {
    message!["fill it in, or skip such rows with ", SKIP_INVALID.at(true)]
}

pub(super) const NO_WEIGHT: &str = "is not a weight";
pub(super) const WEIGHT_FIX: &str = "give every row a finite weight of 0 or more";

/// A column's name; its position stands in for a missing one, as it does among the chosen columns.
pub(super) fn name_of(names: &[String], at: usize) -> String {
    names.get(at).filter(|name| !name.is_empty()).cloned().unwrap_or_else(|| at.to_string())
}

/// A column, for a message.
pub(super) fn describe(names: &[String], at: usize) -> String {
    match names.get(at).filter(|name| !name.is_empty()) {
        Some(name) => format!("column {}", excerpt(name.as_bytes())),
        None => format!("column {at} (counted from 0)"),
    }
}

pub(super) fn quoted(names: &[String]) -> String {
    list(names.iter().filter(|name| !name.is_empty()).map(|name| excerpt(name.as_bytes())))
}

/// The first few items, for a message.
pub(super) fn list(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(12).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// An array's shape, as NumPy prints it.
pub(super) fn shape_text(shape: &[usize]) -> String {
    format!("({})", list(shape.iter().map(usize::to_string)))
}
