//! The public builders and their results.

pub(crate) mod bifiltration;
pub(crate) mod filtration;
pub(crate) mod mapper;
pub(crate) mod shape;
