//! Text, its lines and its words.
//!
//! UTF-8 and the single-byte encodings agree on digits and punctuation, so the formats parse bytes and decode only names.

use std::borrow::Cow;

pub(super) const SAVE_AS_UTF8: &str = "save the file as UTF-8";

pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}

/// Whether decoding lost some of a text.
pub(super) fn is_garbled(text: &str) -> bool {
    text.contains(char::REPLACEMENT_CHARACTER)
}

/// Whether control characters are too frequent for text. A stray one in a label is not enough.
pub(super) fn is_binary(head: &[u8]) -> bool {
    let head = &head[..head.len().min(1024)];
    let controls = head.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    controls >= 4 && controls * 25 > head.len()
}

/// A name or a cell from the file, quoted and shortened for a message.
pub(super) fn excerpt(bytes: &[u8]) -> String {
    shortened(bytes, 40)
}

/// The same for a whole line.
pub(super) fn quoted_line(line: &[u8]) -> String {
    shortened(line, 80)
}

fn shortened(bytes: &[u8], characters: usize) -> String {
    // The cut must not fall inside a character.
    let end = (4 * characters + 4..bytes.len()).find(|&at| bytes[at] & 0xc0 != 0x80).unwrap_or(bytes.len());
    let text = decode(&bytes[..end]);
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The first line, and what follows its ending: LF, CRLF or CR.
pub(super) fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    match memchr::memchr2(b'\n', b'\r', text) {
        Some(end) => (&text[..end], &text[end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 }..]),
        None => (text, &[]),
    }
}

/// Trimmed lines with their numbers, from 1.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    pub(super) rest: &'a [u8],
    number: usize,
}

pub(super) fn lines(text: &[u8]) -> Lines<'_> {
    Lines { rest: text, number: 0 }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (usize, &'a [u8]);

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let (line, rest) = split_line(self.rest);
        self.rest = rest;
        self.number += 1;
        Some((self.number, line.trim_ascii()))
    }
}

/// The lines that hold more than blanks and a `#` comment, without that comment.
pub(super) fn statements(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> + Clone {
    // Old Windows programs print NaN as `1.#QNAN`, which is not a comment.
    let comment = |line: &[u8]| memchr::memchr_iter(b'#', line).find(|&at| !line[..at].ends_with(b"."));
    lines(text)
        .map(move |(number, line)| (number, line[..comment(line).unwrap_or(line.len())].trim_ascii_end()))
        .filter(|(_, line)| !line.is_empty())
}

pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}
