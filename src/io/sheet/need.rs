//! What calamine will allocate for a workbook, which it does without asking.

use std::io::Cursor;

use calamine::Data;
use zip::ZipArchive;

use crate::error::Result;
use crate::io::budget::Budget;
use crate::io::cell;
use crate::io::source::Source;

const OPEN_DOCUMENT: &str = "content.xml";

/// Refuses a workbook whose parts that are held whole would not fit. Excel's zipped sheets are streamed.
pub(super) fn foresee(bytes: &[u8], budget: &Budget) -> Result<()> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return budget.foresee(8.0 * bytes.len() as f64) };
    let parts = archive.len();
    let size = |at: usize| {
        let part = archive.by_index_raw(at).ok()?;
        let name = part.name_raw();
        let held = name.ends_with(b".bin") || name.ends_with(b"sharedStrings.xml") || name == OPEN_DOCUMENT.as_bytes();
        held.then_some(4.0 * part.size() as f64)
    };
    budget.foresee((0..parts).filter_map(size).sum())?;
    let Ok(part) = archive.by_name(OPEN_DOCUMENT) else { return Ok(()) };
    let content = Source::raw(part, budget).into_bytes()?;
    budget.release(content.len());
    // Each cell has a value and a formula.
    budget.foresee(spanned_cells(&content) * (size_of::<Data>() + size_of::<String>()) as f64)
}

/// The cells up to the last used row and column, in all sheets. One tag may repeat a row or a cell a million times.
fn spanned_cells(content: &[u8]) -> f64 {
    let (mut total, mut row, mut column, mut rows, mut columns) = (0.0, 0.0, 0.0, 0.0, 0.0);
    for tag in content.split(|&byte| byte == b'<').filter_map(|tag| tag.strip_prefix(b"table:")) {
        let after = |key: &[u8]| memchr::memmem::find(tag, key).map(|at| &tag[at + key.len()..]);
        let repeats = |key: &[u8]| {
            let count = after(key).and_then(|rest| cell::count(rest.split(|byte| b"\"'".contains(byte)).nth(1)?));
            count.unwrap_or(1) as f64
        };
        match tag.split(|byte| b" \t\r\n/>".contains(byte)).next() {
            Some(b"table") => (total, row, rows, columns) = (total + rows * columns, 0.0, 0.0, 0.0),
            Some(b"table-row") => (row, column) = (row + repeats(b"rows-repeated"), 0.0),
            Some(b"table-cell" | b"covered-table-cell") => {
                column += repeats(b"columns-repeated");
                if after(b"value-type").is_some() {
                    (rows, columns) = (row, f64::max(columns, column));
                }
            }
            _ => {}
        }
    }
    total + rows * columns
}
