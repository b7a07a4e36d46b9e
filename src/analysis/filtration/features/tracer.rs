//! Moves a loop from the cycle that first closes it onto the dense points that make it.

use std::f64::consts::PI;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::feature::Feature;
use super::lookups::{Pool, kept};
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;
use crate::data::neighbours::{NEIGHBOURS, Neighbours, Points, thinned, unit_weight};
use crate::topology::trace::Trace;

/// The points of a large cloud that the loops draw their neighbours from.
const POOL: usize = 50_000;
/// About this many of those near one loop make its graph: over ten for each point of the curve.
const SAMPLE: f64 = 1500.0;
/// A trace moves on while that shrinks the spacing of its points to this share, which chance seldom does.
const DENSER: f64 = 0.9;
/// A trace that grew by this factor has come near the end of the points that it was sought among, at half as wide again
/// as its cycle. It is then sought afresh, at most so many times.
const OUTGROWN: f64 = 1.35;
const SEARCHES: usize = 4;

/// Gives each loop its trace, where the points near its cycle go all the way round. They are first sought within
/// `reach(birth)`.
pub(super) fn trace_loops(
    features: &mut [Feature],
    cloud: &Cloud,
    kept_pool: &OnceLock<Pool>,
    reach: impl Fn(f64) -> f64 + Sync,
    context: &Context,
) -> Result<()> {
    if features.iter().all(|feature| feature.path().is_empty()) {
        return Ok(());
    }
    let pool = kept(kept_pool, || pool(cloud));
    features.par_iter_mut().filter(|feature| !feature.path().is_empty()).try_for_each(|feature| {
        for _ in 0..SEARCHES {
            let (cycle, reach) = (&feature.drawn_trace()[1..], reach(feature.bar().birth()));
            let Some(curve) = trace(cycle, reach, cloud, pool, context)? else { break };
            let has_outgrown = width(&curve) > OUTGROWN * width(cycle);
            feature.set_trace(cloud, curve);
            if !has_outgrown {
                break;
            }
        }
        Ok(())
    })
}

/// The longest side of a curve's bounding box.
fn width(curve: &[Vec<f64>]) -> f64 {
    let along = |axis: usize| curve.iter().map(move |point| point[axis]);
    let side = |axis: usize| along(axis).fold(f64::MIN, f64::max) - along(axis).fold(f64::MAX, f64::min);
    (0..curve[0].len()).map(side).fold(0.0, f64::max)
}

/// Those that were drawn by weight count at least as much as the threshold.
fn pool(cloud: &Cloud) -> Pool {
    let weights: Vec<u32> = (0..cloud.len()).map(|point| cloud.weight(point)).collect();
    let threshold = if cloud.len() > POOL { cloud.total_weight() / POOL } else { 1 };
    thinned(&weights, threshold as f64, 1).into_iter().map(|at| (at, weights[at].max(threshold as u32))).collect()
}

fn trace(
    cycle: &[Vec<f64>],
    reach: f64,
    cloud: &Cloud,
    pool: &[(usize, u32)],
    context: &Context,
) -> Result<Option<Vec<Vec<f64>>>> {
    // Measured from the cycle and in its size, no squared distance overflows.
    let (origin, dimension) = (&cycle[0], cloud.dimension());
    let size =
        cycle.iter().flat_map(|point| point.iter().zip(origin)).fold(0.0, |most, (x, o)| (x - o).abs().max(most));
    if !size.is_normal() {
        return Ok(None);
    }
    let local = |point: &[f64]| point.iter().zip(origin).map(|(x, o)| (x - o) / size).collect::<Vec<f64>>();
    let cycle = Points::of(cycle.iter().map(|point| local(point)), dimension);
    // Points farther off than half its radius may go round something else.
    let farthest = cycle.perimeter() / (4.0 * PI);
    let range = |axis: usize| {
        let (low, high) = cycle.iter().fold((0.0, 0.0), |(low, high), p| (p[axis].min(low), p[axis].max(high)));
        origin[axis] + (low - farthest) * size..=origin[axis] + (high + farthest) * size
    };
    let window: Vec<_> = (0..dimension).map(range).collect();
    let is_near = |&(point, _): &(usize, u32)| window.iter().zip(cloud.point(point)).all(|(on, x)| on.contains(x));
    let (near, weights): (Vec<usize>, Vec<u32>) = pool.iter().copied().filter(is_near).unzip();
    if near.len() < 3 {
        return Ok(None);
    }
    let total: f64 = weights.iter().copied().map(f64::from).sum();
    let sample = thinned(&weights, unit_weight(&weights).max(total / SAMPLE), 0);
    let mut points: Vec<Vec<f64>> = sample.into_iter().map(|at| local(cloud.point(near[at]))).collect();
    points.sort_unstable_by(|a, b| a.partial_cmp(b).expect("points in the window are finite"));
    points.dedup();
    let trace = densest(&Neighbours::new(Points::of(points, dimension), context)?, &cycle, reach / size, farthest);
    let placed = |point: Vec<f64>| point.iter().zip(origin).map(|(x, o)| o + x * size).collect();
    Ok(trace.map(|trace| trace.curve.closed().into_iter().map(placed).collect()))
}

/// A cycle hugs its hole, where a loop's points may be faint. So the reach doubles until they go round, and then the
/// trace climbs to denser ones. It climbs by short strides, so as to leap no gap to another loop.
fn densest(graph: &Neighbours, cycle: &Points, reach: f64, farthest: f64) -> Option<Trace> {
    let doubled = |&reach: &f64| (reach < farthest).then(|| (2.0 * reach).max(farthest / 8.0).min(farthest));
    let mut reaches = std::iter::successors(Some(reach.min(farthest)), doubled);
    let (mut trace, reach) = reaches.find_map(|reach| Some((graph.trace(cycle, reach)?, reach)))?;
    // An eighth of the radius: a shorter stride gains less than chance does.
    let stride = reach.max(farthest / 4.0);
    let spacing = |trace: &Trace| {
        trace.path.iter().map(|&point| graph.spacing(point, NEIGHBOURS)).sum::<f64>() / trace.path.len() as f64
    };
    while let Some(next) = graph.trace(&trace.curve, stride).filter(|next| spacing(next) < DENSER * spacing(&trace)) {
        trace = next;
    }
    Some(trace)
}
