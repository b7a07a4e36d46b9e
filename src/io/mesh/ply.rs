//! The vertices of PLY files, text or binary.
//!
//! Parsed here so that messages give lines, and faces are checked for truncation without being stored.

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::FORMAT;
use crate::base::text::counted;
use crate::io::budget::Budget;
use crate::io::cell;
use crate::io::columns::{Rule, named_axes};
use crate::io::encoding::{self, Lines, quoted_line, words};
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::scalar::{Kind, Scalar};
use crate::io::wording::{bad_line, no_points, truncated};

const SURPLUS: &str = "more data than the header declares; correct its counts, or export again";

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

struct Property {
    name: String,
    scalar: Scalar,
    /// The type of the length, if this is a list.
    length: Option<Scalar>,
}

/// The lines that were passed over, for a note.
#[derive(Default)]
struct Strays<'a> {
    first: Option<(usize, &'a [u8])>,
    count: usize,
}

impl<'a> Strays<'a> {
    fn add(&mut self, number: usize, line: &'a [u8]) {
        self.first.get_or_insert((number, line));
        self.count += 1;
    }
}

impl Element {
    fn cut_short(&self, done: usize) -> Error {
        truncated(format!("it holds {done} of {} {:?} elements", self.count, self.name))
    }
}

pub(in crate::io) fn read(bytes: &[u8], request: &Request, budget: &Budget) -> Result<Points> {
    let (mut lines, mut strays) = (encoding::lines(bytes), Strays::default());
    let (binary, mut elements) = read_header(&mut lines, &mut strays, budget)?;
    // An element without properties takes no room, so nothing would bound a loop over its count.
    elements.retain(|element| !element.properties.is_empty());
    let vertex = elements.iter().position(|element| element.name == "vertex").ok_or_else(no_points)?;
    let scalars = elements[vertex].properties.iter().filter(|property| property.length.is_none());
    let mut grid = Grid::named(scalars.map(|property| property.name.clone()).collect(), budget);
    if binary {
        read_binary(lines.rest, &elements, vertex, &mut grid)?;
    } else {
        read_text(lines, &elements, vertex, &mut grid, &mut strays)?;
    }
    if let Some((number, line)) = strays.first {
        let (lines, line) = (counted(strays.count, "line"), quoted_line(line));
        grid.notes.push(format!("ignored {lines} that the header does not declare, from line {number}: {line}"));
    }
    let axes = named_axes(&grid.names);
    grid.into_points(Rule::Given(axes), request)
}

/// Whether the data is binary, and its elements.
fn read_header<'a>(lines: &mut Lines<'a>, strays: &mut Strays<'a>, budget: &Budget) -> Result<(bool, Vec<Element>)> {
    let first = lines.next().map_or(&[][..], |(_, line)| line);
    if !first.eq_ignore_ascii_case(b"ply") {
        return Err(bad_line(1, first, message!["is not \"ply\", so this is not a PLY file; set ", FORMAT]));
    }
    let (mut binary, mut big_endian, mut elements) = (false, false, Vec::<Element>::new());
    loop {
        let (number, line) = lines.next().ok_or_else(|| truncated("the header has no end_header"))?;
        let bad = || bad_line(number, line, "is not a PLY header line; correct it");
        let scalar = |name: &[u8]| scalar(name, big_endian).ok_or_else(bad);
        budget.charge(line.len() + 128)?;
        let (name, scalar, length) = match words(line).take(6).collect::<Vec<_>>()[..] {
            [b"end_header"] => return Ok((binary, elements)),
            [] | [b"comment" | b"obj_info", ..] | [b"format", b"ascii", _] => continue,
            [b"format", order @ (b"binary_little_endian" | b"binary_big_endian"), _] => {
                (binary, big_endian) = (true, order == b"binary_big_endian");
                continue;
            }
            [b"element", name, count] => {
                let (name, count) = (encoding::decode(name).into_owned(), cell::count(count).ok_or_else(bad)?);
                elements.push(Element { name, count, properties: Vec::new() });
                continue;
            }
            [b"property", b"list", length, item, ref name @ ..] if !name.is_empty() => {
                (name.join(&b' '), scalar(item)?, Some(scalar(length)?))
            }
            [b"property", item, ref name @ ..] if !name.is_empty() => (name.join(&b' '), scalar(item)?, None),
            // A line shaped like a declaration may be a mistyped one, and to ignore it would shift the data.
            [b"format" | b"element" | b"property", ..] => return Err(bad()),
            [_, second, ..] if second == b"list" || second == b"vertex" || scalar(second).is_ok() => return Err(bad()),
            _ => {
                strays.add(number, line);
                continue;
            }
        };
        let name = encoding::decode(&name).into_owned();
        elements.last_mut().ok_or_else(bad)?.properties.push(Property { name, scalar, length });
    }
}

fn read_text<'a>(
    lines: Lines<'a>,
    elements: &[Element],
    vertex: usize,
    grid: &mut Grid,
    strays: &mut Strays<'a>,
) -> Result<()> {
    let is_remark = |line: &[u8]| line.is_empty() || line.starts_with(b"comment") || line.starts_with(b"# ");
    let mut lines = lines.filter(|(_, line)| !is_remark(line));
    let (mut after_vertices, mut is_last) = (None, true);
    for (at, element) in elements.iter().enumerate() {
        for done in 0..element.count {
            let (number, line) = lines.next().ok_or_else(|| element.cut_short(done))?;
            if at == vertex {
                grid.push_line(number, line, without_lists(line, element))?;
            } else if at > vertex {
                after_vertices.get_or_insert((number, line));
                is_last = false;
            }
        }
    }
    // Surplus lines are harmless, unless they show that there are more vertices than declared.
    for (number, line) in lines {
        let (first_number, first) = *after_vertices.get_or_insert((number, line));
        let numbers = words(first).all(|word| cell::number(word, b'.').is_some());
        let is_face = words(first).all(|word| cell::count(word).is_some())
            && (!is_last || words(first).next().and_then(cell::count) == Some(words(first).count() - 1));
        if numbers && !is_face && without_lists(first, &elements[vertex]).count() == grid.width {
            return Err(bad_line(first_number, first, format!("looks like a vertex, so there is {SURPLUS}")));
        }
        strays.add(number, line);
    }
    Ok(())
}

fn read_binary(mut data: &[u8], elements: &[Element], vertex: usize, grid: &mut Grid) -> Result<()> {
    // Whether the first list after the vertices names vertices, which shows that their count was right.
    let mut sound = None;
    for (at, element) in elements.iter().enumerate() {
        for done in 0..element.count {
            for property in &element.properties {
                let first = property.length.unwrap_or(property.scalar);
                let rest = data.get(first.size()..).ok_or_else(|| element.cut_short(done))?;
                let value = first.read(data);
                data = rest;
                if property.length.is_some() {
                    let size = (value as usize).saturating_mul(property.scalar.size());
                    let (items, rest) = data.split_at_checked(size).ok_or_else(|| element.cut_short(done))?;
                    if at > vertex && sound.is_none() {
                        let is_corner = |item: f64| (0.0..elements[vertex].count as f64).contains(&item);
                        sound = Some(size > 0 && property.scalar.each(items).all(is_corner));
                    }
                    data = rest;
                } else if at == vertex {
                    grid.push(value)?;
                }
            }
        }
    }
    if data.iter().any(|byte| !matches!(byte, 0 | 0x1a) && !byte.is_ascii_whitespace()) {
        let size: usize = elements[vertex].properties.iter().map(|property| property.scalar.size()).sum();
        if !sound.unwrap_or(data.len() < size) {
            return Err(Error::input(format!("there is {SURPLUS}")));
        }
        grid.notes.push(format!("ignored {} beyond the data that the header declares", counted(data.len(), "byte")));
    }
    Ok(())
}

fn scalar(name: &[u8], big_endian: bool) -> Option<Scalar> {
    let (kind, size) = match name {
        b"char" | b"int8" => (Kind::Signed, 1),
        b"uchar" | b"uint8" => (Kind::Unsigned, 1),
        b"short" | b"int16" => (Kind::Signed, 2),
        b"ushort" | b"uint16" => (Kind::Unsigned, 2),
        b"int" | b"int32" => (Kind::Signed, 4),
        b"uint" | b"uint32" => (Kind::Unsigned, 4),
        b"int64" => (Kind::Signed, 8),
        b"uint64" => (Kind::Unsigned, 8),
        b"float16" => (Kind::Float, 2),
        b"float" | b"float32" => (Kind::Float, 4),
        b"double" | b"float64" => (Kind::Float, 8),
        _ => return None,
    };
    Scalar::new(kind, size, big_endian)
}

/// The words of a line that are no part of a list.
fn without_lists<'a>(line: &'a [u8], element: &Element) -> impl Iterator<Item = &'a [u8]> {
    let (mut words, mut properties) = (words(line), element.properties.iter());
    std::iter::from_fn(move || {
        while properties.next().is_some_and(|property| property.length.is_some()) {
            if let Some(last) = cell::count(words.next()?)?.checked_sub(1) {
                words.nth(last)?;
            }
        }
        words.next()
    })
}
