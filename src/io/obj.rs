//! The vertices of Wavefront OBJ files.
//!
//! Parsed here because mesh loaders drop the vertices that no face uses, and a point cloud has no faces.

use super::encoding::{statements, words};
use super::grid::{Grid, vertex_names};
use super::points::Points;
use super::source::truncated;
use super::{Reader, cell};
use crate::error::{Error, Result};
use crate::message::message;
use crate::options::reading::FORMAT;

/// Whether the text starts like an OBJ file, and not like a table whose first column is text.
pub(super) fn is_obj(head: &[u8]) -> bool {
    let known: [&[u8]; 11] = [b"v", b"vn", b"vt", b"vp", b"f", b"l", b"o", b"g", b"s", b"mtllib", b"usemtl"];
    let keywords = || statements(head).take(64).filter_map(|(_, line)| words(line).next());
    let first_vertex = || statements(head).take(64).find(|(_, line)| words(line).next() == Some(b"v"));
    keywords().all(|word| known.contains(&word))
        && first_vertex().is_some_and(|(_, line)| words(line).filter_map(|word| cell::number(word, b'.')).count() >= 3)
}

pub(super) fn read(text: &[u8], options: &Reader) -> Result<Points> {
    let mut grid = Grid::default();
    let mut highest_used = 0;
    for (number, line) in statements(text) {
        let mut words = words(line);
        match words.next() {
            // Colours and weights may follow the position on some vertices only.
            Some(b"v") if grid.width >= 3 && words.clone().count() >= 3 => {
                let width = grid.width;
                grid.push(number, words.chain(std::iter::repeat(&b""[..])).take(width))?;
            }
            Some(b"v") => grid.push(number, words.take(8))?,
            Some(b"f") => {
                let corners = words.filter_map(|corner| cell::count(corner.split(|&byte| byte == b'/').next()?));
                highest_used = corners.fold(highest_used, usize::max);
            }
            _ => {}
        }
    }
    if grid.values.is_empty() {
        return Err(Error::input(message![
            "there are no points, as no line starts with \"v\"; set ",
            FORMAT,
            " if this is not OBJ"
        ]));
    }
    if highest_used > grid.rows() {
        return Err(truncated(format!("a face uses vertex {highest_used}, but there are {}", grid.rows())));
    }
    grid.names = vertex_names(grid.width);
    let dimension = grid.width.min(3);
    grid.into_points(0..dimension, options)
}
