//! The intensities of image files.

mod grey;
pub(super) mod png;
pub(super) mod tiff;
