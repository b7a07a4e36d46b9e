//! Closed curves through the dense points of a loop, and the neighbour graph that they follow.

mod neighbours;
mod points;
mod tree;
mod winding;

pub(crate) use neighbours::{NEIGHBOURS, Neighbours, thinned, unit_weight};
pub(crate) use points::{Points, between, distance, squared};
pub(crate) use tree::KdTree;
pub(crate) use winding::Trace;
