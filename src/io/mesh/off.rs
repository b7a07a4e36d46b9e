//! The vertices of OFF files, text or binary, with the variants that a prefix names: COFF, NOFF, nOFF and so on.

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::FORMAT;
use crate::base::text::counted;
use crate::io::budget::Budget;
use crate::io::cell;
use crate::io::columns::Rule;
use crate::io::encoding::{self, statements};
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::scalar::{Kind, Scalar};
use crate::io::wording::{bad_line, damaged, no_points, truncated};

/// Commas may stand between the numbers, but those in `1,5 2,5` are decimal marks.
fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let is_whole = |word: &[u8]| !word.starts_with(b",") && !word.ends_with(b",") && !word.contains(&b'.');
    let is_separator =
        line.contains(&b',') && (encoding::words(line).count() == 1 || !encoding::words(line).all(is_whole));
    line.split(move |&byte| byte.is_ascii_whitespace() || (is_separator && byte == b','))
        .filter(|word| !word.is_empty())
}

/// The letters before `OFF`, and the rest of the line. Some writers put the counts there, even without a space.
fn split_keyword(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let (prefix, rest) = line.split_at(line.iter().position(|byte| !b"STCN4n".contains(byte))?);
    let rest = rest.strip_prefix(b"OFF")?;
    words(rest).all(|word| word == b"BINARY" || cell::count(word).is_some()).then_some((prefix, rest))
}

pub(in crate::io) fn is_off(head: &[u8]) -> bool {
    statements(head).next().is_some_and(|(_, line)| split_keyword(line).is_some())
}

pub(in crate::io) fn read(bytes: &[u8], request: &Request, budget: &Budget) -> Result<Points> {
    let (number, first) = statements(bytes).next().ok_or_else(no_points)?;
    // The keyword is optional.
    let (prefix, rest) = split_keyword(first).unwrap_or((b"", first));
    let (mut grid, declared) = if rest.trim_ascii() == b"BINARY" {
        let mut lines = encoding::lines(bytes);
        lines.nth(number - 1);
        // The format is big-endian, but some writers use their machine's order.
        read_binary(lines.rest, prefix, true, budget)
            .or_else(|error| read_binary(lines.rest, prefix, false, budget).map_err(|_| error))?
    } else {
        read_text(statements(bytes).skip(1), read_counts(number, rest)?, prefix.contains(&b'n'), budget)?
    };
    let width = grid.width;
    let dimension = declared.unwrap_or(width.min(3)).saturating_add(usize::from(prefix.contains(&b'4')));
    if grid.values.is_empty() {
        return Err(no_points());
    }
    if !(1..=width).contains(&dimension) {
        return Err(Error::input(format!("the dimension is {dimension}, but a vertex has {width} values; correct it")));
    }
    if dimension <= 3 && (dimension == 3 || dimension == width) {
        grid.name_position();
    }
    grid.into_points(Rule::Given((0..dimension).collect()), request)
}

/// The vertices, and their dimension if it is declared.
fn read_text<'a, 't>(
    mut lines: impl Iterator<Item = (usize, &'t [u8])> + Clone,
    mut counts: Vec<usize>,
    has_dimension: bool,
    budget: &'a Budget,
) -> Result<(Grid<'a>, Option<usize>)> {
    while counts.len() <= usize::from(has_dimension) {
        let (number, line) = lines.next().ok_or_else(|| truncated("it ends before the counts"))?;
        counts.extend(read_counts(number, line)?);
    }
    let declared = has_dimension.then(|| counts.remove(0));
    let (vertices, faces, edges) = (counts[0], *counts.get(1).unwrap_or(&0), *counts.get(2).unwrap_or(&0));
    let mut grid = Grid::new(Vec::new(), 0, budget);
    for done in 0..vertices {
        let (number, line) =
            lines.next().ok_or_else(|| truncated(format!("it holds {done} of {vertices} vertices")))?;
        grid.push_line(number, line, words(line))?;
    }

    if are_bare_faces(lines.clone().flat_map(|(_, line)| words(line)), faces, vertices) {
        return Ok((grid, declared));
    }
    // A face is its number of corners, those corners on any number of lines, and a colour up to the end of the last.
    let (mut found, mut missing_corners) = (0, 0);
    for (number, line) in lines {
        let mut words = words(line);
        let is_vertex = words.clone().count() == grid.width && missing_corners == 0;
        if missing_corners == 0 {
            found += 1;
            missing_corners = words.next().and_then(cell::count).unwrap_or(0);
        }
        let corners = words.clone().take(missing_corners).count();
        let is_face = corners > 0 && words.take(corners).all(|word| cell::count(word).is_some_and(|at| at < vertices));
        let is_decimal = line.contains(&b'.');
        if is_vertex
            && ((is_decimal && !is_face)
                || (found > faces.saturating_add(edges) && (!is_face || corners < missing_corners)))
        {
            let counts = format!("the {vertices} vertices and {faces} faces declared");
            return Err(bad_line(
                number,
                line,
                format!("looks like a vertex, so there are more lines than {counts}; correct the counts"),
            ));
        }
        missing_corners = if found > faces { 0 } else { missing_corners - corners };
    }
    let found = found - usize::from(missing_corners > 0);
    if found < faces {
        return Err(truncated(format!("it holds {found} of {faces} faces")));
    }
    if found > faces.saturating_add(edges) {
        grid.notes.push(format!("ignored {} beyond the {faces} faces declared", counted(found - faces, "line")));
    }
    Ok((grid, declared))
}

/// Whether the words are exactly these faces, without colours, wherever their lines break.
fn are_bare_faces<'t>(mut words: impl Iterator<Item = &'t [u8]>, faces: usize, vertices: usize) -> bool {
    let mut next = || words.next().and_then(cell::count);
    let mut is_face =
        || next().is_some_and(|corners| corners > 0 && (0..corners).all(|_| next().is_some_and(|at| at < vertices)));
    (0..faces).all(|_| is_face()) && words.next().is_none()
}

fn read_counts(number: usize, line: &[u8]) -> Result<Vec<usize>> {
    words(line).take(8).map(cell::count).collect::<Option<_>>().ok_or_else(|| {
        bad_line(number, line, message!["should be the counts of an OFF file; correct it, or set ", FORMAT])
    })
}

/// As [`read_text`], from words of 32 bits.
fn read_binary<'a>(
    data: &[u8],
    prefix: &[u8],
    big_endian: bool,
    budget: &'a Budget,
) -> Result<(Grid<'a>, Option<usize>)> {
    let [whole, real] = [Kind::Unsigned, Kind::Float].map(|kind| Scalar::word(kind, big_endian));
    let count = |at: usize| Some(whole.read(data.get(at.checked_mul(4)?..)?.first_chunk::<4>()?) as usize);
    let has = |letter: u8| usize::from(prefix.contains(&letter));
    let header = || Some((if has(b'n') == 1 { count(0)? } else { 3 }, count(has(b'n'))?, count(has(b'n') + 1)?));
    let (dimension, vertices, faces) = header().ok_or_else(|| truncated("it ends before the counts"))?;
    let width = dimension * (1 + has(b'N')) + has(b'4') + 4 * has(b'C') + 2 * has(b'S');
    let start = has(b'n') + 3;
    let mut end = vertices.saturating_mul(width).saturating_add(start);
    let numbers = data
        .get(4 * start..end.saturating_mul(4))
        .ok_or_else(|| truncated(format!("it lacks some of {vertices} vertices")))?;
    // Each face is a counted list of corners, and then one of a colour's components.
    for _ in 0..2 * faces {
        end += 1 + count(end).ok_or_else(|| truncated(format!("it lacks some of {faces} faces")))?;
    }
    if data.get(4 * end..).is_none_or(|rest| !rest.trim_ascii().is_empty()) {
        return Err(damaged("binary OFF file", "its length disagrees with its counts"));
    }
    let mut values = budget.room(numbers.len() / 4)?;
    values.extend(real.each(numbers));
    Ok((Grid::new(values, width, budget), Some(dimension)))
}
