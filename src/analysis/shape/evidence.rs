//! What the witnesses report.

use super::verdict::Witness;
use crate::data::neighbours::Points;

/// A feature is clear from this score, which is its evidence as a multiple of what is needed.
pub(super) const CLEAR: f64 = 1.0;
/// It is worth listing from this one.
pub(super) const POSSIBLE: f64 = 0.85;
/// The most bars of one dimension that a view places.
pub(super) const MOST_CANDIDATES: usize = 256;

/// A bar that may be a feature. Its places may have only the leading axes of its space.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub dimension: usize,
    /// Infinite for the piece that never joins another.
    pub score: f64,
    /// The peak of a piece, or where a hole is filled.
    pub place: Vec<f64>,
    /// For a loop, a cycle, and how far from it the points that make it may lie.
    pub cycle: Option<(Points, f64)>,
}

/// What one witness sees in one space at one scale.
#[derive(Clone, Debug)]
pub(super) struct View {
    pub witness: Witness,
    pub space: usize,
    /// By falling score within each dimension.
    pub candidates: Vec<Candidate>,
}

impl View {
    pub fn of_dimension(&self, dimension: usize) -> impl Iterator<Item = &Candidate> {
        self.candidates.iter().filter(move |candidate| candidate.dimension == dimension)
    }

    pub fn clear(&self, dimension: usize) -> impl Iterator<Item = &Candidate> {
        self.of_dimension(dimension).filter(|candidate| candidate.score >= CLEAR)
    }
}

/// The bars that are possible features, each with its score, by dimension and then best first.
pub(super) fn best<T>(bars: impl Iterator<Item = (usize, f64, T)>) -> Vec<(usize, f64, T)> {
    let mut bars: Vec<_> = bars.filter(|bar| bar.1 >= POSSIBLE).collect();
    bars.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    let mut counts = vec![0; bars.last().map_or(0, |bar| bar.0 + 1)];
    bars.retain(|bar| (counts[bar.0] += 1, counts[bar.0] <= MOST_CANDIDATES).1);
    bars
}
