//! The graph of nearest neighbours on a sample of a cloud.

use super::points::Points;
use super::tree::KdTree;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::random::Random;
use crate::base::resources::Context;

/// About this many points are kept. Their neighbours are found in a fraction of a second in any dimension.
const SAMPLE: f64 = 4_000.0;
/// Above 2 ln(`SAMPLE`), so that chance alone seldom breaks the graph, even along a curve.
pub(crate) const NEIGHBOURS: usize = 18;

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
    let sum = |power| weights.iter().map(|&weight| f64::from(weight).powi(power)).sum::<f64>();
    sum(2) / sum(1)
}

/// Keeps each point with a chance of its weight over `threshold`, and at least the heaviest.
pub(crate) fn thinned(weights: &[u32], threshold: f64, seed: u64) -> Vec<usize> {
    let (mut random, heaviest) = (Random::new(seed), (0..weights.len()).max_by_key(|&index| weights[index]));
    let mut is_kept = |index: usize| random.uniform(0.0, threshold) < f64::from(weights[index]);
    (0..weights.len()).filter(|&index| is_kept(index) || Some(index) == heaviest).collect()
}

impl Neighbours {
    /// The points to keep, where a weight of `unit` counts as one point.
    pub fn sample(weights: &[u32], unit: f64, seed: u64) -> Vec<usize> {
        let total: f64 = weights.iter().copied().map(f64::from).sum();
        thinned(weights, unit.max(total / SAMPLE), seed)
    }

    pub fn new(points: Points, context: &Context) -> Result<Self> {
        let tree = KdTree::new(&points);
        let others = |index: usize| {
            let mut nearest = tree.nearest(points.get(index), NEIGHBOURS + 1);
            nearest.retain(|&(_, other)| other != index);
            nearest.truncate(NEIGHBOURS);
            if index.is_multiple_of(64) { context.check().map(|()| nearest) } else { Ok(nearest) }
        };
        let nearest = parallel::try_map(points.len(), others)?;
        Ok(Self { points, tree, nearest })
    }

    pub fn len(&self) -> usize {
        self.nearest.len()
    }

    /// A point's distance to the measure: the root mean square distance to its `count` nearest others.
    pub fn spacing(&self, index: usize, count: usize) -> f64 {
        root_mean_square(&self.nearest[index][..count.min(self.nearest[index].len())])
    }

    pub fn spacings(&self, count: usize) -> Vec<f64> {
        (0..self.len()).map(|index| self.spacing(index, count)).collect()
    }

    /// The same for any place.
    pub fn spacing_at(&self, place: &[f64], count: usize) -> f64 {
        root_mean_square(&self.tree.nearest(place, count))
    }

    /// Visits the other points within a distance of one.
    pub fn visit_within(&self, index: usize, radius: f64, mut visit: impl FnMut(usize)) {
        let nearest = &self.nearest[index];
        match nearest.partition_point(|&(distance, _)| distance <= radius) {
            count if count < nearest.len() => nearest[..count].iter().for_each(|&(_, other)| visit(other)),
            _ => self.tree.within(self.points.get(index), radius, |_, other| visit(other)),
        }
    }

    /// The dimension of the cloud about a point, inverted (Levina and Bickel's estimate).
    pub fn inverse_dimension(&self, index: usize) -> f64 {
        let Some(((outer, _), inner)) = self.nearest[index].split_last() else { return 1.0 };
        let mean = -inner.iter().map(|(distance, _)| distance / outer).product::<f64>().ln() / inner.len() as f64;
        if mean.is_finite() { mean.min(2.0) } else { 1.0 }
    }

    pub fn count_within(&self, place: &[f64], radius: f64) -> usize {
        let mut count = 0;
        self.tree.within(place, radius, |_, _| count += 1);
        count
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
