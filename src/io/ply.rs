//! The vertices of PLY files, text or binary.
//!
//! Parsed here so that messages give lines, and faces are checked for truncation without being stored.

use super::encoding::{self, Lines, excerpt, words};
use super::grid::Grid;
use super::points::{self, Points};
use super::scalar::{Kind, Scalar};
use super::source::truncated;
use super::{Reader, cell};
use crate::error::{Error, Result};
use crate::message::message;
use crate::options::reading::{COLUMNS, FORMAT};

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

pub(super) fn read(bytes: &[u8], options: &Reader) -> Result<Points> {
    let mut lines = encoding::lines(bytes);
    let (binary, elements) = read_header(&mut lines)?;
    let vertex = elements.iter().position(|element| element.name == "vertex").ok_or_else(points::no_points)?;
    let scalars = elements[vertex].properties.iter().filter(|property| property.length.is_none());
    let names: Vec<String> = scalars.map(|property| property.name.clone()).collect();
    let axis = |axis: &&str| names.iter().position(|name| name.eq_ignore_ascii_case(axis));
    let axes: Vec<usize> = ["x", "y", "z"].iter().filter_map(axis).collect();
    if axes.is_empty() && options.columns.is_none() {
        let names = points::quoted(&names);
        return Err(Error::input(message!["the vertices have no x, y or z; choose among [{names}] with ", COLUMNS]));
    }
    let mut grid = Grid::new(Vec::new(), names.len(), names);
    let mut data = lines.rest;
    let mut lines = lines.filter(|(_, line)| !line.is_empty());
    // An element without properties takes no room, so nothing would bound a loop over its count.
    for (at, element) in elements.iter().enumerate().filter(|(_, element)| !element.properties.is_empty()) {
        for done in 0..element.count {
            let cut = || truncated(format!("it holds {done} of {} {:?} elements", element.count, element.name));
            if binary {
                data = read_binary(data, element, (at == vertex).then_some(&mut grid.values)).ok_or_else(cut)?;
            } else {
                let (number, line) = lines.next().ok_or_else(cut)?;
                if at == vertex {
                    grid.push(number, without_lists(line, element))?;
                }
            }
        }
    }
    let more = if binary { !data.trim_ascii().is_empty() } else { lines.next().is_some() };
    if more {
        return Err(Error::input("there is more data than the header declares; correct its counts, or export again"));
    }
    grid.into_points(axes.into_iter(), options)
}

/// Whether the data is binary, and its elements.
fn read_header(lines: &mut Lines) -> Result<(bool, Vec<Element>)> {
    if !lines.next().is_some_and(|(_, line)| line.eq_ignore_ascii_case(b"ply")) {
        return Err(Error::input(message!["line 1 is not \"ply\", so this is not a PLY file; set ", FORMAT]));
    }
    let (mut binary, mut big_endian, mut elements) = (false, false, Vec::<Element>::new());
    loop {
        let (number, line) = lines.next().ok_or_else(|| truncated("the header has no end_header"))?;
        let bad = || Error::input(format!("line {number}: {} is not a PLY header line; correct it", excerpt(line)));
        let scalar = |name: &[u8]| scalar(name, big_endian).ok_or_else(bad);
        let (name, scalar, length) = match words(line).collect::<Vec<_>>()[..] {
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
            [b"property", b"list", length, item, name] => (name, scalar(item)?, Some(scalar(length)?)),
            [b"property", item, name] => (name, scalar(item)?, None),
            _ => return Err(bad()),
        };
        let name = encoding::decode(name).into_owned();
        elements.last_mut().ok_or_else(bad)?.properties.push(Property { name, scalar, length });
    }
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

/// Reads one element, and returns what follows it.
fn read_binary<'a>(mut data: &'a [u8], element: &Element, mut values: Option<&mut Vec<f64>>) -> Option<&'a [u8]> {
    for property in &element.properties {
        let first = property.length.unwrap_or(property.scalar);
        let rest = data.get(first.size()..)?;
        let value = first.read(data);
        data = rest;
        if property.length.is_some() {
            data = data.get((value as usize).checked_mul(property.scalar.size())?..)?;
        } else if let Some(values) = &mut values {
            values.push(value);
        }
    }
    Some(data)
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
