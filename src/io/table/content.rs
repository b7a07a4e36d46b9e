//! Judging what a column holds.

use super::sample::Row;
use crate::io::cell;
use crate::io::columns::Content;

/// A column holds numbers unless most of it is words, so that typos are reported and do not make it text.
pub(super) fn content<'a>(rows: impl Iterator<Item = &'a Row<'a>>, at: usize, decimal: u8) -> Content {
    let (mut numbers, mut slips, mut words, mut gaps, mut marks) = (0, 0, 0, 0, 0);
    for text in rows.map(|row| row.get(at)).filter(|text| !text.is_empty()) {
        match cell::number(text, decimal) {
            Some(value) if !value.is_nan() => numbers += 1,
            _ if cell::is_missing_number(text) => gaps += 1,
            _ if cell::is_missing(text) => marks += 1,
            _ if cell::is_dressed_number(text) || cell::is_mistyped_decimal(text) => numbers += 1,
            _ if cell::is_slip(text) => slips += 1,
            _ => words += 1,
        }
    }
    if (numbers > 0 && numbers >= words + slips) || (gaps > 0 && words + slips == 0) {
        Content::Numbers
    } else if words + slips + marks > 0 {
        Content::Text
    } else {
        Content::Nothing
    }
}
