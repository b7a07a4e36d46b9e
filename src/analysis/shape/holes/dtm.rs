//! Rips weighted by the distance to the measure, as a proposer on all the axes.
//!
//! A landmark enters at its distance to the measure, and an edge at its length or with its later end.

use super::super::constants::{LOOP_RATIO, VOID_RATIO};
use super::super::verdict::Witness;
use super::proposal::{Proposal, View};
use super::region::Region;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::boxes::geometry::{Edge, NEVER};
use crate::data::neighbours::{KdTree, NEIGHBOURS, Points, between, distance, net};
use crate::topology::persistence::{Flag, Pair};
use crate::topology::sparse_rips::sparse_edges;

/// Values are rounded to steps of this much in their logarithm, from `LEAST`.
const STEP: f64 = 0.01;
const LEAST: f64 = 1e-9;
/// The landmarks of the points, of those on a clean surface, and of the means of their neighbours.
const NET: usize = 700;
const SURFACE_NET: usize = 3_000;
const SMOOTH_NET: usize = 400;

/// One view of the points as they are. In space, unless they are clean, another of the means of their neighbours, which has less noise.
pub(super) fn views(region: &Region, max_dimension: usize, context: &Context) -> Result<Vec<View>> {
    let (space, own) = (region.space, &region.own);
    let top = max_dimension.min(space.rank() - 1);
    let view = |is_smoothed: bool| {
        let near = |point: usize| space.graph.nearest[point].iter().map(|near| space.point(near.1));
        let (points, neighbours, most) = match is_smoothed {
            true => {
                let means = own.iter().map(|&point| Points::of(near(point), space.rank()).mean());
                (Points::of(means, space.rank()), NEIGHBOURS, SMOOTH_NET)
            }
            false if region.is_surface => (space.graph.points.select(own), 2, SURFACE_NET),
            false => (space.graph.points.select(own), 2, NET),
        };
        let births: Vec<f64> = own.iter().map(|&point| space.graph.spacing(point, neighbours)).collect();
        let landmarks = net(&points, &KdTree::new(&points), &births, most);
        let births: Vec<f64> = landmarks.iter().map(|&landmark| births[landmark]).collect();
        let proposals = proposals(region, &points.select(&landmarks), &births, top, context)?;
        Ok(View { witness: Witness::Dtm, is_blurred: is_smoothed, proposals })
    };
    parallel::try_tasks(
        [false, true].into_iter().take(if space.rank() > 2 && !region.is_surface { 2 } else { 1 }),
        view,
    )
}

fn proposals(region: &Region, points: &Points, births: &[f64], top: usize, context: &Context) -> Result<Vec<Proposal>> {
    let step = |value: f64| (libm::log(value / LEAST).max(0.0) / STEP) as u32;
    let length = |step: u32| LEAST * libm::exp(f64::from(step) * STEP);
    let value = |u: usize, v: usize| distance(points.get(u), points.get(v)).max(births[u]).max(births[v]);
    let earlier = sparse_edges(points);
    let edges = earlier.iter().enumerate().flat_map(|(u, earlier)| earlier.iter().map(move |&v| (u, v)));
    let edges: Vec<Edge> = edges.map(|(u, v)| Edge { u: u as u32, v, step: step(value(u, v as usize)) }).collect();
    let births: Vec<u32> = births[..earlier.len()].iter().map(|&birth| step(birth)).collect();
    // Voids need the edges collapsed, after which a loop's destroyer no longer spans its hole.
    let flags = (1..=top).map(|dimension| Flag::new(&births, edges.clone(), None, dimension, context));
    let flags = flags.collect::<Result<Vec<_>>>()?;

    let ratio = |pair: &Pair| if pair.dimension == 1 { LOOP_RATIO } else { VOID_RATIO };
    let is_long = |pair: &&Pair| {
        pair.dimension > 0 && pair.death != NEVER && length(pair.death) >= ratio(pair) * length(pair.birth)
    };
    let corners = |vertices: Vec<u32>| Points::of(vertices.iter().map(|&v| points.get(v as usize)), points.dimension);
    let proposal = |pair: &Pair| {
        let flag = &flags[pair.dimension - 1];
        let (birth, death) = (length(pair.birth), length(pair.death));
        let around = corners(flag.destroyer(pair));
        let centre = emptiest(region, &around, 0.6 * death);
        let cycle = (pair.dimension == 1).then(|| corners(flag.loop_of(pair)));
        let gate = match &cycle {
            Some(cycle) => cycle.get(cycle.nearest(&centre).0).to_vec(),
            None => emptiest(
                region,
                &corners(flag.destroyer(&Pair { dimension: 1, destroyer: pair.creator, ..*pair })),
                0.6 * birth,
            ),
        };
        let (wall, finest) = if cycle.is_some() { (corners(Vec::new()), 0.0) } else { (around, 0.3 * birth) };
        Proposal {
            dimension: pair.dimension,
            gate,
            centre,
            cycle,
            wall,
            reach: 0.7 * birth,
            window: 0.4 * death,
            finest,
        }
    };
    let pairs = (1..)
        .zip(&flags)
        .flat_map(|(dimension, flag)| flag.pairs.iter().filter(move |pair| pair.dimension == dimension));
    Ok(pairs.filter(is_long).map(proposal).collect())
}

/// A place in a simplex with a low count, found by steps towards its corners.
fn emptiest(region: &Region, corners: &Points, radius: f64) -> Vec<f64> {
    let counted = |place: Vec<f64>| (region.count(&place, radius).sum.to_bits(), place);
    let mut best = counted(corners.mean());
    for share in [0.5, 0.3, 0.3, 0.15, 0.15] {
        let edges = (0..corners.len()).flat_map(|a| (0..a).map(move |b| between(corners.get(a), corners.get(b), 0.5)));
        let moved: Vec<_> = edges.map(|middle| counted(between(&best.1, &middle, share))).collect();
        best = moved.into_iter().fold(best, |best, next| if next.0 < best.0 { next } else { best });
    }
    best.1
}
