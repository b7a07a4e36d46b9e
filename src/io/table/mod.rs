//! Delimited text. The top of the file settles how to read it; the rest is streamed and parsed in parallel.
//!
//! ```text
//! sample → dialect → layout → columns → stream → rows
//! ```

mod columns;
mod content;
mod decimal;
mod dialect;
mod layout;
mod plain;
mod record;
mod rows;
mod sample;
mod stream;

use self::columns::{Plan, Role};
pub(super) use self::record::split_line;
use self::rows::{Attribute, Rows};
use super::Reader;
use super::points::{self, Points};
use super::source::Source;
use crate::error::{Error, Result};
use crate::message::{Notes, message};
use crate::options::reading::COLUMNS;
use crate::text::counted;

/// What the numbers after the first three of a row are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extras {
    Coordinates,
    Attributes,
}

pub(super) fn read(mut source: Source, options: &Reader, extras: Extras) -> Result<Points> {
    let mut notes = Notes::default();
    let head = stream::head(&mut source)?;
    let (dialect, sample) = dialect::detect(head, options, &mut notes)?;
    let layout = layout::detect(&sample, dialect, options, &mut notes)?;
    let plan = columns::plan(&layout, dialect, options, extras, &mut notes)?;
    let (offset, line) = (layout.body[0].offset, layout.body[0].line);
    source.consume(offset);
    let rows = stream::read(&mut source, &plan, line)?;
    if options.columns.is_none() {
        check_text_columns(&rows, &plan)?;
    }
    notes.extend(body_notes(&rows));
    let attributes = plan.attributes.iter().zip(rows.attributes).map(|(name, values)| values.into_column(name));
    Ok(Points {
        coordinates: rows.coordinates,
        dimension: plan.dimension,
        attributes: attributes.collect(),
        axes: plan.axes,
        skipped_rows: rows.skipped,
        notes,
    })
}

/// Columns are judged by their first rows. One that turns to numbers further down must not be lost.
fn check_text_columns(rows: &Rows, plan: &Plan) -> Result<()> {
    for (at, role) in plan.roles.iter().enumerate() {
        if let Role::Texts(slot) = *role
            && let Attribute::Texts(texts) = &rows.attributes[slot]
            && !plan.index.contains(&at)
            && texts.len() > sample::STEADY_ROWS
        {
            let is_number =
                |text: &&String| super::cell::number(text.as_bytes(), plan.dialect.decimal).is_some_and(f64::is_finite);
            let filled = texts.iter().filter(|text| !super::cell::is_missing(text.as_bytes()));
            let numbers = texts.iter().filter(is_number).count();
            if numbers > 0 && 2 * numbers > filled.count() {
                return Err(Error::input(message![
                    points::describe(&plan.names, at),
                    " starts without numbers, but holds mostly numbers; choose the coordinates with ",
                    COLUMNS
                ]));
            }
        }
    }
    Ok(())
}

fn body_notes(rows: &Rows) -> Vec<String> {
    let mut notes = Vec::new();
    if rows.comments > 0 {
        notes.push(format!("skipped {} below the first point", counted(rows.comments, "comment line")));
    }
    if rows.empty > 0 {
        notes.push(format!("skipped {} of empty cells", counted(rows.empty, "row")));
    }
    if rows.folded > 0 {
        let rows = counted(rows.folded, "row");
        notes.push(format!("read {rows} with a line break inside quotes; check the quotes if that is a surprise"));
    }
    for attribute in &rows.attributes {
        if let Attribute::Texts(texts) = attribute
            && let Some(last) = texts.last()
            && ["total", "totals", "grand total", "sum", "mean", "average"].contains(&last.to_lowercase().as_str())
        {
            notes.push(format!("the last row, {last:?}, was read as a point; delete it if it is a summary"));
        }
    }
    notes
}
