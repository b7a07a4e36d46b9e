//! The Point Cloud Library's files: `ascii`, `binary` and `binary_compressed`.

use crate::base::error::{Error, Result};
use crate::base::text::counted;
use crate::io::budget::Budget;
use crate::io::cell;
use crate::io::columns::{Rule, named_axes};
use crate::io::encoding::{self, Lines, decode, statements, words};
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::scalar::{Kind, Scalar};
use crate::io::wording::{self, bad_line, truncated};

/// The name of a field that only aligns the others.
const PADDING: &str = "_";
const MAX_FIELDS: usize = 4096;

struct Field {
    name: String,
    scalar: Scalar,
    count: usize,
}

impl Field {
    fn size(&self) -> usize {
        self.count * self.scalar.size()
    }

    fn columns(&self) -> impl Iterator<Item = String> {
        let name = |at: usize| if self.count == 1 { self.name.clone() } else { format!("{}_{at}", self.name) };
        (0..self.count).filter(|_| self.name != PADDING).map(name)
    }
}

struct Header<'a> {
    fields: Vec<Field>,
    points: usize,
    /// Whether the points are the pixels of a depth image, with NaN where there was no return.
    organised: bool,
    encoding: &'a [u8],
}

pub(in crate::io) fn is_pcd(head: &[u8]) -> bool {
    let has = |key: &[u8]| statements(head).take(10).any(|(_, line)| words(line).next() == Some(key));
    has(b"FIELDS") && has(b"SIZE") && has(b"TYPE")
}

pub(in crate::io) fn read(bytes: &[u8], request: &Request, budget: &Budget) -> Result<Points> {
    let mut lines = encoding::lines(bytes);
    let Header { fields, points, organised, encoding } = read_header(&mut lines)?;
    let size: usize = fields.iter().map(Field::size).sum();
    budget.foresee(64.0 * size as f64)?;
    let mut grid = Grid::named(fields.iter().flat_map(Field::columns).collect(), budget);
    let total = points.saturating_mul(size);
    match encoding {
        b"ascii" => read_text(lines, &fields, points, &mut grid)?,
        b"binary" if lines.rest.len() < total => {
            return Err(truncated(format!("it holds {} of {points} points", lines.rest.len() / size)));
        }
        b"binary" => read_binary(&fields, points, &mut grid, |point, start, _| &lines.rest[point * size + start..])?,
        b"binary_compressed" => {
            // Each field of all the points comes before the next field.
            let data = unpack(lines.rest, total, budget)?;
            read_binary(&fields, points, &mut grid, |point, start, size| &data[start * points + point * size..])?;
        }
        _ => return Err(damaged("DATA is not ascii, binary or binary_compressed")),
    }
    let axes = named_axes(&grid.names);
    let rule = if axes.is_empty() { Rule::Numbers } else { Rule::Given(axes) };
    grid.into_points(rule, &Request { skip_invalid: request.skip_invalid || organised, ..request.clone() })
}

fn read_header<'a>(lines: &mut Lines<'a>) -> Result<Header<'a>> {
    let mut entries = Vec::new();
    while entries.last().is_none_or(|&(key, _)| key != b"DATA") {
        let (_, line) =
            lines.next().filter(|_| entries.len() < 100).ok_or_else(|| damaged("its header has no DATA"))?;
        entries.extend(words(line).next().filter(|key| key[0] != b'#').map(|key| (key, &line[key.len()..])));
    }
    let values = |key: &[u8]| -> Vec<&'a [u8]> {
        entries
            .iter()
            .find(|(own, _)| *own == key)
            .into_iter()
            .flat_map(|(_, rest)| words(rest))
            .take(MAX_FIELDS)
            .collect()
    };
    let number = |key: &[u8]| cell::count(values(key).first()?);
    let (names, sizes, types, counts) = (values(b"FIELDS"), values(b"SIZE"), values(b"TYPE"), values(b"COUNT"));
    let field = |at: usize| {
        let name = decode(names[at]).into_owned();
        let kind = match *types.get(at)? {
            // A colour's bytes are packed into a word that is declared a float.
            _ if name == "rgb" || name == "rgba" => Kind::Unsigned,
            b"F" => Kind::Float,
            b"I" => Kind::Signed,
            b"U" => Kind::Unsigned,
            _ => return None,
        };
        let count = counts.get(at).map_or(Some(1), |count| cell::count(count)).filter(|&count| count < 1 << 16)?;
        Some(Field { name, scalar: Scalar::new(kind, cell::count(sizes.get(at)?)?, false)?, count })
    };
    let fields: Option<Vec<Field>> = (0..names.len()).map(field).collect();
    let height = number(b"HEIGHT").unwrap_or(1);
    Ok(Header {
        fields: fields
            .filter(|fields| fields.iter().flat_map(Field::columns).next().is_some())
            .ok_or_else(|| damaged("its FIELDS, SIZE, TYPE and COUNT disagree"))?,
        points: number(b"POINTS")
            .or_else(|| number(b"WIDTH")?.checked_mul(height))
            .ok_or_else(|| damaged("it has no POINTS"))?,
        organised: height > 1,
        encoding: values(b"DATA").first().copied().unwrap_or_default(),
    })
}

fn read_text(lines: Lines, fields: &[Field], points: usize, grid: &mut Grid) -> Result<()> {
    let is_data = || fields.iter().flat_map(|field| std::iter::repeat_n(field.name != PADDING, field.count));
    let mut lines = lines.filter(|(_, line)| !line.is_empty());
    for done in 0..points {
        let (number, line) = lines.next().ok_or_else(|| truncated(format!("it holds {done} of {points} points")))?;
        // Only some writers give the padding values in text.
        let padded = words(line).count() == is_data().count();
        let mut is_data = is_data();
        grid.push_line(number, line, words(line).filter(|_| !padded || is_data.next() == Some(true)))?;
    }
    lines.next().map_or(Ok(()), |(number, line)| {
        Err(bad_line(number, line, format!("is beyond the {} declared; correct POINTS", counted(points, "point"))))
    })
}

/// `locate` gives the bytes of a point's field, from where that field starts in a record and its size.
fn read_binary<'a>(
    fields: &[Field],
    points: usize,
    grid: &mut Grid,
    locate: impl Fn(usize, usize, usize) -> &'a [u8],
) -> Result<()> {
    for point in 0..points {
        let mut start = 0;
        for field in fields {
            if field.name != PADDING {
                field
                    .scalar
                    .each(locate(point, start, field.size()))
                    .take(field.count)
                    .try_for_each(|value| grid.push(value))?;
            }
            start += field.size();
        }
    }
    Ok(())
}

/// The `total` bytes that follow their packed and unpacked sizes, compressed with LZF.
fn unpack(data: &[u8], total: usize, budget: &Budget) -> Result<Vec<u8>> {
    let size = |at: usize| Some(u32::from_le_bytes(*data.get(at..)?.first_chunk()?) as usize);
    let packed =
        size(0).and_then(|size| data.get(8..8 + size)).ok_or_else(|| truncated("it ends inside the points"))?;
    // Three bytes of LZF give at most 264.
    if size(4) != Some(total) || total / 88 > packed.len() {
        return Err(damaged("its size disagrees with POINTS"));
    }
    let mut bytes = budget.room(total)?;
    lzf(packed, total, &mut bytes).filter(|()| bytes.len() == total).ok_or_else(|| damaged("it cannot be unpacked"))?;
    Ok(bytes)
}

/// Each control byte starts a run of literal bytes, or a copy of earlier ones that may overlap its own output.
fn lzf(mut packed: &[u8], total: usize, bytes: &mut Vec<u8>) -> Option<()> {
    while let Some(&control) = packed.split_off_first() {
        let (mut length, low) = (usize::from(control >> 5), usize::from(control & 31));
        if length == 0 {
            bytes.extend(packed.split_off(..=low).filter(|run| bytes.len() + run.len() <= total)?);
            continue;
        }
        if length == 7 {
            length += usize::from(*packed.split_off_first()?);
        }
        let start = bytes.len().checked_sub((low << 8) + usize::from(*packed.split_off_first()?) + 1)?;
        if bytes.len() + length + 2 > total {
            return None;
        }
        (start..start + length + 2).for_each(|at| bytes.push(bytes[at]));
    }
    Some(())
}

fn damaged(detail: &str) -> Error {
    wording::damaged("PCD file", detail)
}
