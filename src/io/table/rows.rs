//! Parsing a run of rows by a plan.

use std::mem::take;

use super::columns::{Plan, Role};
use super::plain::Plain;
use super::record::{self, Cell};
use crate::cloud::Column;
use crate::error::Error;
use crate::io::cell;
use crate::io::encoding::{self, excerpt};
use crate::io::points::{self, describe};
use crate::message::message;
use crate::options::reading::{COLUMNS, DECIMAL, DELIMITER, HEADER};
use crate::text::counted;

pub(super) enum Attribute {
    /// Numbers, and the position of any text met among them.
    Numbers(Vec<f64>, Vec<(usize, String)>),
    Texts(Vec<String>),
}

impl Attribute {
    pub(super) fn into_column(self, name: &str) -> Column {
        match self {
            Self::Texts(texts) => Column::from_texts(name, texts),
            Self::Numbers(numbers, strays) if strays.is_empty() => Column::from_numbers(name, numbers),
            Self::Numbers(numbers, strays) => {
                let text = |number: &f64| if number.is_nan() { String::new() } else { number.to_string() };
                let mut texts: Vec<String> = numbers.iter().map(text).collect();
                for (at, stray) in strays {
                    texts[at] = stray;
                }
                Column::from_texts(name, texts)
            }
        }
    }

    fn push(&mut self, cell: &Cell, decimal: u8) {
        match self {
            Self::Texts(texts) => texts.push(cell.text()),
            Self::Numbers(numbers, strays) => {
                let value = cell::value(cell.bytes, decimal);
                strays.extend(value.is_none().then(|| (numbers.len(), cell.text())));
                numbers.push(value.filter(|value| value.is_finite()).unwrap_or(f64::NAN));
            }
        }
    }

    fn append(&mut self, other: &mut Self) {
        match (self, other) {
            (Self::Texts(texts), Self::Texts(more)) => texts.append(more),
            (Self::Numbers(numbers, strays), Self::Numbers(more, more_strays)) => {
                strays.extend(more_strays.drain(..).map(|(at, text)| (numbers.len() + at, text)));
                numbers.append(more);
            }
            _ => unreachable!("all runs follow one plan"),
        }
    }
}

/// Why a row was refused. Its line is known only once the runs before it are counted.
pub(super) enum Fault {
    Width(usize),
    Invalid(usize, Vec<u8>),
    NotNumber(usize, Vec<u8>),
    Unexpected(usize, Vec<u8>),
}

impl Fault {
    pub(super) fn at(&self, line: usize, plan: &Plan) -> Error {
        let place = |at: &usize| format!("line {line}, {}", describe(&plan.names, *at));
        let mut message = match self {
            Self::Width(found) => message![
                "line {line} has ",
                counted(*found, "value"),
                " where ",
                plan.roles.len().to_string(),
                " are expected; correct the row, or set ",
                DELIMITER
            ],
            Self::Invalid(at, text) if text.is_empty() => {
                message![place(at), ": ", points::invalid_value("the value")]
            }
            Self::Invalid(at, text) => message![place(at), ": ", points::invalid_value(&excerpt(text))],
            Self::NotNumber(at, text) => {
                let other = if plan.dialect.decimal == b'.' { b',' } else { b'.' };
                let fix = if cell::number(text, other).is_some() {
                    message!["use one decimal mark and no thousands separators, and name the mark with ", DECIMAL]
                } else if cell::is_dressed_number(text) {
                    message![
                        "write plain numbers, without units, brackets or thousands separators, or choose other ",
                        COLUMNS
                    ]
                } else {
                    message!["correct it, or choose other ", COLUMNS]
                };
                message![place(at), ": ", excerpt(text), " is not a number; ", fix]
            }
            Self::Unexpected(at, text) => message![
                place(at),
                ": ",
                excerpt(text),
                " is in a column that began empty; choose the coordinates with ",
                COLUMNS
            ],
        };
        if plan.doubtful_line == Some(line) {
            message = message.then(message!["; pass ", HEADER.at(true), " if this line names the columns"]);
        }
        Error::input(message)
    }
}

/// What a run of text holds.
#[derive(Default)]
pub(super) struct Rows {
    pub(super) coordinates: Vec<f64>,
    pub(super) attributes: Vec<Attribute>,
    pub(super) skipped: Vec<usize>,
    /// The lines read, which stop short of a fault.
    pub(super) lines: usize,
    pub(super) comments: usize,
    /// Rows of separators alone.
    pub(super) empty: usize,
    /// Rows with a line break inside quotes.
    pub(super) folded: usize,
}

impl Rows {
    pub(super) fn new(plan: &Plan) -> Self {
        let attribute = |role: &Role| match role {
            Role::Numbers(_) => Some(Attribute::Numbers(Vec::new(), Vec::new())),
            Role::Texts(_) => Some(Attribute::Texts(Vec::new())),
            Role::Axis(_) | Role::Empty => None,
        };
        Self { attributes: plan.roles.iter().filter_map(attribute).collect(), ..Self::default() }
    }

    pub(super) fn points(&self, plan: &Plan) -> usize {
        self.coordinates.len() / plan.dimension
    }

    /// Leaves `other` empty, with its capacity.
    pub(super) fn append(&mut self, other: &mut Self, plan: &Plan) {
        let before = self.points(plan) + self.skipped.len();
        self.skipped.extend(other.skipped.drain(..).map(|row| before + row));
        self.coordinates.append(&mut other.coordinates);
        for (attribute, more) in self.attributes.iter_mut().zip(&mut other.attributes) {
            attribute.append(more);
        }
        self.lines += take(&mut other.lines);
        self.comments += take(&mut other.comments);
        self.empty += take(&mut other.empty);
        self.folded += take(&mut other.folded);
    }

    /// Parses whole lines. Returns how many bytes are left, which are a record whose quote is still open.
    pub(super) fn parse(&mut self, text: &[u8], plan: &Plan) -> Result<usize, Fault> {
        let mut bare = plan.roles.iter().enumerate().all(|(at, &role)| role == Role::Axis(at));
        let (mut plain, mut cells, mut rest) = (Plain::new(text, plan), Vec::new(), text);

        while !rest.is_empty() {
            if bare {
                let before = self.coordinates.len();
                rest = &text[plain.bare_rows(text.len() - rest.len(), &mut self.coordinates)..];
                self.lines += (self.coordinates.len() - before) / plan.dimension;
                // A padded table would have each row parsed twice.
                bare = self.coordinates.len() > before;
                if rest.is_empty() {
                    break;
                }
            }
            let (after, lines) = if let Some(next) = plain.row(text.len() - rest.len()) {
                self.push_plain(&plain, text, plan);
                (&text[next..], 1)
            } else if record::comment(rest).is_some() {
                self.comments += 1;
                (encoding::split_line(rest).1, 1)
            } else if let Some((after, lines)) = record::split(rest, plan.dialect.delimiter, &mut cells) {
                self.push_cells(&cells, plan)?;
                self.folded += usize::from(lines > 1);
                (after, lines)
            } else {
                break;
            };
            rest = after;
            self.lines += lines;
        }
        Ok(rest.len())
    }

    fn push_plain(&mut self, row: &Plain, text: &[u8], plan: &Plan) {
        let start = self.coordinates.len();
        self.coordinates.resize(start + plan.dimension, 0.0);
        for (at, &role) in plan.roles.iter().enumerate() {
            match role {
                Role::Axis(axis) => self.coordinates[start + axis] = row.numbers[at],
                Role::Numbers(slot) | Role::Texts(slot) => match &mut self.attributes[slot] {
                    Attribute::Numbers(numbers, _) => numbers.push(row.numbers[at]),
                    Attribute::Texts(texts) => {
                        texts.push(encoding::decode(text[row.texts[at].clone()].trim_ascii_end()).into_owned())
                    }
                },
                Role::Empty => {}
            }
        }
    }

    fn push_cells(&mut self, cells: &[Cell], plan: &Plan) -> Result<(), Fault> {
        let Some(last) = cells.iter().rposition(|cell| !cell.bytes.is_empty()) else {
            self.empty += usize::from(cells.len() > 1 || cells.iter().any(|cell| cell.quoted));
            return Ok(());
        };
        if cells.len() < plan.roles.len() || last >= plan.roles.len() {
            return Err(Fault::Width(last + 1));
        }
        let start = self.coordinates.len();
        self.coordinates.resize(start + plan.dimension, 0.0);
        let mut valid = true;
        for (at, (&role, Cell { bytes, .. })) in plan.roles.iter().zip(cells).enumerate() {
            match role {
                Role::Axis(axis) => match cell::value(bytes, plan.dialect.decimal) {
                    Some(value) if value.is_finite() => self.coordinates[start + axis] = value,
                    Some(_) if plan.skip_invalid => valid = false,
                    Some(_) => return Err(Fault::Invalid(at, bytes.to_vec())),
                    None => return Err(Fault::NotNumber(at, bytes.to_vec())),
                },
                Role::Empty if !bytes.is_empty() => return Err(Fault::Unexpected(at, bytes.to_vec())),
                _ => {}
            }
        }
        if !valid {
            self.coordinates.truncate(start);
            self.skipped.push(self.points(plan) + self.skipped.len());
            return Ok(());
        }
        for (&role, cell) in plan.roles.iter().zip(cells) {
            if let Role::Numbers(slot) | Role::Texts(slot) = role {
                self.attributes[slot].push(cell, plan.dialect.decimal);
            }
        }
        Ok(())
    }
}
