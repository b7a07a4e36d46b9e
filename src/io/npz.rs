//! NumPy's `.npz` archives.

use std::io::Cursor;

use zip::ZipArchive;
use zip::result::ZipError;

use super::npy::{self, Header};
use super::points::{self, Points};
use super::source::Source;
use super::{Reader, foreign, named};
use crate::error::{Error, Result};
use crate::message::message;
use crate::options::reading::ARRAY;

struct Array {
    entry: usize,
    name: String,
    header: Option<Header>,
}

pub(super) fn read(bytes: &[u8], options: &Reader) -> Result<Points> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if ["xl/workbook.xml", "xl/workbook.bin", "content.xml"].iter().any(|part| archive.index_for_name(part).is_some()) {
        return Err(foreign::spreadsheet());
    }
    let mut arrays = Vec::new();
    for entry in 0..archive.len() {
        let file = archive.by_index(entry).map_err(damaged)?;
        if let Some(name) = String::from_utf8_lossy(file.name_raw()).strip_suffix(".npy").map(str::to_owned) {
            arrays.push(Array { entry, name, header: Header::read(&mut Source::raw(file)).ok() });
        }
    }
    let array = choose(&arrays, options.array.as_deref())?;
    let source = Source::raw(archive.by_index(array.entry).map_err(damaged)?);
    let mut points = npy::read(source, options).map_err(|error| named(&format!("array {:?}", array.name), error))?;
    if arrays.len() > 1 && options.array.is_none() {
        let (name, all) = (&array.name, list(&arrays));
        points.notes.push(message!["read {name:?}, the only matrix among {all}; ", ARRAY, " chooses another"]);
    }
    Ok(points)
}

fn choose<'a>(arrays: &'a [Array], wanted: Option<&str>) -> Result<&'a Array> {
    let matrices: Vec<_> = arrays.iter().filter(|array| array.header.as_ref().is_some_and(Header::is_matrix)).collect();
    match (wanted, arrays, &matrices[..]) {
        (_, [], _) => Err(Error::input(
            "this zip archive holds no NumPy arrays; unpack it, or export the points as CSV or with numpy.save",
        )),
        (Some(wanted), ..) => arrays
            .iter()
            .find(|array| array.name == wanted || wanted.strip_suffix(".npy") == Some(&array.name))
            .ok_or_else(|| {
                Error::usage(message!["there is no array {wanted:?}; give ", ARRAY, " one of ", list(arrays)])
            }),
        (None, [only], _) | (None, _, &[only]) => Ok(only),
        _ => Err(Error::input(message!["there are several arrays: ", list(arrays), "; choose one with ", ARRAY])),
    }
}

fn list(arrays: &[Array]) -> String {
    points::list(arrays.iter().map(|array| match &array.header {
        Some(header) => format!("{:?} {}", array.name, header.shape_text()),
        None => format!("{:?}", array.name),
    }))
}

fn damaged(error: ZipError) -> Error {
    Error::input(format!(
        "the archive is truncated, damaged or of an unknown kind ({error}); save it again with numpy.savez, \
         or export CSV"
    ))
}
