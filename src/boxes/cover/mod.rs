//! Turns a cloud into weighted sites on a lattice: its distinct points, or its occupied pixels.
//!
//! Where the sites are, what they weigh and which boxes grow among them are kept apart, so each can change alone.

mod counting;
mod geometry;
mod lattice;
mod layers;
mod pivots;
mod sites;
mod subject;

#[cfg(test)]
pub(crate) use crate::data::cloud::Extent;
pub(crate) use lattice::{FEW_PIXELS, Lattice};
pub(crate) use layers::Layers;
pub(crate) use pivots::Pivots;
pub(crate) use sites::Sites;
pub(crate) use subject::Subject;
