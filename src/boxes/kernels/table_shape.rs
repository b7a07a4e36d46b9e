//! When a summed-area table pays, and how it is laid out.

use crate::boxes::cover::Sites;

/// The strides of the summed-area table, which has a row of zeros before the layers of each axis.
#[derive(Clone, Copy)]
pub(super) struct TableShape {
    pub strides: [usize; 3],
    pub cells: usize,
}

impl TableShape {
    /// None where the sites are not pixels in up to 3 dimensions, or are too sparse for a table to pay.
    pub fn of(sites: &Sites) -> Option<Self> {
        if !sites.are_pixels() || sites.dimension() > 3 {
            return None;
        }
        let mut shape = Self { strides: [0; 3], cells: 1 };
        for axis in (0..sites.dimension()).rev() {
            shape.strides[axis] = shape.cells;
            shape.cells = shape.cells.checked_mul(sites.layers.by_face[axis].len() + 1)?;
        }
        (shape.cells <= (1024 * sites.len() + (1 << 16)).min(1 << 30)).then_some(shape)
    }
}
