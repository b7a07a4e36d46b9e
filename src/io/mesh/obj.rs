//! The vertices of Wavefront OBJ files.
//!
//! Parsed here because mesh loaders drop the vertices that no face uses, and a point cloud has no faces.

use std::borrow::Cow;

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::FORMAT;
use crate::io::budget::Budget;
use crate::io::cell;
use crate::io::columns::Rule;
use crate::io::encoding::{statements, words};
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::wording::truncated;

fn has_keyword(line: &[u8]) -> bool {
    let known: [&[u8]; 11] = [b"v", b"vn", b"vt", b"vp", b"f", b"l", b"o", b"g", b"s", b"mtllib", b"usemtl"];
    words(line).next().is_some_and(|word| known.contains(&word))
}

/// The statements, each joined with the lines that a backslash continues it on.
fn joined(text: &[u8]) -> impl Iterator<Item = (usize, Cow<'_, [u8]>)> {
    let mut lines = statements(text).peekable();
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut line = Cow::Borrowed(first);
        while line.ends_with(b"\\") {
            let line = line.to_mut();
            line.pop();
            // A Windows path may end with a backslash too.
            let Some((_, more)) = lines.next_if(|(_, next)| !has_keyword(next)) else { break };
            line.push(b' ');
            line.extend(more);
        }
        Some((number, line))
    })
}

/// Whether the text starts like an OBJ file, and not like a table whose first column is text.
pub(in crate::io) fn is_obj(head: &[u8]) -> bool {
    let lines = || joined(head).take(64).map(|(_, line)| line);
    let first_vertex = || lines().find(|line| words(line).next() == Some(b"v"));
    lines().all(|line| has_keyword(&line))
        && first_vertex().is_some_and(|line| words(&line).filter_map(|word| cell::number(word, b'.')).count() >= 3)
}

pub(in crate::io) fn read(text: &[u8], request: &Request, budget: &Budget) -> Result<Points> {
    let mut grid = Grid::new(Vec::new(), 0, budget);
    let mut highest_used = 0;
    for (number, line) in joined(text) {
        let mut words = words(&line);
        match words.next() {
            // Colours and weights may follow the position on some vertices only.
            Some(b"v") if grid.width >= 3 && words.clone().count() >= 3 => {
                let width = grid.width;
                grid.push_line(number, &line, words.chain(std::iter::repeat(&b""[..])).take(width))?;
            }
            Some(b"v") => grid.push_line(number, &line, words.take(8))?,
            Some(b"f") => {
                let corners = words.filter_map(|corner| cell::count(corner.split(|&byte| byte == b'/').next()?));
                highest_used = corners.fold(highest_used, usize::max);
            }
            _ => {}
        }
    }
    if grid.values.is_empty() {
        let fix = message!["set ", FORMAT, " if this is not OBJ"];
        return Err(Error::input(message!["there are no points, as no line starts with \"v\"; ", fix]));
    }
    if highest_used > grid.rows() {
        return Err(truncated(format!("a face uses vertex {highest_used}, but there are {}", grid.rows())));
    }
    grid.name_position();
    let position = (0..grid.width.min(3)).collect();
    grid.into_points(Rule::Given(position), request)
}
