//! MATLAB's files of versions 4 to 7: their real, full matrices, also as fields of structures.
//!
//! Parsed here because the matfile crate unpacks every variable without a bound, and knows neither structures nor
//! version 4.

use std::ops::Range;

use flate2::bufread::ZlibDecoder;

use super::archive::{self, Entry};
use super::dense::Shape;
use super::octave;
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::encoding::decode;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::scalar::{Kind, Scalar};
use crate::io::source::Source;
use crate::io::wording;

const HEADER: usize = 128;
const MATRIX: usize = 14;
const COMPRESSED: usize = 15;
const STRUCTURE: usize = 2;
const SPARSE: usize = 5;
/// The classes of full matrices, from `double` to `uint64`.
const NUMERIC: Range<usize> = 6..16;
/// The class of tables, strings and other objects, which have no dimensions.
const OPAQUE: usize = 17;
const COMPLEX: usize = 0x800;
const MAX_DEPTH: usize = 8;
pub(super) const MAX_VARIABLES: usize = 10_000;

/// The bytes of one variable at the top of the file.
#[derive(Clone, Copy)]
struct Stream<'a> {
    bytes: &'a [u8],
    compressed: bool,
}

impl<'a> Stream<'a> {
    fn open(self, budget: &'a Budget) -> Source<'a> {
        if self.compressed {
            Source::raw(ZlibDecoder::new(self.bytes), budget)
        } else {
            Source::raw(self.bytes, budget)
        }
    }
}

/// Where a matrix's numbers are.
struct Data<'a> {
    stream: Stream<'a>,
    position: usize,
    scalar: Scalar,
}

#[derive(Default)]
struct Catalogue<'a> {
    entries: Vec<Entry>,
    data: Vec<Option<Data<'a>>>,
}

pub(in crate::io) fn is_version_4(head: &[u8]) -> bool {
    version_4_header(head).is_some()
}

pub(in crate::io) fn read(bytes: &[u8], request: &Request, budget: &Budget) -> Result<Points> {
    if octave::is_octave(bytes) {
        return octave::read(bytes, request, budget);
    }
    let catalogue = if is_version_4(bytes) { version_4(bytes)? } else { version_5(bytes, budget)? };
    let Catalogue { entries, data } = catalogue;
    if entries.is_empty() {
        return Err(wording::no_points());
    }
    let load = |at: usize| {
        let Data { stream, position, scalar } = data[at].as_ref().ok_or_else(|| {
            Error::input("it is no full matrix of real numbers; convert it with full, table2array or cell2mat")
        })?;
        let mut source = stream.open(budget);
        skip(&mut source, *position)?;
        let shape = Shape::of(&entries[at].shape, request)?;
        let values = shape.read(&mut source, *scalar, true)?;
        // Reading on makes zlib verify its checksum.
        source.fill(8)?;
        Ok(shape.grid(values, budget))
    };
    archive::read(&entries, load, request, budget)
}

impl<'a> Catalogue<'a> {
    fn add(&mut self, name: String, mut shape: Vec<usize>, data: Option<Data<'a>>, is_sparse: bool) -> Result<()> {
        // MATLAB has no vectors, only matrices of one row or column.
        if let [1, length] | [length, 1] = shape[..] {
            shape = vec![length];
        }
        self.entries.push(Entry { name, shape, numbers: usize::from(data.is_some()), is_sparse });
        self.data.push(data);
        if self.entries.len() > MAX_VARIABLES {
            return Err(Error::limit(format!("there are over {MAX_VARIABLES} variables; save the points alone")));
        }
        Ok(())
    }
}

fn word(bytes: &[u8], big_endian: bool) -> Option<usize> {
    let bytes = *bytes.first_chunk()?;
    Some(if big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) } as usize)
}

/// The header of a variable of version 4.
struct Variable {
    name: String,
    shape: [usize; 2],
    /// The type of its numbers, if it is a full real matrix.
    scalar: Option<Scalar>,
    is_sparse: bool,
    numbers: Range<usize>,
}

fn version_4_header(bytes: &[u8]) -> Option<Variable> {
    let big_endian = word(bytes, false)? >= 1000;
    let field = |at: usize| word(bytes.get(4 * at..)?, big_endian);
    let (code, rows, columns, complex, length) = (field(0)?, field(1)?, field(2)?, field(3)?, field(4)?);
    let types = [
        (Kind::Float, 8),
        (Kind::Float, 4),
        (Kind::Signed, 4),
        (Kind::Signed, 2),
        (Kind::Unsigned, 2),
        (Kind::Unsigned, 1),
    ];
    let &(kind, size) = types.get(code.checked_sub(1000 * usize::from(big_endian))? / 10)?;
    let name = bytes.get(20..20 + length)?.strip_suffix(b"\0")?;
    let is_name = name.first()?.is_ascii_alphabetic() && name.iter().all(u8::is_ascii_graphic);
    let end = rows.checked_mul(columns)?.checked_mul(size * (1 + complex))?.checked_add(20 + length)?;
    let scalar = Scalar::new(kind, size, big_endian).filter(|_| code % 10 == 0 && complex == 0);
    (is_name && complex <= 1).then(|| Variable {
        name: decode(name).into_owned(),
        shape: [rows, columns],
        scalar,
        is_sparse: code % 10 == 2,
        numbers: 20 + length..end,
    })
}

fn version_4(mut bytes: &[u8]) -> Result<Catalogue<'_>> {
    let mut catalogue = Catalogue::default();
    while !bytes.is_empty() {
        let Variable { name, shape, scalar, is_sparse, numbers } = version_4_header(bytes).ok_or_else(damaged)?;
        let stream = Stream { bytes: bytes.get(numbers.clone()).ok_or_else(damaged)?, compressed: false };
        catalogue.add(name, shape.to_vec(), scalar.map(|scalar| Data { stream, position: 0, scalar }), is_sparse)?;
        bytes = &bytes[numbers.end..];
    }
    Ok(catalogue)
}

fn version_5<'a>(bytes: &'a [u8], budget: &'a Budget) -> Result<Catalogue<'a>> {
    let big_endian = match bytes.get(HEADER - 4..HEADER) {
        Some(b"\0\x01IM") => false,
        Some(b"\x01\0MI") => true,
        _ => return Err(damaged()),
    };
    let (mut catalogue, mut rest) = (Catalogue::default(), &bytes[HEADER..]);
    while !rest.is_empty() {
        let size = rest.get(4..).and_then(|size| word(size, big_endian)).ok_or_else(damaged)?;
        let (element, after) = rest.split_at_checked(8 + size).ok_or_else(damaged)?;
        let compressed = word(element, big_endian) == Some(COMPRESSED);
        let stream = Stream { bytes: if compressed { &element[8..] } else { element }, compressed };
        Elements { source: stream.open(budget), stream, big_endian }.variable(None, 0, &mut catalogue)?;
        rest = after;
    }
    Ok(catalogue)
}

/// The tagged elements of one variable, in turn.
struct Elements<'a> {
    source: Source<'a>,
    stream: Stream<'a>,
    big_endian: bool,
}

impl<'a> Elements<'a> {
    fn word(&mut self) -> Result<usize> {
        let value = word(self.source.fill(4)?, self.big_endian).ok_or_else(damaged)?;
        self.source.consume(4);
        Ok(value)
    }

    /// The next element's type and size. Up to four bytes of data share a word of the tag.
    fn tag(&mut self) -> Result<(usize, usize)> {
        let first = self.word()?;
        Ok(if first >> 16 == 0 { (first, self.word()?) } else { (first & 0xffff, first >> 16) })
    }

    /// The next element's data. Elements start at multiples of eight.
    fn bytes(&mut self) -> Result<Vec<u8>> {
        let size = Some(self.tag()?.1).filter(|&size| size < 1 << 20).ok_or_else(damaged)?;
        let bytes = self.source.fill(size)?.get(..size).ok_or_else(damaged)?.to_vec();
        self.skip_to((self.source.position() + size).next_multiple_of(8))?;
        Ok(bytes)
    }

    fn words(&mut self) -> Result<Vec<usize>> {
        Ok(self.bytes()?.chunks(4).filter_map(|bytes| word(bytes, self.big_endian)).collect())
    }

    fn skip_to(&mut self, position: usize) -> Result<()> {
        let count = position.checked_sub(self.source.position()).ok_or_else(damaged)?;
        skip(&mut self.source, count)
    }

    /// Lists a variable, or the field with this `path`. Returns where it ends, which it may not have read up to.
    fn variable(&mut self, path: Option<String>, depth: usize, catalogue: &mut Catalogue<'a>) -> Result<usize> {
        let (MATRIX, size) = self.tag()? else { return Err(damaged()) };
        let end = self.source.position() + size;
        if size == 0 {
            return Ok(end);
        }
        let flags = *self.words()?.first().ok_or_else(damaged)?;
        let class = flags & 0xff;
        let shape = if class == OPAQUE { Vec::new() } else { self.words()? };
        let own = decode(&self.bytes()?).into_owned();
        let name = path.unwrap_or(own);
        if class == STRUCTURE && shape == [1, 1] && depth < MAX_DEPTH {
            let length = self.words()?.first().map_or(1, |&length| length.max(1));
            for field in self.bytes()?.chunks_exact(length) {
                let path = format!("{name}.{}", decode(field).split('\0').next().unwrap_or_default());
                let end = self.variable(Some(path), depth + 1, catalogue)?;
                self.skip_to(end)?;
            }
        } else if !name.is_empty() {
            // A variable without a name holds the insides of objects.
            let data = (NUMERIC.contains(&class) && flags & COMPLEX == 0).then(|| self.data(&shape)).transpose()?;
            catalogue.add(name, shape, data, class == SPARSE)?;
        }
        Ok(end)
    }

    /// MATLAB stores numbers in the smallest type that holds them, whatever their class.
    fn data(&mut self, shape: &[usize]) -> Result<Data<'a>> {
        let (code, bytes) = self.tag()?;
        let (kind, size) = match code {
            1 | 3 | 5 => (Kind::Signed, 1 << (code / 2)),
            2 | 4 | 6 => (Kind::Unsigned, 1 << (code / 2 - 1)),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return Err(damaged()),
        };
        let whole = shape.iter().copied().fold(size, usize::saturating_mul) == bytes;
        let scalar = Scalar::new(kind, size, self.big_endian).filter(|_| whole).ok_or_else(damaged)?;
        Ok(Data { stream: self.stream, position: self.source.position(), scalar })
    }
}

fn skip(source: &mut Source, count: usize) -> Result<()> {
    source.records(count, 1, |_| Ok(()))
}

fn damaged() -> Error {
    wording::damaged("MATLAB file", "versions 4 to 7 are read")
}
