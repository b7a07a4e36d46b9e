//! A cloud, the frame of its coordinates, and which points are near which.

pub(crate) mod cloud;
#[allow(dead_code, unused_imports)]
pub(crate) mod distances;
pub(crate) mod example;
pub(crate) mod frame;
pub(crate) mod neighbours;
pub(crate) mod quantile;
