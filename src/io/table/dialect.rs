//! Finding a table's delimiter and decimal mark, which must be judged together.

use std::collections::BTreeSet;

use super::record::{BLANKS, Cell};
use super::sample::{self, Row, is_number};
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::reading::DECIMAL;
use crate::io::cell;
use crate::io::encoding::{excerpt, words};
use crate::io::request::Request;

/// In order of preference: a comma may be a decimal mark, and a blank may be padding.
const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', BLANKS];

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) delimiter: u8,
    pub(super) decimal: u8,
    /// Whether thousands may be parted, by the other mark.
    grouped: bool,
}

impl Dialect {
    /// A number, or NaN for a missing value.
    pub(super) fn value(self, text: &[u8]) -> Option<f64> {
        cell::value(text, self.decimal).or_else(|| self.grouped.then(|| cell::grouped_number(text, self.decimal))?)
    }
}

/// The dialect, and the first rows as it splits them.
pub(super) fn detect<'a>(head: &'a [u8], request: &Request, notes: &mut Notes) -> Result<(Dialect, Vec<Row<'a>>)> {
    let (delimiter, rows) = match request.delimiter.map(|c| c as u8).or_else(|| sample::separator_hint(head)) {
        Some(delimiter) => (delimiter, sample::take(head, delimiter)),
        None => guess_delimiter(head, request.decimal == Some(',')),
    };
    let (decimal, grouped) = match request.decimal {
        Some(mark) => (mark as u8, true),
        None if parts_thousands(b'.', &rows, delimiter, notes)? => (b',', true),
        None if parts_thousands(b',', &rows, delimiter, notes)? => (b'.', true),
        None => match mark_beside_thousands(&rows, notes) {
            Some(mark) => (mark, true),
            None => (guess_decimal(&rows, delimiter, notes)?, false),
        },
    };
    Ok((Dialect { delimiter, decimal, grouped }, rows))
}

fn guess_delimiter(head: &[u8], decimal_comma: bool) -> (u8, Vec<Row<'_>>) {
    let occurs = |byte: u8| memchr::memchr(byte, head).is_some();
    let mut best = None;
    let mut best_score = (0, 0);
    for delimiter in DELIMITERS {
        if !(occurs(delimiter) || (delimiter == BLANKS && occurs(b'\t'))) {
            continue;
        }
        let rows = sample::take(head, delimiter);
        let cells = || rows.iter().flat_map(|row| &row.cells);
        if delimiter == b',' && decimal_comma && !cells().any(|cell| cell.quoted && is_number(cell.bytes)) {
            continue;
        }
        let split = || rows.iter().filter(|row| row.has_number && row.cells.len() > 1);
        let clean = split().filter(|row| !row.cells.iter().any(is_glued)).count();
        // Samples differ in length, so the share of clean rows is compared, not their number.
        let share = 100 * clean / rows.iter().filter(|row| row.has_number || row.cells.len() == 1).count().max(1);
        let score = if clean > 0 { (1 + share / 51, clean) } else { (0, split().count()) };
        if score.0 > best_score.0 || (score.0 == best_score.0 && score.1 > 2 * best_score.1) {
            (best, best_score) = (Some((delimiter, rows)), score);
        }
    }
    best.unwrap_or_else(|| {
        let delimiter = if decimal_comma || occurs(b';') { b';' } else { b',' };
        (delimiter, sample::take(head, delimiter))
    })
}

/// Whether a cell is numbers that another delimiter would have parted.
fn is_glued(cell: &Cell) -> bool {
    if cell.quoted || is_number(cell.bytes) {
        return false;
    }
    let parts = cell.bytes.split(|byte| b"\t;,|".contains(byte));
    let by_marks = parts.filter(|part| is_number(part.trim_ascii())).count() > 1;
    let by_blanks = words(cell.bytes).count() > 1 && words(cell.bytes).all(is_number);
    by_blanks || (by_marks && !cell::is_dressed_number(cell.bytes))
}

fn guess_decimal(rows: &[Row], delimiter: u8, notes: &mut Notes) -> Result<u8> {
    let with = |mark: u8| {
        let cells = rows.iter().flat_map(|row| row.cells.iter().map(|cell| (row.line, cell.bytes)));
        cells.filter(move |(_, text)| text.contains(&mark) && cell::number(text, mark).is_some())
    };
    let Some((line, example)) = with(b',').next() else { return Ok(b'.') };
    let example = excerpt(example);
    let certain = with(b',').any(|(_, text)| !could_be_thousands(text, b','));
    // Among decimal commas, points that part thousands may well be the majority.
    let points = with(b'.').filter(|(_, text)| !certain || !could_be_thousands(text, b'.')).count();
    if points >= with(b',').count() {
        return Ok(b'.');
    }
    if !certain && delimiter != b';' {
        return Err(Error::input(message![
            "line {line}: the comma in {example} may mark decimals or thousands; pass ",
            DECIMAL.at(","),
            " for decimals, or ",
            DECIMAL.at("."),
            " for thousands"
        ]));
    }
    notes.push(message!["read commas as decimal marks, as in {example} on line {line}; ", DECIMAL, " overrides this"]);
    Ok(b',')
}

/// The decimal mark, if a number like `1,234.5` or `1 234,5` shows it and no other contradicts it.
fn mark_beside_thousands(rows: &[Row], notes: &mut Notes) -> Option<u8> {
    let cells = || rows.iter().flat_map(|row| row.cells.iter().map(|cell| (row.line, cell.bytes)));
    let (mark, line, example) = b".,".iter().find_map(|&mark| {
        let is_read = |text: &[u8]| cell::number(text, mark).or_else(|| cell::grouped_number(text, mark)).is_some();
        let (line, example) = cells().find(|(_, text)| text.contains(&mark) && !is_number(text) && is_read(text))?;
        cells().all(|(_, text)| !is_number(text) || is_read(text)).then(|| (mark, line, excerpt(example)))
    })?;
    let mark_text = char::from(mark);
    notes.push(format!("read thousands separators and the decimal mark {mark_text:?}, as in {example} on line {line}"));
    Some(mark)
}

/// Whether `mark` parts thousands, in numbers like `1.190`. Where it may as well mark decimals, the table is refused.
fn parts_thousands(mark: u8, rows: &[Row], delimiter: u8, notes: &mut Notes) -> Result<bool> {
    let other = mark ^ b'.' ^ b',';
    let cells =
        || rows.iter().flat_map(|row| row.cells.iter().enumerate().map(|(at, cell)| (row.line, at, cell.bytes)));
    let marked = || {
        cells().filter(|(.., text)| {
            text.iter().any(|byte| b".,".contains(byte)) && (is_number(text) || cell::is_dressed_number(text))
        })
    };
    let is_thousands = |text: &[u8]| !text.contains(&other) && cell::grouped_number(text, other).is_some();
    let Some((line, _, example)) = marked().next().filter(|_| marked().all(|(.., text)| is_thousands(text))) else {
        return Ok(false);
    };
    // A program that writes 1.190 for a decimal would write 585.000, not 585.
    let columns: BTreeSet<usize> = marked().map(|(_, at, _)| at).collect();
    let is_hundreds = |text: &[u8]| {
        cell::count(text.strip_prefix(b"-").unwrap_or(text)).is_some_and(|count| (10..1000).contains(&count))
    };
    let mixed = cells().any(|(_, at, text)| columns.contains(&at) && is_hundreds(text));
    let millions = marked().any(|(.., text)| !is_number(text));
    let certain = marked().count() >= 5 && (millions || (mixed && marked().any(|(.., text)| text.ends_with(b"0"))));
    let example = excerpt(example);
    let (marks, [as_decimals, as_thousands]) =
        (if mark == b'.' { "points" } else { "commas" }, [mark, other].map(|own| DECIMAL.at(char::from(own))));
    // Programs that put commas between columns write decimal points, and those that put semicolons decimal commas.
    let is_usual_decimal = delimiter == if mark == b'.' { b',' } else { b';' };
    if certain && (millions || !is_usual_decimal) {
        let fix = message!["pass ", as_decimals, " if they mark decimals"];
        notes.push(message!["read {marks} as thousands separators, as in {example} on line {line}; ", fix]);
        return Ok(true);
    }
    if certain || (!is_usual_decimal && (delimiter == b';' || (mixed && marked().count() >= 3))) {
        let fix = message!["pass ", as_decimals, " for decimals, or ", as_thousands, " for thousands"];
        return Err(Error::input(message![
            "line {line}: {marks}, as in {example}, may mark decimals or thousands; ",
            fix
        ]));
    }
    Ok(false)
}

fn could_be_thousands(text: &[u8], mark: u8) -> bool {
    let text = text.strip_prefix(b"-").unwrap_or(text);
    (5..=7).contains(&text.len()) && text[text.len() - 4] == mark && text[0] != b'0'
}
