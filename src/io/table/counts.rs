//! Lines that give a table's size: CloudCompare's count of the points, a shape like `60 3`, or Qhull's two lines.

use super::record::Cell;
use super::sample::{Row, is_number};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::HEADER;
use crate::base::text::counted;
use crate::io::cell;
use crate::io::points::Points;

/// A count of the rows, and the line that gives it.
pub(super) struct Declaration {
    rows: usize,
    line: usize,
}

/// Takes the short lines of whole numbers that stand right above the data out of the sample.
pub(super) fn take_declaration(rows: &mut Vec<Row>) -> Option<Declaration> {
    let start = rows.iter().position(|row| row.has_number)?;
    if let Some(count) = padded_shape(&rows[start..]) {
        return Some(Declaration { rows: count, line: rows.remove(start).line });
    }
    // Qhull's generator writes its command after the dimension.
    if rows[start].get(1).eq_ignore_ascii_case(b"rbox") {
        rows[start].cells.truncate(1);
    }
    let width = rows.iter().rfind(|row| row.has_number)?.cells.len();
    let length = rows[start..].iter().take_while(|row| row.cells.len() < width).count();
    let (above, data) = rows[start..].split_at(length);
    let whole = |cell: &Cell| cell::count(cell.bytes).filter(|_| !cell.quoted);
    let numbers: Vec<usize> = above.iter().flat_map(|row| &row.cells).map(whole).collect::<Option<_>>()?;
    let columns = data.first().filter(|row| row.has_number && row.cells.len() == width)?.width();
    let count = match numbers[..] {
        [count] => count,
        [count, other] | [other, count] if other == columns => count,
        _ => return None,
    };
    let (line, comment) = (above[0].line, above[0].comment);
    // A lone 0 is pandas' name for a column, and rows of 1, 2 and 3 numbers are a triangle.
    if count == 0 || (length > 1 && data.len() == 1) {
        return None;
    }
    rows.drain(start..start + length);
    rows[start].comment = rows[start].comment.or(comment);
    Some(Declaration { rows: count, line })
}

/// The count in a first row like `506,13,,,` or `150,4,setosa,versicolor`, as scikit-learn's data sets have. Its
/// second number may leave out a column of labels.
fn padded_shape(rows: &[Row]) -> Option<usize> {
    let [first, below @ ..] = rows else { return None };
    let (count, columns) = (cell::count(first.get(0))?, cell::count(first.get(1))?);
    let numbers = |row: &Row| row.cells.iter().filter(|cell| is_number(cell.bytes)).count();
    let data = || below.iter().filter(|row| row.has_number);
    let is_padding = |cell: &Cell| cell.bytes.is_empty() || !cell::is_missing(cell.bytes);
    let fits = |row: &Row| numbers(row) > 2 && (columns..=columns + 1).contains(&numbers(row));
    let is_shape = first.cells.len() > 2 && numbers(first) == 2 && first.cells.iter().all(is_padding);
    (is_shape && (5..=count).contains(&data().count()) && data().all(fits)).then_some(count)
}

impl Declaration {
    pub(super) fn check(self, points: &mut Points) -> Result<()> {
        let (Self { rows, line }, found) = (self, points.len() + points.skipped_rows.len());
        if rows != found {
            return Err(Error::input(format!(
                "line {line} is too short for a point, and as a count it gives {} where there are {found}; correct \
                 it, or copy the file again if it is truncated",
                counted(rows, "row")
            )));
        }
        points.notes.push(format!("read line {line} as the size of the table"));
        Ok(())
    }
}

/// In a table of one column or two, the size is as wide as a point. Among whole numbers it may be a coincidence, unless
/// it lies beyond them all.
pub(super) fn check_first_point(points: &mut Points, line: usize) {
    let (rest, dimension) = (points.len().saturating_sub(1), points.dimension);
    if rest < 5
        || dimension > 2
        || !points.attributes.is_empty()
        || points.weights.is_some()
        || !points.skipped_rows.is_empty()
    {
        return;
    }
    let (first, size) = (points.point(0), [rest as f64, dimension as f64]);
    if first != &size[..dimension] && first != [size[1], size[0]] {
        return;
    }
    let others = &points.coordinates[dimension..];
    if others.iter().take(1000).any(|value| value.fract() != 0.0)
        || others.iter().all(|&value| value < size[0] - 1.0)
        || (dimension == 2 && rest >= 20 && others.iter().skip(1).step_by(2).any(|&value| value != first[1]))
    {
        points.coordinates.drain(..dimension);
        let fix = message!["pass ", HEADER.at(false), " if it is a point"];
        points.notes.push(message!["read line {line} as the size of the table; ", fix]);
    }
}
