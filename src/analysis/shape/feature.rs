//! A feature of a shape, as users see it.

use super::verdict::{Verdict, Witness};

/// A piece, a loop or a void. Places and lengths are in the input's units, before any scaling or projection.
#[derive(Clone, Debug, PartialEq)]
pub struct ShapeFeature {
    pub(super) dimension: usize,
    pub(super) verdict: Verdict,
    pub(super) witness: Witness,
    pub(super) score: f64,
    pub(super) location: Vec<f64>,
    pub(super) radius: f64,
    pub(super) trace: Vec<Vec<f64>>,
    pub(super) piece: Option<usize>,
    /// With its dimension.
    pub(super) size: Option<(f64, usize)>,
    pub(super) share: Option<f64>,
    pub(super) resampled: Option<f64>,
}

impl ShapeFeature {
    pub(super) fn new(dimension: usize, witness: Witness, score: f64, location: Vec<f64>, radius: f64) -> Self {
        let verdict = if score >= 1.0 { Verdict::Clear } else { Verdict::Possible };
        let (trace, piece, size, share, resampled) = Default::default();
        Self { dimension, verdict, witness, score, location, radius, trace, piece, size, share, resampled }
    }

    pub(super) fn is_clear(&self) -> bool {
        self.verdict == Verdict::Clear
    }

    /// 0 for a piece, 1 for a loop and 2 for a void.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Whether it is counted, or only listed.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The filtration that shows it.
    pub fn witness(&self) -> Witness {
        self.witness
    }

    /// Its evidence, as a multiple of what makes a feature clear. It is infinite for one piece, and is no p-value.
    pub fn score(&self) -> f64 {
        self.score
    }

    /// The mean of a piece or of a loop's trace, or the middle of a void.
    pub fn location(&self) -> &[f64] {
        &self.location
    }

    /// The root mean square distance from its location to a piece's points, a loop's trace, or the nearest of a void's
    /// wall.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// For a loop, a curve through the dense points that make it, ending where it starts. Otherwise empty.
    pub fn trace(&self) -> &[Vec<f64>] {
        &self.trace
    }

    /// The number of a clear piece, or of the one that a loop or a void belongs to.
    pub fn piece(&self) -> Option<usize> {
        self.piece
    }

    /// For a piece, the length, area or volume that it fills. For an image, that of its pixels.
    pub fn size(&self) -> Option<f64> {
        self.size.map(|size| size.0)
    }

    /// 1 if its size is a length, 2 for an area, 3 for a volume, and so on.
    pub fn size_dimension(&self) -> Option<usize> {
        self.size.map(|size| size.1)
    }

    /// For a clear piece, its share of the points, estimated from a sample.
    pub fn share(&self) -> Option<f64> {
        self.share
    }

    /// The share of the resamples in which it was found again, if any were drawn. It is no p-value.
    pub fn resampled(&self) -> Option<f64> {
        self.resampled
    }
}
