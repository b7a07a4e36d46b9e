//! Nearest neighbours, and the graph, the density and the even nets that they give.

mod graph;
mod net;
mod points;
mod spread;
mod tree;
mod window;

pub(crate) use graph::{NEIGHBOURS, Neighbours, thinned, unit_weight};
pub(crate) use net::net;
pub(crate) use points::{Points, between, distance, squared};
pub(crate) use tree::KdTree;
pub(crate) use window::Count;
