//! The paper's method, on both back ends.
//!
//! A `cover` gives the sites and pivots. `growth` moves each pivot's box through the steps, with a `solver` for one
//! program at a time and `kernels` for bulk work. The result is a nerve, or a `coverage` of the grid.

pub(crate) mod cover;
pub(crate) mod coverage;
pub(crate) mod geometry;
pub(crate) mod growth;
pub(crate) mod kernels;
pub(crate) mod solver;
