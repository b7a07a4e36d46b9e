//! Disjoint sets of indices.

use crate::topology::persistence::Components;

pub(super) struct Sets(Components);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self(Components::new(count))
    }

    pub fn find(&mut self, index: usize) -> usize {
        self.0.root(index as u32) as usize
    }

    /// Returns whether they were apart.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        self.0.join(a as u32, b as u32, |_| ()).is_some()
    }
}
