//! The graph of nearest neighbours on a sample of a cloud.

use super::points::Points;
use super::tree::KdTree;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::random::Random;
use crate::base::resources::Context;
use crate::data::distances::{self, Near};

/// Chance breaks the graph along a curve at about one point in 3 to this power.
pub(crate) const NEIGHBOURS: usize = 16;
/// From this dimension a tree prunes too little, and all distances are computed.
const DENSE: usize = 12;

/// Distinct points of equal weight, each joined to its nearest.
#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    pub points: Points,
    pub tree: KdTree,
    /// For each point, the distances and indices of the nearest others, nearest first.
    pub nearest: Vec<Vec<(f64, usize)>>,
}

/// The weight that varies as one point of an unweighted cloud does: the total over Kish's effective sample size.
pub(crate) fn unit_weight(weights: &[u32]) -> f64 {
    let weights = || weights.iter().copied().map(f64::from);
    weights().map(|weight| weight * weight).sum::<f64>() / weights().sum::<f64>()
}

/// Keeps each point with a chance of its weight over `threshold`, and at least the heaviest.
pub(crate) fn thinned(weights: &[u32], threshold: f64, seed: u64) -> Vec<usize> {
    let (mut random, heaviest) = (Random::new(seed), (0..weights.len()).max_by_key(|&index| weights[index]));
    let mut is_kept = |index: usize| random.uniform(0.0, threshold) < f64::from(weights[index]);
    (0..weights.len()).filter(|&index| is_kept(index) || Some(index) == heaviest).collect()
}

impl Neighbours {
    pub fn new(points: Points, context: &Context) -> Result<Self> {
        let mut graph = Self { tree: KdTree::new(&points), points, nearest: Vec::new() };
        graph.nearest = graph.nearest_to(&graph.points, NEIGHBOURS + 1, context)?;
        for (index, nearest) in graph.nearest.iter_mut().enumerate() {
            nearest.retain(|&(_, other)| other != index);
            nearest.truncate(NEIGHBOURS);
        }
        Ok(graph)
    }

    /// For each place, the distances and indices of the `count` nearest points, nearest first.
    pub fn nearest_to(&self, places: &Points, count: usize, context: &Context) -> Result<Vec<Vec<(f64, usize)>>> {
        let Points { coordinates, dimension } = &self.points;
        if *dimension >= DENSE && !coordinates.is_empty() {
            let found = distances::nearest(&places.coordinates, coordinates, *dimension, count, context)?;
            let list = |near: &[Near]| near.iter().map(|near| (near.squared.sqrt(), near.index as usize)).collect();
            return Ok(found.chunks(count.min(self.points.len())).map(list).collect());
        }
        parallel::try_map(places.len(), |index| {
            let nearest = self.tree.nearest(places.get(index), count);
            if index.is_multiple_of(64) { context.check().map(|()| nearest) } else { Ok(nearest) }
        })
    }

    pub fn len(&self) -> usize {
        self.nearest.len()
    }

    /// A point's distance to the measure: the root mean square distance to its `count` nearest others.
    pub fn spacing(&self, index: usize, count: usize) -> f64 {
        root_mean_square(&self.nearest[index][..count.min(self.nearest[index].len())])
    }

    /// The distance to the farthest of a point's neighbours.
    pub fn radius(&self, index: usize) -> f64 {
        self.nearest[index].last().map_or(0.0, |last| last.0)
    }

    pub fn spacings(&self, count: usize) -> Vec<f64> {
        (0..self.len()).map(|index| self.spacing(index, count)).collect()
    }

    /// The same for any place.
    pub fn spacing_at(&self, place: &[f64], count: usize) -> f64 {
        root_mean_square(&self.tree.nearest(place, count))
    }

    /// The dimension of the cloud about a point, inverted (Levina and Bickel's estimate).
    pub fn inverse_dimension(&self, index: usize) -> f64 {
        let Some(((outer, _), inner)) = self.nearest[index].split_last() else { return 1.0 };
        let mean = -libm::log(inner.iter().map(|(distance, _)| distance / outer).product()) / inner.len() as f64;
        if mean.is_finite() { mean.min(2.0) } else { 1.0 }
    }

    /// Each pair in which one point is among the other's nearest, once, with its length.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let lists =
            move |u: usize, v: usize, length: f64| self.nearest[u].last().is_some_and(|&last| (length, v) <= last);
        let arcs = self.nearest.iter().enumerate().flat_map(|(u, near)| near.iter().map(move |&(d, v)| (u, v, d)));
        arcs.filter(move |&(u, v, length)| u < v || !lists(v, u, length))
    }
}

fn root_mean_square(found: &[(f64, usize)]) -> f64 {
    (found.iter().map(|&(distance, _)| distance * distance).sum::<f64>() / found.len().max(1) as f64).sqrt()
}
