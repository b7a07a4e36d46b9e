//! The first records of a table, on which every guess rests.

use super::record::{self, Cell};
use crate::io::{cell, encoding};

/// This many rows of numbers of one width are taken to be the table itself, and end the sample.
pub(super) const STEADY_ROWS: usize = 40;
const MAX_ROWS: usize = 400;

pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) offset: usize,
    pub(super) cells: Vec<Cell<'a>>,
    /// The comment just above this row, if any.
    pub(super) comment: Option<&'a [u8]>,
    /// Whether any cell is a number, with either decimal mark.
    pub(super) has_number: bool,
}

impl<'a> Row<'a> {
    /// The number of cells, not counting empty ones at the end.
    pub(super) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.bytes.is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn get(&self, at: usize) -> &'a [u8] {
        self.cells.get(at).map_or(&[], |cell| cell.bytes)
    }

    pub(super) fn first_filled(&self) -> usize {
        self.cells.iter().position(|cell| !cell.bytes.is_empty()).unwrap_or(0)
    }

    /// The cells' texts, for a message.
    pub(super) fn joined(&self, delimiter: u8) -> Vec<u8> {
        self.cells[self.first_filled()..self.width()].iter().map(|cell| cell.bytes).collect::<Vec<_>>().join(&delimiter)
    }
}

pub(super) fn is_number(text: &[u8]) -> bool {
    cell::number(text, b'.').or_else(|| cell::number(text, b',')).is_some()
}

/// The first rows that are neither empty nor comments.
pub(super) fn take(head: &[u8], delimiter: u8) -> Vec<Row<'_>> {
    let (mut rows, mut marked): (Vec<Row>, Vec<Row>) = (Vec::new(), Vec::new());
    let (mut rest, mut line, mut comment, mut steady) = (head, 1, None, 0);
    if separator_hint(head).is_some() {
        (rest, line) = (encoding::split_line(head).1, 2);
    }
    while !rest.is_empty() && steady < STEADY_ROWS && rows.len() < MAX_ROWS {
        let mut cells = Vec::new();
        if let Some(text) = record::comment(rest) {
            if marked.len() < MAX_ROWS
                && record::split_marked(rest, delimiter, &mut cells)
                && cells.iter().skip(1).any(|cell| is_number(cell.bytes))
            {
                marked.push(Row { line, offset: head.len() - rest.len(), cells, comment, has_number: true });
            }
            (comment, rest, line) = (Some(text), encoding::split_line(rest).1, line + 1);
            continue;
        }
        let Some((after, lines)) = record::split(rest, delimiter, &mut cells) else {
            // Parsing meets the open quote again and reports it, if it lies in the data.
            let (text, after) = encoding::split_line(rest);
            cells.push(Cell { bytes: text, quoted: false });
            rows.push(Row { line, offset: head.len() - rest.len(), cells, comment: None, has_number: false });
            (rest, line) = (after, line + 1);
            continue;
        };
        let has_number = cells.iter().any(|cell| is_number(cell.bytes) || cell::is_dressed_number(cell.bytes));
        let row = Row { line, offset: head.len() - rest.len(), cells, comment, has_number };
        if row.width() > 0 {
            let same = rows.last().is_some_and(|last| last.cells.len() == row.cells.len());
            steady = if has_number && same { steady + 1 } else { 0 };
            comment = None;
            rows.push(row);
        }
        (rest, line) = (after, line + lines);
    }
    with_marked(rows, marked)
}

/// Adds those comments that are rows named like `#2`: they are as wide as the other rows, which have names too.
fn with_marked<'a>(mut rows: Vec<Row<'a>>, mut marked: Vec<Row<'a>>) -> Vec<Row<'a>> {
    let last = rows.iter().rfind(|row| row.has_number);
    if last.is_some_and(|row| {
        cell::value(row.get(0), b'.').is_some() || is_number(row.get(0)) || cell::is_dressed_number(row.get(0))
    }) {
        return rows;
    }
    let width = last.or(marked.last()).map(|row| row.cells.len());
    let header = rows.iter().take_while(|row| !row.has_number).last().filter(|row| Some(row.cells.len()) == width);
    marked.retain(|row| Some(row.cells.len()) == width && header.is_none_or(|header| header.line < row.line));
    rows.append(&mut marked);
    rows.sort_by_key(|row| row.line);
    rows
}

/// The delimiter that a first line like `sep=;` declares to Excel.
pub(super) fn separator_hint(head: &[u8]) -> Option<u8> {
    match encoding::split_line(head).0 {
        [b's', b'e', b'p', b'=', delimiter] | [b'"', b's', b'e', b'p', b'=', delimiter, b'"'] => Some(*delimiter),
        _ => None,
    }
    .filter(|delimiter| b",;\t|: ".contains(delimiter))
}
