//! What calamine will allocate for a workbook, which it does without asking.

use std::io::Cursor;

use calamine::Data;
use memchr::memmem;
use zip::ZipArchive;

use super::open_document::{self, CONTENT};
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::source::Source;

const MAX_ROW: usize = 64 << 20;
/// How many times calamine may hold a text: as it is read, unescaped and copied, with room to grow.
const COPIES: f64 = 4.0;

/// Refuses a workbook that would not fit. Excel's zipped sheets are streamed a cell at a time, and other parts are
/// held whole. Each is unpacked to measure it, since the archive may understate its size.
pub(super) fn foresee(bytes: &[u8], budget: &Budget) -> Result<()> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return budget.foresee(8.0 * bytes.len() as f64) };
    let mut held = 0;
    for at in 0..archive.len() {
        let Ok(part) = archive.by_index(at) else { continue };
        let name = String::from_utf8_lossy(part.name_raw()).to_ascii_lowercase();
        let whole = [".bin", ".rels", "sharedstrings.xml", "styles.xml", "workbook.xml", "manifest.xml", CONTENT];
        let is_held = whole.iter().any(|end| name.ends_with(end));
        if !is_held && !name.contains("sheet") {
            continue;
        }
        budget.foresee(COPIES * (held as f64 + if is_held { part.size() as f64 } else { 0.0 }))?;
        let (size, mut row) = (usize::try_from(part.size()).unwrap_or(usize::MAX), 0);
        let mut source = Source::raw(part, budget);
        source.records(size, 1, |block| {
            let starts =
                [&b"<row"[..], b":row", b"<si", b":si", b"-row"].iter().any(|tag| memmem::find(block, tag).is_some());
            row = if starts || name.ends_with(".bin") { 0 } else { row + block.len() };
            held += if is_held { block.len() } else { 0 };
            if row > MAX_ROW {
                return Err(Error::limit("a row or a cell passes the limit of 64 MiB; delete it, or export CSV"));
            }
            budget.foresee(COPIES * (held + row) as f64)
        })?;
        if !source.fill(1)?.is_empty() {
            return Err(super::damaged("a part is longer than its archive says"));
        }
    }
    let Some(content) = open_document::content(bytes, budget)? else { return Ok(()) };
    // Each cell has a value and a formula.
    budget.foresee(spanned_cells(&content) * (size_of::<Data>() + size_of::<String>()) as f64)
}

/// The cells up to the last used row and column, in all sheets.
fn spanned_cells(content: &[u8]) -> f64 {
    let (mut total, mut sheet, mut rows, mut columns) = (0.0, 0, 0.0, 0.0);
    for cell in open_document::filled(content) {
        if cell.sheet != sheet {
            (total, sheet, columns) = (total + rows * columns, cell.sheet, 0.0);
        }
        (rows, columns) = (cell.row, f64::max(columns, cell.column));
    }
    total + rows * columns
}
