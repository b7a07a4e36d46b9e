//! The distinct points drawn from each cluster, and searches among them.

use rayon::prelude::*;

use crate::analysis::mapper::graph::MapperGraph;
use crate::analysis::mapper::lanes::{PointLanes, squared_distance};
use crate::analysis::mapper::sample::stratified;
use crate::base::random::Random;

/// Keeps squares of coordinates, and their sums, finite.
const FARTHEST: f64 = 1e60;

/// Draws from a graph's clusters, and measures in pixels from the heaviest.
pub(super) struct Sampler<'a> {
    graph: &'a MapperGraph,
    pub weights: Vec<usize>,
    origin: &'a [f64],
    pixel: f64,
    seed: u64,
}

pub(super) struct Sample {
    pub points: Vec<Vec<f64>>,
    pub block: PointLanes,
    low: Vec<f64>,
    high: Vec<f64>,
    /// The weight that each point stands for, on average.
    pub weight: f64,
}

impl<'a> Sampler<'a> {
    pub fn new(graph: &'a MapperGraph, pixel: f64, seed: u64) -> Self {
        let weight = |points: &Vec<usize>| points.iter().map(|&point| graph.cloud.weight(point) as usize).sum();
        let weights: Vec<usize> = graph.members.iter().map(weight).collect();
        let heaviest = (0..weights.len()).max_by_key(|&cluster| weights[cluster]).unwrap_or(0);
        Self { graph, weights, origin: graph.nodes[heaviest].center(), pixel, seed }
    }

    fn place(&self, point: &[f64]) -> Vec<f64> {
        let offsets = point.iter().zip(self.origin).map(|(x, origin)| (x - origin) / self.pixel);
        offsets.map(|offset| offset.clamp(-FARTHEST, FARTHEST)).collect()
    }

    pub fn centers(&self) -> Vec<Vec<f64>> {
        self.graph.nodes.iter().map(|node| self.place(node.center())).collect()
    }

    /// From each cluster, as many draws as `size` gives for its weight, and at least one.
    pub fn draw(&self, size: impl Fn(usize) -> usize + Sync) -> Vec<Sample> {
        let cloud = &self.graph.cloud;
        let sample = |(cluster, (members, &weight)): (usize, (&Vec<usize>, &usize))| {
            let counts: Option<Vec<u32>> = cloud.counts().map(|all| members.iter().map(|&point| all[point]).collect());
            let mut random = Random::stream(self.seed, 1 + cluster as u64);
            let drawn = stratified(counts.as_deref(), weight, size(weight).max(1), &mut random);
            Sample::new(drawn.into_iter().map(|at| self.place(cloud.point(members[at]))).collect(), weight as f64)
        };
        self.graph.members.par_iter().zip(&self.weights).enumerate().map(sample).collect()
    }
}

impl Sample {
    pub fn new(mut points: Vec<Vec<f64>>, weight: f64) -> Self {
        let dimension = points[0].len();
        points.sort_by(|a, b| a.partial_cmp(b).expect("coordinates are finite"));
        points.dedup();
        let along = |axis: usize| points.iter().map(move |point| point[axis]);
        Self {
            block: PointLanes::new(points.iter().map(|point| point.iter().copied()), dimension),
            low: (0..dimension).map(|axis| along(axis).fold(FARTHEST, f64::min)).collect(),
            high: (0..dimension).map(|axis| along(axis).fold(-FARTHEST, f64::max)).collect(),
            weight: weight / points.len() as f64,
            points,
        }
    }

    /// A lower bound on the squared distances from a point.
    #[inline(always)]
    pub fn bound(&self, point: &[f64]) -> f64 {
        let ends = self.low[..point.len()].iter().zip(&self.high[..point.len()]);
        let beyond = |excess: f64| if excess > 0.0 { excess } else { 0.0 };
        point.iter().zip(ends).map(|(x, (low, high))| (beyond(low - x) + beyond(x - high)).powi(2)).sum()
    }

    /// At most `count` points from end to end.
    pub fn spread(&self, count: usize) -> impl Iterator<Item = &[f64]> {
        let (all, count) = (self.points.len(), count.min(self.points.len()));
        (0..count).map(move |at| &self.points[(2 * at + 1) * all / (2 * count)][..])
    }

    fn nearest(&self, point: &[f64]) -> &[f64] {
        let distance = |other: &&Vec<f64>| squared_distance(point.iter().copied(), other).to_bits();
        self.points.iter().min_by_key(distance).expect("a sample has a point")
    }

    /// About the least distance to another sample, by going to the nearest point and back.
    pub fn gap(&self, other: &Self) -> f64 {
        let there = other.nearest(self.nearest(other.nearest(&self.points[0])));
        squared_distance(there.iter().copied(), self.nearest(there)).sqrt()
    }
}
