//! Rows of numbers, as arrays and meshes hold them, and the choice of coordinates among them.

use super::encoding::excerpt;
use super::points::{self, Points, describe, name_of};
use super::{Reader, cell};
use crate::cloud::{Column, check_size};
use crate::error::{Error, Result};
use crate::message::Notes;
use crate::message::message;
use crate::text::counted;

#[derive(Default)]
pub(super) struct Grid {
    /// One row after another.
    pub(super) values: Vec<f64>,
    pub(super) width: usize,
    /// Empty, or one for each column.
    pub(super) names: Vec<String>,
    /// The row and line of each row of text with a non-finite value.
    suspects: Vec<(usize, usize)>,
}

impl Grid {
    pub(super) fn new(values: Vec<f64>, width: usize, names: Vec<String>) -> Self {
        Self { values, width, names, suspects: Vec::new() }
    }

    pub(super) fn rows(&self) -> usize {
        self.values.len().checked_div(self.width).unwrap_or(0)
    }

    /// Adds a row of text. The first row sets the width, unless it is known.
    pub(super) fn push<'a>(&mut self, line: usize, words: impl Iterator<Item = &'a [u8]>) -> Result<()> {
        let start = self.values.len();
        for (at, word) in words.enumerate() {
            self.values.push(cell::value(word, b'.').ok_or_else(|| {
                let (column, word) = (describe(&self.names, at), excerpt(word));
                Error::input(format!("line {line}, {column}: {word} is not a number; correct it"))
            })?);
        }
        let found = self.values.len() - start;
        if self.width == 0 {
            self.width = found.max(1);
        }
        if found != self.width {
            let (found, width) = (counted(found, "value"), self.width);
            return Err(Error::input(format!(
                "line {line} has {found} where {width} are expected; complete the line, or copy the file again \
                 if it is truncated"
            )));
        }
        if self.values[start..].iter().any(|value| !value.is_finite()) {
            self.suspects.push((start / self.width, line));
        }
        Ok(())
    }

    /// Takes the `usual` columns as coordinates, unless the user chose others.
    pub(super) fn into_points(mut self, usual: impl Iterator<Item = usize>, options: &Reader) -> Result<Points> {
        if self.values.is_empty() {
            return Err(points::no_points());
        }
        let chosen = match &options.columns {
            Some(wanted) => points::choose(wanted, &self.names, self.width)?,
            None => usual.collect(),
        };
        check_size(self.rows(), chosen.len())?;
        let skipped_rows = self.drop_invalid(&chosen, options)?;
        let rows = || self.values.chunks_exact(self.width);
        let others: Vec<usize> = (0..self.width).filter(|at| !chosen.contains(at)).collect();
        let attribute =
            |&at: &usize| Column::from_numbers(name_of(&self.names, at), rows().map(|row| row[at]).collect());
        let attributes = others.iter().map(attribute).collect();
        let mut notes = Notes::default();
        if options.columns.is_none() && !others.is_empty() {
            notes.push(points::set_aside_note(others.iter().map(|&at| name_of(&self.names, at))));
        }
        let axes = (!self.names.is_empty()).then(|| chosen.iter().map(|&at| name_of(&self.names, at)).collect());
        let coordinates = if chosen.iter().copied().eq(0..self.width) {
            self.values
        } else {
            rows().flat_map(|row| chosen.iter().map(|&at| row[at])).collect()
        };
        Ok(Points { coordinates, dimension: chosen.len(), axes, attributes, skipped_rows, notes })
    }

    fn drop_invalid(&mut self, chosen: &[usize], options: &Reader) -> Result<Vec<usize>> {
        let mut skipped = Vec::new();
        for row in 0..self.rows() {
            let start = row * self.width;
            match chosen.iter().find(|&&at| !self.values[start + at].is_finite()) {
                Some(_) if options.skip_invalid => skipped.push(row),
                Some(&at) => {
                    let line = self.suspects.iter().find(|(suspect, _)| *suspect == row);
                    let place = line.map_or(format!("row {row}"), |(_, line)| format!("line {line}"));
                    let cause = points::invalid_value(&self.values[start + at].to_string());
                    return Err(Error::input(message!["{place}, ", describe(&self.names, at), ": ", cause]));
                }
                None if skipped.is_empty() => {}
                None => self.values.copy_within(start..start + self.width, start - skipped.len() * self.width),
            }
        }
        self.values.truncate(self.values.len() - skipped.len() * self.width);
        Ok(skipped)
    }
}

/// Names for a vertex of `width` values whose first three are its position.
pub(super) fn vertex_names(width: usize) -> Vec<String> {
    (0..width).map(|at| ["x", "y", "z"].get(at).map_or_else(String::new, |&name| name.to_owned())).collect()
}
