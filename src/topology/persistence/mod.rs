//! Persistent homology over Z/2 of filtrations whose values are whole steps.

mod bits;
mod cohomology;
mod collapse;
mod components;
mod cubical;
mod cycles;
mod flag;
mod links;
pub(crate) mod morse;
pub(crate) mod planar;
mod simplex;
mod step_matrix;
pub(crate) mod strong_collapse;

pub(crate) use collapse::{NestedEdge, collapse_nested};
pub(crate) use components::Components;
pub(crate) use cubical::Cubical;
pub(crate) use cycles::{Graph, tighten};
pub(crate) use flag::Flag;

use crate::topology::diagram::{Bar, Diagram};

/// A bar, with the cells that begin and end it. How they are numbered is up to the complex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub dimension: usize,
    pub birth: u32,
    /// `NEVER` for an endless bar, which has no destroyer.
    pub death: u32,
    pub creator: u128,
    pub destroyer: u128,
}

/// The diagram in dimensions 0 to `max_dimension`, with each step replaced by its value.
pub(crate) fn diagram(pairs: &[Pair], max_dimension: usize, value: impl Fn(u32) -> f64) -> Diagram {
    let mut bars = vec![Vec::new(); max_dimension + 1];
    for pair in pairs {
        bars[pair.dimension].push(Bar::new(value(pair.birth), value(pair.death)).expect("values rise with the step"));
    }
    Diagram::new(bars)
}
