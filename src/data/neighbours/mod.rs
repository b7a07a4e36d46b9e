//! Nearest neighbours, and the graph and the density that they give.

mod graph;
mod points;
mod tree;

pub(crate) use graph::{NEIGHBOURS, Neighbours, thinned, unit_weight};
pub(crate) use points::{Points, between, distance, squared};
pub(crate) use tree::KdTree;
