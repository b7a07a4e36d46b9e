//! The parts of a nerve that growth finds and persistence reads.

/// Two vertices, `u > v`, and the step at which they are joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Edge {
    pub u: u32,
    pub v: u32,
    pub step: u32,
}

/// A box that meets all the others from some step on. The nerve is contractible from there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cone {
    pub step: u32,
    pub apex: usize,
}
