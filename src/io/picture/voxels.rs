//! The block of numbers that follows the header of a NIfTI or an MRC file.

use crate::base::error::Result;
use crate::io::array::dense::Shape;
use crate::io::points::Points;
use crate::io::scalar::Scalar;
use crate::io::source::Source;

/// Reads columns, rows and slices from the byte `start` on. A side that a header leaves unset is 1.
pub(super) fn read(
    source: &mut Source,
    start: usize,
    sizes: [usize; 3],
    sides: [f64; 3],
    scalar: Scalar,
) -> Result<Points> {
    source.records(start, 1, |_| Ok(()))?;
    let [columns, rows, slices] = sizes;
    let values = Shape { slices, rows, columns, is_image: true }.read(source, scalar, false)?;
    // Reading on makes gzip verify its checksum.
    source.fill(1)?;
    // Headers have single precision, in which 0.7 is 0.699999988.
    let rounded = |side: f64| format!("{:.5e}", side.abs()).parse().ok().filter(|side| (1e-30..1e30).contains(side));
    let spacing = sides.iter().map(|&side| rounded(side).unwrap_or(1.0)).collect();
    Ok(Points { spacing, ..Points::of_pixels(values, columns, slices) })
}
