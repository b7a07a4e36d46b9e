//! Where the bars are, and what else a picture shows of a run. All of it comes from repeating the run once.

mod feature;
mod locator;
mod lookups;
mod raster;
mod snapshot;
mod survey;
mod tracer;
mod union;

pub use feature::Feature;
pub(super) use lookups::Lookups;
pub(crate) use raster::Raster;
pub(crate) use survey::{Growth, Survey};
