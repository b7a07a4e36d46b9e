//! The distinct vertices of STL files, text or binary.
//!
//! Parsed here to keep the double precision of text files, and to tell a binary file by its length.

use std::collections::HashSet;

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::FORMAT;
use crate::io::budget::Budget;
use crate::io::columns::Rule;
use crate::io::encoding::{self, words};
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::scalar::{Kind, Scalar};
use crate::io::wording::{bad_line, truncated};

const HEADER: usize = 84;
const TRIANGLE: usize = 50;

/// Binary files may start with `solid` too, so the second line must agree.
pub(in crate::io) fn is_text(head: &[u8]) -> bool {
    let mut keywords = encoding::lines(head).filter_map(|(_, line)| words(line).next());
    let mut next_is = |names: &[&[u8]]| keywords.next().is_some_and(|word| is_one_of(word, names));
    next_is(&[b"solid"]) && next_is(&[b"facet", b"endsolid"])
}

pub(in crate::io) fn is_whole_binary(bytes: &[u8]) -> bool {
    triangles(bytes).is_some_and(|count| count > 0 && HEADER as u64 + TRIANGLE as u64 * count == bytes.len() as u64)
}

fn triangles(bytes: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*bytes.get(80..)?.first_chunk()?).into())
}

fn is_one_of(word: &[u8], names: &[&[u8]]) -> bool {
    names.iter().any(|name| word.eq_ignore_ascii_case(name))
}

pub(in crate::io) fn read(bytes: &[u8], request: &Request, budget: &Budget) -> Result<Points> {
    let mut vertices = Vertices { grid: Grid::new(Vec::new(), 3, budget), seen: HashSet::new(), corners: 0, budget };
    vertices.grid.name_position();
    if is_whole_binary(bytes) || encoding::is_binary(bytes) {
        read_binary(bytes, &mut vertices)?;
    } else {
        read_text(bytes, &mut vertices)?;
    }
    let Vertices { mut grid, corners, .. } = vertices;
    grid.notes.push(format!("merged {corners} triangle corners into {} vertices", grid.rows()));
    grid.into_points(Rule::Given(vec![0, 1, 2]), request)
}

struct Vertices<'a> {
    grid: Grid<'a>,
    seen: HashSet<[u64; 3]>,
    corners: usize,
    budget: &'a Budget,
}

impl Vertices<'_> {
    /// Takes the last row back if it has appeared before.
    fn merge_last(&mut self) -> Result<()> {
        self.corners += 1;
        let values = &mut self.grid.values;
        // Adding zero turns -0 into 0.
        if values.last_chunk().is_some_and(|row: &[f64; 3]| !self.seen.insert(row.map(|x| (x + 0.0).to_bits()))) {
            values.truncate(values.len() - 3);
            return Ok(());
        }
        // While the set doubles, it takes over three times the size of its keys.
        self.budget.charge(4 * size_of::<[u64; 3]>())
    }
}

fn read_binary(bytes: &[u8], vertices: &mut Vertices) -> Result<()> {
    let declared = triangles(bytes).ok_or_else(|| truncated("it ends inside the header"))?;
    let present = bytes[HEADER..].as_chunks::<TRIANGLE>().0;
    if declared > present.len() as u64 {
        return Err(truncated(format!("it holds {} of {declared} triangles", present.len())));
    }
    if declared < present.len() as u64 {
        return Err(Error::input(format!("there is more data than the {declared} triangles declared; export again")));
    }
    for corner in present.iter().flat_map(|triangle| triangle[12..48].chunks_exact(12)) {
        Scalar::word(Kind::Float, false).each(corner).try_for_each(|value| vertices.grid.push(value))?;
        vertices.merge_last()?;
    }
    Ok(())
}

fn read_text(text: &[u8], vertices: &mut Vertices) -> Result<()> {
    let mut closed = false;
    for (number, line) in encoding::lines(text) {
        let mut words = words(line);
        let Some(keyword) = words.next() else { continue };
        closed = is_one_of(keyword, &[b"endsolid", b"end"]);
        if is_one_of(keyword, &[b"vertex"]) {
            vertices.grid.push_line(number, line, words)?;
            vertices.merge_last()?;
        } else if !closed && !is_one_of(keyword, &[b"solid", b"facet", b"outer", b"endloop", b"endfacet", b"color"]) {
            let fix = message!["correct it, copy the file again if it is truncated, or set ", FORMAT];
            return Err(bad_line(number, line, message!["is not STL; ", fix]));
        }
    }
    if closed { Ok(()) } else { Err(truncated("it does not end with endsolid")) }
}
