//! Sheets of Excel and OpenDocument workbooks.
//!
//! A sheet is written out as tab-separated text, a line for each of its rows. So titles, headers, units and footnotes
//! follow the rules of any table, and a message's line is the sheet's row.

mod merged;
mod need;
mod open_document;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Sheets};

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::SHEET;
use crate::base::text::counted;
use crate::io::budget::Budget;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::source::Source;
use crate::io::wording::{self, named, no_points, quoted};
use crate::io::{cell, distances};

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;
/// A cell that is not empty: its row, its column and its value.
type SheetCell = (u32, u32, Data);

pub(super) fn read(bytes: &[u8], request: &Request, budget: &Budget) -> Result<Points> {
    need::foresee(bytes, budget)?;
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|_| damaged("it is no .xlsx, .xlsb, .xls or .ods, or it has a password"))?;
    let (name, mut cells, others) = choose(&mut workbook, request, budget)?;
    let margin = if request.columns.is_none() && !request.is_matrix() { drop_margin(&mut cells) } else { 0 };
    let merged = merged::find(&mut workbook, bytes, &name, &cells, budget)?;
    let groups = merged::fill(&mut cells, &merged, budget)?;
    let decimal = request.decimal.unwrap_or('.');
    let text = render(&cells, decimal, budget)?;
    // Cells of text may hold numbers in any style, but true numbers leave nothing to guess.
    let decimal = request.decimal.or(cells.iter().any(|(.., value)| is_number(value)).then_some(decimal));
    drop(cells);
    let request = Request { delimiter: Some('\t'), decimal, groups, ..request.clone() };
    let mut points = distances::read_text(Source::raw(&text[..], budget), &request)
        .map_err(|error| named(&format!("sheet {name:?}"), error))?;
    points
        .notes
        .extend((margin > 0).then(|| format!("left out {} to the right of the table", counted(margin, "cell"))));
    if !others.is_empty() {
        points.notes.push(message!["read the sheet {name:?}; ", SHEET, " chooses another: ", quoted(&others)]);
    }
    Ok(points)
}

/// Leaves out the remarks and sums that stand to the right of a table, beyond an empty column. Returns how many.
fn drop_margin(cells: &mut Vec<SheetCell>) -> usize {
    let mut filled = BTreeMap::<u32, usize>::new();
    cells.iter().for_each(|(_, column, _)| *filled.entry(*column).or_default() += 1);
    let most = filled.values().copied().max().unwrap_or(0);
    let last_long = filled.iter().rfind(|&(_, &count)| 2 * count >= most).map_or(0, |(&column, _)| column);
    let (edge, before) = ((last_long..u32::MAX).find(|column| !filled.contains_key(column)), cells.len());
    cells.retain(|&(_, column, _)| edge.is_none_or(|edge| column < edge));
    before - cells.len()
}

/// The sheet that was asked for, or else the first visible one with a few rows of numbers; and the others to offer.
fn choose(
    workbook: &mut Workbook,
    request: &Request,
    budget: &Budget,
) -> Result<(String, Vec<SheetCell>, Vec<String>)> {
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let (mut names, visible): (Vec<String>, Vec<bool>) =
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).unzip();
    if let Some(wanted) = &request.sheet {
        let found = (names.iter().position(|name| name == wanted))
            .or_else(|| names.iter().position(|name| name.trim().eq_ignore_ascii_case(wanted.trim())))
            .or_else(|| cell::count(wanted.as_bytes()).filter(|&at| at < names.len()));
        let fix = message![SHEET, " takes a position from 0, or one of the names ", quoted(&names)];
        let name =
            names.swap_remove(found.ok_or_else(|| Error::usage(message!["there is no sheet {wanted:?}; ", fix]))?);
        return Ok((name.clone(), cells(workbook, &name, budget)?, Vec::new()));
    }
    let mut best: Option<(usize, usize, Vec<SheetCell>)> = None;
    for at in (0..names.len()).filter(|&at| visible[at]) {
        let cells = cells(workbook, &names[at], budget)?;
        let rows = cells.chunk_by(|a, b| a.0 == b.0).filter(|row| row.iter().any(|(.., value)| is_number(value)));
        let score = rows.take(3).count() + usize::from(!cells.is_empty());
        if best.as_ref().is_none_or(|(most, ..)| score > *most) {
            best = Some((score, at, cells));
        }
        if score == 4 {
            break;
        }
    }
    let (_, at, cells) = best.ok_or_else(no_points)?;
    Ok((names.remove(at), cells, names))
}

fn is_number(value: &Data) -> bool {
    matches!(value, Data::Int(_) | Data::Float(_))
}

/// A sheet's cells, row by row.
fn cells(workbook: &mut Workbook, name: &str, budget: &Budget) -> Result<Vec<SheetCell>> {
    let mut cells = Vec::new();
    let mut keep = |row: u32, column: u32, value: Data| match &value {
        Data::Empty => Ok(()),
        Data::String(text) if text.trim().is_empty() => Ok(()),
        Data::String(text) => budget.charge_text(text).and_then(|()| budget.push(&mut cells, (row, column, value))),
        _ => budget.push(&mut cells, (row, column, value)),
    };
    let mut keep_cell = |cell: calamine::Cell<DataRef>| {
        keep(cell.get_position().0, cell.get_position().1, cell.get_value().clone().into())
    };
    if let Sheets::Xlsx(workbook) = workbook {
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            keep_cell(cell)?;
        }
    } else if let Sheets::Xlsb(workbook) = workbook {
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            keep_cell(cell)?;
        }
    } else {
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        range
            .used_cells()
            .try_for_each(|(row, column, value)| keep(top + row as u32, left + column as u32, value.clone()))?;
    }
    cells.sort_unstable_by_key(|&(row, column, _)| (row, column));
    cells.dedup_by_key(|&mut (row, column, _)| (row, column));
    Ok(cells)
}

/// The text of the cells, from the first column in use.
fn render(cells: &[SheetCell], decimal: char, budget: &Budget) -> Result<Vec<u8>> {
    let columns = || cells.iter().map(|&(_, column, _)| column);
    let (left, right) = columns().min().zip(columns().max()).ok_or_else(no_points)?;
    let mut text = Vec::new();
    let mut write = |bytes: &[u8], times: u32| {
        budget.reserve(&mut text, bytes.len() * times as usize)?;
        (0..times).for_each(|_| text.extend(bytes));
        Ok::<(), Error>(())
    };
    let mut line = 0;
    for row in cells.chunk_by(|a, b| a.0 == b.0) {
        write(b"\n", row[0].0 - line)?;
        let mut at = left;
        for (_, column, value) in row {
            write(b"\t", column - at)?;
            write(spelled(value, decimal).as_bytes(), 1)?;
            at = *column;
        }
        write(b"\t", right - at)?;
        line = row[0].0;
    }
    write(b"\n", 1)?;
    Ok(text)
}

fn spelled(value: &Data, decimal: char) -> String {
    match value {
        Data::Float(number) => number.to_string().replace('.', decimal.encode_utf8(&mut [0; 4])),
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        Data::String(text) if text.contains('"') => {
            format!("\"{}\"", text.replace(['\t', '\r', '\n'], " ").replace('"', "\"\""))
        }
        other => other.to_string().replace(['\t', '\r', '\n'], " "),
    }
}

fn damaged(detail: impl Display) -> Error {
    wording::damaged("workbook", detail)
}
