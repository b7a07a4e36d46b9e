//! The connected parts of each level of a function on a piece.

use super::piece::Piece;
use super::sets::Sets;

/// Vertices share levels once there are more of them than this.
const LEVELS: usize = 96;

/// Disjoint sets of (level, vertex) pairs. A vertex is present at every level that one of its links crosses.
pub(super) struct LevelSets {
    /// Each vertex's own level.
    pub levels: Vec<usize>,
    sets: Sets,
}

impl LevelSets {
    /// Levels follow the values' ranks, since a Reeb graph depends on their order alone.
    pub fn new(piece: &Piece, values: &[f64]) -> Self {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let count = LEVELS.min(values.len());
        let level = |value: &f64| sorted.partition_point(|other| other < value) * count / values.len();
        let mut sets = Self { levels: values.iter().map(level).collect(), sets: Sets::new(count * values.len()) };
        for [a, b] in piece.pairs() {
            sets.span(a, b).for_each(|level| _ = sets.sets.join(level * values.len() + a, level * values.len() + b));
        }
        sets
    }

    /// The sets are numbered below this.
    pub fn count(&self) -> usize {
        LEVELS.min(self.levels.len()) * self.levels.len()
    }

    pub fn find(&mut self, level: usize, vertex: usize) -> usize {
        self.sets.find(level * self.levels.len() + vertex)
    }

    /// The levels that a link crosses.
    pub fn span(&self, a: usize, b: usize) -> std::ops::RangeInclusive<usize> {
        self.levels[a].min(self.levels[b])..=self.levels[a].max(self.levels[b])
    }

    /// Each level that a cycle crosses, with a vertex that is present there.
    pub fn crossings(&self, cycle: &[usize]) -> Vec<(usize, usize)> {
        let links = cycle.iter().zip(cycle.iter().cycle().skip(1));
        let mut crossings: Vec<_> = links.flat_map(|(&a, &b)| self.span(a, b).map(move |level| (level, a))).collect();
        crossings.sort_unstable();
        crossings
    }

    /// Spans a disc in a cycle, which connects it at each level.
    pub fn fill(&mut self, cycle: &[usize]) {
        let row = self.levels.len();
        for pair in self.crossings(cycle).windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            self.sets.join(pair[0].0 * row + pair[0].1, pair[0].0 * row + pair[1].1);
        }
    }
}
