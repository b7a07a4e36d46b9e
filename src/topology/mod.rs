//! Bars, cycles and distances, for any filtration.

pub(crate) mod cocycles;
pub(crate) mod diagram;
pub(crate) mod levels;
pub(crate) mod meter;
pub(crate) mod persistence;
pub(crate) mod sparse_rips;
pub(crate) mod trace;
