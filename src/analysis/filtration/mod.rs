//! From a cloud to its persistence diagrams: the public builders and their results.

mod baseline;
mod boxes;
mod builder;
mod costs;
mod dtm_metric;
mod features;
mod level_sets;
mod notes;
mod pipeline;
mod plan;
mod result;

pub use baseline::Baseline;
pub use boxes::{Boxes, Nerve};
pub use builder::BoxFiltration;
pub use features::Feature;
pub(crate) use features::{Growth, Raster, Survey};
pub(crate) use notes::of_cloud as uneven_spreads;
pub use plan::Plan;
pub(crate) use result::Method;
pub use result::{Comparison, Persistence, Run};
