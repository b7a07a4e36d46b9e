//! Parsing a run of rows by a plan.

use std::mem::take;

use super::dialect::Dialect;
use super::fault::Fault;
use super::plain::Plain;
use super::plan::Plan;
use super::record::{self, Cell};
use crate::base::error::Error;
use crate::io::attribute::Attribute;
use crate::io::budget::Budget;
use crate::io::columns::Role;
use crate::io::encoding;

/// What a run of text holds.
#[derive(Default)]
pub(super) struct Rows {
    pub(super) coordinates: Vec<f64>,
    pub(super) weights: Vec<f64>,
    pub(super) attributes: Vec<Attribute>,
    pub(super) skipped: Vec<usize>,
    /// The lines read, which stop short of a fault.
    pub(super) lines: usize,
    pub(super) comments: usize,
    /// Rows whose name starts like a comment.
    pub(super) marked: usize,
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
            Role::Axis(_) | Role::Weight | Role::Empty => None,
        };
        Self { attributes: plan.columns.roles.iter().filter_map(attribute).collect(), ..Self::default() }
    }

    pub(super) fn points(&self, plan: &Plan) -> usize {
        self.coordinates.len() / plan.dimension()
    }

    /// Leaves `other` empty, with its capacity.
    pub(super) fn append(&mut self, other: &mut Self, plan: &Plan, budget: &Budget) -> Result<(), Error> {
        let before = self.points(plan) + self.skipped.len();
        other.skipped.iter_mut().for_each(|row| *row += before);
        budget.append(&mut self.skipped, &mut other.skipped)?;
        budget.append(&mut self.coordinates, &mut other.coordinates)?;
        budget.append(&mut self.weights, &mut other.weights)?;
        for (attribute, more) in self.attributes.iter_mut().zip(&mut other.attributes) {
            attribute.append(more, budget)?;
        }
        self.marked += take(&mut other.marked);
        self.lines += take(&mut other.lines);
        self.comments += take(&mut other.comments);
        self.empty += take(&mut other.empty);
        self.folded += take(&mut other.folded);
        Ok(())
    }

    /// Parses whole lines. Returns how many bytes are left, which are a record whose quote is still open.
    pub(super) fn parse(&mut self, text: &[u8], plan: &Plan) -> Result<usize, Fault> {
        let mut bare = plan.columns.roles.iter().enumerate().all(|(at, &role)| role == Role::Axis(at));
        let (mut plain, mut cells, mut rest) = (Plain::new(text, plan), Vec::new(), text);

        while !rest.is_empty() {
            if bare {
                let before = self.coordinates.len();
                rest = &text[plain.bare_rows(text.len() - rest.len(), &mut self.coordinates)..];
                self.lines += (self.coordinates.len() - before) / plan.dimension();
                // A padded table would have each row parsed twice.
                bare = self.coordinates.len() > before;
                if rest.is_empty() {
                    break;
                }
            }
            let (after, lines) = if let Some(next) = plain.row(text.len() - rest.len()) {
                self.push_plain(&plain, text, plan);
                (&text[next..], 1)
            } else if record::comment(rest).is_some() && !plan.is_marked_row(rest) {
                self.comments += 1;
                (encoding::split_line(rest).1, 1)
            } else if let Some((after, lines)) = record::split(rest, plan.dialect.delimiter, &mut cells) {
                self.push_cells(&cells, plan)?;
                self.marked += usize::from(record::comment(rest).is_some());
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
        self.coordinates.resize(start + plan.dimension(), 0.0);
        for (at, &role) in plan.columns.roles.iter().enumerate() {
            match role {
                Role::Axis(axis) => self.coordinates[start + axis] = row.numbers[at],
                Role::Weight => self.weights.push(row.numbers[at]),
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
        if cells.len() < plan.columns.roles.len() || last >= plan.columns.roles.len() {
            return Err(Fault::Width(last + 1));
        }
        let start = self.coordinates.len();
        // The rows above a footnote are kept, so a faulty row must leave nothing behind.
        self.push_values(cells, plan).inspect_err(|_| self.coordinates.truncate(start))
    }

    fn push_values(&mut self, cells: &[Cell], plan: &Plan) -> Result<(), Fault> {
        let start = self.coordinates.len();
        self.coordinates.resize(start + plan.dimension(), 0.0);
        let (mut valid, mut may_be_diagonal) = (true, plan.has_blank_diagonal);
        for (at, (&role, Cell { bytes, .. })) in plan.columns.roles.iter().zip(cells).enumerate() {
            match role {
                Role::Axis(axis) => match plan.dialect.value(bytes) {
                    Some(value) if value.is_finite() || plan.is_image || plan.columns.gapped.contains(&at) => {
                        self.coordinates[start + axis] = value
                    }
                    Some(value) if value.is_nan() && take(&mut may_be_diagonal) => {
                        self.coordinates[start + axis] = value
                    }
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
        if let Some(at) = plan.columns.roles.iter().position(|&role| role == Role::Weight) {
            let weight = plan.dialect.value(cells[at].bytes).filter(|weight| (0.0..f64::INFINITY).contains(weight));
            self.weights.push(weight.ok_or_else(|| Fault::Weight(at, cells[at].bytes.to_vec()))?);
        }
        for (&role, cell) in plan.columns.roles.iter().zip(cells) {
            if let Role::Numbers(slot) | Role::Texts(slot) = role {
                push_attribute(&mut self.attributes[slot], cell, plan.dialect);
            }
        }
        Ok(())
    }
}

fn push_attribute(attribute: &mut Attribute, cell: &Cell, dialect: Dialect) {
    match attribute {
        Attribute::Texts(texts) => texts.push(cell.text()),
        Attribute::Numbers(numbers, strays) => {
            let value = dialect.value(cell.bytes);
            strays.extend(value.is_none().then(|| (numbers.len(), cell.text())));
            numbers.push(value.filter(|value| value.is_finite()).unwrap_or(f64::NAN));
        }
    }
}
