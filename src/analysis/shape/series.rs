//! What the order of the rows adds, when they are the delays of a time series.

use rayon::prelude::*;

use super::found::centre_and_radius;
use super::pieces::Partition;
use super::space::Space;
use crate::base::error::Result;
use crate::base::random::Random;
use crate::data::cloud::Cloud;
use crate::data::frame::lag::chosen_lag;
use crate::data::neighbours::{Points, between, squared};

/// A path that wanders may go round a hole once or twice. A cycle repeats, and holds a good share of the time.
const LEAST_TURNS: f64 = 2.5;
const LEAST_SHARE: f64 = 0.3;
/// Steps are taken to be straight if they are shorter than this many radii of the cloud. Those of white noise are √2.
const SHORT_STEP: f64 = 1.2;
/// A piece that is entered less often is only a place where the series lingered.
const LEAST_VISITS: usize = 10;
/// Steps and radii are estimated from about this many rows.
const PROBES: usize = 2_048;

/// If the steps are short, each row moved to a random place on the way to the next. A period of a whole number of rows
/// would otherwise leave a ring of separate clumps.
pub(super) fn along_path(cloud: &Cloud, seed: u64) -> Result<Cloud> {
    let rows: Vec<usize> = (1..cloud.len()).step_by(cloud.len() / PROBES + 1).collect();
    let steps: f64 = rows.iter().map(|&row| squared(cloud.point(row - 1), cloud.point(row))).sum();
    let radius = centre_and_radius(&Points::of(rows.iter().map(|&row| cloud.point(row)), cloud.dimension())).1;
    if (steps / rows.len() as f64).sqrt() < SHORT_STEP * radius {
        let (mut random, last) = (Random::new(seed), cloud.len() - 1);
        let moved = |row: usize| between(cloud.point(row), cloud.point(last.min(row + 1)), random.uniform(0.0, 1.0));
        return Cloud::new((0..=last).flat_map(moved).collect(), cloud.dimension());
    }
    Ok(cloud.clone())
}

/// Whether a series neither repeats nor forgets its past.
pub(super) fn drifts(cloud: &Cloud) -> bool {
    let first: Vec<f64> = cloud.coordinates().iter().step_by(cloud.dimension()).copied().collect();
    chosen_lag(&first, cloud.dimension()).is_none()
}

/// Whether a series keeps coming back to each of its pieces.
pub(super) fn revisits(cloud: &Cloud, space: &Space, partition: &Partition) -> bool {
    let piece = |row: usize| {
        let place: Vec<f64> = space.basis.coordinates(cloud.point(row), space.basis.rank()).collect();
        partition.piece(space, space.graph.tree.nearest(&place, 1).first()?.1)
    };
    let mut visits: Vec<usize> = (0..cloud.len()).into_par_iter().filter_map(piece).collect();
    visits.dedup();
    (0..partition.limits.len()).all(|piece| visits.iter().filter(|&&visit| visit == piece).count() >= LEAST_VISITS)
}

/// The evidence that a series keeps going round a loop, as a multiple of what is needed.
pub(super) fn recurrence(cloud: &Cloud, space: &Space, curve: &Points) -> f64 {
    let reach = 0.5 * centre_and_radius(curve).1;
    let phase = |row| curve.phase(&space.basis.coordinates(cloud.point(row), curve.dimension).collect::<Vec<_>>());
    let phases: Vec<(f64, f64)> = (0..cloud.len()).into_par_iter().map(phase).collect();
    let turns: f64 = phases.windows(2).map(|pair| pair[1].0 - pair[0].0).map(|step| step - step.round()).sum();
    let near = phases.iter().filter(|phase| phase.1 <= reach).count() as f64;
    f64::min(turns.abs() / LEAST_TURNS, near / cloud.len() as f64 / LEAST_SHARE)
}
