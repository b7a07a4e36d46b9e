//! The vertices of OFF files, with the variants that a prefix names: COFF, NOFF, nOFF and so on.

use super::encoding::{excerpt, statements, words};
use super::grid::{Grid, vertex_names};
use super::points::Points;
use super::source::truncated;
use super::{Reader, cell};
use crate::error::{Error, Result};
use crate::message::message;
use crate::options::reading::FORMAT;

/// The letters before `OFF`, and the rest of the line. Some writers put the counts there, even without a space.
fn split_keyword(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let (prefix, rest) = line.split_at(line.iter().position(|byte| !b"STCN4n".contains(byte))?);
    let rest = rest.strip_prefix(b"OFF")?;
    words(rest).all(|word| word == b"BINARY" || cell::count(word).is_some()).then_some((prefix, rest))
}

pub(super) fn is_off(head: &[u8]) -> bool {
    statements(head).next().is_some_and(|(_, line)| split_keyword(line).is_some())
}

pub(super) fn read(text: &[u8], options: &Reader) -> Result<Points> {
    let mut lines = statements(text);
    let (number, first) = lines.next().ok_or_else(super::points::no_points)?;
    // The keyword is optional.
    let (prefix, rest) = split_keyword(first).unwrap_or((b"", first));
    let has_dimension = prefix.contains(&b'n');
    let mut counts = read_counts(number, rest)?;
    while counts.len() <= usize::from(has_dimension) {
        let (number, line) = lines.next().ok_or_else(|| truncated("it ends before the counts"))?;
        counts.extend(read_counts(number, line)?);
    }
    let declared = has_dimension.then(|| counts.remove(0));
    let (vertices, faces, edges) = (counts[0], *counts.get(1).unwrap_or(&0), *counts.get(2).unwrap_or(&0));

    let mut grid = Grid::default();
    for done in 0..vertices {
        let (number, line) =
            lines.next().ok_or_else(|| truncated(format!("it holds {done} of {vertices} vertices")))?;
        grid.push(number, words(line))?;
    }
    let left = lines.count();
    if left < faces {
        return Err(truncated(format!("it holds {left} of {faces} faces")));
    }
    if left > faces.saturating_add(edges) {
        return Err(Error::input(format!(
            "there are more lines than the {vertices} vertices and {faces} faces declared; correct the counts"
        )));
    }
    let dimension = declared.unwrap_or(grid.width.min(3)).saturating_add(usize::from(prefix.contains(&b'4')));
    if vertices > 0 && !(1..=grid.width).contains(&dimension) {
        let width = grid.width;
        return Err(Error::input(format!("the dimension is {dimension}, but a vertex has {width} values; correct it")));
    }
    if dimension <= 3 && (dimension == 3 || dimension == grid.width) {
        grid.names = vertex_names(grid.width);
    }
    grid.into_points(0..dimension, options)
}

fn read_counts(number: usize, line: &[u8]) -> Result<Vec<usize>> {
    words(line).map(cell::count).collect::<Option<_>>().ok_or_else(|| {
        Error::input(message![
            "line {number}: ",
            excerpt(line),
            " should be the counts of a text OFF file; correct it, export PLY, or set ",
            FORMAT
        ])
    })
}
