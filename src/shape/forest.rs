//! How the points of the neighbour graph join up, densest first.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::evidence::{Candidate, best};

use super::statistics::log_likelihood_ratio;
use crate::error::Result;
use crate::persistence::Components;
use crate::resources::Context;
use crate::trace::{Neighbours, squared};

/// Fewer points than this are no piece: they may be repeats of one measurement.
const FEWEST_POINTS: f64 = 6.0;
/// How many times as dense as the place where they join both sides must be.
const LEAST_DEPTH: f64 = 8.0;
/// The log likelihood ratio needed, as a multiple of the log of the number of points, and a margin on top. Gaps along a
/// curve are the ones that chance makes most readily.
const CHANCE: (f64, f64) = (1.7, 9.0);

/// The edges of the graph, and the shortest one between each two of its components.
#[derive(Clone, Debug)]
pub(super) struct Forest {
    edges: Vec<(usize, usize, f64)>,
}

/// Sums over the points of a component.
#[derive(Clone, Copy)]
struct Members {
    count: f64,
    log_spacing: f64,
    inverse_dimension: f64,
}

impl Forest {
    pub fn new(graph: &Neighbours, context: &Context) -> Result<Self> {
        let (points, mut edges) = (&graph.points, graph.edges().collect::<Vec<_>>());
        let mut components = Components::new(points.len());
        for &(u, v, _) in &edges {
            components.join(u as u32, v as u32, |point| point);
        }
        let mut groups: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        (0..points.len()).for_each(|point| groups.entry(components.root(point as u32)).or_default().push(point));
        let mut groups: Vec<Vec<usize>> = groups.into_values().collect();
        groups.sort_unstable();
        let bridge = |(a, b): (usize, usize)| {
            let pairs = groups[a].iter().flat_map(|&u| groups[b].iter().map(move |&v| (u, v)));
            let pairs = pairs.map(|(u, v)| (squared(points.get(u), points.get(v)).to_bits(), u, v));
            let (square, u, v) = pairs.min().expect("a component has a point");
            context.check().map(|()| (u, v, f64::from_bits(square).sqrt()))
        };
        let pairs: Vec<_> = (0..groups.len()).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        edges.extend(pairs.into_par_iter().map(bridge).collect::<Result<Vec<_>>>()?);
        Ok(Self { edges })
    }

    /// The edges that join components, each with the scale at which it does, rising.
    pub fn joins(&self, spacings: &[f64]) -> Vec<(usize, usize, f64)> {
        let scaled = |&(u, v, length): &(usize, usize, f64)| (length.max(spacings[u]).max(spacings[v]), length, u, v);
        let mut edges: Vec<_> = self.edges.iter().map(scaled).collect();
        edges.sort_unstable_by_key(|&(scale, length, u, v)| (scale.to_bits(), length.to_bits(), u, v));
        let mut components = Components::new(spacings.len());
        edges.retain(|&(.., u, v)| components.join(u as u32, v as u32, |point| point).is_some());
        edges.into_iter().map(|(scale, _, u, v)| (u, v, scale)).collect()
    }

    /// The peaks of components that are much denser, on both sides, than the place where they join.
    pub fn peaks(&self, graph: &Neighbours, spacings: &[f64], neighbours: usize) -> Vec<Candidate> {
        let alone = |point: usize| Members {
            count: 1.0,
            log_spacing: spacings[point].max(f64::MIN_POSITIVE).ln(),
            inverse_dimension: graph.inverse_dimension(point),
        };
        let mut members: Vec<Members> = (0..spacings.len()).map(alone).collect();
        let (mut components, mut bars) = (Components::new(spacings.len()), Vec::new());
        let chance = CHANCE.0 * (spacings.len() as f64).ln() + CHANCE.1;
        for (u, v, scale) in self.joins(spacings) {
            let age = |point: u32| (spacings[point as usize].to_bits(), point);
            let younger = components.join(u as u32, v as u32, age).expect("the edge joins two components") as usize;
            let elder = components.root(younger as u32) as usize;

            let score = |side: Members| {
                let dimension = (side.count / side.inverse_dimension).clamp(1.0, graph.points.dimension as f64);
                let log_depth = (dimension * (scale.ln() - side.log_spacing / side.count)).min(100.0);

                let evidence = log_likelihood_ratio(side.count - 1.0, neighbours as f64, log_depth.exp());
                f64::min((evidence / chance).sqrt(), log_depth / LEAST_DEPTH.ln())
            };
            let (a, b) = (members[younger], members[elder]);
            if a.count.min(b.count) >= FEWEST_POINTS {
                bars.push((0, score(a).min(score(b)), younger));
            }
            members[elder] = Members {
                count: a.count + b.count,
                log_spacing: a.log_spacing + b.log_spacing,
                inverse_dimension: a.inverse_dimension + b.inverse_dimension,
            };
        }
        bars.push((0, f64::INFINITY, components.root(0) as usize));
        let candidate = |(dimension, score, peak): (usize, f64, usize)| Candidate {
            dimension,
            score,
            place: graph.points.get(peak).to_vec(),
            cycle: None,
        };
        best(bars.into_iter()).into_iter().map(candidate).collect()
    }
}
