//! Where the cells of an OpenDocument workbook are, from its tags alone. One tag may repeat a row or a cell a million
//! times, and calamine tells neither that nor which cells are merged.

use std::io::Cursor;

use zip::ZipArchive;

use crate::base::error::Result;
use crate::io::budget::Budget;
use crate::io::cell;
use crate::io::source::Source;

pub(super) const CONTENT: &str = "content.xml";

/// The tag of a cell that has a value. Rows and columns count from 1, to the last that the tag repeats in.
pub(super) struct Filled {
    pub(super) sheet: usize,
    pub(super) row: f64,
    pub(super) column: f64,
    /// The rows that it is merged over.
    pub(super) height: f64,
}

/// The XML of the sheets, if this is an OpenDocument workbook. It is not counted once it is read.
pub(super) fn content(bytes: &[u8], budget: &Budget) -> Result<Option<Vec<u8>>> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return Ok(None) };
    let Ok(part) = archive.by_name(CONTENT) else { return Ok(None) };
    let content = Source::raw(part, budget).into_bytes()?;
    budget.release(content.len());
    Ok(Some(content))
}

pub(super) fn filled(content: &[u8]) -> impl Iterator<Item = Filled> {
    let (mut sheets, mut row, mut column) = (0_usize, 0.0, 0.0);
    content.split(|&byte| byte == b'<').filter_map(move |tag| {
        let tag = tag.strip_prefix(b"table:")?;
        let after = |key: &[u8]| memchr::memmem::find(tag, key).map(|at| &tag[at + key.len()..]);
        let count = |key: &[u8]| {
            let count = after(key).and_then(|rest| cell::count(rest.split(|byte| b"\"'".contains(byte)).nth(1)?));
            count.unwrap_or(1) as f64
        };
        match tag.split(|byte| b" \t\r\n/>".contains(byte)).next()? {
            b"table" => (sheets, row) = (sheets + 1, 0.0),
            b"table-row" => (row, column) = (row + count(b"rows-repeated"), 0.0),
            b"table-cell" | b"covered-table-cell" => {
                column += count(b"columns-repeated");
                let sheet = sheets.saturating_sub(1);
                return after(b"value-type").map(|_| Filled { sheet, row, column, height: count(b"rows-spanned") });
            }
            _ => {}
        }
        None
    })
}
