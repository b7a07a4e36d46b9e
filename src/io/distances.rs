//! Distance matrices: square, triangular as Ripser reads them, or condensed as SciPy's `pdist` returns them.

use std::ops::Range;

use super::budget::Budget;
use super::columns::Rule;
use super::encoding::{excerpt, statements, words};
use super::points::Points;
use super::request::Request;
use super::source::{HEAD, Source};
use super::wording::{bad_line, no_points};
use super::{cell, table};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::frame::DISTANCES;
use crate::base::options::reading::{COLUMNS, HEADER};
use crate::base::text::counted;

/// Which half of a matrix a list of distances holds, row by row.
#[derive(Clone, Copy, PartialEq)]
enum Half {
    Lower,
    Upper,
}

/// How a triangle's lines are written. Unlike a table's, they share no number of cells that would show it.
#[derive(Clone, Copy)]
struct Style {
    delimiter: u8,
    decimal: u8,
}

impl Style {
    fn of(head: &[u8], request: &Request) -> Self {
        let occurs = |byte: &u8| statements(head).take(8).any(|(_, line)| line.contains(byte));
        let marks: &[u8] = if request.decimal == Some(',') { b";\t" } else { b";\t," };
        let delimiter = request.delimiter.map(|c| c as u8).or(marks.iter().copied().find(occurs)).unwrap_or(b' ');
        let commas = delimiter != b',' && occurs(&b',') && !occurs(&b'.');
        Self { delimiter, decimal: request.decimal.map_or(if commas { b',' } else { b'.' }, |mark| mark as u8) }
    }

    fn number(self, entry: &[u8]) -> Option<f64> {
        cell::number(entry, self.decimal)
    }

    /// The cells of a line that follow its name, if it has one.
    fn cells(self, line: &[u8]) -> impl Iterator<Item = &[u8]> {
        let bare = |cell: &'_ [u8]| -> Range<usize> {
            let is_inner = |byte: &u8| !b" \t\",".contains(byte);
            cell.iter().position(is_inner).unwrap_or(0)..cell.iter().rposition(is_inner).map_or(0, |last| last + 1)
        };
        let mut cells = line.split(move |&byte| byte == self.delimiter).map(move |cell| &cell[bare(cell)]).peekable();
        cells
            .next_if(|cell| words(cell).next().is_some_and(|word| self.number(word).is_none() && !cell::is_slip(word)));
        cells.flat_map(words)
    }

    /// The lines of distances, without a header or the count that starts a PHYLIP file.
    fn lines(self, text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
        let is_named = |line: &[u8]| words(line).next().is_some_and(|word| word[0].is_ascii_alphabetic());
        let mut top = statements(text).map(|(_, line)| line);
        let is_counted = top.next().and_then(cell::count).is_some() && top.next().is_some_and(is_named);
        let is_header =
            move |line: &[u8]| self.cells(line).all(|cell| self.number(cell).is_none() && !cell::is_slip(cell));
        statements(text).skip(usize::from(is_counted)).skip_while(move |(_, line)| is_header(line))
    }

    /// Whether text starts as a triangle or as one run of numbers, and not as a square table.
    fn is_triangle(self, head: &[u8]) -> bool {
        let length = |(_, line)| self.cells(line).filter(|cell| !cell::is_missing(cell)).count();
        let lengths: Vec<usize> = self.lines(head).map(length).filter(|&length| length > 0).take(3).collect();
        let all = |test: fn(usize, usize) -> bool| lengths.windows(2).all(|pair| test(pair[0], pair[1]));
        all(|a, b| a + 1 == b) || all(|a, b| a == b + 1) || all(|a, b| a == 1 && b == 1)
    }
}

/// Reads delimited text: a table, unless it holds distances that are not laid out as one.
pub(super) fn read_text(mut source: Source, request: &Request) -> Result<Points> {
    if request.is_bare_distances() {
        let (budget, head) = (source.budget, source.fill(64 * HEAD)?);
        let style = Style::of(head, request);
        if style.is_triangle(head) {
            return read_triangle(source.all()?, style, budget);
        }
    }
    table::read(source, Rule::Numbers, request)
}

fn read_triangle(text: &[u8], style: Style, budget: &Budget) -> Result<Points> {
    let (mut values, mut lengths) = (Vec::new(), Vec::<usize>::new());
    for (number, line) in style.lines(text) {
        let before = values.len();
        // The other half may be marked as missing. A gap in this half shows in the line's length.
        for entry in style.cells(line) {
            match style.number(entry).filter(|value| value.is_finite()) {
                Some(value) => budget.push(&mut values, value)?,
                None if cell::is_missing(entry) => {}
                None => {
                    let entry = excerpt(entry);
                    return Err(bad_line(
                        number,
                        line,
                        format!("has {entry}, which is no finite distance; correct it"),
                    ));
                }
            }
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
        [] => return Err(no_points()),
        [1, 2, ..] => (Half::Lower, lengths.len()),
        [.., 2, 1] => (Half::Upper, lengths.len()),
        [_] => return condensed(&values, Half::Lower, budget),
        [1, 1, ..] => return condensed(&values, Half::Upper, budget),
        _ => return Err(Error::input("the triangle of distances lacks rows; copy the file again if it is truncated")),
    };
    let with_diagonal = pairs(rows, half, true).zip(&values).all(|((i, j), &value)| i != j || value == 0.0);
    mirrored(&values, rows + usize::from(!with_diagonal), half, with_diagonal, budget)
}

/// The square matrix of a table or an array. Only in text can names have been mistaken.
pub(super) fn square(mut table: Points, is_text: bool, budget: &Budget) -> Result<Points> {
    let (rows, size) = (table.len(), table.dimension);
    for (at, value) in table.coordinates.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
        let (row, column) = (at / size, at % size);
        if row != column {
            return Err(Error::input(format!(
                "the distance in row {row}, column {column} (counted from 0) is missing; fill it in"
            )));
        }
        *value = 0.0;
    }
    if rows != size && rows.min(size) == 1 {
        return condensed(&table.coordinates, Half::Upper, budget);
    }
    if rows != size {
        let (rows, columns) = (counted(rows, "row"), counted(size, "column"));
        let fix = match is_text {
            true => {
                message!["set ", HEADER, " or ", COLUMNS, " if names were taken for distances, or distances for names"]
            }
            false => message!["leave out ", DISTANCES, " if the rows are points"],
        };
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
