//! How the points of the neighbour graph join up, densest first.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::evidence::{CLEAR, Candidate, POSSIBLE, best};
use super::statistics::log_likelihood_ratio;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::neighbours::{Neighbours, squared};
use crate::topology::persistence::Components;

/// Fewer points than this are no piece: they may be repeats of one measurement.
const FEWEST_POINTS: f64 = 6.0;
/// How many times as dense as the place where they join both sides must be.
const LEAST_DEPTH: f64 = 8.0;
/// The log likelihood ratio needed, as a multiple of the log of the number of points, and a margin on top. Gaps along a
/// curve are the ones that chance makes most readily.
const CHANCE: (f64, f64) = (1.7, 9.0);
/// What each further place along a gap takes from the evidence, for the many ways in which a gap could run.
const TURNING: f64 = 4.0;
/// A break in a thick curve spans up to this many places, which count as one.
const ACROSS_CURVE: usize = 4;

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
        let mut points: Vec<Vec<usize>> = (0..spacings.len()).map(|point| vec![point]).collect();
        let chance = CHANCE.0 * (spacings.len() as f64).ln() + CHANCE.1;
        for (u, v, scale) in self.joins(spacings) {
            let age = |point: u32| (spacings[point as usize].to_bits(), point);
            let younger = components.join(u as u32, v as u32, age).expect("the edge joins two components") as usize;
            let elder = components.root(younger as u32) as usize;

            let score = |side: Members, places: usize| {
                let dimension = (side.count / side.inverse_dimension).clamp(1.0, graph.points.dimension as f64);
                let log_depth = (dimension * (scale.ln() - side.log_spacing / side.count)).min(100.0);

                let evidence = log_likelihood_ratio(side.count - 1.0, neighbours as f64, log_depth.exp());
                let evidence = evidence + (places - 1) as f64 * (evidence - TURNING).max(0.0);
                f64::min((evidence / chance).sqrt(), log_depth / LEAST_DEPTH.ln())
            };
            let (a, b) = (members[younger], members[elder]);
            if a.count.min(b.count) >= FEWEST_POINTS {
                let score = |places| score(a, places).min(score(b, places));
                let is_open = score(1) < CLEAR && score(spacings.len()) >= POSSIBLE;
                let places = if is_open { length_of_gap(graph, &points[younger], &points[elder], scale) } else { 1 };
                bars.push((0, score(places), younger));
            }
            if points[younger].len() > points[elder].len() {
                points.swap(younger, elder);
            }
            let moved = std::mem::take(&mut points[younger]);
            points[elder].extend(moved);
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

/// At how many places, well apart, two sets of points face each other across about the width at which they join. Chance
/// breaks a curve, but does not part two curves that run side by side.
fn length_of_gap(graph: &Neighbours, a: &[usize], b: &[usize], width: f64) -> usize {
    let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let is_near = |u: usize, v: usize| squared(graph.points.get(u), graph.points.get(v)) <= (2.0 * width).powi(2);
    let mut places: Vec<usize> = Vec::new();
    for &u in few {
        if !places.iter().any(|&place| is_near(u, place)) && many.iter().any(|&v| is_near(u, v)) {
            places.push(u);
        }
    }
    places.len().saturating_sub(ACROSS_CURVE - 1).max(1)
}
