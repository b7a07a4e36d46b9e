//! Rips weighted by the distance to the measure, as a witness on all the axes.
//!
//! A point enters at its distance to the measure, and an edge at its length or with its later end. Loops and voids come
//! from a net of the points, and pieces from all of them.

use rayon::prelude::*;

use super::basis::GRID_AXES;
use super::evidence::{Candidate, View, best};
use super::pieces::Partition;
use super::space::Space;
use super::statistics::quantile;
use super::verdict::Witness;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::boxes::geometry::{Edge, NEVER};
use crate::data::neighbours::{NEIGHBOURS, Neighbours, Points, distance};
use crate::topology::persistence::{Flag, Pair};

#[derive(Clone, Copy)]
struct Rung {
    /// The neighbours that a distance to the measure averages over.
    neighbours: usize,
    landmarks: usize,
    /// The log ratio of death to birth that chance seldom gives a loop in a flat sheet of points.
    chance: f64,
}

const LADDER: [Rung; 3] = [
    Rung { neighbours: 2, landmarks: 900, chance: 1.15 },
    Rung { neighbours: 6, landmarks: 400, chance: 1.05 },
    Rung { neighbours: NEIGHBOURS, landmarks: 180, chance: 0.95 },
];
/// The log ratio that a tenth of a sheet's loops pass. In more dimensions, chance ratios are smaller in proportion.
const SHEET_DECILE: f64 = 0.42;
/// The least such proportion.
const LEAST_CHANCE: f64 = 0.48;
/// A loop born at more spacings of its wall than this is closed across a gap.
const WIDEST_EDGE: f64 = 1.7;
/// The log ratios that the net's own mesh never gives a loop, and a void.
const MESH_RATIO: [f64; 2] = [0.85, 0.48];
/// A loop that dies at this many spacings of its wall has room for so many points that chance does not leave it empty.
const ROOMY: f64 = 3.3;
/// Below this many points, noise on the minor axes matters, and grids have too few points to see past it.
const FEW_POINTS: usize = 1_000;
/// The shortest edges are kept. A hole that outlives them is already many times the size of the net's mesh.
const EDGES_PER_LANDMARK: usize = 40;
/// A second look gives chance a second try, so it needs this many times the evidence.
const SECOND_LOOK: f64 = 1.05;
/// Values are rounded to steps of this much in their logarithm.
const STEP: f64 = 0.01;

pub(super) fn views(space: &Space, index: usize, max_dimension: usize, context: &Context) -> Result<Vec<View>> {
    let (graph, rank) = (&space.graph, space.basis.rank());
    let top = max_dimension.min(rank - 1);
    let view = |(step, &rung): (usize, &Rung)| {
        let spacings = graph.spacings(rung.neighbours);
        let mut candidates = space.forest.peaks(graph, &spacings, rung.neighbours);

        // Where a grid has all the axes, it does the work of the heavier rungs.
        if top > 0 && step + 2 <= rank && (step == 0 || !space.basis.is_whitened) {
            candidates.extend(Net::new(graph, &spacings, rung, |_| Some(0)).holes(space.dimension, top, context)?);
        }
        Ok(View { witness: Witness::Dtm, space: index, candidates })
    };
    let usable = |&(step, rung): &(usize, &Rung)| step == 0 || 8 * rung.neighbours <= graph.len();
    let mut views: Vec<View> = LADDER.par_iter().enumerate().filter(usable).map(view).collect::<Result<_>>()?;
    if rank > GRID_AXES && top > 0 && graph.len() < FEW_POINTS {
        let graph = Neighbours::new(Points::of(graph.points.iter(), GRID_AXES), context)?;

        let net = Net::new(&graph, &graph.spacings(LADDER[0].neighbours), LADDER[0], |_| Some(0));
        let candidates = net.holes(2.0, 1, context)?;
        views.push(View { witness: Witness::Dtm, space: index, candidates });
    }
    Ok(views)
}

/// A second look, without the background and with no edge between two pieces, as either may fill a hole early. Grids see
/// past both, unless the cloud is small or has more axes than they do. `is_unsure` if a hole is only possible.
pub(super) fn within_pieces(
    space: &Space,
    partition: &Partition,
    is_unsure: bool,
    max_dimension: usize,
    context: &Context,
) -> Result<Option<View>> {
    let (graph, rank) = (&space.graph, space.basis.rank());
    let (rung, top) = match max_dimension.min(rank - 1) {
        0 => return Ok(None),
        top if is_unsure && rank > GRID_AXES => (LADDER[usize::from(!space.is_small())], top),
        top if partition.limits.len() > 1 && space.is_small() => (LADDER[0], top),
        _ => return Ok(None),
    };
    let net = Net::new(graph, &graph.spacings(rung.neighbours), rung, |point| partition.piece(space, point));
    let mut candidates = net.holes(space.dimension, top, context)?;
    candidates.iter_mut().for_each(|candidate| candidate.score /= SECOND_LOOK);
    Ok(Some(View { witness: Witness::Dtm, space: partition.space, candidates }))
}

/// Landmarks taken densest first, each covering the points within the mesh, or within most of its own spacing.
struct Net<'a> {
    graph: &'a Neighbours,
    rung: Rung,
    landmarks: Vec<usize>,
    points: Points,
    spacings: Vec<f64>,
    pieces: Vec<Option<usize>>,
    mesh: f64,
}

impl<'a> Net<'a> {
    /// Only points of one `piece` are joined, and those of none are left out.
    fn new(graph: &'a Neighbours, spacings: &[f64], rung: Rung, piece: impl Fn(usize) -> Option<usize>) -> Self {
        let mut order: Vec<usize> = (0..spacings.len()).filter(|&point| piece(point).is_some()).collect();
        order.sort_by_key(|&point| spacings[point].to_bits());
        let median = spacings[order[order.len() / 2]];
        let mut mesh = (0.5 * median).max(1e-12);
        loop {
            let (mut is_covered, mut landmarks) = (vec![false; spacings.len()], Vec::new());
            for &point in &order {
                if !is_covered[point] {
                    landmarks.push(point);
                    graph.visit_within(point, mesh.max(0.7 * spacings[point]), |other| is_covered[other] = true);
                }
            }
            // Outliers each take a landmark however coarse the mesh is, but add few edges.
            let outliers = landmarks.iter().filter(|&&point| spacings[point] > 2.5 * median).count();
            let excess = (landmarks.len() - 2 * outliers / 3) as f64 / rung.landmarks as f64;
            if excess <= 1.0 {
                let spacings = landmarks.iter().map(|&point| spacings[point]).collect();
                let pieces = landmarks.iter().copied().map(piece).collect();
                return Self {
                    graph,
                    rung,
                    points: graph.points.select(&landmarks),
                    landmarks,
                    spacings,
                    pieces,
                    mesh,
                };
            }

            mesh *= excess.powf(1.0 / graph.points.dimension.min(3) as f64).max(1.08);
        }
    }

    /// The persistence, and the step at which it was cut short.
    fn flag(&self, max_dimension: usize, context: &Context) -> Result<(Flag, u32)> {
        let count = self.landmarks.len();
        let value = |u: usize, v: usize| {
            distance(self.points.get(u), self.points.get(v)).max(self.spacings[u]).max(self.spacings[v])
        };
        let pairs = (0..count).flat_map(|u| (0..u).map(move |v| (u, v)));
        let pairs = pairs.filter(|&(u, v)| self.pieces[u] == self.pieces[v]);
        let mut pairs: Vec<_> = pairs.map(|(u, v)| (value(u, v), u as u32, v as u32)).collect();
        let most = EDGES_PER_LANDMARK * count.max(300);
        let step = |value: f64| ((value / self.mesh).ln().max(0.0) / STEP) as u32;
        let mut end = NEVER;
        if pairs.len() > most {
            end = step(pairs.select_nth_unstable_by_key(most, |pair| pair.0.to_bits()).1.0);
            pairs.truncate(most);
        }
        let edges = pairs.iter().map(|&(value, u, v)| Edge { u, v, step: step(value) }).filter(|edge| edge.step < end);
        let mut edges: Vec<Edge> = edges.collect();
        edges.sort_unstable_by_key(|edge| (edge.step, edge.u, edge.v));
        let births: Vec<u32> = self.spacings.iter().map(|&spacing| step(spacing)).collect();
        Ok((Flag::new(&births, edges, None, max_dimension, context)?, end))
    }

    /// `filled` is the number of dimensions that the points fill locally.
    fn holes(&self, filled: f64, max_dimension: usize, context: &Context) -> Result<Vec<Candidate>> {
        let (flag, end) = self.flag(max_dimension, context)?;
        let length = |step: u32| self.mesh * (f64::from(step.min(end)) * STEP).exp();
        let ratio = |pair: &Pair| (length(pair.death) / length(pair.birth)).ln();
        let ratios: Vec<f64> = flag.pairs.iter().filter(|pair| pair.dimension == 1).map(ratio).collect();
        // Less is asked of a loop only if both the dimension and the other bars show that chance is weaker.
        let decile = if ratios.len() < 50 { SHEET_DECILE } else { quantile(ratios.iter().copied(), 0.9) };
        let chance = self.rung.chance * f64::max(decile / SHEET_DECILE, 2.0 / filled).clamp(LEAST_CHANCE, 1.0);

        let hope =
            |pair: &Pair| ratio(pair) / if pair.dimension == 1 { chance.min(MESH_RATIO[0]) } else { MESH_RATIO[1] };
        let hopeful =
            best(flag.pairs.iter().filter(|pair| pair.dimension > 0).map(|pair| (pair.dimension, hope(pair), pair)));
        let candidate = |(dimension, mut score, pair): (usize, f64, &Pair)| {
            let corners = |vertices: Vec<u32>| vertices.into_iter().map(|v| v as usize).collect::<Vec<_>>();
            let cycle = (dimension == 1).then(|| corners(flag.loop_of(pair)));

            if let Some(cycle) = &cycle {
                // Only a roomy loop may pass below what chance gives in a sheet.
                let wall = quantile(cycle.iter().map(|&v| self.graph.spacing(self.landmarks[v], NEIGHBOURS)), 0.75);
                score = score.min((length(pair.death) / wall).ln() / ROOMY.ln()).max(ratio(pair) / self.rung.chance);
                score = score.min(WIDEST_EDGE * wall.max(1.25 * self.mesh) / length(pair.birth));
            }
            let creator =
                || corners(flag.destroyer(&Pair { dimension: dimension - 1, destroyer: pair.creator, ..*pair }));
            let around = match pair.death {
                NEVER => cycle.clone().unwrap_or_else(creator),
                _ => corners(flag.destroyer(pair)),
            };
            let cycle = cycle.map(|cycle| (self.points.select(&cycle), length(pair.birth)));
            (dimension, score, Candidate { dimension, score, place: self.points.select(&around).mean(), cycle })
        };

        Ok(best(hopeful.into_iter().map(candidate)).into_iter().map(|scored| scored.2).collect())
    }
}
