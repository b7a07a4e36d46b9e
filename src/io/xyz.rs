//! XYZ files: a scanner's table of positions and extras, or a chemist's count, comment and atoms.

use super::encoding::{self, words};
use super::grid::{Grid, vertex_names};
use super::points::Points;
use super::source::{HEAD, Source, truncated};
use super::table::{self, Extras};
use super::{Reader, cell};
use crate::cloud::Column;
use crate::error::{Error, Result};
use crate::text::counted;

/// The count on the first line, if rows of at least three values follow.
fn declared_count(head: &[u8]) -> Option<usize> {
    let mut lines = encoding::lines(head).map(|(_, line)| line);
    let count = cell::count(lines.next()?)?;
    lines.take(2).any(|line| words(line).count() >= 3).then_some(count)
}

fn is_atom(line: &[u8]) -> bool {
    let is_number = |word: &&[u8]| cell::number(word, b'.').is_some();
    line.first().is_some_and(u8::is_ascii_alphabetic)
        && !words(line).next().is_some_and(|word| is_number(&word))
        && words(line).skip(1).take(3).filter(is_number).count() == 3
}

pub(super) fn is_chemistry(head: &[u8]) -> bool {
    declared_count(head).is_some() && encoding::lines(head).nth(2).is_some_and(|(_, line)| is_atom(line))
}

pub(super) fn read(mut source: Source, options: &Reader) -> Result<Points> {
    match declared_count(source.fill(HEAD)?) {
        Some(count) => read_counted(source.all()?, count, options),
        None => table::read(source, options, Extras::Attributes),
    }
}

fn read_counted(text: &[u8], count: usize, options: &Reader) -> Result<Points> {
    let line = |at: usize| encoding::lines(text).nth(at).map_or(&[][..], |(_, line)| line);
    let numeric = |line: &[u8]| words(line).count() >= 3 && words(line).all(|word| cell::number(word, b'.').is_some());
    // Scanners write the count with no comment line; chemists may give an atomic number in place of a symbol.
    let (second, third) = (line(1), line(2));
    let commented = !(numeric(second) && (third.is_empty() || words(second).count() == words(third).count()));
    let first_atom = if commented { third } else { second };
    let atomic_number =
        commented && words(first_atom).count() == 4 && words(first_atom).next().and_then(cell::count).is_some();
    let has_element = first_atom.first().is_some_and(u8::is_ascii_alphabetic) || atomic_number;

    let mut lines = encoding::lines(text).skip(1 + usize::from(commented)).filter(|(_, line)| !line.is_empty());
    let skip = usize::from(has_element);
    let width = words(first_atom).skip(skip).take_while(|word| cell::value(word, b'.').is_some()).count().max(3);
    let mut grid = Grid::new(Vec::new(), width, vertex_names(width));
    let mut elements = Vec::new();
    for done in 0..count {
        let (number, line) = lines.next().ok_or_else(|| truncated(format!("it holds {done} of {count} points")))?;
        elements.extend(words(line).take(skip).map(|word| encoding::decode(word).into_owned()));
        grid.push(number, words(line).skip(skip).take(width))?;
    }
    let mut points = grid.into_points(0..3, options)?;
    if has_element {
        let kept = elements.into_iter().enumerate().filter(|(row, _)| points.skipped_rows.binary_search(row).is_err());
        points.attributes.insert(0, Column::from_texts("element", kept.map(|(_, element)| element).collect()));
        points.notes.push("set aside the first value of each line as the attribute \"element\"".to_owned());
    }
    match lines.next() {
        Some((number, line)) if cell::count(line).is_some() => {
            points.notes.push(format!("read the first frame only; the next starts on line {number}"));
        }
        Some((number, _)) => {
            let declared = counted(count, "point");
            return Err(Error::input(format!("line {number} is beyond the {declared} of line 1; correct the count")));
        }
        None => {}
    }
    Ok(points)
}
