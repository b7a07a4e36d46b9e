//! Simplices as packed keys.

use crate::boxes::geometry::Edge;

/// Simplices of one dimension are filtered in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Simplex {
    pub step: u32,
    /// The vertices, packed with the lowest in the lowest bits.
    pub key: u128,
}

/// How the vertices of a simplex are packed into its key.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    pub bits: u32,
}

impl Packing {
    pub fn new(vertices: usize) -> Self {
        Self { bits: (vertices as u32 | 1).ilog2() + 1 }
    }

    pub fn key(self, vertices: &[u32]) -> u128 {
        vertices.iter().fold(0, |key, &vertex| key << self.bits | u128::from(vertex))
    }

    pub fn edge(self, edge: &Edge) -> Simplex {
        Simplex { step: edge.step, key: self.key(&[edge.u, edge.v]) }
    }

    pub fn vertices(self, key: u128, dimension: usize) -> impl Iterator<Item = u32> + Clone {
        (0..=dimension as u32).map(move |i| (key >> (i * self.bits)) as u32 & (u32::MAX >> (32 - self.bits)))
    }

    /// The key with one more vertex, which has `below` of the others below it.
    #[inline(always)]
    pub fn with(self, key: u128, below: usize, vertex: u32) -> u128 {
        let shift = below as u32 * self.bits;
        ((key >> shift) << self.bits | u128::from(vertex)) << shift | key & ((1 << shift) - 1)
    }

    /// The key without the vertex that has `below` of the others below it.
    #[inline(always)]
    pub fn without(self, key: u128, below: usize) -> u128 {
        let shift = below as u32 * self.bits;
        (key >> shift >> self.bits) << shift | key & ((1 << shift) - 1)
    }
}
