//! Figures: panels laid out on one white SVG.

mod diagrams;
mod growth;
mod mapper;
mod shape;
pub(super) mod sheet;
mod slab;

pub(super) use diagrams::{diagrams, telling_counts};
pub(super) use growth::growth;
pub(super) use mapper::mapper;
pub(super) use shape::shape;
