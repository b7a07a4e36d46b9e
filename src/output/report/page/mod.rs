//! Pages: one HTML file that holds its styles, scripts and data.

mod columns;
mod diagrams;
pub(super) mod document;
pub(super) mod encoding;
mod growth;
mod mapper;
mod shape;

pub(super) use diagrams::{diagrams, diagrams_below};
pub(super) use mapper::mapper;
pub(super) use shape::shape;
