//! MRC and CCP4 maps, on the axes of their columns, rows and sections.

use super::voxels;
use crate::base::error::{Error, Result};
use crate::io::encoding::is_binary;
use crate::io::points::Points;
use crate::io::scalar::{Kind, Scalar};
use crate::io::source::Source;
use crate::io::wording::{self, shape_text};

const HEADER: usize = 1024;
/// The stamp of IMOD, whose bytes have no sign unless a flag says so.
const IMOD: f64 = 1_146_047_817.0;
/// From this space group on, a file is a stack of volumes.
const STACKED: f64 = 401.0;

pub(in crate::io) fn is_mrc(head: &[u8]) -> bool {
    head.get(208..211) == Some(b"MAP") && is_binary(&head[..208])
}

pub(in crate::io) fn read(mut source: Source) -> Result<Points> {
    let head = source.fill(HEADER)?.get(..HEADER).ok_or_else(|| damaged("it ends inside its header"))?;
    // Old files lack the stamp of their byte order, but the mode and the first axis are small numbers.
    let big_endian = head[15] != 0 || head[67] != 0;
    let word = |at: usize, kind: Kind| Scalar::word(kind, big_endian).read(&head[4 * at..]);
    let whole = |at: usize| word(at, Kind::Signed);
    let sizes = [0, 1, 2].map(|at| whole(at) as usize);
    if sizes.contains(&0) || whole(23) < 0.0 {
        return Err(damaged("its sizes are not positive"));
    }
    if (STACKED..=630.0).contains(&whole(22)) && (1.0..whole(2)).contains(&whole(9)) {
        let depth = whole(9) as usize;
        return Err(wording::too_many_axes(&shape_text(&[sizes[2] / depth, depth, sizes[1], sizes[0]])));
    }
    let (kind, bytes) = match whole(3) as i32 {
        0 if whole(38) == IMOD && whole(39) % 2.0 == 0.0 => (Kind::Unsigned, 1),
        0 => (Kind::Signed, 1),
        1 => (Kind::Signed, 2),
        2 => (Kind::Float, 4),
        6 => (Kind::Unsigned, 2),
        12 => (Kind::Float, 2),
        _ => (Kind::Float, 0),
    };
    let scalar = Scalar::new(kind, bytes, big_endian)
        .ok_or_else(|| Error::input("the map's mode is not 0, 1, 2, 6 or 12; save one real number for each voxel"))?;
    // The cell's lengths and divisions are given for x, y and z, and the header says which each axis is.
    let sides = [0, 1, 2].map(|axis| {
        let along = (whole(16 + axis) as usize).checked_sub(1).filter(|&along| along < 3).unwrap_or(axis);
        word(10 + along, Kind::Float) / whole(7 + along)
    });
    let start = HEADER + whole(23) as usize;
    voxels::read(&mut source, start, sizes, sides, scalar)
}

fn damaged(detail: &str) -> Error {
    wording::damaged("MRC file", detail)
}
