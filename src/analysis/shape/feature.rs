//! A feature of a shape, as users see it.

use super::found::Found;
use super::verdict::{Verdict, Witness};

/// A piece, a loop or a void. Places are in the input's coordinates, before any scaling or projection.
#[derive(Clone, Debug, PartialEq)]
pub struct ShapeFeature {
    dimension: usize,
    verdict: Verdict,
    witness: Witness,
    score: f64,
    location: Vec<f64>,
    radius: f64,
    trace: Vec<Vec<f64>>,
    share: Option<f64>,
    resampled: Option<f64>,
}

impl ShapeFeature {
    /// `place` maps the plain basis to the wanted coordinates, in which its unit of length is `unit`.
    pub(super) fn new(found: &Found, resampled: Option<f64>, unit: f64, place: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        let trace = found.circuit.iter().flat_map(|circuit| circuit.curve.closed()).map(|point| place(&point));
        Self {
            dimension: found.dimension,
            verdict: found.verdict,
            witness: found.witness,
            score: found.score,
            trace: trace.collect(),
            location: place(&found.centre),
            radius: found.radius * unit,
            share: found.share,
            resampled,
        }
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

    /// The root mean square distance of its points from its location, in the units of the cloud that was given.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// For a loop, a curve through the dense points that make it, ending where it starts. Otherwise empty.
    pub fn trace(&self) -> &[Vec<f64>] {
        &self.trace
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
