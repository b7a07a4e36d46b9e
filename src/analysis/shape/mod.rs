//! The pieces, loops and voids of a cloud, found without tuning. docs/shape.md gives the method.
//!
//! ```text
//! points: sample → space → pieces → holes → reading → measure ┐
//! pixels: objects ────────────────────────────────────────────┴→ result
//! ```
//!
//! `evidence` is the one test of a feature, and `constants` has every threshold.

mod constants;
mod detail;
mod doubts;
mod evidence;
mod feature;
mod holes;
mod measure;
mod objects;
mod outline;
mod phases;
mod pieces;
mod reading;
mod record;
mod resamples;
mod result;
mod rows;
#[cfg(test)]
mod rules;
mod sample;
mod search;
mod series;
mod space;
mod traces;
mod verdict;
mod words;

pub use feature::ShapeFeature;
pub(crate) use outline::Pieces;
pub use record::{FeatureRecord, ShapeRecord};
pub use result::Shape;
pub use search::ShapeSearch;
pub use verdict::{Verdict, Witness};
