//! What a skeleton needs to know of the clusters: where they are, how dense, and which of them are linked.

use rayon::prelude::*;

use super::samples::Sample;
use crate::analysis::mapper::lanes::squared_distance;

/// The points that stand for a cluster's shape.
const OUTLINE: usize = 12;

/// Two clusters are not linked if the logarithm of the density falls this far between them.
pub(super) const DEEPEST_DIP: f64 = 2.5;

/// A cluster, measured in pixels. After the clusters come any lesser parts that were split off them.
pub(super) struct Cell {
    pub center: Vec<f64>,
    /// A few of its points, moved so that their mean is the centre.
    pub points: Vec<Vec<f64>>,
    /// Its share of the weight, which a lesser part leaves to its cluster.
    pub share: f64,
    /// The logarithm of its points' density, over that of a typical point.
    pub log_density: f64,
    /// It is present at this level and below.
    pub level: f64,
}

/// An edge that the points bear out, present at its level and below. That is no higher than those of its ends.
pub(super) struct Link {
    pub ends: [usize; 2],
    pub level: f64,
}

pub(super) struct Cells {
    pub cells: Vec<Cell>,
    pub links: Vec<Link>,
    /// Whether the shape has many holes that are only a few clusters across.
    pub is_coarse: bool,
    pub kind: Kind,
}

/// What the points are a sample of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A surface in 3D. Every cell but the outliers has the level 0.
    Surface,
    /// Anything else. What appears below the level `faint` may be made of outliers.
    Noisy { faint: f64 },
}

impl Cell {
    pub fn new(center: Vec<f64>, sample: &Sample, share: f64, log_density: f64) -> Self {
        let mut points: Vec<Vec<f64>> = sample.spread(OUTLINE).map(<[f64]>::to_vec).collect();
        for (axis, mean) in mean(&points).into_iter().enumerate() {
            points.iter_mut().for_each(|point| point[axis] += center[axis] - mean);
        }
        Self { center, points, share, log_density, level: log_density }
    }

    /// The cells of some clusters, with their densities for levels.
    pub fn all(centers: &[Vec<f64>], samples: &[Sample], log_densities: &[f64]) -> Vec<Self> {
        let weight = |sample: &Sample| sample.weight * sample.points.len() as f64;
        let total: f64 = samples.iter().map(weight).sum();
        let typical = quantile(log_densities.iter().copied().zip(samples.iter().map(weight)).collect(), 0.5);
        let cell = |((center, sample), log_density): ((&Vec<f64>, &Sample), &f64)| {
            Self::new(center.clone(), sample, weight(sample) / total, log_density - typical)
        };
        centers.iter().zip(samples).zip(log_densities).map(cell).collect()
    }
}

pub(super) fn mean(points: &[impl AsRef<[f64]>]) -> Vec<f64> {
    let along = |axis: usize| points.iter().map(|point| point.as_ref()[axis]).sum::<f64>() / points.len() as f64;
    (0..points[0].as_ref().len()).map(along).collect()
}

pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    squared_distance(a.iter().copied(), b).sqrt()
}

/// The least value that, with those below it, holds this share of the weight. Infinite if there are no values.
pub(in crate::analysis::mapper) fn quantile(mut weighted: Vec<(f64, f64)>, share: f64) -> f64 {
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = share * weighted.iter().map(|(_, weight)| weight).sum::<f64>();
    let reached = weighted.iter().find(|(_, weight)| {
        rest -= weight;
        rest <= 0.0
    });
    reached.map_or(f64::INFINITY, |&(value, _)| value)
}

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values.into_iter().map(|value| (value, 1.0)).collect(), 0.5)
}

/// For each cluster, at most `count` others, the nearest first, that are within two edges of it in the graph.
pub(super) fn candidates(
    centers: &[Vec<f64>],
    edges: impl Iterator<Item = [usize; 2]>,
    count: usize,
) -> Vec<Vec<usize>> {
    let words = centers.len().div_ceil(64);
    let mut near = vec![vec![0u64; words]; centers.len()];
    for [a, b] in edges.chain((0..centers.len()).map(|cluster| [cluster; 2])) {
        near[a][b / 64] |= 1 << (b % 64);
        near[b][a / 64] |= 1 << (a % 64);
    }
    let of = |own: usize| {
        let is_near = |&other: &usize| other != own && near[own].iter().zip(&near[other]).any(|(a, b)| a & b != 0);
        let mut others: Vec<usize> = (0..centers.len()).filter(is_near).collect();
        others.sort_by_cached_key(|&other| distance(&centers[own], &centers[other]).to_bits());
        others.truncate(count);
        others
    };
    (0..centers.len()).into_par_iter().map(of).collect()
}

/// Each pair once, in rising order, of which one lists the other.
pub(super) fn pairs(lists: impl Iterator<Item = impl Iterator<Item = usize>>) -> Vec<[usize; 2]> {
    let mut pairs: Vec<_> = lists.enumerate().flat_map(|(a, list)| list.map(move |b| [a.min(b), a.max(b)])).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
