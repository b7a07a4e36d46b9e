//! The distinct vertices of STL files, text or binary.
//!
//! Parsed here to keep the double precision of text files, and to tell a binary file by its length.

use std::collections::HashSet;

use super::Reader;
use super::encoding::{self, excerpt, words};
use super::grid::{Grid, vertex_names};
use super::points::Points;
use super::source::truncated;
use crate::error::{Error, Result};
use crate::message::message;
use crate::options::reading::FORMAT;

const HEADER: usize = 84;
const TRIANGLE: usize = 50;

/// Binary files may start with `solid` too, so the second line must agree.
pub(super) fn is_text(head: &[u8]) -> bool {
    let mut keywords = encoding::lines(head).filter_map(|(_, line)| words(line).next());
    let mut next_is = |names: &[&[u8]]| keywords.next().is_some_and(|word| is_one_of(word, names));
    next_is(&[b"solid"]) && next_is(&[b"facet", b"endsolid"])
}

pub(super) fn is_whole_binary(bytes: &[u8]) -> bool {
    triangles(bytes).is_some_and(|count| count > 0 && HEADER as u64 + TRIANGLE as u64 * count == bytes.len() as u64)
}

fn triangles(bytes: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*bytes.get(80..)?.first_chunk()?).into())
}

fn is_one_of(word: &[u8], names: &[&[u8]]) -> bool {
    names.iter().any(|name| word.eq_ignore_ascii_case(name))
}

pub(super) fn read(bytes: &[u8], options: &Reader) -> Result<Points> {
    let mut vertices = Vertices { grid: Grid::new(Vec::new(), 3, vertex_names(3)), seen: HashSet::new(), corners: 0 };
    if is_whole_binary(bytes) || encoding::is_binary(bytes) {
        read_binary(bytes, &mut vertices)?;
    } else {
        read_text(bytes, &mut vertices)?;
    }
    let note = format!("merged {} triangle corners into {} vertices", vertices.corners, vertices.grid.rows());
    let mut points = vertices.grid.into_points(0..3, options)?;
    points.notes.push(note);
    Ok(points)
}

struct Vertices {
    grid: Grid,
    seen: HashSet<[u64; 3]>,
    corners: usize,
}

impl Vertices {
    /// Takes the last row back if it has appeared before.
    fn merge_last(&mut self) {
        self.corners += 1;
        let values = &mut self.grid.values;
        // Adding zero turns -0 into 0.
        if values.last_chunk().is_some_and(|row: &[f64; 3]| !self.seen.insert(row.map(|x| (x + 0.0).to_bits()))) {
            values.truncate(values.len() - 3);
        }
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
        vertices.grid.values.extend(corner.as_chunks().0.iter().map(|&bytes| f64::from(f32::from_le_bytes(bytes))));
        vertices.merge_last();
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
            vertices.grid.push(number, words)?;
            vertices.merge_last();
        } else if !closed && !is_one_of(keyword, &[b"solid", b"facet", b"outer", b"endloop", b"endfacet", b"color"]) {
            return Err(Error::input(message![
                "line {number}: ",
                excerpt(line),
                " is not STL; correct it, copy the file again if it is truncated, or set ",
                FORMAT
            ]));
        }
    }
    if closed { Ok(()) } else { Err(truncated("it does not end with endsolid")) }
}
