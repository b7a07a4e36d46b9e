//! What the witnesses report.

use super::verdict::Witness;
use crate::trace::Points;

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
    pub raw: Vec<f64>,
}

/// What one witness sees in one space at one scale.
#[derive(Clone, Debug)]
pub(super) struct View {
    pub witness: Witness,
    pub space: usize,
    /// By falling score within each dimension.
    pub candidates: Vec<Candidate>,
    pub raw: Vec<f64>,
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
    let mut bars: Vec<_> = bars.filter(|bar| bar.1 >= tuned("KEEP", POSSIBLE)).collect();
    bars.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    let mut counts = vec![0; bars.last().map_or(0, |bar| bar.0 + 1)];
    bars.retain(|bar| (counts[bar.0] += 1, counts[bar.0] <= tuned("MOST", MOST_CANDIDATES as f64) as usize).1);
    bars
}

pub(super) fn tuned(name: &str, default: f64) -> f64 {
    static ALL: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let all = ALL.get_or_init(|| {
        std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("S_")?.to_owned(), v.parse().ok()?))).collect()
    });
    all.iter().find(|x| x.0 == name).map_or(default, |x| x.1)
}
