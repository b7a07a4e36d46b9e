//! Delimited text. The top of the file settles how to read it; the rest is streamed and parsed in parallel.
//!
//! ```text
//! sample → dialect → layout → plan → stream → rows
//! ```

mod content;
mod counts;
mod dialect;
mod fault;
mod layout;
mod numbered;
mod plain;
mod plan;
mod record;
mod rows;
mod sample;
mod stream;
mod unusable;

use self::plan::Plan;
pub(crate) use self::record::split_line;
use self::rows::Rows;
use super::attribute::Attribute;
use super::budget::Budget;
use super::columns::{Role, Rule};
use super::points::Points;
use super::request::Request;
use super::source::Source;
use super::wording::describe;
use super::{cell, summary};
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::reading::COLUMNS;
use crate::base::text::counted;

pub(super) fn read(mut source: Source, rule: Rule, request: &Request) -> Result<Points> {
    let (mut notes, budget) = (Notes::default(), source.budget);
    let head = stream::head(&mut source)?;
    let (dialect, mut sample) = dialect::detect(head, request, &mut notes)?;
    let declared = counts::take_declaration(&mut sample);
    let layout = layout::detect(&sample, dialect, request, &mut notes)?;
    let plan = Plan::new(&layout, dialect, rule, request, &mut notes)?;
    let (offset, line) = (layout.body[0].offset, layout.body[0].line);
    source.consume(offset);
    let mut rows = stream::read(&mut source, &plan, line, &mut notes)?;
    settle_late_columns(&mut rows, &plan, request, budget)?;
    notes.extend(body_notes(&rows));
    let mut points = Points {
        coordinates: rows.coordinates,
        dimension: plan.dimension(),
        guessed: plan.columns.is_guess.then_some(plan.columns.chosen),
        is_image: request.is_image(),
        weights: request.weights.is_some().then_some(rows.weights),
        attributes: plan.columns.attributes.into_iter().zip(rows.attributes).collect(),
        axes: plan.columns.axes,
        skipped_rows: rows.skipped,
        notes,
        ..Points::default()
    };
    if let Some(declared) = declared {
        declared.check(&mut points)?;
    } else if !request.is_matrix() {
        if request.header != Some(false) {
            counts::check_first_point(&mut points, line);
        }
        summary::check(&mut points, request)?;
    }
    Ok(points)
}

/// Columns are judged by their first rows. One that turns to numbers further down becomes an attribute of numbers,
/// unless it may well be a coordinate.
fn settle_late_columns(rows: &mut Rows, plan: &Plan, request: &Request, budget: &Budget) -> Result<()> {
    for (at, role) in plan.columns.roles.iter().enumerate() {
        let Role::Texts(slot) = *role else { continue };
        let attribute = &mut rows.attributes[slot];
        attribute.parse(plan.dialect.decimal, budget)?;
        let is_number =
            |text: &&String| cell::number(text.as_bytes(), plan.dialect.decimal).is_some_and(f64::is_finite);
        let doubtful = match attribute {
            _ if request.columns.is_some() || plan.columns.index.contains(&at) => false,
            Attribute::Numbers(..) => {
                plan.dimension() == 1 || plan.names.get(at).is_none_or(|name| name.eq_ignore_ascii_case("z"))
            }
            Attribute::Texts(texts) => {
                let filled = || texts.iter().filter(|text| !cell::is_missing(text.as_bytes())).count();
                let numbers = texts.iter().filter(is_number).count();
                texts.len() > sample::STEADY_ROWS && numbers > 0 && 2 * numbers > filled()
            }
        };
        if doubtful {
            let (column, fix) = (describe(&plan.names, at), message!["choose the coordinates with ", COLUMNS]);
            return Err(Error::input(message!["{column} starts without numbers, but holds mostly numbers; ", fix]));
        }
    }
    Ok(())
}

fn body_notes(rows: &Rows) -> Vec<String> {
    let mut notes = Vec::new();
    if rows.comments > 0 {
        notes.push(format!("skipped {} below the first point", counted(rows.comments, "comment line")));
    }
    if rows.marked > 0 {
        let rows = counted(rows.marked, "row");
        notes.push(format!(
            "read {rows} whose name starts with a comment's mark; a blank after the mark makes a comment"
        ));
    }
    if rows.empty > 0 {
        notes.push(format!("skipped {} of empty cells", counted(rows.empty, "row")));
    }
    if rows.folded > 0 {
        let rows = counted(rows.folded, "row");
        notes.push(format!("read {rows} with a line break inside quotes; check the quotes if that is a surprise"));
    }
    notes
}
