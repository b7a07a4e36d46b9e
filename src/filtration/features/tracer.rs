//! Moves a loop from the cycle that first closes it onto the dense points that make it.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::feature::Feature;
use crate::cloud::Cloud;
use crate::error::Result;
use crate::resources::Context;
use crate::trace::{Neighbours, Points, thinned, unit_weight};

/// The points of a large cloud that the loops draw their neighbours from.
const POOL: usize = 50_000;
/// About this many of those near one loop make its graph: over ten for each point of the curve.
const SAMPLE: f64 = 1500.0;

/// Gives each loop its trace, where the points within `reach(birth)` of its cycle go all the way round.
pub(super) fn trace_loops(
    features: &mut [Feature],
    cloud: &Cloud,
    reach: impl Fn(f64) -> f64 + Sync,
    context: &Context,
) -> Result<()> {
    if features.iter().all(|feature| feature.path().is_empty()) {
        return Ok(());
    }
    let pool = pool(cloud);
    features.par_iter_mut().filter(|feature| !feature.path().is_empty()).try_for_each(|feature| {
        if let Some(curve) = trace(&feature.path()[1..], reach(feature.bar().birth()), cloud, &pool, context)? {
            feature.set_trace(cloud, curve);
        }
        Ok(())
    })
}

/// Points with their weights. Those that were drawn by weight count at least as much as the threshold.
fn pool(cloud: &Cloud) -> Vec<(usize, u32)> {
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
    let reach = (reach / size).min(cycle.perimeter() / (4.0 * PI));
    let range = |axis: usize| {
        let (low, high) = cycle.iter().fold((0.0, 0.0), |(low, high), p| (p[axis].min(low), p[axis].max(high)));
        origin[axis] + (low - reach) * size..=origin[axis] + (high + reach) * size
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
    let trace = Neighbours::new(Points::of(points, dimension), context)?.trace(&cycle, reach);
    let placed = |point: Vec<f64>| point.iter().zip(origin).map(|(x, o)| o + x * size).collect();
    Ok(trace.map(|trace| trace.curve.closed().into_iter().map(placed).collect()))
}
