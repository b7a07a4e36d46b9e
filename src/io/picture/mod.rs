//! Images and volumes: their files, and the way from intensities to weighted points.

mod background;
#[cfg(feature = "formats")]
pub(super) mod bmp;
#[cfg(feature = "formats")]
mod directory;
#[cfg(feature = "formats")]
mod fax;
mod grey;
#[cfg(feature = "formats")]
pub(super) mod jpeg;
pub(super) mod labels;
pub(super) mod mrc;
pub(super) mod netpbm;
pub(super) mod nifti;
#[cfg(feature = "formats")]
mod orientation;
pub(super) mod pixels;
#[cfg(feature = "formats")]
pub(super) mod png;
#[cfg(feature = "formats")]
mod stack;
pub(super) mod text;
#[cfg(feature = "formats")]
pub(super) mod tiff;
#[cfg(feature = "formats")]
mod tiles;
mod voxels;
