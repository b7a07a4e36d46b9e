//! The formats, and how to tell them apart.

use std::fmt;
use std::str::FromStr;

use super::source::{HEAD, Source};
use super::{encoding, foreign, obj, off, stl, xyz};
use crate::error::{Error, Result};
use crate::message::message;
use crate::options::reading::FORMAT;

/// A file format that [`Reader`](crate::Reader) understands.
///
/// ```
/// use boxfilt_gpu::Format;
///
/// assert_eq!("CSV".parse::<Format>()?, Format::Table);
/// assert_eq!(Format::Ply.to_string(), "ply");
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Delimited text with one point a row. Also spelled `csv`, `tsv` or `txt`.
    Table,
    /// A NumPy array.
    Npy,
    /// An archive of NumPy arrays.
    Npz,
    /// The vertices of a PLY file, text or binary.
    Ply,
    /// The vertices of a Wavefront OBJ file.
    Obj,
    /// The vertices of an OFF or nOFF file.
    Off,
    /// The distinct vertices of an STL file, text or binary.
    Stl,
    /// A table whose first three numbers are the coordinates, or a chemistry XYZ file.
    Xyz,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name.to_ascii_lowercase().as_str() {
            "table" | "csv" | "tsv" | "txt" => Self::Table,
            "npy" => Self::Npy,
            "npz" => Self::Npz,
            "ply" => Self::Ply,
            "obj" => Self::Obj,
            "off" => Self::Off,
            "stl" => Self::Stl,
            "xyz" => Self::Xyz,
            _ => {
                return Err(Error::usage(message![
                    "unknown format {name:?}; ",
                    FORMAT,
                    " takes table (or csv, tsv, txt), npy, npz, ply, obj, off, stl or xyz"
                ]));
            }
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Table => "table",
            Self::Npy => "npy",
            Self::Npz => "npz",
            Self::Ply => "ply",
            Self::Obj => "obj",
            Self::Off => "off",
            Self::Stl => "stl",
            Self::Xyz => "xyz",
        })
    }
}

/// Content decides where it can, since files get renamed and streams have no name.
pub(super) fn detect(source: &mut Source, name: &str) -> Result<Format> {
    let name = name.to_ascii_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension);
    let head = source.fill(HEAD)?;
    if head.trim_ascii().is_empty() {
        return Err(Error::input("the file is empty, so there are no points; check the step that wrote it"));
    }
    if let Some(format) = by_signature(head) {
        return Ok(format);
    }
    let binary = encoding::is_binary(head);
    // The 80 free bytes that begin a binary STL may say anything.
    if binary && extension == "stl" {
        return Ok(Format::Stl);
    }
    foreign::refuse(head, extension)?;
    match extension {
        "npy" | "npz" | "ply" | "obj" | "off" | "stl" => extension.parse(),
        _ if binary && stl::is_whole_binary(source.all()?) => Ok(Format::Stl),
        _ if binary => Err(foreign::unknown_binary()),
        "xyz" | "xyzn" | "xyzrgb" | "extxyz" | "pts" => Ok(Format::Xyz),
        _ if xyz::is_chemistry(source.buffered()) => Ok(Format::Xyz),
        "csv" | "tsv" => Ok(Format::Table),
        _ if obj::is_obj(source.buffered()) => Ok(Format::Obj),
        _ => Ok(Format::Table),
    }
}

fn by_signature(head: &[u8]) -> Option<Format> {
    if head.starts_with(super::npy::MAGIC) {
        Some(Format::Npy)
    } else if head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06") {
        Some(Format::Npz)
    } else if encoding::split_line(head).0.trim_ascii().eq_ignore_ascii_case(b"ply") {
        Some(Format::Ply)
    } else if stl::is_text(head) {
        Some(Format::Stl)
    } else {
        off::is_off(head).then_some(Format::Off)
    }
}
