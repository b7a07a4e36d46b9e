//! Figures: panels laid out on one white SVG.

mod diagrams;
mod growth;
mod mapper;
pub(super) mod sheet;

pub(super) use diagrams::diagrams;
pub(super) use mapper::mapper;
