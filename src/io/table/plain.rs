//! The fast path for ordinary rows: numbers are parsed where they stand, with no search for their ends.
//!
//! Anything unusual is left to the general path, which gives the same values and all the messages.

use std::borrow::Cow;
use std::ops::Range;

use super::plan::Plan;
use super::record::BLANKS;
use crate::io::columns::Role;

pub(super) struct Plain<'a> {
    /// The text, with a point as its decimal mark.
    text: Cow<'a, [u8]>,
    roles: &'a [Role],
    delimiter: u8,
    /// The numbers of the last row, by column.
    pub(super) numbers: Vec<f64>,
    /// Where its texts lie, by column.
    pub(super) texts: Vec<Range<usize>>,
}

impl<'a> Plain<'a> {
    pub(super) fn new(text: &'a [u8], plan: &'a Plan) -> Self {
        // Once the marks are swapped, a point among decimal commas fails to parse, as it should.
        let swap = |byte: u8| if byte == b',' || byte == b'.' { byte ^ b',' ^ b'.' } else { byte };
        let (text, delimiter) = match plan.dialect.decimal {
            b'.' => (Cow::Borrowed(text), plan.dialect.delimiter),
            _ if plan.dialect.delimiter == b',' => (Cow::Borrowed(&[][..]), b','),
            _ => (text.iter().copied().map(swap).collect(), plan.dialect.delimiter),
        };
        let width = plan.columns.roles.len();
        Self { text, roles: &plan.columns.roles, delimiter, numbers: vec![0.0; width], texts: vec![0..0; width] }
    }

    /// Reads rows of bare coordinates from `start`, for as long as they last. Returns where they end.
    pub(super) fn bare_rows(&self, start: usize, coordinates: &mut Vec<f64>) -> usize {
        let Some(mut text) = self.text.get(start..) else { return start };
        let (width, delimiter) = (self.roles.len(), self.delimiter);
        let (mut column, mut row_start) = (0, text);
        while let Some((value, used)) = leading_number(text) {
            let last = column + 1 == width;
            text = match &text[used..] {
                [byte, rest @ ..] if !last && *byte == delimiter => rest,
                [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] if last => rest,
                _ => break,
            };
            coordinates.push(value);
            (column, row_start) = if last { (0, text) } else { (column + 1, row_start) };
        }
        coordinates.truncate(coordinates.len() - column);
        self.text.len() - row_start.len()
    }

    /// Reads the row at `start`, and returns the start of the next.
    #[inline]
    pub(super) fn row(&mut self, start: usize) -> Option<usize> {
        let (delimiter, length) = (self.delimiter, self.text.len());
        let mut text = self.text.get(start..)?;
        for (at, (role, number)) in self.roles.iter().zip(&mut self.numbers).enumerate() {
            if at > 0 {
                text = text.split_first().filter(|(byte, _)| parts(**byte, delimiter))?.1;
            }
            text = skip_padding(text, delimiter);
            let quoted = text.first() == Some(&b'"');
            text = &text[usize::from(quoted)..];
            let used = match role {
                Role::Axis(_) | Role::Numbers(_) | Role::Weight => {
                    let (value, used) =
                        leading_number(text).filter(|&(value, _)| *role != Role::Weight || value >= 0.0)?;
                    *number = value;
                    used
                }
                Role::Texts(_) => {
                    let used = word_length(text, quoted, delimiter)?;
                    self.texts[at] = length - text.len()..length - text.len() + used;
                    used
                }
                Role::Empty => 0,
            };
            text = if quoted { text[used..].strip_prefix(b"\"")? } else { &text[used..] };
        }
        match skip_padding(text, delimiter) {
            [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [b'\r', rest @ ..] => Some(length - rest.len()),
            _ => None,
        }
    }
}

/// The finite number at the start of the text, and its length.
#[inline]
fn leading_number(text: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial(text).ok().filter(|(value, _): &(f64, usize)| value.is_finite())
}

#[inline]
fn parts(byte: u8, delimiter: u8) -> bool {
    byte == delimiter || (byte == b'\t' && delimiter == BLANKS)
}

#[inline]
fn skip_padding(mut text: &[u8], delimiter: u8) -> &[u8] {
    while let [byte, rest @ ..] = text
        && (*byte == b' ' || (*byte == b'\t' && delimiter == BLANKS))
    {
        text = rest;
    }
    text
}

/// The length of a text that can hold no comment, escape or line break.
fn word_length(text: &[u8], quoted: bool, delimiter: u8) -> Option<usize> {
    text.first().filter(|byte| byte.is_ascii_alphanumeric())?;
    text.iter()
        .position(|&byte| matches!(byte, b'\n' | b'\r' | b'"' | b'#' | b'\\') || (!quoted && parts(byte, delimiter)))
}
