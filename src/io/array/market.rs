//! Matrix Market files: a banner, a size, and one entry a line.

use std::path::Path;

use super::entries::Entries;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::TRANSPOSE;
use crate::io::cell;
use crate::io::encoding::{lines, words};
use crate::io::request::Request;
use crate::io::source::{self, Source};
use crate::io::wording::{self, bad_line, truncated};

const BANNER: &[u8] = b"%%MatrixMarket";
/// The text that is held at once, which must hold the comments too.
const BLOCK: usize = 1 << 20;

struct Header {
    shape: [usize; 2],
    /// The lines of entries.
    count: usize,
    /// Whether each line gives its row and column. Otherwise the values come column by column.
    has_places: bool,
    /// Without values, every entry is 1.
    has_values: bool,
    /// If only the lower triangle is stored, the factor that gives the upper.
    mirror: Option<f64>,
    is_of_cell_ranger: bool,
}

pub(in crate::io) fn is_market(head: &[u8]) -> bool {
    head.trim_ascii_start().get(..BANNER.len()).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

/// `path` is the file's, if it is one.
pub(in crate::io) fn read(mut source: Source, path: Option<&Path>, request: &Request) -> Result<Entries> {
    let (header, mut line) = Header::read(&mut source)?;
    let Header { shape, count, mirror, .. } = header;
    let has_cells_in_columns = request.transpose.is_none()
        && !request.is_matrix()
        && (header.is_of_cell_ranger || (shape[0] != shape[1] && path.and_then(barcodes) == Some(shape[1])));
    let request = Request { transpose: request.transpose.or(has_cells_in_columns.then_some(true)), ..request.clone() };
    let copies = if mirror.is_some() { 2 } else { 1 };
    let mut entries = Entries::new(shape, count.saturating_mul(copies), &request, source.budget)?;
    if has_cells_in_columns {
        let what = "read each column as a point, as 10x Genomics' files have a cell in each; ";
        entries.notes.push(message![what, TRANSPOSE.at(false), " overrides this"]);
    }
    let (mut places, mut done) = (header.places(), 0);
    while !source.fill(BLOCK)?.is_empty() {
        let (text, before) = (source.whole_lines(), line);
        if text.is_empty() {
            return Err(damaged("a line has no end"));
        }
        for (number, text) in lines(text) {
            line = before + number;
            if matches!(text, [] | [b'%', ..]) {
                continue;
            }
            if done == count {
                return Err(bad_line(line, text, format!("is beyond the {count} entries declared; correct the count")));
            }
            let (row, column, value) = header.entry(text, &mut places).ok_or_else(|| {
                bad_line(line, text, format!("is no entry of a {} × {} matrix; correct it", shape[0], shape[1]))
            })?;
            entries.extend(&[row], &[column], &[value]);
            if let Some(factor) = mirror.filter(|_| row != column) {
                entries.extend(&[column], &[row], &[factor * value]);
            }
            done += 1;
        }
        source.consume(text.len());
    }
    if done < count { Err(truncated(format!("it holds {done} of {count} entries"))) } else { Ok(entries) }
}

/// How many cells are listed beside a file whose name ends in `matrix.mtx`.
fn barcodes(path: &Path) -> Option<usize> {
    let prefix = path.file_name()?.to_str()?.trim_end_matches(".gz").strip_suffix("matrix.mtx")?;
    let beside = |name: &&str| source::text(path.with_file_name(format!("{prefix}{name}"))).ok();
    ["barcodes.tsv", "barcodes.tsv.gz"].iter().find_map(beside).map(|text| text.trim().lines().count())
}

impl Header {
    /// Leaves the source after the line of sizes, and gives that line's number too.
    fn read(source: &mut Source) -> Result<(Self, usize)> {
        let text = source.fill(BLOCK)?;
        let mut lines = lines(text);
        let banner = lines.find(|(_, line)| !line.is_empty()).unwrap_or_default().1.to_ascii_lowercase();
        let [b"%%matrixmarket", b"matrix", layout, field, symmetry] = words(&banner).take(6).collect::<Vec<_>>()[..]
        else {
            return Err(damaged("its first line does not declare a matrix"));
        };
        if field == b"complex" {
            return Err(Error::input("the Matrix Market file holds complex numbers; save real ones"));
        }
        let (has_places, has_values) = (layout == b"coordinate", field != b"pattern");
        let mirror = match symmetry {
            b"general" => None,
            b"symmetric" | b"hermitian" => Some(1.0),
            b"skew-symmetric" => Some(-1.0),
            _ => return Err(damaged("its symmetry is unknown")),
        };
        let mut comments = lines.clone().take_while(|(_, line)| line.starts_with(b"%"));
        let is_of_cell_ranger = comments.any(|(_, line)| line.starts_with(b"%metadata_json"));
        let (number, line) =
            lines.find(|(_, line)| !matches!(line, [] | [b'%', ..])).ok_or_else(|| truncated("it has no size"))?;
        let sizes: Option<Vec<usize>> = words(line).take(4).map(cell::count).collect();
        let (shape, count) = match (has_places, &sizes.unwrap_or_default()[..], mirror) {
            (_, &[rows, columns, ..], Some(_)) if rows != columns => return Err(damaged("it is not square")),
            (true, &[rows, columns, count], _) => ([rows, columns], count),
            (false, &[rows, columns], None) if has_values => ([rows, columns], rows.saturating_mul(columns)),
            (false, &[size, _], Some(factor)) if has_values => {
                let below = size.saturating_mul(size.saturating_sub(1)) / 2;
                ([size; 2], below.saturating_add(if factor > 0.0 { size } else { 0 }))
            }
            _ => return Err(bad_line(number, line, "is not the size of this Matrix Market file; correct it")),
        };
        let used = text.len() - lines.rest.len();
        source.consume(used);
        Ok((Self { shape, count, has_places, has_values, mirror, is_of_cell_ranger }, number))
    }

    /// The rows and columns of the values, where the lines do not give them.
    fn places(&self) -> impl Iterator<Item = (u32, u32)> + use<> {
        let ([rows, columns], mirror) = (self.shape.map(|size| size as u32), self.mirror);
        let first = move |column: u32| mirror.map_or(0, |factor| column + u32::from(factor < 0.0));
        (0..columns).flat_map(move |column| (first(column)..rows).map(move |row| (row, column)))
    }

    fn entry(&self, line: &[u8], places: &mut impl Iterator<Item = (u32, u32)>) -> Option<(u32, u32, f64)> {
        let mut words = words(line);
        let mut number = || cell::number(words.next()?, b'.');
        let mut place = |size: usize| {
            let place = number().filter(|&place| place == f64::from(place as u32))? as u32;
            place.checked_sub(1).filter(|&place| (place as usize) < size)
        };
        let (row, column) =
            if self.has_places { (place(self.shape[0])?, place(self.shape[1])?) } else { places.next()? };
        let value = if self.has_values { number()? } else { 1.0 };
        words.next().is_none().then_some((row, column, value))
    }
}

fn damaged(detail: &str) -> Error {
    wording::damaged("Matrix Market file", detail)
}
