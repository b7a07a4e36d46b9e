//! NIfTI volumes of versions 1 and 2, on the axes of their voxels.

use super::voxels;
use crate::base::error::{Error, Result};
use crate::io::points::Points;
use crate::io::scalar::{Kind, Scalar};
use crate::io::source::Source;
use crate::io::wording::{self, no_points, shape_text};

/// Where a version keeps its fields.
struct Layout {
    length: usize,
    magic: (usize, &'static [u8]),
    /// The bytes of a size, and of a real number.
    words: [usize; 2],
    sizes: usize,
    kind: usize,
    sides: usize,
    start: (usize, Kind),
    /// The slope, and then the intercept.
    scale: usize,
}

const LAYOUTS: [Layout; 2] = [
    Layout {
        length: 348,
        magic: (344, b"n+1\0"),
        words: [2, 4],
        sizes: 40,
        kind: 70,
        sides: 76,
        start: (108, Kind::Float),
        scale: 112,
    },
    Layout {
        length: 540,
        magic: (4, b"n+2\0"),
        words: [8, 8],
        sizes: 16,
        kind: 12,
        sides: 104,
        start: (168, Kind::Signed),
        scale: 176,
    },
];

fn layout(head: &[u8]) -> Option<&'static Layout> {
    LAYOUTS.iter().find(|layout| head.len() >= layout.length && head[layout.magic.0..].starts_with(layout.magic.1))
}

pub(in crate::io) fn is_nifti(head: &[u8]) -> bool {
    layout(head).is_some()
}

pub(in crate::io) fn read(mut source: Source) -> Result<Points> {
    let head = source.fill(540)?;
    let layout = layout(head).ok_or_else(|| damaged("it has no header of a single .nii file"))?;
    let (big_endian, [whole, real]) = (head[0] == 0, layout.words);
    let number = |at: usize, kind: Kind, size: usize| {
        Scalar::new(kind, size, big_endian).map_or(0.0, |scalar| scalar.read(&head[at..at + size]))
    };
    let size = |at: usize| number(layout.sizes + at * whole, Kind::Signed, whole) as usize;
    let shape: Vec<usize> = (1..=size(0).min(7)).map(size).collect();
    if shape.is_empty() || shape.contains(&0) {
        return Err(no_points());
    }
    if shape.iter().skip(3).any(|&size| size > 1) {
        return Err(wording::too_many_axes(&shape_text(&shape)));
    }
    let (kind, bytes) = match number(layout.kind, Kind::Signed, 2) as i32 {
        2 => (Kind::Unsigned, 1),
        4 => (Kind::Signed, 2),
        8 => (Kind::Signed, 4),
        16 => (Kind::Float, 4),
        64 => (Kind::Float, 8),
        256 => (Kind::Signed, 1),
        512 => (Kind::Unsigned, 2),
        768 => (Kind::Unsigned, 4),
        1024 => (Kind::Signed, 8),
        1280 => (Kind::Unsigned, 8),
        _ => (Kind::Float, 0),
    };
    let scalar = Scalar::new(kind, bytes, big_endian)
        .ok_or_else(|| Error::input("the voxels are not real numbers; save one intensity for each"))?;
    let sides = [1, 2, 3].map(|axis| number(layout.sides + axis * real, Kind::Float, real));
    let [slope, intercept] = [0, 1].map(|at| number(layout.scale + at * real, Kind::Float, real));
    // Four bytes after the header say whether extensions follow.
    let start = (number(layout.start.0, layout.start.1, real) as usize).max(layout.length + 4);
    let sizes = [0, 1, 2].map(|axis| *shape.get(axis).unwrap_or(&1));
    let mut volume = voxels::read(&mut source, start, sizes, sides, scalar)?;
    if slope.is_normal() && intercept.is_finite() {
        volume.coordinates.iter_mut().for_each(|value| *value = *value * slope + intercept);
    }
    Ok(volume)
}

fn damaged(detail: &str) -> Error {
    wording::damaged("NIfTI file", detail)
}
