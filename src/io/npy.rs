//! NumPy's `.npy` arrays.
//!
//! Parsed here because one path must take every element type, and allocate by the bytes present, not the shape.

use super::grid::Grid;
use super::points::{self, Points};
use super::scalar::{Kind, Scalar};
use super::source::{Source, truncated};
use super::{Reader, cell, encoding};
use crate::cloud::check_size;
use crate::error::{Error, Result};
use crate::message::message;
use crate::options::reading::FORMAT;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
const BLOCK: usize = 1 << 18;

pub(super) struct Header {
    /// The name and type code of each field. A plain array has one field, with no name.
    fields: Vec<(String, String)>,
    fortran_order: bool,
    pub(super) shape: Vec<usize>,
}

pub(super) fn read(mut source: Source, options: &Reader) -> Result<Points> {
    let header = Header::read(&mut source)?;
    let (rows, columns) = header.table_shape()?;
    let names: Vec<String> =
        header.fields.iter().map(|(name, _)| name.clone()).filter(|name| !name.is_empty()).collect();
    let width = columns * header.fields.len();
    check_size(rows, options.columns.as_ref().map_or(width, Vec::len))?;
    let mut values = header.numbers(&mut source, rows.saturating_mul(columns))?;
    if header.fortran_order && columns > 1 {
        values = (0..values.len()).map(|at| values[at % columns * rows + at / columns]).collect();
    }
    // Reading on also makes gzip and zip verify their checksums.
    let more = !source.fill(1)?.is_empty();
    let mut points = Grid::new(values, width, names).into_points(0..width, options)?;
    points.notes.extend(more.then(|| "more data follows the first array, and was not read".to_owned()));
    Ok(points)
}

/// The elements of a one-dimensional array, as text.
pub(super) fn read_list(mut source: Source) -> Result<Vec<String>> {
    let header = Header::read(&mut source)?;
    let ([(_, code)], (count, 1) | (1, count)) = (&header.fields[..], header.table_shape()?) else {
        return Err(Error::input(format!("the array has shape {}; save one label a point", header.shape_text())));
    };
    let (unit, length) = match code.as_bytes() {
        [_, b'U', length @ ..] => (4, cell::count(length)),
        [_, b'S', length @ ..] => (1, cell::count(length)),
        _ => return Ok(header.numbers(&mut source, count)?.iter().map(f64::to_string).collect()),
    };
    let size = length.and_then(|length| length.checked_mul(unit)).filter(|&size| size > 0).ok_or_else(damaged)?;
    let character = |bytes: &[u8; 4]| {
        let point = if code.starts_with('>') { u32::from_be_bytes(*bytes) } else { u32::from_le_bytes(*bytes) };
        char::from_u32(point).unwrap_or(char::REPLACEMENT_CHARACTER)
    };
    let mut texts = Vec::new();
    each_block(&mut source, count, size, |block| {
        for bytes in block.chunks_exact(size) {
            let text = match unit {
                1 => encoding::decode(bytes).into_owned(),
                _ => bytes.as_chunks().0.iter().map(character).collect(),
            };
            texts.push(text.trim_end_matches('\0').to_owned());
        }
    })?;
    Ok(texts)
}

impl Header {
    pub(super) fn read(source: &mut Source) -> Result<Self> {
        let Some(rest) = source.fill(12)?.strip_prefix(MAGIC) else {
            return Err(Error::input(message!["this is not a NumPy array; save it with numpy.save, or set ", FORMAT]));
        };
        let (start, length) = match *rest {
            [1, _, a, b, ..] => (10, usize::from(u16::from_le_bytes([a, b]))),
            [2 | 3, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d]) as usize),
            _ => return Err(damaged()),
        };
        let end = length.saturating_add(start);
        let text = source.fill(end)?.get(start..end).ok_or_else(|| truncated("it ends inside the array's header"))?;
        let header = Self::parse(&encoding::decode(text).replace('"', "'")).ok_or_else(damaged)?;
        source.consume(end);
        Ok(header)
    }

    /// Parses a Python literal like `{'descr': '<f8', 'fortran_order': False, 'shape': (12, 3), }`.
    fn parse(text: &str) -> Option<Self> {
        let value = |key: &str| Some(text.split_once(key)?.1.trim_start());
        let descr = value("'descr':")?;
        let fields = match descr.strip_prefix('[') {
            None => vec![(String::new(), descr.split('\'').nth(1)?.to_owned())],
            Some(list) => {
                let parts: Vec<&str> = list.split_once(")]")?.0.split('\'').collect();
                let field = |part: &[&str]| match *part {
                    [name, _, code, after] if !name.is_empty() => {
                        // A field that is itself an array has its shape after its type.
                        let nested = after.contains(|c: char| c.is_ascii_digit());
                        Some((name.to_owned(), if nested { format!("{code} array") } else { code.to_owned() }))
                    }
                    _ => None,
                };
                parts[1..].chunks(4).map(field).collect::<Option<Vec<_>>>().filter(|fields| !fields.is_empty())?
            }
        };
        let fortran_order = value("'fortran_order':")?.starts_with("True");
        let sizes = value("'shape':")?.strip_prefix('(')?.split_once(')')?.0.split(',');
        let sizes = sizes.map(|size| size.trim().trim_end_matches('L')).filter(|size| !size.is_empty());
        let shape = sizes.map(|size| size.parse().ok()).collect::<Option<_>>()?;
        Some(Self { fields, fortran_order, shape })
    }

    /// Whether this is a matrix of numbers with more than one column.
    pub(super) fn is_matrix(&self) -> bool {
        self.table_shape().is_ok_and(|(_, columns)| columns * self.fields.len() > 1) && self.scalars().is_ok()
    }

    pub(super) fn shape_text(&self) -> String {
        format!("({})", points::list(self.shape.iter().map(usize::to_string)))
    }

    fn table_shape(&self) -> Result<(usize, usize)> {
        let plain = matches!(&self.fields[..], [(name, _)] if name.is_empty());
        match self.shape[..] {
            _ if self.shape.contains(&0) => Err(points::no_points()),
            [rows] | [rows, 1] => Ok((rows, 1)),
            [rows, columns] | [1, rows, columns] | [rows, 1, columns] if plain => Ok((rows, columns)),
            _ => Err(Error::input(format!(
                "the array has shape {}; reshape it to (points, coordinates) and save it again",
                self.shape_text()
            ))),
        }
    }

    fn scalars(&self) -> Result<Vec<Scalar>> {
        let scalar = |code: &str| {
            let [order, kind, size @ ..] = code.as_bytes() else { return None };
            let kind = match kind {
                b'f' => Kind::Float,
                b'i' => Kind::Signed,
                b'u' | b'b' => Kind::Unsigned,
                _ => return None,
            };
            Scalar::new(kind, cell::count(size)?, *order == b'>')
        };
        let unsupported = |code: &str| {
            Error::input(format!(
                "the array's type is {}, not a float or an integer of up to 64 bits; convert it with astype, \
                 or export CSV",
                encoding::excerpt(code.as_bytes())
            ))
        };
        self.fields.iter().map(|(_, code)| scalar(code).ok_or_else(|| unsupported(code))).collect()
    }

    fn numbers(&self, source: &mut Source, count: usize) -> Result<Vec<f64>> {
        let scalars = self.scalars()?;
        let size = scalars.iter().map(|scalar| scalar.size()).sum();
        let mut values = Vec::new();
        each_block(source, count, size, |mut block| {
            let fields = block.len() / size * scalars.len();
            values.extend(scalars.iter().cycle().take(fields).map(|scalar| {
                let value = scalar.read(block);
                block = &block[scalar.size()..];
                value
            }));
        })?;
        Ok(values)
    }
}

/// Passes `count` elements of `size` bytes to `take`, a whole number of them at a time.
fn each_block(source: &mut Source, count: usize, size: usize, mut take: impl FnMut(&[u8])) -> Result<()> {
    let mut done = 0;
    while done < count {
        let bytes = source.fill(BLOCK.max(size))?;
        let ready = (bytes.len() / size).min(count - done);
        if ready == 0 {
            return Err(truncated(format!("it holds {done} of the array's {count} elements")));
        }
        take(&bytes[..ready * size]);
        source.consume(ready * size);
        done += ready;
    }
    Ok(())
}

fn damaged() -> Error {
    Error::input("the array's header is truncated, damaged or of an unknown kind; save a plain array with numpy.save")
}
