//! NumPy's `.npy` arrays, plain or structured.
//!
//! npyz reads the header. The elements are read here, so that one path streams every type within the memory allowed.

use std::panic::catch_unwind;

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, TypeStr};

use super::dense::Shape;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::FORMAT;
use crate::io::budget::Budget;
use crate::io::columns::Rule;
use crate::io::encoding;
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::scalar::{Kind, Scalar};
use crate::io::source::Source;
use crate::io::wording::{named, shape_text, truncated};

pub(in crate::io) const MAGIC: &[u8] = b"\x93NUMPY";
/// The most bytes of a header, and the most fields in it.
const MAX_HEADER: usize = 1 << 20;
/// The time that npyz takes doubles with each level of brackets.
const MAX_DEPTH: usize = 8;

pub(in crate::io) struct Header {
    descr: DType,
    fortran_order: bool,
    pub(in crate::io) shape: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Type {
    Number(Scalar),
    Boolean(Scalar),
    /// A date or a duration, as a count of some unit.
    Time(Scalar),
    /// Text of so many bytes, in characters of one byte or of this type.
    Text(usize, Option<Scalar>),
    /// So many bytes of padding or raw data.
    Void(usize),
}

pub(in crate::io) fn read(source: Source, request: &Request) -> Result<Points> {
    let budget = source.budget;
    grid(source, request, budget)?.into_points(Rule::Numbers, request)
}

pub(super) fn grid<'a>(mut source: Source, request: &Request, budget: &'a Budget) -> Result<Grid<'a>> {
    let header = Header::read(&mut source)?;
    let shape = Shape::of(&header.shape, request)?;
    let grid = match &header.descr {
        DType::Plain(code) => match Type::parse(code)? {
            Type::Number(scalar) | Type::Boolean(scalar) => {
                shape.grid(shape.read(&mut source, scalar, header.fortran_order)?, budget)
            }
            _ => return Err(unsupported(code)),
        },
        _ if !shape.is_image => records(&mut source, &header.fields()?, shape.len(), budget)?,
        _ => return Err(header.misshapen("save one of its fields as the image")),
    };
    // Reading on also makes gzip and zip verify their checksums.
    if source.fill(MAGIC.len())?.starts_with(MAGIC) {
        return Err(Error::input("several arrays follow one another; join them, or save them with numpy.savez"));
    }
    Ok(grid)
}

/// The elements of a one-dimensional array, as text.
pub(in crate::io) fn read_list(mut source: Source) -> Result<Vec<String>> {
    let (header, budget) = (Header::read(&mut source)?, source.budget);
    let (shape, fields) = (&header.shape, header.fields()?);
    let (&[(_, element)], 0 | 1) = (&fields[..], shape.iter().filter(|&&size| size != 1).count()) else {
        return Err(header.misshapen("save one label a point"));
    };
    let mut texts = Vec::new();
    source.records(shape.iter().product(), element.size(), |block| {
        block.chunks_exact(element.size()).map(|bytes| element.text(bytes)).try_for_each(|text| {
            budget.charge_text(&text)?;
            budget.push(&mut texts, text)
        })
    })?;
    Ok(texts)
}

fn records<'a>(source: &mut Source, fields: &[(String, Type)], count: usize, budget: &'a Budget) -> Result<Grid<'a>> {
    let columns = || fields.iter().filter(|(_, field)| !matches!(field, Type::Void(_)));
    let mut grid = Grid::named(columns().map(|(name, _)| name.clone()).collect(), budget);
    for (at, (_, field)) in columns().enumerate() {
        match field {
            Type::Time(_) => grid.declared.insert(at, "times"),
            Type::Boolean(_) => grid.declared.insert(at, "true or false"),
            _ => None,
        };
    }
    let size = fields.iter().fold(0, |size: usize, (_, field)| size.saturating_add(field.size()));
    source.records(count, size, |mut block| {
        for (_, field) in fields.iter().cycle().take(block.len() / size * fields.len()) {
            match *field {
                Type::Number(scalar) | Type::Boolean(scalar) => grid.push(scalar.read(block))?,
                // The least integer stands for "not a time".
                Type::Time(scalar) => {
                    grid.push(Some(scalar.read(block)).filter(|&time| time > i64::MIN as f64).unwrap_or(f64::NAN))?
                }
                Type::Text(size, _) => grid.push_text(field.text(&block[..size]))?,
                Type::Void(_) => {}
            }
            block = &block[field.size()..];
        }
        Ok(())
    })?;
    Ok(grid)
}

impl Header {
    /// Leaves the source at the first element.
    pub(in crate::io) fn read(source: &mut Source) -> Result<Self> {
        let Some(rest) = source.fill(12)?.strip_prefix(MAGIC) else {
            return Err(Error::input(message!["this is not a NumPy array; save it with numpy.save, or set ", FORMAT]));
        };
        // npyz would allocate whatever length the file claims.
        let end = match *rest {
            [1, _, a, b, ..] => 10 + usize::from(u16::from_le_bytes([a, b])),
            [_, _, a, b, c, d, ..] if u32::from_le_bytes([a, b, c, d]) as usize <= MAX_HEADER => {
                12 + u32::from_le_bytes([a, b, c, d]) as usize
            }
            _ => return Err(damaged()),
        };
        let bytes = source.fill(end)?.get(..end).ok_or_else(|| truncated("it ends inside the array's header"))?;
        let depth = |depth: usize, byte: &u8| match byte {
            b'(' | b'[' | b'{' => Some(depth + 1).filter(|&depth| depth <= MAX_DEPTH),
            b')' | b']' | b'}' => Some(depth.saturating_sub(1)),
            _ => Some(depth),
        };
        bytes.iter().try_fold(0, depth).ok_or_else(damaged)?;
        // Python 2 wrote sizes as `3L`, which npyz does not know.
        let is_suffix = |at: usize| at > 12 && matches!(bytes[at - 1..], [b'0'..=b'9', b'L', b',' | b')', ..]);
        let bytes: Vec<u8> = (0..end).map(|at| if is_suffix(at) { b' ' } else { bytes[at] }).collect();
        // Its product of the sizes may overflow.
        let header = catch_unwind(|| NpyHeader::from_reader(&bytes[..]).ok()).ok().flatten().ok_or_else(damaged)?;
        source.consume(end);
        let shape = header.shape().iter().map(|&size| size as usize).collect();
        Ok(Self { descr: header.dtype(), fortran_order: header.order() == Order::Fortran, shape })
    }

    /// The type of the elements, if each is one number.
    pub(super) fn scalar(&self) -> Option<Scalar> {
        let DType::Plain(code) = &self.descr else { return None };
        if let Ok(Type::Number(scalar) | Type::Boolean(scalar)) = Type::parse(code) { Some(scalar) } else { None }
    }

    /// How many numbers an element holds.
    pub(super) fn numbers(&self) -> usize {
        let is_number = |(_, field): &&(String, Type)| matches!(field, Type::Number(_) | Type::Boolean(_));
        self.fields().map_or(0, |fields| fields.iter().filter(is_number).count())
    }

    /// The fields in order, at least one. Those of nested records are named `a.b`, and those of arrays `a_0`.
    fn fields(&self) -> Result<Vec<(String, Type)>> {
        let mut fields = Vec::new();
        flatten(&self.descr, "", &mut fields)?;
        Ok(fields)
    }

    fn misshapen(&self, fix: &str) -> Error {
        Error::input(format!("the array has shape {}; {fix}", shape_text(&self.shape)))
    }
}

fn flatten(descr: &DType, name: &str, fields: &mut Vec<(String, Type)>) -> Result<()> {
    match descr {
        DType::Plain(code) if fields.len() < MAX_HEADER && name.len() < 256 => {
            let in_field = |error| if name.is_empty() { error } else { named(&format!("field {name:?}"), error) };
            fields.push((name.to_owned(), Type::parse(code).map_err(in_field)?));
            Ok(())
        }
        DType::Array(count @ 1.., element) => {
            let (mut count, mut element) = (*count, element);
            while let DType::Array(more @ 1.., inner) = &**element {
                (count, element) = (count.saturating_mul(*more), inner);
            }
            (0..count).try_for_each(|at| flatten(element, &format!("{name}_{at}"), fields))
        }
        DType::Record(members) if !members.is_empty() => members.iter().try_for_each(|member| {
            let own = if name.is_empty() { member.name.clone() } else { format!("{name}.{}", member.name) };
            flatten(&member.dtype, &own, fields)
        }),
        _ => Err(damaged()),
    }
}

impl Type {
    /// No type has size 0.
    fn parse(code: &TypeStr) -> Result<Self> {
        let parse = || {
            let size = code.num_bytes().filter(|&size| size > 0)?;
            let scalar = |kind: Kind, size: usize| Scalar::new(kind, size, code.endianness() == Endianness::Big);
            Some(match code.type_char() {
                TypeChar::Float => Self::Number(scalar(Kind::Float, size)?),
                TypeChar::Int => Self::Number(scalar(Kind::Signed, size)?),
                TypeChar::Uint => Self::Number(scalar(Kind::Unsigned, size)?),
                TypeChar::Bool => Self::Boolean(scalar(Kind::Unsigned, size)?),
                TypeChar::DateTime | TypeChar::TimeDelta => Self::Time(scalar(Kind::Signed, size)?),
                TypeChar::ByteStr => Self::Text(size, None),
                TypeChar::UnicodeStr => Self::Text(size, scalar(Kind::Unsigned, 4)),
                TypeChar::RawData => Self::Void(size),
                _ => return None,
            })
        };
        parse().ok_or_else(|| unsupported(code))
    }

    fn size(self) -> usize {
        match self {
            Self::Number(scalar) | Self::Boolean(scalar) | Self::Time(scalar) => scalar.size(),
            Self::Text(size, _) | Self::Void(size) => size,
        }
    }

    fn text(self, bytes: &[u8]) -> String {
        let character = |point: f64| char::from_u32(point as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
        let text: String = match self {
            Self::Number(scalar) | Self::Boolean(scalar) | Self::Time(scalar) => scalar.read(bytes).to_string(),
            Self::Text(_, Some(unit)) => unit.each(bytes).map(character).collect(),
            Self::Text(_, None) | Self::Void(_) => encoding::decode(bytes).into_owned(),
        };
        text.trim_end_matches('\0').to_owned()
    }
}

fn unsupported(code: &TypeStr) -> Error {
    if code.uses_pickled_array() {
        return Error::input(
            "it holds pickled Python objects; convert them with astype to float or str, or export CSV",
        );
    }
    Error::input(format!(
        "the array's type is {}, not a float or an integer of up to 64 bits; convert it with astype, or export CSV",
        encoding::excerpt(code.to_string().as_bytes())
    ))
}

fn damaged() -> Error {
    Error::input("the array's header is truncated, damaged or of an unknown kind; save a plain array with numpy.save")
}
