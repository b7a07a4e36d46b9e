//! From a cloud as it was read to the points that are computed on: its bulk, its axes and its landmarks.

mod axes;
mod builder;
mod bulk;
mod count;
mod delay;
pub(crate) mod lag;
mod landmarks;
mod product;
mod scaling;
mod spectrum;

pub(crate) use axes::PrincipalAxes;
pub use builder::Frame;
pub(crate) use bulk::Bulk;
pub use count::Count;
pub(crate) use landmarks::Landmarks;
