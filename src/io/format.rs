//! The formats, and their names.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::FORMAT;

/// A file format that [`Reader`](crate::Reader) understands.
///
/// Parquet, sheets, LAS, PNG, TIFF, JPEG and BMP need the Cargo feature `formats`, which is on by default.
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
    /// An archive of NumPy arrays, or a sparse matrix of SciPy.
    Npz,
    /// A Matrix Market file.
    Mtx,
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
    /// A MATLAB file, up to version 7, or Octave's text.
    Mat,
    /// The atoms of a Protein Data Bank file.
    Pdb,
    /// The atoms of an mmCIF file. Also spelled `mmcif`.
    Cif,
    /// A PNG image.
    Png,
    /// A TIFF image, or a stack of them. Also spelled `tif`.
    Tiff,
    /// A JPEG image. Also spelled `jpg`.
    Jpeg,
    /// A Windows bitmap.
    Bmp,
    /// A PGM image, text or binary. Also spelled `pbm`, `ppm` or `pnm`, which are read too.
    Pgm,
    /// A NIfTI volume. Also spelled `nii`.
    Nifti,
    /// An MRC or CCP4 map. Also spelled `mrcs` or `ccp4`.
    Mrc,
    /// ESRI's grid in text.
    Esri,
}

/// Each format's name, and then its other spellings.
const NAMES: &[(Format, &[&str])] = &[
    (Format::Table, &["table", "csv", "tsv", "txt"]),
    (Format::Npy, &["npy"]),
    (Format::Npz, &["npz"]),
    (Format::Mtx, &["mtx"]),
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
    (Format::Jpeg, &["jpeg", "jpg"]),
    (Format::Bmp, &["bmp"]),
    (Format::Pgm, &["pgm", "pbm", "ppm", "pnm"]),
    (Format::Nifti, &["nifti", "nii"]),
    (Format::Mrc, &["mrc", "mrcs", "ccp4"]),
    (Format::Esri, &["esri"]),
];

impl Format {
    /// Whether a file holds several arrays by name.
    pub(super) fn is_archive(self) -> bool {
        matches!(self, Self::Npz | Self::Mat)
    }

    pub(super) fn is_image(self) -> bool {
        use Format::{Bmp, Esri, Jpeg, Mrc, Nifti, Pgm, Png, Tiff};
        matches!(self, Png | Tiff | Jpeg | Bmp | Pgm | Nifti | Mrc | Esri)
    }

    /// Whether a file does not say what its rows and columns are, so that they may be pixels or distances.
    pub(super) fn is_matrix(self) -> bool {
        matches!(self, Self::Table | Self::Sheet | Self::Parquet | Self::Npy | Self::Mtx) || self.is_archive()
    }

    /// Whether a file's own coordinates are lengths in one unit.
    pub(super) fn is_spatial(self) -> bool {
        use Format::{Cif, Las, Obj, Off, Pcd, Pdb, Ply, Stl};
        matches!(self, Ply | Obj | Off | Stl | Las | Pcd | Pdb | Cif)
    }

    /// Whether a file is text, or may start as text.
    pub(super) fn may_be_text(self) -> bool {
        use Format::{Cif, Esri, Mat, Mtx, Obj, Off, Pcd, Pdb, Pgm, Ply, Stl, Table, Xyz};
        matches!(self, Table | Xyz | Ply | Obj | Off | Stl | Pcd | Pdb | Cif | Mat | Mtx | Pgm | Esri)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(_, names)| names.iter().any(|known| name.eq_ignore_ascii_case(known)));
        found.map(|&(format, _)| format).ok_or_else(|| {
            let names = NAMES.iter().map(|(_, names)| names[0]).collect::<Vec<_>>().join(", ");
            Error::usage(message!["unknown format {name:?}; ", FORMAT, " takes {names}"])
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES.iter().find(|(format, _)| format == self).map_or("", |(_, names)| names[0]))
    }
}
