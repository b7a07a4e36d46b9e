//! Bars, cycles and distances, for any filtration.

pub(crate) mod diagram;
pub(crate) mod levels;
pub(crate) mod meter;
pub(crate) mod persistence;
pub(crate) mod trace;
