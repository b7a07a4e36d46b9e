//! The formats, and their names.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::FORMAT;

/// A file format that [`Reader`](crate::Reader) understands.
///
/// Parquet, sheets, LAS, PNG and TIFF need the Cargo feature `formats`, which is on by default.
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
    /// The vertices of an OFF or nOFF file, text or binary.
    Off,
    /// The distinct vertices of an STL file, text or binary.
    Stl,
    /// A table whose first three numbers are the coordinates, a PTS scan, or a chemistry XYZ file.
    Xyz,
    /// A Parquet table.
    Parquet,
    /// A sheet of an Excel or OpenDocument workbook. Also spelled `xlsx`, `xls`, `xlsb` or `ods`.
    Sheet,
    /// A LAS scan, or its compressed form. Also spelled `laz`.
    Las,
    /// A Point Cloud Library file: text, binary or compressed.
    Pcd,
    /// A MATLAB file, up to version 7.
    Mat,
    /// The atoms of a Protein Data Bank file.
    Pdb,
    /// The atoms of an mmCIF file. Also spelled `mmcif`.
    Cif,
    /// A PNG image.
    Png,
    /// A TIFF image, or a stack of them. Also spelled `tif`.
    Tiff,
}

/// Each format's name, and then its other spellings.
const NAMES: [(Format, &[&str]); 17] = [
    (Format::Table, &["table", "csv", "tsv", "txt"]),
    (Format::Npy, &["npy"]),
    (Format::Npz, &["npz"]),
    (Format::Ply, &["ply"]),
    (Format::Obj, &["obj"]),
    (Format::Off, &["off"]),
    (Format::Stl, &["stl"]),
    (Format::Xyz, &["xyz", "xyzn", "xyzrgb", "extxyz", "pts"]),
    (Format::Parquet, &["parquet"]),
    (Format::Sheet, &["sheet", "xlsx", "xlsm", "xlsb", "xls", "ods"]),
    (Format::Las, &["las", "laz"]),
    (Format::Pcd, &["pcd"]),
    (Format::Mat, &["mat"]),
    (Format::Pdb, &["pdb", "ent"]),
    (Format::Cif, &["cif", "mmcif"]),
    (Format::Png, &["png"]),
    (Format::Tiff, &["tiff", "tif"]),
];

impl Format {
    /// Whether a file holds several arrays by name.
    pub(super) fn is_archive(self) -> bool {
        matches!(self, Self::Npz | Self::Mat)
    }

    pub(super) fn is_image(self) -> bool {
        matches!(self, Self::Png | Self::Tiff)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(_, names)| names.iter().any(|known| name.eq_ignore_ascii_case(known)));
        found.map(|&(format, _)| format).ok_or_else(|| {
            let names = NAMES.map(|(_, names)| names[0]).join(", ");
            Error::usage(message!["unknown format {name:?}; ", FORMAT, " takes {names}"])
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES.iter().find(|(format, _)| format == self).map_or("", |(_, names)| names[0]))
    }
}
