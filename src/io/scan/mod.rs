//! The points of laser scanners and depth cameras.

#[cfg(feature = "formats")]
pub(super) mod las;
#[cfg(feature = "formats")]
mod laz;
pub(super) mod pcd;
