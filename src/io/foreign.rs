//! Formats that are not read, and how to export points from each.

use crate::error::{Error, Result};
use crate::message::message;
use crate::options::reading::FORMAT;

struct Foreign {
    what: &'static str,
    signatures: &'static [&'static [u8]],
    extensions: &'static [&'static str],
    fix: &'static str,
}

const SPREADSHEET: Foreign = Foreign {
    what: "a spreadsheet",
    signatures: &[b"\xd0\xcf\x11\xe0"],
    extensions: &[],
    fix: "save the sheet as CSV",
};

const FOREIGN: &[Foreign] = &[
    SPREADSHEET,
    Foreign {
        what: "a MATLAB file",
        signatures: &[b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"],
        extensions: &[],
        fix: "export CSV with writematrix(points, 'points.csv')",
    },
    Foreign {
        what: "an HDF5 or NetCDF file",
        signatures: &[b"\x89HDF", b"CDF\x01", b"CDF\x02"],
        extensions: &[],
        fix: "load the array in Python, and export it with numpy.save or as CSV",
    },
    Foreign {
        what: "a Parquet, Arrow or Feather table",
        signatures: &[b"PAR1\x15", b"ARROW1\0", b"FEA1\0"],
        extensions: &["parquet", "feather", "arrow"],
        fix: "load it in pandas, and export CSV with to_csv('points.csv', index=False)",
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
        what: "a LAS, E57 or PCD scan",
        signatures: &[b"LASF\0", b"ASTM-E57", b"# .PCD"],
        extensions: &["las", "laz", "e57", "pcd"],
        fix: "export PLY or CSV, for example with CloudCompare",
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
        extensions: &["pdb", "cif", "mol2", "sdf", "gro"],
        fix: "export the atoms as XYZ or CSV",
    },
    Foreign { what: "a database", signatures: &[b"SQLite format 3"], extensions: &[], fix: "export the table as CSV" },
    Foreign {
        what: "an image or a document",
        signatures: &[b"\x89PNG", b"\xff\xd8\xff", b"GIF89a", b"II*\0", b"MM\0*", b"%PDF-", b"{\\rtf"],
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
    if extension.ends_with("distance_matrix") {
        return Err(distance_matrix());
    }
    let signed = FOREIGN.iter().find(|format| format.signatures.iter().any(|signature| head.starts_with(signature)));
    let found = signed.or_else(|| FOREIGN.iter().find(|format| format.extensions.contains(&extension)));
    found.map_or(Ok(()), |format| Err(format.error()))
}

pub(super) fn spreadsheet() -> Error {
    SPREADSHEET.error()
}

pub(super) fn unknown_binary() -> Error {
    Error::input(message![
        "this is binary data in an unknown format, or a truncated file; export the points as CSV, .npy or ",
        "PLY, or name the format with ",
        FORMAT
    ])
}

pub(super) fn distance_matrix() -> Error {
    Error::input(
        "this looks like a distance matrix, but boxes need coordinates; give the points themselves, \
         or embed the distances first, for example by multidimensional scaling",
    )
}
