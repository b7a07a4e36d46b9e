//! The box mapper.

mod kmeans;
