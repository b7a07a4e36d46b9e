//! From a cloud as it was read to the points that are computed on: its bulk, its axes and its landmarks.

mod axes;
mod builder;
mod bulk;
mod change;
mod choice;
mod delay;
mod lag;
mod landmarks;
mod periods;
mod product;
mod rank;
mod rows;
mod scaling;
mod series;
mod sparse;
mod spectrum;
mod structure;
mod units;
mod wrap;

pub use super::cloud::Count;
pub(crate) use axes::PrincipalAxes;
pub use builder::Frame;
pub(crate) use bulk::Bulk;
pub(crate) use choice::{candidates, chosen, required, with};
pub(crate) use landmarks::Landmarks;
