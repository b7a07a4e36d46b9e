//! The parameters that a graph was made with, given or chosen.

use super::lens::Lens;

/// What set the price of growth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strength {
    /// A face moves when it gains a weight of (1 − α)/α.
    Alpha(f64),
    /// A face moves when it gains this share of the weight.
    Mass(f64),
}

/// Each has the meaning of the option of its name.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Parameters {
    pub strength: Strength,
    pub pixel_size: f64,
    pub step: f64,
    pub steps: u32,
    pub k_optimal: Option<u32>,
    /// Whether the clusters are the user's, and not those of k-means.
    pub is_labelled: bool,
    /// Whether the pieces and loops of `shape` chose the clusters and the edges.
    pub is_guided: bool,
    pub clusters: usize,
    pub seed: u64,
    pub min_shared: usize,
    pub color: Option<String>,
    /// A skeleton has one.
    pub lens: Option<Lens>,
    pub categorical: Vec<String>,
    /// Their number, and the greatest distance from a point to the nearest.
    pub landmarks: Option<(usize, f64)>,
    /// The rows that had no say in the default lengths.
    pub far_rows: Vec<usize>,
}

impl Parameters {
    pub(crate) fn clustering(&self) -> &'static str {
        if self.is_labelled { "labels" } else { "k-means" }
    }
}
