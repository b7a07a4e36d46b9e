//! Pages: one HTML file that holds its styles, scripts and data.

mod diagrams;
pub(super) mod document;
pub(super) mod encoding;
mod growth;
mod mapper;

pub(super) use diagrams::diagrams;
pub(super) use mapper::mapper;
