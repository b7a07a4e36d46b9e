//! Turning an image as its orientation tag says, so that places are those that a viewer shows.

use crate::base::error::Result;
use crate::io::budget::Budget;
use crate::io::points::Points;

/// In TIFF and Exif, 1 is upright, 2 to 4 reverse the columns or the rows, and 5 to 8 exchange them too.
pub(super) fn upright(mut image: Points, orientation: Option<usize>, budget: &Budget) -> Result<Points> {
    let Some(orientation @ 2..=8) = orientation else { return Ok(image) };
    let (columns, rows) = (image.dimension, image.len() / image.slices.unwrap_or(1));
    let (width, height) = if orientation > 4 { (rows, columns) } else { (columns, rows) };
    let mut turned = budget.filled(columns * rows, 0.0)?;
    for slice in image.coordinates.chunks_exact_mut(columns * rows) {
        for (at, &value) in slice.iter().enumerate() {
            let (x, y) = if orientation > 4 { (at / columns, at % columns) } else { (at % columns, at / columns) };
            let x = if matches!(orientation, 2 | 3 | 6 | 7) { width - 1 - x } else { x };
            let y = if matches!(orientation, 3 | 4 | 7 | 8) { height - 1 - y } else { y };
            turned[y * width + x] = value;
        }
        slice.copy_from_slice(&turned);
    }
    budget.release(size_of_val(&turned[..]));
    image.dimension = width;
    image.notes.push("turned the image as its orientation tag says");
    Ok(image)
}
