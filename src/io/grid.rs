//! Rows held whole, as arrays, meshes and typed tables give them, and their way to [`Points`].

use std::collections::BTreeMap;

use super::attribute::Attribute;
use super::budget::Budget;
use super::columns::{Content, Profile, Role, Rule, SAMPLED_ROWS, Selection, named_position};
use super::encoding::{decode, excerpt, quoted_line};
use super::points::Points;
use super::request::Request;
use super::wording::{INVALID, NO_WEIGHT, WEIGHT_FIX, describe, invalid_fix, no_points, quoted};
use super::{cell, summary};
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::reading::{COLUMNS, EXTRA_ROWS};
use crate::base::text::counted;
use crate::data::cloud::check_size;

pub(super) struct Grid<'a> {
    budget: &'a Budget,
    /// One row after another. A column of text has NaN here.
    pub(super) values: Vec<f64>,
    pub(super) width: usize,
    /// Empty, or one for each column.
    pub(super) names: Vec<String>,
    /// The columns of text, by position.
    pub(super) texts: BTreeMap<usize, Vec<String>>,
    /// The columns that the file declares to be no measurements, with what they are.
    pub(super) declared: BTreeMap<usize, &'static str>,
    pub(super) is_image: bool,
    pub(super) slices: Option<usize>,
    /// Whether the values are a caller's array, whose faults the cloud reports.
    pub(super) is_in_memory: bool,
    /// The rows that the file marks as no points, rising.
    extra_rows: Vec<usize>,
    pub(super) notes: Notes,
    /// For each column of a text file, where its first non-finite value is, and its first negative one.
    faults: Vec<[Option<Place>; 2]>,
}

#[derive(Clone)]
struct Place {
    row: usize,
    line: usize,
    quoted: String,
}

impl<'a> Grid<'a> {
    /// A `width` of 0 is set by the first row.
    pub(super) fn new(values: Vec<f64>, width: usize, budget: &'a Budget) -> Self {
        let (names, texts, declared, is_image, slices, is_in_memory, extra_rows, notes, faults) = Default::default();
        Self {
            budget,
            values,
            width,
            names,
            texts,
            declared,
            is_image,
            slices,
            is_in_memory,
            extra_rows,
            notes,
            faults,
        }
    }

    pub(super) fn named(names: Vec<String>, budget: &'a Budget) -> Self {
        let width = names.len();
        Self { names, ..Self::new(Vec::new(), width, budget) }
    }

    /// Names the first three columns x, y and z, and leaves the others to their positions.
    pub(super) fn name_position(&mut self) {
        let name = |at: usize| ["x", "y", "z"].get(at).map_or_else(String::new, |&name| name.to_owned());
        self.names = (0..self.width).map(name).collect();
    }

    pub(super) fn rows(&self) -> usize {
        self.values.len().checked_div(self.width).unwrap_or(0)
    }

    #[inline]
    pub(super) fn push(&mut self, value: f64) -> Result<()> {
        self.budget.push(&mut self.values, value)
    }

    /// Adds the next value of a row, in a column of text.
    pub(super) fn push_text(&mut self, text: String) -> Result<()> {
        self.budget.charge_text(&text)?;
        self.budget.push(self.texts.entry(self.values.len() % self.width).or_default(), text)?;
        self.push(f64::NAN)
    }

    /// Adds a row from some words of a line. Those in a column of `texts` stay text.
    pub(super) fn push_line<'w>(
        &mut self,
        number: usize,
        line: &[u8],
        words: impl Iterator<Item = &'w [u8]>,
    ) -> Result<()> {
        let (start, row) = (self.values.len(), self.rows());
        for (at, word) in words.enumerate() {
            if self.texts.contains_key(&at) {
                self.push_text(decode(word).into_owned())?;
                continue;
            }
            let Some(value) = cell::value(word, b'.') else {
                let (column, word, line) = (describe(&self.names, at), excerpt(word), quoted_line(line));
                return Err(Error::input(format!(
                    "line {number}, {column}: {word} is not a number, in {line}; correct it"
                )));
            };
            self.push(value)?;
            if !(0.0..f64::INFINITY).contains(&value) {
                self.budget.reserve(&mut self.faults, 1)?;
                self.faults.resize(self.faults.len().max(at + 1), [None, None]);
                let first = &mut self.faults[at][usize::from(value.is_finite())];
                first.get_or_insert_with(|| Place { row, line: number, quoted: quoted_line(line) });
            }
        }
        let found = self.values.len() - start;
        if self.width == 0 {
            self.width = found.max(1);
        }
        if found != self.width {
            let (found, width, line) = (counted(found, "value"), self.width, quoted_line(line));
            return Err(Error::input(format!(
                "line {number} has {found} where {width} are expected, in {line}; complete the line, or copy the \
                 file again if it is truncated"
            )));
        }
        Ok(())
    }

    /// Leaves out rising rows that the file marks as no points, unless the user wants them. Each is a `what`.
    pub(super) fn leave_out(&mut self, rows: Vec<usize>, what: &str, request: &Request) {
        if !rows.is_empty() && request.extra_rows != Some(true) {
            let rows_text = counted(rows.len(), what);
            self.notes.push(message!["left out {rows_text}; ", EXTRA_ROWS.at(true), " overrides this"]);
            self.extra_rows = rows;
        }
    }

    fn profiles(&self) -> Result<Vec<Profile<'_>>> {
        let sampled = self.rows().min(SAMPLED_ROWS);
        self.budget.foresee(self.width as f64 * (8 * sampled + 256) as f64)?;
        let profile = |at: usize| {
            let numbers = if self.texts.contains_key(&at) { Content::Text } else { Content::Numbers };
            Profile {
                name: self.names.get(at).map_or("", String::as_str),
                content: self.declared.get(&at).map_or(numbers, |&what| Content::Declared(what)),
                head: (0..sampled).map(|row| self.values[row * self.width + at]).collect(),
            }
        };
        Ok((0..self.width).map(profile).collect())
    }

    pub(super) fn into_points(mut self, rule: Rule, request: &Request) -> Result<Points> {
        if self.values.is_empty() {
            return Err(no_points());
        }
        if self.is_image && self.names.is_empty() && request.columns.is_none() {
            return Ok(Points {
                notes: self.notes,
                ..Points::of_pixels(self.values, self.width, self.slices.unwrap_or(1))
            });
        }
        let is_table = matches!(rule, Rule::Numbers) && !self.names.is_empty() && !request.is_matrix();
        if is_table {
            self.declare_empty_columns();
        }
        let mut notes = std::mem::take(&mut self.notes);
        let Selection { roles, chosen, axes, attributes, is_guess, gapped, .. } =
            Selection::new(&self.names, &self.profiles()?, rule, request, &mut notes)?;
        if chosen.is_empty() {
            let names = quoted(&self.names);
            return Err(Error::input(message!["no column holds coordinates; choose among [{names}] with ", COLUMNS]));
        }
        check_size(self.rows(), chosen.len())?;
        let weight = roles.iter().position(|&role| role == Role::Weight);
        chosen.iter().chain(&weight).try_for_each(|&at| self.parse_texts(at))?;
        if request.distances && self.rows() == chosen.len() {
            let diagonal = chosen.iter().enumerate().map(|(row, at)| row * self.width + at);
            if diagonal.clone().all(|at| self.values[at].is_nan()) {
                diagonal.for_each(|at| self.values[at] = 0.0);
            }
        }
        let is_checked = !request.is_image() && (request.skip_invalid || !self.is_in_memory);
        let whole: Vec<usize> = chosen.iter().copied().filter(|at| !gapped.contains(at)).collect();
        let skipped_rows = if is_checked { self.drop_invalid(&whole, weight, request)? } else { Vec::new() };

        let weights = weight.map(|at| self.column(at)).transpose()?;
        let others = (0..self.width).filter(|&at| matches!(roles[at], Role::Numbers(_) | Role::Texts(_)));
        let attribute = |(at, name): (usize, String)| match self.texts.remove(&at) {
            Some(texts) => Ok((name, Attribute::Texts(texts))),
            None => Ok((name, Attribute::numbers(self.column(at)?))),
        };
        let attributes = others.zip(attributes).map(attribute).collect::<Result<_>>()?;
        let mut points = Points {
            dimension: chosen.len(),
            is_image: request.is_image(),
            axes,
            weights,
            attributes,
            skipped_rows,
            extra_rows: std::mem::take(&mut self.extra_rows),
            notes,
            coordinates: self.into_columns(&chosen),
            guessed: is_guess.then_some(chosen),
            ..Points::default()
        };
        if is_table {
            summary::check(&mut points, request)?;
        }
        Ok(points)
    }

    /// As in text, a column without values is no coordinate; nor, beside a position, is one that starts without any.
    fn declare_empty_columns(&mut self) {
        let position = named_position(&self.names);
        for at in (0..self.width).filter(|at| !self.texts.contains_key(at)) {
            let rows =
                if position.as_ref().is_some_and(|axes| !axes.contains(&at)) { SAMPLED_ROWS } else { usize::MAX };
            if self.values.iter().skip(at).step_by(self.width).take(rows).all(|value| value.is_nan()) {
                self.declared.entry(at).or_insert("empty");
            }
        }
    }

    fn column(&self, at: usize) -> Result<Vec<f64>> {
        let mut column = self.budget.room(self.rows())?;
        column.extend(self.values.iter().skip(at).step_by(self.width));
        Ok(column)
    }

    /// Keeps these columns, in place: a row never moves to a later place.
    fn into_columns(mut self, chosen: &[usize]) -> Vec<f64> {
        if !chosen.iter().copied().eq(0..self.width) {
            let (rows, mut point) = (self.rows(), Vec::new());
            for row in 0..rows {
                point.clear();
                point.extend(chosen.iter().map(|&at| self.values[row * self.width + at]));
                self.values[row * chosen.len()..][..chosen.len()].copy_from_slice(&point);
            }
            self.values.truncate(rows * chosen.len());
        }
        self.values
    }

    /// Makes numbers of a column that the user chose, if it was stored as text.
    fn parse_texts(&mut self, at: usize) -> Result<()> {
        for (row, text) in self.texts.remove(&at).unwrap_or_default().iter().enumerate() {
            self.values[row * self.width + at] = cell::value(text.trim().as_bytes(), b'.').ok_or_else(|| {
                let (column, text) = (describe(&self.names, at), excerpt(text.as_bytes()));
                Error::input(format!("row {row}, {column}: {text} is not a number; choose another column"))
            })?;
        }
        Ok(())
    }

    fn drop_invalid(&mut self, chosen: &[usize], weight: Option<usize>, request: &Request) -> Result<Vec<usize>> {
        let mut skipped = Vec::new();
        for row in 0..self.rows() {
            let values = &self.values[row * self.width..][..self.width];
            if self.extra_rows.binary_search(&row).is_ok() {
                self.budget.push(&mut skipped, row)?;
            } else if let Some(&at) = chosen.iter().find(|&&at| !values[at].is_finite()) {
                if !request.skip_invalid {
                    let fix = if request.is_matrix() { message!["fill it in"] } else { invalid_fix() };
                    return Err(Error::input(message![self.fault(row, at, INVALID), "; ", fix]));
                }
                self.budget.push(&mut skipped, row)?;
            } else if let Some(at) = weight.filter(|&at| !(0.0..f64::INFINITY).contains(&values[at])) {
                return Err(Error::input(format!("{}; {WEIGHT_FIX}", self.fault(row, at, NO_WEIGHT))));
            } else if !skipped.is_empty() {
                self.values.copy_within(row * self.width..(row + 1) * self.width, (row - skipped.len()) * self.width);
                self.texts.values_mut().for_each(|texts| texts.swap(row, row - skipped.len()));
            }
        }
        self.values.truncate(self.values.len() - skipped.len() * self.width);
        let rows = self.rows();
        self.texts.values_mut().for_each(|texts| texts.truncate(rows));
        Ok(skipped)
    }

    /// Says where a value is, by its line if that is known, and what is wrong with it.
    fn fault(&self, row: usize, at: usize, wrong: &str) -> String {
        let (column, value) = (describe(&self.names, at), self.values[row * self.width + at]);
        match self.faults.get(at).and_then(|places| places.iter().flatten().find(|place| place.row == row)) {
            Some(Place { line, quoted, .. }) => format!("line {line}, {column}: {value} {wrong}, in {quoted}"),
            None => format!("row {row}, {column}: {value} {wrong}"),
        }
    }
}
