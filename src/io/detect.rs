//! Telling the formats apart. Content decides where it can, since files get renamed and streams have no name.

use super::array::{market, mat, npy, npz, octave};
use super::atoms::{cif, pdb, xyz};
use super::format::Format;
use super::mesh::{obj, off, stl};
use super::picture::{mrc, netpbm, nifti, text};
use super::request::Request;
use super::scan::pcd;
use super::source::{HEAD, Source};
use super::{encoding, foreign};
use crate::base::error::{Error, Result};

const SIGNATURES: &[(&[u8], Format)] = &[
    (npy::MAGIC, Format::Npy),
    (b"PK\x03\x04", Format::Npz),
    (b"PK\x05\x06", Format::Npz),
    (b"PAR1\x15", Format::Parquet),
    (b"\xd0\xcf\x11\xe0", Format::Sheet),
    (b"\x89PNG", Format::Png),
    (b"II*\0", Format::Tiff),
    (b"MM\0*", Format::Tiff),
    (b"II+\0", Format::Tiff),
    (b"MM\0+", Format::Tiff),
    (b"MATLAB 5.0 MAT", Format::Mat),
    (b"\xff\xd8\xff", Format::Jpeg),
];

/// The format, and the source decoded if it may be text.
pub(super) fn format<'a>(mut source: Source<'a>, name: &str, request: &Request) -> Result<(Format, Source<'a>)> {
    let format = match (request.format, binary_format(source.buffered())) {
        (None, Some(Format::Npz)) if npz::is_workbook(source.all()?) => Some(Format::Sheet),
        (given, signed) => given.or(signed),
    };
    if format.is_none_or(Format::may_be_text) {
        source = source.decoded()?;
    }
    Ok((format.map_or_else(|| unsigned_format(&mut source, name, request), Ok)?, source))
}

fn binary_format(head: &[u8]) -> Option<Format> {
    let tests: [(Test, Format); 4] = [
        (|head| head.starts_with(b"LASF") && encoding::is_binary(head), Format::Las),
        // The length of the second header follows the first.
        (|head| head.starts_with(b"BM") && matches!(head.get(14..18), Some([12..=124, 0, 0, 0])), Format::Bmp),
        (nifti::is_nifti, Format::Nifti),
        (mrc::is_mrc, Format::Mrc),
    ];
    let signed = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)).map(|&(_, format)| format);
    signed.or_else(|| first_passed(&tests, head))
}

fn unsigned_format(source: &mut Source, name: &str, request: &Request) -> Result<Format> {
    let name = name.to_ascii_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension);
    let head = source.fill(HEAD)?;
    if head.trim_ascii().is_empty() {
        return Err(Error::input("the file is empty, so there are no points; check the step that wrote it"));
    }
    if let Some(format) = text_format(head) {
        return Ok(format);
    }
    let (binary, named) = (encoding::is_binary(head), extension.parse().ok());
    // The 80 free bytes that begin a binary STL may say anything.
    if binary && named == Some(Format::Stl) {
        return Ok(Format::Stl);
    }
    foreign::refuse(head, extension)?;
    Ok(match named {
        // Programs give these extensions to text tables too.
        Some(Format::Mat | Format::Sheet) if !binary && !head.contains(&0) => Format::Table,
        Some(format) if !matches!(format, Format::Table | Format::Xyz) => format,
        _ if binary && mat::is_version_4(head) => Format::Mat,
        _ if binary && stl::is_whole_binary(source.all()?) => Format::Stl,
        _ if binary => return Err(foreign::unknown_binary()),
        _ if request.is_matrix() => Format::Table,
        Some(Format::Xyz) => Format::Xyz,
        _ if xyz::is_chemistry(source.buffered()) => Format::Xyz,
        _ if matches!(extension, "csv" | "tsv") => Format::Table,
        _ if obj::is_obj(source.buffered()) => Format::Obj,
        _ => Format::Table,
    })
}

fn text_format(head: &[u8]) -> Option<Format> {
    let tests: [(Test, Format); 10] = [
        (market::is_market, Format::Mtx),
        (|head| encoding::split_line(head).0.trim_ascii().eq_ignore_ascii_case(b"ply"), Format::Ply),
        (stl::is_text, Format::Stl),
        (off::is_off, Format::Off),
        (|head| head.starts_with(b"# .PCD") || pcd::is_pcd(head), Format::Pcd),
        (cif::is_cif, Format::Cif),
        (pdb::is_pdb, Format::Pdb),
        (netpbm::is_netpbm, Format::Pgm),
        (text::is_esri, Format::Esri),
        (octave::is_octave, Format::Mat),
    ];
    first_passed(&tests, head)
}

type Test = fn(&[u8]) -> bool;

fn first_passed(tests: &[(Test, Format)], head: &[u8]) -> Option<Format> {
    tests.iter().find(|(test, _)| test(head)).map(|&(_, format)| format)
}
