//! The sparse matrices that SciPy saves as `.npz` archives.

use std::io::Cursor;

use zip::ZipArchive;

use super::entries::Entries;
use super::npy::{self, Header};
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::request::Request;
use crate::io::scalar::Scalar;
use crate::io::source::Source;
use crate::io::wording;

/// Clones share the bytes, and read apart.
#[derive(Clone)]
struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    budget: &'a Budget,
}

/// Whether an archive holds such a matrix. The arrays of one made by hand lack `format`.
pub(in crate::io) fn is_sparse(bytes: &[u8]) -> bool {
    ZipArchive::new(Cursor::new(bytes)).is_ok_and(|zip| {
        let has = |name: &str| zip.index_for_name(&format!("{name}.npy")).is_some();
        has("data") && has("shape") && (has("format") || has("indptr"))
    })
}

pub(in crate::io) fn read(bytes: Vec<u8>, request: &Request, budget: &Budget) -> Result<Entries> {
    let mut archive = Archive { zip: ZipArchive::new(Cursor::new(&bytes[..])).map_err(damaged)?, budget };
    let layout = match archive.zip.index_for_name("format.npy") {
        Some(_) => npy::read_list(archive.open("format")?)?.concat(),
        None => "csr".to_owned(),
    };
    let (&[rows, columns], "csr" | "csc" | "coo") = (&archive.sizes("shape")?[..], &layout[..]) else {
        return Err(Error::input("the sparse matrix is not a CSR, CSC or COO matrix of two axes; save its tocsr()"));
    };
    let count = archive.array("data")?.2;
    let mut entries = Entries::new([rows, columns], count, request, budget)?;
    let (Entries { places: [rows, columns], values, .. }, mut other) = (&mut entries, archive.clone());
    let (outer, inner) = if layout == "csc" { (columns, rows) } else { (rows, columns) };
    let read_values = || other.each_block("data", count, |scalar, block| values.extend(scalar.each(block)));
    let read_places = || {
        if layout == "coo" {
            archive.places("row", count, outer)?;
            return archive.places("col", count, inner).map(|()| Vec::new());
        }
        archive.places("indices", count, inner)?;
        archive.sizes("indptr")
    };
    let (values, starts) = rayon::join(read_values, read_places);
    let starts = values.and(starts)?;
    budget.release(bytes.len());
    drop(bytes);
    if layout != "coo" {
        let size = entries.shape[usize::from(layout == "csc")];
        if starts.len() != size + 1 || starts[0] != 0 || starts[size] != count || !starts.is_sorted() {
            return Err(damaged("indptr does not fit its entries"));
        }
        let outer = &mut entries.places[usize::from(layout == "csc")];
        (0..).zip(&starts[1..]).for_each(|(place, &end)| outer.resize(end, place));
    }
    Ok(entries)
}

impl Archive<'_> {
    fn open(&mut self, name: &str) -> Result<Source<'_>> {
        Ok(Source::raw(self.zip.by_name(&format!("{name}.npy")).map_err(damaged)?, self.budget))
    }

    /// The elements of an array, their type, and how many there are.
    fn array(&mut self, name: &str) -> Result<(Source<'_>, Scalar, usize)> {
        let mut source = self.open(name)?;
        let header = Header::read(&mut source)?;
        let unread = || Error::input("the sparse matrix does not hold real numbers; convert it with astype");
        Ok((source, header.scalar().ok_or_else(unread)?, header.shape.iter().copied().fold(1, usize::saturating_mul)))
    }

    fn each_block(&mut self, name: &str, count: usize, mut take: impl FnMut(Scalar, &[u8])) -> Result<()> {
        let (mut source, scalar, length) = self.array(name)?;
        if length != count {
            return Err(damaged("its arrays differ in length"));
        }
        source.records(count, scalar.size(), |block| {
            take(scalar, block);
            Ok(())
        })?;
        // Reading on makes zip verify its checksum.
        source.fill(1).map(drop)
    }

    /// A place that is negative becomes one that fits no shape.
    fn places(&mut self, name: &str, count: usize, places: &mut Vec<u32>) -> Result<()> {
        let place = |place: f64| if place >= 0.0 { place as u32 } else { u32::MAX };
        self.each_block(name, count, |scalar, block| places.extend(scalar.each(block).map(place)))
    }

    fn sizes(&mut self, name: &str) -> Result<Vec<usize>> {
        let count = self.array(name)?.2;
        let mut sizes = self.budget.room(count)?;
        self.each_block(name, count, |scalar, block| sizes.extend(scalar.each(block).map(|size| size as usize)))?;
        Ok(sizes)
    }
}

fn damaged(detail: impl std::fmt::Display) -> Error {
    wording::damaged("sparse matrix", detail)
}
