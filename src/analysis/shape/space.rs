//! A sample on one basis, as the witnesses take it.

use super::basis::{Basis, GRID_AXES};
use super::forest::Forest;
use super::sample::Sample;
use super::statistics::quantile;
use crate::base::error::Result;
use crate::base::random::Random;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;
use crate::data::neighbours::{NEIGHBOURS, Neighbours, Points, between, squared};

/// The points that measure the background. A ball with more would often reach the dense part.
const IN_BACKGROUND: usize = 4;
/// The radius of such a ball at a usual place in a background, over that at the emptiest.
const EMPTIEST: f64 = 0.7;
/// Half the points of a full graph.
const SMALL: usize = 2_000;

#[derive(Clone, Debug)]
pub(super) struct Space {
    pub basis: Basis,
    /// On all the basis' axes. The spaces of one sample number their graphs' points alike.
    pub graph: Neighbours,
    pub forest: Forest,
    /// Each graph point's distance to the measure, over this many neighbours.
    pub spacings: Vec<f64>,
    pub neighbours: usize,
    /// The same at an empty place within the cloud.
    pub between: f64,
    /// The radius of a ball there that holds a few points.
    background_radius: f64,
    /// The edges that join the graph's components at those spacings.
    pub joins: Vec<(usize, usize, f64)>,
    /// The number of dimensions that the points fill, at the scale of the graph's edges.
    pub dimension: f64,
    /// The points within `sides`, on the leading axes and from the corner `low`.
    pub bulk: Points,
    pub weights: Vec<u32>,
    pub low: Vec<f64>,
    pub sides: Vec<f64>,
    /// The weight that counts as one independent point.
    pub unit: f64,
}

impl Space {
    pub fn new(cloud: &Cloud, sample: &Sample, basis: &Basis, context: &Context) -> Result<Self> {
        let chosen = Neighbours::sample(&sample.weights, sample.unit, sample.seed);
        let chosen: Vec<usize> = chosen.into_iter().map(|at| sample.points[at]).collect();
        let graph = Neighbours::new(basis.project(cloud, &chosen, basis.rank()), context)?;

        let axes = basis.rank().min(GRID_AXES);
        let leading = basis.project(cloud, &sample.points, axes);
        let mut near: Vec<usize> = (0..leading.len()).filter(|&at| !sample.is_far[at]).collect();
        if near.is_empty() {
            near.push(0);
        }
        let range = |axis: usize| {
            // A grid leaves out the ends of long tails, which would make its pixels coarse.
            let values = || near.iter().map(|&at| leading.get(at)[axis]);
            let (low, high) = (quantile(values(), 0.005), quantile(values(), 0.995));
            let margin = 0.15 * (high - low);
            let low = values().fold(high, f64::min).max(low - margin);
            (low, values().fold(low, f64::max).min(high + margin) - low)
        };
        let (low, sides): (Vec<f64>, Vec<f64>) = (0..axes).map(range).unzip();
        let offsets = |at: usize| leading.get(at).iter().zip(&low).map(|(x, low)| x - low);
        near.retain(|&at| offsets(at).zip(&sides).all(|(x, side)| (0.0..=*side).contains(&x)));
        // A small cloud's pieces would blur into each other over many neighbours.
        let neighbours = (graph.len() / 30).clamp(3, NEIGHBOURS);
        let (forest, spacings) = (Forest::new(&graph, context)?, graph.spacings(neighbours));
        let inverse = quantile((0..graph.len()).map(|point| graph.inverse_dimension(point)), 0.5);
        let probes = on_chords(&graph.points);
        Ok(Self {
            between: quantile(probes.iter().map(|place| graph.spacing_at(place, neighbours)), 0.75),
            background_radius: quantile(probes.iter().map(|place| background_radius(&graph, place)), 0.9),
            basis: basis.clone(),
            dimension: inverse.recip().clamp(1.0, basis.rank() as f64),
            joins: forest.joins(&spacings),
            spacings,
            neighbours,
            forest,
            graph,
            bulk: Points::new(near.iter().flat_map(|&at| offsets(at)).collect(), axes),
            weights: near.iter().map(|&at| sample.weights[at]).collect(),
            low,
            sides,
            unit: sample.unit,
        })
    }

    /// Whether the gaps that chance leaves in a piece may be as wide as those between pieces.
    pub fn is_small(&self) -> bool {
        self.graph.len() <= SMALL
    }

    /// About how many of the graph's points the background round a hole puts in a ball. Chords may all miss the hole.
    pub fn background_within(&self, radius: f64, hole: &[f64]) -> f64 {
        let usual = self.background_radius.max(EMPTIEST * background_radius(&self.graph, hole));
        IN_BACKGROUND as f64 * (radius / usual).powi(self.basis.rank() as i32)
    }

    /// The highest dimension that a grid can speak of. Dropping axes makes voids out of folds.
    pub fn grid_homology(&self, max_dimension: usize) -> usize {
        max_dimension.min(if self.basis.rank() > GRID_AXES { 1 } else { self.basis.rank() - 1 })
    }

    /// The pixel size at which the bulk spans about `cells` pixels, and at most `across` on any axis.
    pub fn pixel_size(&self, cells: f64, across: f64) -> f64 {
        let longest = self.sides.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let volume: f64 = self.sides.iter().product();
        (volume / cells).powf(1.0 / self.sides.len() as f64).max(longest / across)
    }
}

fn background_radius(graph: &Neighbours, place: &[f64]) -> f64 {
    graph.tree.nearest(place, IN_BACKGROUND).last().map_or(0.0, |last| last.0)
}

/// Places within the cloud, of which many are empty: near the middles of long chords between its points.
fn on_chords(points: &Points) -> Vec<Vec<f64>> {
    let mut random = Random::new(0);
    let probe = |_| {
        let [from, others @ ..] = [(); 5].map(|()| points.get(random.below(points.len())));
        let to = others.into_iter().max_by_key(|other| squared(from, other).to_bits()).unwrap_or(from);
        between(from, to, random.uniform(0.25, 0.75))
    };
    (0..128).map(probe).collect()
}
