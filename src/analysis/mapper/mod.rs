//! The box mapper: the nerve of boxes grown from clusters, and its skeleton.

mod branch;
mod builder;
mod clusters;
mod columns;
mod graph;
mod kmeans;
mod lanes;
mod lens;
mod nerve;
mod notes;
mod pipeline;
mod profile;
mod sample;
mod skeleton;
mod weight_tree;

pub use branch::{Branch, BranchKind, NodeKind};
pub use builder::Mapper;
pub(crate) use columns::{Shade, as_classes, class_order};
pub use graph::{MapperEdge, MapperGraph, MapperNode};
pub use lens::Lens;
pub use profile::{ClassMix, Contrast, Profile};
