//! Formats that are not read, and how to export points from each.

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::frame::DISTANCES;
use crate::base::options::reading::FORMAT;

struct Foreign {
    what: &'static str,
    signatures: &'static [&'static [u8]],
    extensions: &'static [&'static str],
    fix: &'static str,
}

const FOREIGN: &[Foreign] = &[
    Foreign {
        what: "a MATLAB file of version 7.3",
        signatures: &[b"MATLAB 7.3 MAT"],
        extensions: &[],
        fix: "save it with save('points.mat', 'points', '-v7'), or as CSV with writematrix",
    },
    Foreign {
        what: "an HDF5 or NetCDF file",
        signatures: &[b"\x89HDF", b"CDF\x01", b"CDF\x02"],
        extensions: &[],
        fix: "load it in Python, where an array or an AnnData is taken as it is, or export .npy or CSV",
    },
    Foreign {
        what: "an Arrow or Feather table",
        signatures: &[b"ARROW1\0", b"FEA1\0"],
        extensions: &["feather", "arrow"],
        fix: "load it in pandas, and export Parquet or CSV",
    },
    Foreign {
        what: "a Python pickle",
        signatures: &[b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"],
        extensions: &["pkl", "pickle"],
        fix: "load it in Python, and export the points with numpy.save or as CSV",
    },
    Foreign {
        what: "R's own format",
        signatures: &[b"RDX2\n", b"RDX3\n", b"X\n\0\0\0"],
        extensions: &["rds", "rda", "rdata"],
        fix: "export CSV with write.csv(points, 'points.csv')",
    },
    Foreign {
        what: "an E57 scan",
        signatures: &[b"ASTM-E57"],
        extensions: &["e57"],
        fix: "export LAS, PLY or CSV, for example with CloudCompare",
    },
    Foreign {
        what: "a glTF, VTK or other 3D scene",
        signatures: &[b"glTF\x02", b"# vtk DataFile"],
        extensions: &["gltf", "glb", "vtk", "vtp", "vtu", "fbx", "dae", "dxf"],
        fix: "export the vertices as PLY, OBJ or CSV",
    },
    Foreign {
        what: "a molecular structure",
        signatures: &[],
        extensions: &["mol2", "sdf", "gro"],
        fix: "export the atoms as PDB, XYZ or CSV",
    },
    Foreign { what: "a database", signatures: &[b"SQLite format 3"], extensions: &[], fix: "export the table as CSV" },
    Foreign {
        what: "a GIF, WebP, HEIF or JPEG 2000 image",
        signatures: &[b"GIF87a", b"GIF89a", b"\0\0\0\x0cjP  "],
        extensions: &["webp", "heic", "avif", "jp2"],
        fix: "convert it to PNG or TIFF",
    },
    Foreign {
        what: "a DICOM, NRRD, Analyze or microscope maker's image",
        signatures: &[b"NRRD000", b"ZISRAWFILE"],
        extensions: &["dcm", "hdr", "img", "mha", "mhd", "nd2", "lif", "dm3", "dm4"],
        fix: "convert it to a TIFF stack or a single .nii file",
    },
    Foreign {
        what: "a document",
        signatures: &[b"%PDF-", b"{\\rtf"],
        extensions: &[],
        fix: "export the coordinates of the points as CSV",
    },
    Foreign {
        what: "compressed with something other than gzip",
        signatures: &[b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a"],
        extensions: &["bz2", "tar", "tgz"],
        fix: "unpack it, and give the CSV or other file inside",
    },
    Foreign {
        what: "a pointer left by Git LFS",
        signatures: &[b"version https://git-lfs"],
        extensions: &[],
        fix: "fetch the data with git lfs pull",
    },
    Foreign {
        what: "HTML or XML",
        signatures: &[b"<?xml", b"<!DOCTYPE", b"<!doctype", b"<html"],
        extensions: &[],
        fix: "export the points as CSV, or download the raw file if this is a web page",
    },
    Foreign {
        what: "JSON or a printed list",
        signatures: &[b"{\"", b"{\n", b"{\r", b"{ ", b"[[", b"[{", b"[\n", b"[\r", b"array(["],
        extensions: &["json", "jsonl", "geojson"],
        fix: "export CSV, for example with numpy.savetxt('points.csv', points, delimiter=',')",
    },
];

impl Foreign {
    fn error(&self) -> Error {
        Error::input(format!("this is {}, which cannot be read; {}", self.what, self.fix))
    }
}

/// Fails if the content or the extension belongs to a format that is not read.
pub(super) fn refuse(head: &[u8], extension: &str) -> Result<()> {
    let signed = FOREIGN.iter().find(|format| format.signatures.iter().any(|signature| head.starts_with(signature)));
    let found = signed.or_else(|| FOREIGN.iter().find(|format| format.extensions.contains(&extension)));
    found.map_or(Ok(()), |format| Err(format.error()))
}

pub(super) fn unknown_binary() -> Error {
    Error::input(message![
        "this is binary data in an unknown format, text in an unknown encoding, or a truncated file; export the ",
        "points as CSV in UTF-8, .npy or PLY, or name the format with ",
        FORMAT
    ])
}

pub(super) fn distance_matrix() -> Error {
    let fix = message!["pass ", DISTANCES, " to read it so, or give the points themselves"];
    Error::input(message!["this looks like a distance matrix, not coordinates; ", fix])
}
