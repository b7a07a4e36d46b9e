//! From a cloud to its persistence diagrams: the public builders and their results.

mod baseline;
mod batch;
mod boxes;
mod builder;
mod choice;
mod costs;
mod dtm_metric;
mod features;
mod level_sets;
mod notes;
mod pilot;
mod pipeline;
mod plan;
mod resolution;
mod result;
mod setup;
mod stored;

pub use baseline::Baseline;
pub use batch::Batch;
pub use boxes::{Boxes, Nerve};
pub use builder::BoxFiltration;
pub use choice::Chosen;
pub(crate) use choice::{Aim, Choice};
pub use features::Feature;
pub(crate) use features::{Growth, Raster, Survey};
pub use plan::Plan;
pub(crate) use result::Method;
pub use result::{Comparison, Persistence, Run};
pub use stored::Stored;
