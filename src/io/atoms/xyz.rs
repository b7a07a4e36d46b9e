//! XYZ files: a scanner's table of positions and extras, its scans each under a count, or a chemist's frames of a
//! count, a comment and atoms. Tinker puts the comment beside the count, and numbers the atoms.

use super::comment::{periodic_edges, properties};
use crate::base::error::{Error, Result};
use crate::base::text::counted;
use crate::io::budget::Budget;
use crate::io::columns::Rule;
use crate::io::encoding::{self, Lines, words};
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::source::{HEAD, Source};
use crate::io::wording::{bad_line, truncated};
use crate::io::{cell, table};

/// The count on the first line, if rows of at least three values follow.
fn declared_count(head: &[u8]) -> Option<usize> {
    let mut lines = encoding::lines(head).map(|(_, line)| line);
    let count = cell::count(lines.next()?)?;
    lines.take(2).any(|line| words(line).count() >= 3).then_some(count)
}

fn line(text: &[u8], at: usize) -> &[u8] {
    encoding::lines(text).nth(at).map_or(&[], |(_, line)| line)
}

fn is_number(word: &[u8]) -> bool {
    cell::number(word, b'.').is_some()
}

fn is_atom(line: &[u8]) -> bool {
    line.first().is_some_and(u8::is_ascii_alphabetic)
        && !words(line).next().is_some_and(is_number)
        && words(line).skip(1).take(3).filter(|word| is_number(word)).count() == 3
}

pub(in crate::io) fn is_chemistry(head: &[u8]) -> bool {
    tinker_layout(head).is_some()
        || (declared_count(head).is_some() && (is_atom(line(head, 2)) || properties(line(head, 1)).is_some()))
}

/// The count of a Tinker file, and the lines above its first atom. A line for the periodic box is optional.
fn tinker_layout(head: &[u8]) -> Option<(usize, usize)> {
    let is_first_atom = |line: &[u8]| {
        let rest = line.strip_prefix(b"1").filter(|rest| rest.first().is_some_and(u8::is_ascii_whitespace));
        rest.is_some_and(|rest| {
            is_atom(rest.trim_ascii()) && words(rest).skip(4).all(|word| cell::count(word).is_some())
        }) && words(line).count() >= 6
    };
    let (top, second) = (line(head, 0), line(head, 1));
    // A row of a table starts with a whole number too.
    let count =
        cell::count(words(top).next()?).filter(|_| words(top).skip(1).filter(|word| is_number(word)).count() < 3)?;
    let above = if words(second).count() == 6 && words(second).all(is_number) { 2 } else { 1 };
    is_first_atom(line(head, above)).then_some((count, above))
}

/// The bonds that end each line are not read.
fn read_tinker(text: &[u8], (count, above): (usize, usize), request: &Request, budget: &Budget) -> Result<Points> {
    let mut lines = encoding::lines(text);
    lines.nth(above - 1);
    let mut grid = Grid::named(["id", "atom", "x", "y", "z", "type"].map(String::from).to_vec(), budget);
    grid.texts.extend([0, 1, 5].map(|at| (at, Vec::new())));
    read_rows(&mut lines, count, &mut grid, 5)?;
    if let Some((number, line)) = lines.find(|(_, line)| !line.is_empty()) {
        if words(line).next().and_then(cell::count) != Some(count) {
            return Err(beyond(number, line, count));
        }
        grid.notes.push(next_frame(number));
    }
    Ok(Points { has_shared_unit: true, ..grid.into_points(Rule::Given(vec![2, 3, 4]), request)? })
}

pub(in crate::io) fn read(mut source: Source, request: &Request) -> Result<Points> {
    if let Some(layout) = tinker_layout(source.fill(HEAD)?) {
        let budget = source.budget;
        return read_tinker(source.all()?, layout, request, budget);
    }
    let Some(count) =
        declared_count(source.fill(HEAD)?).filter(|_| request.delimiter.is_none() && request.decimal != Some(','))
    else {
        return table::read(source, Rule::Position, request);
    };
    let (budget, text) = (source.budget, source.all()?);
    let mut lines = encoding::lines(text);
    lines.next();
    if has_comment(text, count) {
        read_frame(lines, count, request, budget)
    } else {
        read_scans(lines, count, request, budget)
    }
}

/// Whether line 2 is a comment, though it may be numbers such as a cell's sides.
fn has_comment(text: &[u8], count: usize) -> bool {
    let (second, third) = (line(text, 1), line(text, 2));
    let starts_whole = |line: &[u8]| words(line).next().and_then(cell::count).is_some();
    let has_spare_line = || words(line(text, count.saturating_add(1))).count() >= 3;
    words(second).count() < 3
        || !words(second).all(|word| cell::value(word, b'.').is_some())
        || (words(third).count() >= 3 && words(second).count() != words(third).count())
        || is_atom(third)
        || (starts_whole(third) && words(third).count() > 3 && has_spare_line())
}

/// The next `count` lines that are not blank, each as a row of the grid.
fn read_rows(lines: &mut Lines, count: usize, grid: &mut Grid, least: usize) -> Result<()> {
    for done in 0..count {
        let next = lines.find(|(_, line)| !line.is_empty());
        let (number, line) = next.ok_or_else(|| truncated(format!("it holds {done} of {count} points")))?;
        // The values after the position may be given on some lines only.
        let (width, padding) = (grid.width, if words(line).count() >= least { grid.width } else { 0 });
        grid.push_line(number, line, words(line).chain(std::iter::repeat_n(&b""[..], padding)).take(width))?;
    }
    Ok(())
}

/// The count that starts another scan or frame, and its line. Anything else after `count` points is an error.
fn next_count(lines: &mut Lines, count: usize) -> Result<Option<(usize, usize)>> {
    let Some((number, line)) = lines.find(|(_, line)| !line.is_empty()) else { return Ok(None) };
    Ok(Some((cell::count(line).ok_or_else(|| beyond(number, line, count))?, number)))
}

fn beyond(number: usize, line: &[u8], count: usize) -> Error {
    bad_line(number, line, format!("is beyond the {} declared; correct the count", counted(count, "point")))
}

fn next_frame(number: usize) -> String {
    format!("read the first frame only; the next starts on line {number}")
}

/// The scans of a PTS file are of one scene, so all are read.
fn read_scans(mut lines: Lines, count: usize, request: &Request, budget: &Budget) -> Result<Points> {
    let mut grid = Grid::new(Vec::new(), words(line(lines.rest, 0)).count(), budget);
    grid.name_position();
    let (mut next, mut scans) = (Some(count), 0);
    while let Some(count) = next {
        read_rows(&mut lines, count, &mut grid, 3)?;
        next = next_count(&mut lines, count)?.map(|(count, _)| count);
        scans += 1;
    }
    grid.notes.extend((scans > 1).then(|| format!("joined {scans} scans")));
    Ok(Points { has_shared_unit: true, ..grid.into_points(Rule::Given(vec![0, 1, 2]), request)? })
}

/// The frames of a trajectory are the same atoms at other times, so only the first is read.
fn read_frame(mut lines: Lines, count: usize, request: &Request, budget: &Budget) -> Result<Points> {
    let (number, comment) = lines.next().unwrap_or_default();
    let columns = match properties(comment) {
        Some(declared) => declared_columns(&declared)
            .ok_or_else(|| bad_line(number, comment, "declares no position among its Properties; give it pos:R:3"))?,
        None => {
            guessed_columns(lines.clone().map(|(_, line)| line).filter(|line| !line.is_empty()).take(count.min(100)))
        }
    };
    let start = columns.iter().position(|(name, _)| name == "x").ok_or_else(|| Error::input("there is no position"))?;
    let mut grid = Grid::named(columns.iter().map(|(name, _)| name.clone()).collect(), budget);
    grid.texts.extend((0..columns.len()).filter(|&at| columns[at].1).map(|at| (at, Vec::new())));
    read_rows(&mut lines, count, &mut grid, if properties(comment).is_some() { columns.len() } else { start + 3 })?;
    if let Some((_, number)) = next_count(&mut lines, count)? {
        grid.notes.push(next_frame(number));
    }
    let cell = periodic_edges(comment)
        .ok_or_else(|| bad_line(number, comment, "needs nine numbers in its Lattice, and T or F in pbc; correct it"))?;
    Ok(Points { has_shared_unit: true, cell, ..grid.into_points(Rule::Given((start..start + 3).collect()), request)? })
}

/// A column's name, and whether it is text.
type Column = (String, bool);

fn position() -> impl Iterator<Item = Column> {
    ["x", "y", "z"].into_iter().map(|name| (name.to_owned(), false))
}

/// The columns of a declaration like `id:I:1:species:S:1:pos:R:3`, if they hold a position.
fn declared_columns(properties: &str) -> Option<Vec<Column>> {
    let (mut columns, mut placed) = (Vec::new(), false);
    for [name, kind, count] in properties.split(':').take(3 * 256).collect::<Vec<_>>().as_chunks::<3>().0 {
        let is_text = !kind.eq_ignore_ascii_case("R") && !kind.eq_ignore_ascii_case("I");
        let is_named = |names: &[&str]| names.iter().any(|own| name.eq_ignore_ascii_case(own));
        match count.parse::<u16>().ok()? {
            3 if !is_text && !placed && is_named(&["pos", "position", "positions"]) => {
                columns.extend(position());
                placed = true;
            }
            1 if is_named(&["species"]) => columns.push(("element".to_owned(), true)),
            1 if *name == "x" => columns.push(("x_0".to_owned(), is_text)),
            1 => columns.push((name.to_string(), is_text)),
            count => columns.extend((0..count.min(4096)).map(|at| (format!("{name}_{at}"), is_text))),
        }
    }
    placed.then_some(columns)
}

/// The columns that the first atoms show. The position follows a symbol, an atomic number, or an id and a type.
fn guessed_columns<'a>(atoms: impl Iterator<Item = &'a [u8]> + Clone) -> Vec<Column> {
    let first: Vec<&[u8]> = atoms.clone().take(1).flat_map(words).take(4096).collect();
    let column = |at: usize| atoms.clone().filter_map(move |line| words(line).nth(at));
    let is_whole = |at: usize| column(at).all(|word| cell::count(word).is_some());
    let is_symbol =
        |at: usize| first[at][0].is_ascii_alphabetic() && cell::value(first[at], b'.').is_none_or(|_| at == 0);
    let has_decimals = |from: usize| (from..from + 3).any(|at| !is_whole(at));
    let is_label = |at: usize| {
        at + 3 < first.len() && (is_symbol(at) || (is_whole(at) && (first.len() == 4 || has_decimals(at + 1))))
    };
    let labels = if is_label(0) { 1 + usize::from(is_label(1) && (is_symbol(1) || !is_symbol(0))) } else { 0 };
    let names: &[&str] = &["id", "element"][2 - labels..];
    let extras = first.iter().skip(labels + 3).take_while(|word| cell::value(word, b'.').is_some()).count();
    let extras = (3..3 + extras).map(|at| (at.to_string(), false));
    names.iter().map(|&name| (name.to_owned(), true)).chain(position()).chain(extras).collect()
}
