//! The box mapper: the nerve of boxes grown from clusters, and its skeleton.

mod branch;
mod builder;
mod clusters;
mod columns;
mod graph;
mod guide;
mod guided;
mod kmeans;
mod lanes;
mod lens;
mod nerve;
mod notes;
mod parameters;
mod pipeline;
mod profile;
mod skeleton;
mod stored;
mod weight_tree;

pub use branch::{Branch, BranchKind, NodeKind};
pub use builder::Mapper;
#[doc(hidden)]
pub use columns::Shade;
pub(crate) use columns::{as_classes, class_order};
pub use graph::{MapperEdge, MapperGraph, MapperNode};
pub use lens::Lens;
#[doc(hidden)]
pub use parameters::{Parameters, Strength};
pub use profile::{ClassMix, Contrast, Profile};
#[doc(hidden)]
pub use stored::{StoredBranch, StoredGraph, StoredNode};
