//! NumPy's `.npz` archives.

use std::io::Cursor;

use zip::ZipArchive;
use zip::result::ZipError;

use super::archive::{self, Entry};
use super::npy::{self, Header};
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::source::Source;
use crate::io::wording;

/// Whether a zip archive is a workbook, and so holds no arrays.
pub(in crate::io) fn is_workbook(bytes: &[u8]) -> bool {
    let parts = ["xl/workbook.xml", "xl/workbook.bin", "content.xml"];
    ZipArchive::new(Cursor::new(bytes))
        .is_ok_and(|archive| parts.iter().any(|part| archive.index_for_name(part).is_some()))
}

pub(in crate::io) fn read(bytes: &[u8], request: &Request, budget: &Budget) -> Result<Points> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut entries, mut files) = (Vec::new(), Vec::new());
    for at in 0..archive.len() {
        let file = archive.by_index(at).map_err(damaged)?;
        if let Some(name) = String::from_utf8_lossy(file.name_raw()).strip_suffix(".npy").map(str::to_owned) {
            // An unreadable array fails only if it is chosen.
            let header = Header::read(&mut Source::raw(file, budget));
            let (numbers, shape) = header.map(|header| (header.numbers(), header.shape)).unwrap_or_default();
            entries.push(Entry { name, shape, numbers, is_sparse: false });
            files.push(at);
        }
    }
    if entries.is_empty() {
        return Err(Error::input(
            "this zip archive holds no NumPy arrays; unpack it, or export the points as CSV or with numpy.save",
        ));
    }
    let load =
        |at: usize| npy::grid(Source::raw(archive.by_index(files[at]).map_err(damaged)?, budget), request, budget);
    archive::read(&entries, load, request, budget)
}

fn damaged(error: ZipError) -> Error {
    wording::damaged("archive", error)
}
