//! The pieces, loops and voids of a cloud, found without tuning.
//!
//! ```text
//! repeats → sample → basis → space → boxes, counts, dtm → holes, pieces → reading → result
//! ```

mod basis;
mod boxes;
mod counts;
mod doubts;
mod dtm;
mod evidence;
mod feature;
mod forest;
mod found;
mod gaps;
mod grid;
mod holes;
mod pieces;
mod reading;
mod repeats;
mod resamples;
mod result;
mod rows;
mod sample;
mod search;
mod series;
mod space;
mod statistics;
mod suggestion;
mod verdict;
mod words;

pub use feature::ShapeFeature;
pub use result::Shape;
pub use search::ShapeSearch;
pub use verdict::{Verdict, Witness};
