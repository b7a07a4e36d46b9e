//! A diagram's bars as they are drawn: equal ones together, and the longest first.

use super::words::{count, homology, rounded};
use crate::{Bar, Diagram};

/// Equal bars of one dimension.
pub(super) struct Stack {
    pub dimension: usize,
    pub bar: Bar,
    pub count: usize,
}

impl Stack {
    /// `H₁ [2, 5) ×3`.
    pub fn name(&self) -> String {
        let (birth, death) = (rounded(self.bar.birth(), 6), rounded(self.bar.death(), 6));
        format!("{} [{birth}, {death}) {}", homology(self.dimension), self.times()).trim_end().to_owned()
    }

    pub fn times(&self) -> String {
        if self.count > 1 { format!("×{}", count(self.count)) } else { String::new() }
    }
}

pub(super) struct Bars {
    /// By dimension, and then longest first. A stack's place here names it in a page.
    pub stacks: Vec<Stack>,
    /// How many bars each dimension has, drawn or not.
    pub totals: Vec<usize>,
}

impl Bars {
    /// Keeps the `most` longest stacks of each dimension.
    pub fn new(diagram: &Diagram, most: usize) -> Self {
        let of_dimension = |dimension| {
            let stack = |same: &[Bar]| Stack { dimension, bar: same[0], count: same.len() };
            let mut stacks: Vec<Stack> = diagram.bars(dimension).chunk_by(|a, b| a == b).map(stack).collect();
            stacks.sort_by(|a, b| b.bar.persistence().total_cmp(&a.bar.persistence()));
            stacks.into_iter().take(most)
        };
        let dimensions = 0..diagram.dimensions();
        Self {
            stacks: dimensions.clone().flat_map(of_dimension).collect(),
            totals: dimensions.map(|dimension| diagram.bars(dimension).len()).collect(),
        }
    }

    pub fn of_dimension(&self, dimension: usize) -> impl Iterator<Item = (usize, &Stack)> {
        self.stacks.iter().enumerate().filter(move |(_, stack)| stack.dimension == dimension)
    }

    /// How many bars the longest `stacks` of a dimension hold: `12`, or `9 longest of 12`.
    pub fn tally(&self, dimension: usize, stacks: usize) -> String {
        let shown = self.of_dimension(dimension).take(stacks).map(|(_, stack)| stack.count).sum();
        let all = self.totals[dimension];
        if shown < all { format!("{} longest of {}", count(shown), count(all)) } else { count(all) }
    }
}
