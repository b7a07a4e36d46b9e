//! What calamine will allocate for a workbook, which it does without asking.

use std::io::Cursor;

use calamine::Data;
use zip::ZipArchive;

use super::open_document::{self, CONTENT};
use crate::base::error::Result;
use crate::io::budget::Budget;

/// Refuses a workbook whose parts that are held whole would not fit. Excel's zipped sheets are streamed.
pub(super) fn foresee(bytes: &[u8], budget: &Budget) -> Result<()> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return budget.foresee(8.0 * bytes.len() as f64) };
    let parts = archive.len();
    let size = |at: usize| {
        let part = archive.by_index_raw(at).ok()?;
        let name = part.name_raw();
        let held = name.ends_with(b".bin") || name.ends_with(b"sharedStrings.xml") || name == CONTENT.as_bytes();
        held.then_some(4.0 * part.size() as f64)
    };
    budget.foresee((0..parts).filter_map(size).sum())?;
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
