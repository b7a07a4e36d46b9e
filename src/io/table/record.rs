//! Splitting text into records and cells.
//!
//! The csv crate has no runs of blanks as a delimiter, and no quotes after a stray space.

use crate::io::{cell, encoding};

/// The delimiter that stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    /// Without quotes and outer blanks. Inner quotes are still doubled.
    pub(super) bytes: &'a [u8],
    pub(super) quoted: bool,
}

impl Cell<'_> {
    pub(super) fn text(&self) -> String {
        let text = encoding::decode(self.bytes);
        if self.quoted && text.contains('"') {
            text.replace("\\\"", "\"").replace("\"\"", "\"")
        } else {
            text.into_owned()
        }
    }
}

/// The text of a line that is a comment.
pub(super) fn comment(text: &[u8]) -> Option<&[u8]> {
    let start = text.iter().position(|byte| !matches!(byte, b' ' | b'\t'))?;
    let markers: [&[u8]; 4] = [b"#", b"%", b"//", b"```"];
    let rest = markers.iter().find_map(|marker| text[start..].strip_prefix(*marker))?;
    let line = encoding::split_line(rest).0;
    // A spreadsheet's #N/A is a missing value.
    let word = line.iter().position(|byte| b" \t,;|".contains(byte)).unwrap_or(line.len());
    (!cell::is_missing_number(&text[start..][..1 + word])).then_some(line)
}

pub(super) const QUOTES_FIX: &str =
    "the quotes are the cause: remove them, or put plain double quotes around single cells";

/// Whether a text starts or ends with a quote of any style.
pub(super) fn has_quotes(text: &[u8]) -> bool {
    let (text, quotes) = (encoding::decode(text), ['"', '\'', '`', '“', '”', '„', '‘', '’', '«', '»']);
    text.starts_with(quotes) || text.ends_with(quotes)
}

/// Splits the first line of a comment into `cells`, if its mark may instead begin a name: no blank follows it.
pub(super) fn split_marked<'a>(text: &'a [u8], delimiter: u8, cells: &mut Vec<Cell<'a>>) -> bool {
    comment(text).and_then(<[u8]>::first).is_some_and(|&next| next != b' ' && (next != b'\t' || delimiter == b'\t'))
        && split(encoding::split_line(text).0, delimiter, cells).is_some()
}

/// Splits the first record into `cells`. Returns what follows it and the lines it took, or `None` if a quote
/// is still open at the end of the text.
pub(super) fn split<'a>(text: &'a [u8], delimiter: u8, cells: &mut Vec<Cell<'a>>) -> Option<(&'a [u8], usize)> {
    // 0x1a is the end-of-file mark of DOS.
    let padding = |byte: u8| matches!(byte, b' ' | b'\t' | 0x1a) && (delimiter == BLANKS || byte != delimiter);
    let ends_cell =
        |byte: u8| byte == delimiter || matches!(byte, b'\n' | b'\r') || (delimiter == BLANKS && byte == b'\t');
    let skip_padding = |at: usize| at + text[at..].iter().take_while(|&&byte| padding(byte)).count();
    let cell_end = |at: usize| at + text[at..].iter().take_while(|&&byte| !ends_cell(byte)).count();
    let (mut at, mut lines) = (0, 1);
    cells.clear();
    loop {
        let start = skip_padding(at);
        if delimiter == BLANKS && matches!(text[start..], [] | [b'\n' | b'\r', ..] | [b'#', b' ', ..]) {
            break;
        }
        let mut cell = None;
        if text.get(start) == Some(&b'"') {
            let close = closing_quote(text, start + 1, ends_cell)?;
            at = cell_end(close + 1);
            // Otherwise the quote was a stray one, and must not swallow the rows up to the next.
            if skip_padding(close + 1) >= at {
                lines += encoding::lines(&text[start..=close]).count() - 1;
                cell = Some(Cell { bytes: text[start + 1..close].trim_ascii(), quoted: true });
            }
        }
        if cell.is_none() {
            at = cell_end(start);
        }
        let cell = cell.unwrap_or(Cell { bytes: text[start..at].trim_ascii_end(), quoted: false });
        if let Some(bytes) = before_comment(cell) {
            cells.push(Cell { bytes, quoted: false });
            break;
        }
        cells.push(cell);
        if matches!(text.get(at), None | Some(b'\n' | b'\r')) {
            break;
        }
        at += 1;
    }
    Some((encoding::split_line(&text[at..]).1, lines))
}

fn closing_quote(text: &[u8], mut at: usize, ends_cell: impl Fn(u8) -> bool) -> Option<usize> {
    loop {
        at += memchr::memchr(b'"', &text[at..])?;
        let last = |at: usize| text.get(at + 1).is_none_or(|&byte| ends_cell(byte));
        // R escapes a quote with a backslash, but a Windows path may end with one.
        if text[at - 1] == b'\\' && !last(at) {
            at += 1;
        } else if text.get(at + 1) == Some(&b'"') {
            at += 2;
        } else {
            return Some(at);
        }
    }
}

/// The number in a cell like `2.5 # remark`.
fn before_comment(cell: Cell<'_>) -> Option<&[u8]> {
    let hash = cell.bytes.iter().position(|&byte| byte == b'#').filter(|_| !cell.quoted)?;
    let number = cell.bytes[..hash].strip_suffix(b" ")?.trim_ascii_end();
    cell::number(number, b'.').map(|_| number)
}

/// The texts of one line's cells. A line with an open quote is one cell.
pub(crate) fn split_line(line: &[u8], delimiter: u8) -> Vec<String> {
    let mut cells = Vec::new();
    match split(line, delimiter, &mut cells) {
        Some(_) => cells.iter().map(Cell::text).collect(),
        None => vec![encoding::decode(line).into_owned()],
    }
}
