//! What a table or an array holds, where its file does not say: points by rows or by columns, distances, or pixels.

use super::attribute::Attribute;
use super::budget::Budget;
use super::columns::{Rule, is_axis, set_aside_by_values};
use super::grid::Grid;
use super::picture::{pixels, text};
use super::points::Points;
use super::request::Request;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::frame::DISTANCES;
use crate::base::options::reading::{IMAGE, TRANSPOSE};
use crate::base::text::counted;

/// A table of at most this many rows, each ten times as long, has too few to be the points of a shape.
const FEW_ROWS: usize = 12;
/// The shortest side of a matrix that is taken for a picture.
const PICTURE: usize = 32;

/// The choices that name columns apply only after a table is transposed.
pub(super) fn before_transposing(request: &Request) -> Request {
    match request.transpose {
        Some(true) => Request { columns: None, weights: None, image: Some(true), ..request.clone() },
        _ => request.clone(),
    }
}

pub(super) fn settle(mut points: Points, request: &Request, budget: &Budget) -> Result<Points> {
    if request.transpose == Some(true) {
        return settle(
            transposed(points, request, budget)?,
            &Request { transpose: Some(false), ..request.clone() },
            budget,
        );
    }
    if request.is_image() || request.may_be_image() {
        points = text::from_perseus(points)?;
    }
    if points.is_image {
        return of_image(points, request, budget);
    }
    if points.guessed.is_some() && request.transpose.is_none() {
        check_symmetry(&points)?;
        if request.may_be_image() && points.attributes.is_empty() && points.axes.is_none() && is_picture(&points) {
            points.notes.push(message!["read the matrix as an image; ", IMAGE.at(false), " overrides this"]);
            return Ok(Points { is_image: true, ..points });
        }
        if is_transposed(&points)? {
            points.notes.push(message!["read each column as a point; ", TRANSPOSE.at(false), " overrides this"]);
            return settle(points, &Request { transpose: Some(true), ..request.clone() }, budget);
        }
    }
    let dimension = points.dimension;
    set_aside_by_values(&mut points, request, budget)?;
    if points.dimension < dimension && request.transpose.is_none() {
        check_symmetry(&points)?;
    }
    Ok(points)
}

fn of_image(mut points: Points, request: &Request, budget: &Budget) -> Result<Points> {
    match (&points.axes, points.dimension) {
        // Level sets take any matrix, but a few named columns are points all the same.
        (Some(_), 2..=FEW_ROWS) if request.image.is_none() => points.is_image = false,
        (_, 1) if request.image.is_none() && points.slices.is_none() => points.dimension = points.len(),
        _ => {}
    }
    if points.coordinates.is_empty() {
        return Err(super::wording::no_points());
    }
    pixels::without_colours(points, request, budget)
}

/// Refuses a square table that equals its transpose: its entries belong to pairs of points.
fn check_symmetry(points: &Points) -> Result<()> {
    let size = points.dimension;
    if points.len() != size || size < 3 {
        return Ok(());
    }
    let entry = |i: usize, j: usize| points.point(i)[j];
    let greatest = points.coordinates.iter().fold(0.0, |greatest: f64, value| greatest.max(value.abs()));
    let is_close = |a: f64, b: f64| (a - b).abs() <= 1e-4 * greatest;
    let all = |test: &dyn Fn(usize, usize) -> bool| (0..size).all(|i| (0..i).all(|j| test(i, j)));
    let is_symmetric = all(&|i, j| is_close(entry(i, j), entry(j, i)));
    let is_half = size > 4
        && (all(&|i, j| entry(i, j) == 0.0 && entry(j, i) >= 0.0)
            || all(&|i, j| entry(j, i) == 0.0 && entry(i, j) >= 0.0));
    let has_diagonal = |value: f64| (0..size).all(|i| is_close(entry(i, i), value));
    let (what, fix) = if all(&|i, j| entry(i, j) == 0.0 && entry(j, i) == 0.0) {
        return Ok(());
    } else if has_diagonal(0.0) && (is_half || (is_symmetric && all(&|i, j| entry(i, j) >= 0.0))) {
        ("a distance matrix", message!["pass ", DISTANCES])
    } else if is_symmetric && size > FEW_ROWS && has_diagonal(greatest) {
        ("a matrix of similarities", message!["turn them into distances and pass ", DISTANCES])
    } else {
        return Ok(());
    };
    Err(Error::input(message![
        "this looks like {what}; ",
        fix,
        " to read it so, or ",
        TRANSPOSE.at(false),
        " if each row is a point"
    ]))
}

/// Whether a matrix is what a camera writes: nearly square, of whole numbers from 0 to 65,535, and with neighbours
/// alike both along its rows and down its columns. In a table, even one sorted into blocks, neighbouring rows or
/// columns differ in their totals as much as distant ones do.
fn is_picture(points: &Points) -> bool {
    let (rows, columns, values) = (points.len(), points.dimension, &points.coordinates);
    let is_shaped = rows.min(columns) >= PICTURE && 2 * rows.max(columns) <= 5 * rows.min(columns);
    if !is_shaped || !points.skipped_rows.is_empty() || !values.iter().all(|&value| value == f64::from(value as u16)) {
        return false;
    }
    let spread = |offset: usize| {
        let steps =
            values.iter().zip(&values[offset..]).step_by(1 + 2 * (values.len() >> 17)).map(|(a, b)| (a - b) * (a - b));
        steps.sum::<f64>() / (values.len() - offset) as f64
    };
    let row_totals = || values.chunks_exact(columns).map(|row| row.iter().sum()).collect();
    let column_totals = || (0..columns).map(|column| points.column(column).sum()).collect();
    2.0 * spread(1) < spread(columns / 3)
        && 2.0 * spread(columns) < spread(rows / 3 * columns)
        && is_smooth(row_totals())
        && is_smooth(column_totals())
}

/// Whether the squared steps are less than half of what they would be in a random order.
fn is_smooth(values: Vec<f64>) -> bool {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let steps: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]) * (pair[1] - pair[0])).sum();
    steps <= values.iter().map(|value| (value - mean) * (value - mean)).sum()
}

/// Whether a few long rows are plainly the axes. If they may as well be a few points, the table is refused.
fn is_transposed(points: &Points) -> Result<bool> {
    let (rows, columns) = (points.len(), points.dimension);
    let has_axes = row_names(points).is_some_and(|names| names.iter().filter(|name| is_axis(name)).count() > 1);
    if rows > FEW_ROWS || points.weights.is_some() || !points.skipped_rows.is_empty() || columns <= rows {
        return Ok(false);
    }
    if has_axes || (rows <= 3 && columns >= 10 * rows.max(2) && (points.axes.is_none() || rows > 1)) {
        return Ok(true);
    }
    if columns < (10 * rows).max(100) {
        return Ok(false);
    }
    let fix = message![TRANSPOSE.at(true), " if each column is a point, or ", TRANSPOSE.at(false), " if each row is"];
    let rows = counted(rows, "row");
    Err(Error::input(message!["the table has {rows} and {columns} columns, so it may be transposed; pass ", fix]))
}

fn row_names(points: &Points) -> Option<&Vec<String>> {
    points
        .attributes
        .iter()
        .find_map(|(_, column)| if let Attribute::Texts(names) = column { Some(names) } else { None })
}

/// The names of the rows become those of the columns, which then follow the rules of any table.
fn transposed(points: Points, request: &Request, budget: &Budget) -> Result<Points> {
    if points.slices.is_some() {
        return Err(Error::usage(message![TRANSPOSE, " does not apply to a volume; leave it out"]));
    }
    let mut values = budget.room(points.coordinates.len())?;
    (0..points.dimension).for_each(|axis| values.extend(points.column(axis)));
    budget.release(size_of_val(&values[..]));
    let mut grid = Grid::new(values, points.len(), budget);
    (grid.names, grid.notes) = (row_names(&points).cloned().unwrap_or_default(), points.notes);
    let mut turned = grid.into_points(Rule::Numbers, request)?;
    turned.attributes.extend(
        points
            .axes
            .filter(|names| names.len() == turned.len())
            .map(|names| ("name".to_owned(), Attribute::Texts(names))),
    );
    Ok(turned)
}
