//! Cells that are merged over several rows. Their value is stored once, and belongs to each.

use std::collections::BTreeSet;

use calamine::{Dimensions, Reader, Sheets};

use super::{SheetCell, Workbook, is_number, open_document};
use crate::base::error::Result;
use crate::io::budget::Budget;

/// Copies their values down, in rows of numbers. Returns how many of the first columns have such cells.
pub(super) fn fill(cells: &mut Vec<SheetCell>, merged: &[Dimensions], budget: &Budget) -> Result<usize> {
    let (mut copies, mut columns) = (Vec::new(), BTreeSet::new());
    for &Dimensions { start: (top, column), end: (bottom, _) } in merged {
        let Ok(first) = cells.binary_search_by_key(&(top, column), |cell| (cell.0, cell.1)) else { continue };
        let (value, start) = (&cells[first].2, cells.partition_point(|cell| cell.0 < top));
        // A title or a name may be merged too, but has no numbers beside it.
        let is_data = |row: &&[SheetCell]| row.iter().any(|cell| cell.1 != column && is_number(&cell.2));
        for row in
            cells[start..].chunk_by(|a, b| a.0 == b.0).take_while(|row| row[0].0 <= bottom && is_data(row)).skip(1)
        {
            budget.charge_text(&value.to_string())?;
            budget.push(&mut copies, (row[0].0, column, value.clone()))?;
            columns.insert(column);
        }
    }
    if copies.is_empty() {
        return Ok(0);
    }
    let left = cells.iter().map(|cell| cell.1).min().unwrap_or(0);
    budget.append(cells, &mut copies)?;
    cells.sort_unstable_by_key(|cell| (cell.0, cell.1));
    cells.dedup_by_key(|cell| (cell.0, cell.1));
    Ok((left..=u32::MAX).take_while(|column| columns.contains(column)).count())
}

/// The merged cells of a sheet. They are listed after its values, so it is read again only if rows of numbers have gaps.
pub(super) fn find(
    workbook: &mut Workbook,
    bytes: &[u8],
    name: &str,
    cells: &[SheetCell],
    budget: &Budget,
) -> Result<Vec<Dimensions>> {
    let rows = || cells.chunk_by(|a, b| a.0 == b.0).filter(|row| row.iter().any(|cell| is_number(&cell.2)));
    if rows().map(<[SheetCell]>::len).min() == rows().map(<[SheetCell]>::len).max() {
        return Ok(Vec::new());
    }
    // Without them the sheet is read as it is stored.
    Ok(match workbook {
        Sheets::Xlsx(workbook) => workbook.merge_cells_by_sheet_name(name).unwrap_or_default(),
        Sheets::Xlsb(workbook) => workbook.merge_cells_by_sheet_name(name).unwrap_or_default(),
        Sheets::Xls(workbook) => workbook.merge_cells_by_sheet_name(name).unwrap_or_default(),
        Sheets::Ods(workbook) => {
            let sheet = workbook.sheets_metadata().iter().position(|sheet| sheet.name == name);
            let content = open_document::content(bytes, budget)?.unwrap_or_default();
            let tall = open_document::filled(&content).filter(|cell| Some(cell.sheet) == sheet && cell.height > 1.0);
            let corner = |row: f64, column: f64| ((row - 1.0) as u32, (column - 1.0) as u32);
            tall.map(|cell| Dimensions {
                start: corner(cell.row, cell.column),
                end: corner(cell.row + cell.height - 1.0, cell.column),
            })
            .collect()
        }
    })
}
