//! The points of laser scanners and depth cameras.

#[cfg(feature = "formats")]
pub(super) mod las;
pub(super) mod pcd;
