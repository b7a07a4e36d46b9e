//! Text whose first rows show that it is no table of points.

use super::record::{self, QUOTES_FIX, has_quotes};
use super::sample::Row;
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::options::reading::{DELIMITER, FORMAT};
use crate::io::encoding::quoted_line;
use crate::io::wording::no_points;

/// Whether each row is one number longer than the last, or each one shorter.
pub(super) fn is_triangle(rows: &[Row]) -> bool {
    let widths: Vec<usize> = rows.iter().filter(|row| row.has_number).map(Row::width).collect();
    let growing = widths.windows(2).all(|pair| pair[0] + 1 == pair[1]);
    widths.len() >= 3 && (growing || widths.windows(2).all(|pair| pair[0] == pair[1] + 1))
}

pub(super) fn no_numbers(rows: &[Row], delimiter: u8) -> Error {
    let Some(last) = rows.last() else { return no_points() };
    let (line, text) = (last.line, last.joined(delimiter));
    let is_quoted =
        |cell: &record::Cell| (cell.quoted || has_quotes(cell.bytes)) && cell.bytes.iter().any(u8::is_ascii_digit);
    let fix = if last.cells.iter().any(is_quoted) {
        QUOTES_FIX.into()
    } else {
        message!["check the file, or set ", DELIMITER, " or ", FORMAT]
    };
    Error::input(message!["there are no points: line {line} has no number in ", quoted_line(&text), "; ", fix])
}
