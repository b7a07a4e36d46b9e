//! NumPy's `.npy` arrays, plain or structured.
//!
//! Parsed here because one path must take every element type, from a stream, within the memory allowed.

use super::dense::Shape;
use super::literal::Literal;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::FORMAT;
use crate::io::budget::Budget;
use crate::io::columns::Rule;
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::scalar::{Kind, Scalar};
use crate::io::source::Source;
use crate::io::wording::{named, shape_text, truncated};
use crate::io::{cell, encoding};

pub(in crate::io) const MAGIC: &[u8] = b"\x93NUMPY";
/// The most bytes of a header, and the most fields in it.
const MAX_HEADER: usize = 1 << 20;

pub(super) struct Header {
    /// The type of the elements, which is a code or a list of fields.
    descr: Literal,
    fortran_order: bool,
    pub(super) shape: Vec<usize>,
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
    let mut grid = match &header.descr {
        Literal::Text(code) => match Type::parse(code)? {
            Type::Number(scalar) | Type::Boolean(scalar) => {
                shape.grid(shape.read(&mut source, scalar, header.fortran_order)?, budget)
            }
            _ => return Err(unsupported(code)),
        },
        _ if !request.image => records(&mut source, &header.fields()?, shape.len(), budget)?,
        _ => return Err(header.misshapen("save one of its fields as the image")),
    };
    // Reading on also makes gzip and zip verify their checksums.
    if !source.fill(1)?.is_empty() {
        grid.notes.push("more data follows the first array, and was not read");
    }
    Ok(grid)
}

/// The elements of a one-dimensional array, as text.
pub(in crate::io) fn read_list(mut source: Source) -> Result<Vec<String>> {
    let (header, budget) = (Header::read(&mut source)?, source.budget);
    let (shape, fields) = (Shape::of(&header.shape, &Request::default())?, header.fields()?);
    let (&[(_, element)], 1) = (&fields[..], shape.rows.min(shape.columns)) else {
        return Err(header.misshapen("save one label a point"));
    };
    let mut texts = Vec::new();
    source.records(shape.len(), element.size(), |block| {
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
    pub(super) fn read(source: &mut Source) -> Result<Self> {
        let Some(rest) = source.fill(12)?.strip_prefix(MAGIC) else {
            return Err(Error::input(message!["this is not a NumPy array; save it with numpy.save, or set ", FORMAT]));
        };
        let (start, length) = match *rest {
            [1, _, a, b, ..] => (10, usize::from(u16::from_le_bytes([a, b]))),
            [2 | 3, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d]) as usize),
            _ => return Err(damaged()),
        };
        let end = start + Some(length).filter(|&length| length <= MAX_HEADER).ok_or_else(damaged)?;
        let text = source.fill(end)?.get(start..end).ok_or_else(|| truncated("it ends inside the array's header"))?;
        let header = Self::parse(&encoding::decode(text)).ok_or_else(damaged)?;
        source.consume(end);
        Ok(header)
    }

    /// Parses a dictionary like `{'descr': '<f8', 'fortran_order': False, 'shape': (12, 3), }`.
    fn parse(text: &str) -> Option<Self> {
        let dictionary = Literal::parse(text.trim_start())?;
        Some(Self {
            descr: dictionary.get("descr")?.clone(),
            fortran_order: matches!(dictionary.get("fortran_order")?, Literal::Word(word) if word == "True"),
            shape: dictionary.get("shape")?.sizes()?,
        })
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

fn flatten(descr: &Literal, name: &str, fields: &mut Vec<(String, Type)>) -> Result<()> {
    let members = match descr {
        Literal::Text(code) if fields.len() < MAX_HEADER && name.len() < 256 => {
            let in_field = |error| if name.is_empty() { error } else { named(&format!("field {name:?}"), error) };
            fields.push((name.to_owned(), Type::parse(code).map_err(in_field)?));
            return Ok(());
        }
        Literal::Items(members) if !members.is_empty() => members,
        _ => return Err(damaged()),
    };
    for member in members {
        let Literal::Items(parts) = member else { return Err(damaged()) };
        let [own, descr, shape @ ..] = &parts[..] else { return Err(damaged()) };
        // A field may have a title before its name.
        let own = if let Literal::Items(titled) = own { titled.last() } else { Some(own) };
        let Some(Literal::Text(own)) = own else { return Err(damaged()) };
        let own = if name.is_empty() { own.clone() } else { format!("{name}.{own}") };
        match shape.first().map(Literal::sizes) {
            None => flatten(descr, &own, fields)?,
            Some(Some(sizes)) if !sizes.contains(&0) => (0..sizes.into_iter().fold(1, usize::saturating_mul))
                .try_for_each(|at| flatten(descr, &format!("{own}_{at}"), fields))?,
            _ => return Err(damaged()),
        }
    }
    Ok(())
}

impl Type {
    /// Parses a code like `<f8` or `<M8[ns]`. No type has size 0.
    fn parse(code: &str) -> Result<Self> {
        let parse = || {
            let [order, kind, size @ ..] = code.split('[').next()?.as_bytes() else { return None };
            let size = cell::count(size).filter(|&size| size > 0)?;
            let scalar = |kind: Kind, size: usize| Scalar::new(kind, size, *order == b'>');
            Some(match kind {
                b'f' => Self::Number(scalar(Kind::Float, size)?),
                b'i' => Self::Number(scalar(Kind::Signed, size)?),
                b'u' => Self::Number(scalar(Kind::Unsigned, size)?),
                b'b' => Self::Boolean(scalar(Kind::Unsigned, size)?),
                b'M' | b'm' => Self::Time(scalar(Kind::Signed, size)?),
                b'S' => Self::Text(size, None),
                b'U' => Self::Text(size.checked_mul(4)?, scalar(Kind::Unsigned, 4)),
                b'V' => Self::Void(size),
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

fn unsupported(code: &str) -> Error {
    if code == "|O" {
        return Error::input(
            "it holds pickled Python objects; convert them with astype to float or str, or export CSV",
        );
    }
    Error::input(format!(
        "the array's type is {}, not a float or an integer of up to 64 bits; convert it with astype, or export CSV",
        encoding::excerpt(code.as_bytes())
    ))
}

fn damaged() -> Error {
    Error::input("the array's header is truncated, damaged or of an unknown kind; save a plain array with numpy.save")
}
