//! Why a row was refused, and whether it is only a footnote.

use super::plan::Plan;
use super::record::{self, BLANKS, Cell, QUOTES_FIX, has_quotes};
use crate::base::error::Error;
use crate::base::message::{Message, message};
use crate::base::options::reading::{COLUMNS, DECIMAL, DELIMITER, FORMAT, HEADER};
use crate::base::text::counted;
use crate::io::columns::Role;
use crate::io::encoding::{self, decode, excerpt, quoted_line};
use crate::io::wording::{INVALID, NO_WEIGHT, WEIGHT_FIX, describe, invalid_fix};
use crate::io::{cell, summary};

/// The most lines of text that may follow a table.
const MOST_FOOTNOTES: usize = 100;

/// What is wrong with a row: how many cells it has, or which one is wrong and its text. Its line is known only once
/// the runs before it are counted.
pub(super) enum Fault {
    Width(usize),
    Invalid(usize, Vec<u8>),
    NotNumber(usize, Vec<u8>),
    Weight(usize, Vec<u8>),
    Unexpected(usize, Vec<u8>),
}

impl Fault {
    pub(super) fn error(&self, number: usize, line: &[u8], plan: &Plan) -> Error {
        let cell = |at: usize, text: &[u8], wrong: &str| {
            let text = if text.is_empty() { "the value".to_owned() } else { excerpt(text) };
            format!("line {number}, {}: {text} {wrong}", describe(&plan.names, at))
        };
        let (cause, fix) = match self {
            Self::Width(found) => {
                let (found, width) = (counted(*found, "value"), plan.columns.roles.len());
                (
                    format!("line {number} has {found} where {width} are expected"),
                    message!["correct the row, or set ", DELIMITER],
                )
            }
            Self::Invalid(at, text) if plan.is_matrix => (cell(*at, text, INVALID), "fill it in".into()),
            Self::Invalid(at, text) => (cell(*at, text, INVALID), invalid_fix()),
            Self::NotNumber(at, text) => (cell(*at, text, "is not a number"), number_fix(text, plan.dialect.decimal)),
            Self::Weight(at, text) => (cell(*at, text, NO_WEIGHT), WEIGHT_FIX.into()),
            Self::Unexpected(at, text) => {
                (cell(*at, text, "is in a column that began empty"), message!["choose the coordinates with ", COLUMNS])
            }
        };
        let mut fix = if self.comes_of_quotes(line, plan) {
            QUOTES_FIX.into()
        } else if plan.columns.roles.len() >= 3 && plan.dialect.delimiter == BLANKS && cell::count(line).is_some() {
            message!["complete the row, or pass ", FORMAT.at("xyz"), " if it counts the points of another scan"]
        } else if is_footnote(line, plan) {
            "if it is a footnote or a heading, delete it or start it with \"# \"".into()
        } else {
            fix
        };
        if plan.doubtful_line == Some(number) {
            fix = message![fix, "; pass ", HEADER.at(true), " if this line names the columns"];
        }
        Error::input(message!["{cause}, in ", quoted_line(line), "; ", fix])
    }

    fn comes_of_quotes(&self, line: &[u8], plan: &Plan) -> bool {
        let hides_cells = |cell: &Cell| cell.quoted && cell.bytes.contains(&plan.dialect.delimiter);
        match self {
            Self::Width(found) if *found < plan.columns.roles.len() && cells(line, plan).iter().any(hides_cells) => {
                true
            }
            Self::Width(_) => cells(line, plan).iter().any(|cell| !cell.quoted && has_quotes(cell.bytes)),
            Self::NotNumber(_, text) => has_quotes(text),
            _ => false,
        }
    }
}

fn number_fix(text: &[u8], decimal: u8) -> Message {
    let other = if decimal == b'.' { b',' } else { b'.' };
    if cell::grouped_number(text, decimal).is_some() {
        message!["pass ", DECIMAL.at(char::from(decimal)), " if it has thousands separators, or use one decimal mark"]
    } else if cell::number(text, other).is_some() || cell::grouped_number(text, other).is_some() {
        message!["use one decimal mark, and name it with ", DECIMAL, ", which also allows thousands separators"]
    } else if cell::is_dressed_number(text) {
        message!["write plain numbers, without units or brackets, or choose other ", COLUMNS]
    } else {
        message!["correct it, or choose other ", COLUMNS]
    }
}

fn cells<'a>(line: &'a [u8], plan: &Plan) -> Vec<Cell<'a>> {
    let mut cells = Vec::new();
    if record::split(line, plan.dialect.delimiter, &mut cells).is_none() {
        return vec![Cell { bytes: line, quoted: false }];
    }
    cells
}

/// Whether a line is prose or a labelled summary, and not a point with a slip in it.
fn is_footnote(line: &[u8], plan: &Plan) -> bool {
    let (cells, roles) = (cells(line, plan), &plan.columns.roles);
    let Some(first) = cells.iter().position(|cell| !cell.bytes.is_empty()) else { return true };
    let start = cells[first].bytes;
    let text = decode(if plan.dialect.delimiter == BLANKS { line } else { start });
    let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| word.chars().count() > 1).count();
    let is_number = |&at: &usize| {
        at != first && cells.get(at).is_some_and(|cell| cell::number(cell.bytes, plan.dialect.decimal).is_some())
    };
    let (has_coordinate, is_sentence) =
        (plan.columns.chosen.iter().any(is_number), words >= 4 || (words > 0 && text.contains(':')));
    let is_alone = roles.len() > 1 && cells[first + 1..].iter().all(|cell| cell.bytes.is_empty());
    match roles.get(first) {
        // A name is words too, so it takes more to tell prose from a row that lacks its numbers.
        Some(Role::Texts(_)) => is_sentence && (!has_coordinate || cells.len() != roles.len()),
        _ if plan.dialect.value(start).is_some() && (has_coordinate || !is_sentence) => false,
        _ => {
            is_sentence
                || summary::is_label(&decode(start))
                || (!has_coordinate && (words > 1 || (words > 0 && is_alone)))
        }
    }
}

/// A note, if `rest`, which ends the file from line `number` on, is only footnotes.
pub(super) fn footnotes(number: usize, rest: &[u8], plan: &Plan) -> Option<String> {
    let lines = || encoding::lines(rest).map(|(_, line)| line).filter(|line| !line.is_empty());
    let count = lines().take(MOST_FOOTNOTES + 1).count();
    // Once the text has begun, any line without a coordinate is part of it.
    let lacks_coordinates = |line: &[u8]| {
        let cells = cells(line, plan);
        plan.columns
            .chosen
            .iter()
            .all(|&at| cells.get(at).is_none_or(|cell| cell::number(cell.bytes, plan.dialect.decimal).is_none()))
    };
    let first = lines().next().filter(|line| count <= MOST_FOOTNOTES && is_footnote(line, plan))?;
    let (all, skipped) =
        (lines().all(|line| lacks_coordinates(line) || is_footnote(line, plan)), counted(count, "line"));
    all.then(|| {
        format!("skipped {skipped} below the data as a footnote or summary, from line {number}: {}", quoted_line(first))
    })
}
