//! The pixels that a cloud was made from.

use std::sync::Arc;

/// Pixel (i, j, k) is the unit cell from (i, j, k) to (i + 1, j + 1, k + 1).
#[derive(Clone, Debug)]
pub(crate) struct Image {
    /// Columns, rows and, for a volume, slices: the cloud's x, y and z. Row 0 is the top, so y points down.
    pub shape: Vec<usize>,
    /// The file's own finite values, x fastest, whatever was inverted or taken as background.
    pub values: Arc<Vec<f64>>,
}
