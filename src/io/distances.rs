//! Distance matrices: square, triangular as Ripser reads them, or condensed as SciPy's `pdist` returns them.

use super::budget::Budget;
use super::cell;
use super::encoding::{excerpt, statements};
use super::points::Points;
use super::wording::bad_line;
use crate::error::{Error, Result};
use crate::message::message;
use crate::options::reading::{COLUMNS, HEADER};
use crate::text::counted;

/// Which half of a matrix a list of distances holds, row by row.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Half {
    Lower,
    Upper,
}

fn entries(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|byte| b" \t,;".contains(byte)).filter(|entry| !entry.is_empty())
}

/// Whether text starts as a triangle or as one run of numbers, and not as a square table.
pub(super) fn is_triangle(head: &[u8]) -> bool {
    let rows = || statements(head).map(|(_, line)| line).filter(|line| entries(line).next().is_some()).take(3);
    let lengths: Vec<usize> = rows().map(|line| entries(line).count()).collect();
    let all = |test: fn(usize, usize) -> bool| lengths.windows(2).all(|pair| test(pair[0], pair[1]));
    rows().flat_map(entries).take(8).all(|entry| cell::number(entry, b'.').is_some())
        && (all(|a, b| a + 1 == b) || all(|a, b| a == b + 1) || all(|a, b| a == 1 && b == 1))
}

/// The square matrix of text for which [`is_triangle`] holds.
pub(super) fn read_triangle(text: &[u8], budget: &Budget) -> Result<Points> {
    let (mut values, mut lengths) = (Vec::new(), Vec::<usize>::new());
    for (number, line) in statements(text) {
        let before = values.len();
        for entry in entries(line) {
            let value = cell::number(entry, b'.').filter(|value| value.is_finite());
            let bad =
                || bad_line(number, line, format!("has {}, which is no finite distance; correct it", excerpt(entry)));
            budget.push(&mut values, value.ok_or_else(bad)?)?;
        }
        let length = values.len() - before;
        if length == 0 {
            continue;
        }
        if let [.., older, old] = lengths[..]
            && length + older != 2 * old
        {
            return Err(bad_line(number, line, "does not continue the triangle of distances; correct its length"));
        }
        budget.push(&mut lengths, length)?;
    }
    let (half, rows) = match lengths[..] {
        [1, 2, ..] => (Half::Lower, lengths.len()),
        [.., 2, 1] => (Half::Upper, lengths.len()),
        [_] => return condensed(&values, Half::Lower, budget),
        [1, 1, ..] => return condensed(&values, Half::Upper, budget),
        _ => return Err(Error::input("the triangle of distances lacks rows; copy the file again if it is truncated")),
    };
    let with_diagonal = pairs(rows, half, true).zip(&values).all(|((i, j), &value)| i != j || value == 0.0);
    mirrored(&values, rows + usize::from(!with_diagonal), half, with_diagonal, budget)
}

/// The square matrix of a table or an array.
pub(super) fn square(mut table: Points, budget: &Budget) -> Result<Points> {
    let (rows, size) = (table.len(), table.dimension);
    if rows != size && rows.min(size) == 1 {
        return condensed(&table.coordinates, Half::Upper, budget);
    }
    if rows != size {
        let (rows, columns) = (counted(rows, "row"), counted(size, "column"));
        let fix =
            message!["set ", HEADER, " or ", COLUMNS, " if names were taken for distances, or distances for names"];
        return Err(Error::input(message!["a distance matrix is square, but this has {rows} and {columns}; ", fix]));
    }
    let matrix = &mut table.coordinates;
    // One half may have been left as zeros.
    for half in [Half::Lower, Half::Upper] {
        if pairs(size, half, false).all(|(i, j)| matrix[i * size + j] == 0.0) {
            pairs(size, half, false).for_each(|(i, j)| matrix[i * size + j] = matrix[j * size + i]);
        }
    }
    Ok(table)
}

/// One run of numbers does not say which half it is. It is the `usual` one, unless the other is more like a metric.
fn condensed(values: &[f64], usual: Half, budget: &Budget) -> Result<Points> {
    let size = (2 * values.len()).isqrt() + 1;
    if size * (size - 1) != 2 * values.len() {
        let count = counted(values.len(), "distance");
        return Err(Error::input(format!("{count} are not those between all pairs of some points; give n(n - 1)/2")));
    }
    let other = if usual == Half::Lower { Half::Upper } else { Half::Lower };
    let half = if violations(values, size, other) < violations(values, size, usual) { other } else { usual };
    let mut points = mirrored(values, size, half, false, budget)?;
    let order =
        if half == Half::Lower { "lower triangle, as in Ripser" } else { "upper triangle, as in SciPy's pdist" };
    points.notes.push(format!("read the distances as the rows of the {order}"));
    Ok(points)
}

/// How many triples among the first points break the triangle inequality.
fn violations(values: &[f64], size: usize, half: Half) -> usize {
    let distance = |low: usize, high: usize| match half {
        Half::Lower => values[high * (high - 1) / 2 + low],
        Half::Upper => values[low * (2 * size - low - 1) / 2 + high - low - 1],
    };
    let broken = |i: usize, j: usize, k: usize| {
        let (a, b, c) = (distance(i, j), distance(i, k), distance(j, k));
        1.999 * a.max(b).max(c) > a + b + c
    };
    pairs(size.min(64), Half::Lower, false).map(|(k, j)| (0..j).filter(|&i| broken(i, j, k)).count()).sum()
}

/// The row and column of each entry of one half.
fn pairs(size: usize, half: Half, with_diagonal: bool) -> impl Iterator<Item = (usize, usize)> {
    let diagonal = usize::from(with_diagonal);
    let columns = move |i: usize| if half == Half::Lower { 0..i + diagonal } else { i + 1 - diagonal..size };
    (0..size).flat_map(move |i| columns(i).map(move |j| (i, j)))
}

fn mirrored(values: &[f64], size: usize, half: Half, with_diagonal: bool, budget: &Budget) -> Result<Points> {
    let mut coordinates = budget.filled(size * size, 0.0)?;
    for ((i, j), &value) in pairs(size, half, with_diagonal).zip(values) {
        (coordinates[i * size + j], coordinates[j * size + i]) = (value, value);
    }
    Ok(Points { coordinates, dimension: size, ..Points::default() })
}
