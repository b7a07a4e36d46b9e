//! Rips weighted by the distance to the measure, as a witness on all the axes.
//!
//! A point enters at its distance to the measure, and an edge at its length or with its later end. Loops and voids come
//! from a net of the points, and pieces from all of them.

use rayon::prelude::*;

use super::evidence::{Candidate, View, best, tuned};
use super::forest::Forest;
use super::space::Space;
use super::statistics::quantile;
use super::verdict::Witness;
use crate::error::Result;
use crate::geometry::{Edge, NEVER};
use crate::persistence::{Flag, Pair};
use crate::resources::Context;
use crate::trace::{NEIGHBOURS, Neighbours, Points, distance};

/// The neighbours that a distance to the measure averages over, and the most landmarks at that count.
const LADDER: [(usize, usize); 3] = [(2, 900), (6, 400), (NEIGHBOURS, 180)];
/// The shortest edges are kept. A hole that outlives them is already many times the size of the net's mesh.
const EDGES_PER_LANDMARK: usize = 40;
/// Values are rounded to steps of this much in their logarithm.
const STEP: f64 = 0.01;

pub(super) fn views(
    space: &Space,
    forest: &Forest,
    index: usize,
    max_dimension: usize,
    context: &Context,
) -> Result<Vec<View>> {
    let view = |&(neighbours, most): &(usize, usize)| {
        let spacings = space.graph.spacings(neighbours);
        let mut candidates = forest.peaks(space, &spacings, neighbours);
        let top = max_dimension.min(space.basis.rank() - 1);
        let mut raw = vec![neighbours as f64];
        if top > 0 {
            let net = Net::new(&space.graph, &spacings, (most as f64 * tuned("LANDMARKS", 1.0)) as usize);
            candidates.extend(net.holes(top, context, &mut raw)?);
        }
        Ok(View { witness: Witness::Dtm, space: index, candidates, raw })
    };
    let usable = |&&(neighbours, _): &&(usize, usize)| neighbours == LADDER[0].0 || 8 * neighbours <= space.graph.len();
    let mut views: Vec<View> = LADDER.par_iter().filter(usable).map(view).collect::<Result<_>>()?;
    if space.basis.rank() > 3 && max_dimension > 0 && space.graph.len() < 1000 {
        let graph = Neighbours::new(Points::of(space.graph.points.iter(), 3), context)?;
        let mut raw = vec![-2.0];
        let candidates = Net::new(&graph, &graph.spacings(2), 400).holes(1, context, &mut raw)?;
        views.push(View { witness: Witness::Dtm, space: index, candidates, raw });
    }
    Ok(views)
}

/// Landmarks taken densest first, each covering the points within the mesh, or within their own spacing.
struct Net {
    landmarks: Vec<usize>,
    points: Points,
    spacings: Vec<f64>,
    mesh: f64,
}

impl Net {
    fn new(graph: &Neighbours, spacings: &[f64], most: usize) -> Self {
        let mut order: Vec<usize> = (0..spacings.len()).collect();
        order.sort_by(|&a, &b| spacings[a].total_cmp(&spacings[b]));
        let mut mesh = (0.5 * quantile(spacings.iter().copied(), 0.5)).max(1e-12);
        loop {
            let mut nearest = vec![f64::INFINITY; spacings.len()];
            let mut landmarks = Vec::new();
            for &point in &order {
                if nearest[point].is_infinite() {
                    landmarks.push(point);
                    // Later points are sparser, so none is covered from farther than this by its own spacing.
                    let radius = mesh.max(0.7 * spacings[point]);
                    graph.tree.within(graph.points.get(point), radius, |square, other| nearest[other] = square);
                }
            }
            if landmarks.len() <= most {
                let spacings = landmarks.iter().map(|&point| spacings[point]).collect();
                return Self { points: graph.points.select(&landmarks), landmarks, spacings, mesh };
            }
            mesh *= (landmarks.len() as f64 / most as f64).powf(1.0 / graph.points.dimension.min(3) as f64).max(1.08);
        }
    }

    fn holes(&self, max_dimension: usize, context: &Context, raw: &mut Vec<f64>) -> Result<Vec<Candidate>> {
        let count = self.landmarks.len();
        let value = |u: usize, v: usize| {
            distance(self.points.get(u), self.points.get(v)).max(self.spacings[u]).max(self.spacings[v])
        };
        let mut pairs: Vec<_> =
            (0..count).flat_map(|u| (0..u).map(move |v| (value(u, v), u as u32, v as u32))).collect();
        let most = (tuned("EDGES", EDGES_PER_LANDMARK as f64) as usize) * count.max(300);
        let step = |value: f64| ((value / self.mesh).ln().max(0.0) / STEP) as u32;
        let mut end = NEVER;
        if pairs.len() > most {
            end = step(pairs.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0)).1.0);
            pairs.truncate(most);
        }
        let edges = pairs.iter().map(|&(value, u, v)| Edge { u, v, step: step(value) }).filter(|edge| edge.step < end);
        let mut edges: Vec<Edge> = edges.collect();
        edges.sort_unstable_by_key(|edge| (edge.step, edge.u, edge.v));
        let births: Vec<u32> = self.spacings.iter().map(|&spacing| step(spacing)).collect();
        let flag = Flag::new(&births, edges, None, max_dimension, context)?;

        let length = |step: u32| self.mesh * (f64::from(step.min(end)) * STEP).exp();
        let ratio = |pair: &Pair| (length(pair.death) / length(pair.birth)).ln();
        raw.extend([count as f64, self.mesh, length(end).min(1e9), quantile(self.spacings.iter().copied(), 0.5)]);
        for dimension in 1..3 {
            let ratios: Vec<f64> = flag.pairs.iter().filter(|pair| pair.dimension == dimension).map(ratio).collect();
            raw.extend([
                ratios.len() as f64,
                quantile(ratios.iter().copied().chain([0.0]), 0.5),
                quantile(ratios.iter().copied().chain([0.0]), 0.9),
            ]);
        }
        let score = |pair: &Pair| ratio(pair) / if pair.dimension == 1 { 0.8 } else { 0.5 };
        let holes = flag.pairs.iter().filter(|pair| pair.dimension > 0);
        let candidate = |(dimension, score, pair): (usize, f64, &Pair)| {
            let corners = |vertices: Vec<u32>| vertices.into_iter().map(|v| v as usize).collect::<Vec<_>>();
            let cycle = (dimension == 1).then(|| corners(flag.loop_of(pair)));
            let creator =
                || corners(flag.destroyer(&Pair { dimension: dimension - 1, destroyer: pair.creator, ..*pair }));
            let wall = cycle.clone().unwrap_or_else(creator);
            let filled = if pair.death == NEVER { wall.clone() } else { corners(flag.destroyer(pair)) };

            Candidate {
                dimension,
                score,
                place: self.points.select(&filled).mean(),
                cycle: cycle.map(|cycle| (self.points.select(&cycle), length(pair.birth))),
                raw: vec![length(pair.birth), length(pair.death), wall.len() as f64],
            }
        };
        Ok(best(holes.map(|pair| (pair.dimension, score(pair), pair))).into_iter().map(candidate).collect())
    }
}
