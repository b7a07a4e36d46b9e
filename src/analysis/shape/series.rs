//! What the order of the rows adds, when they are the delays of a time series.

use super::constants::{LEAST_SHARE, LEAST_TURNS, LEAST_VISITS, POSSIBLE};
use super::holes::Hole;
use super::pieces::Partition;
use super::rows::labels;
use super::space::Space;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::random::Random;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;
use crate::data::neighbours::{Points, between, squared};

/// Steps are taken to be straight if they are shorter than this many radii of the cloud. Those of white noise are √2.
const SHORT_STEP: f64 = 1.2;
/// Steps and radii are estimated from about this many rows, and turns are counted on at most this many.
const PROBES: usize = 2_048;
const FOLLOWED: usize = 100_000;

/// If the steps are short, each row moved to a random place on the way to the next. A period of a whole number of rows
/// would otherwise leave a ring of separate clumps.
pub(super) fn along_path(cloud: &Cloud, seed: u64) -> Result<Cloud> {
    let next =
        |point: usize| point + usize::from(point + 1 < cloud.len() && cloud.row(point + 1) == cloud.row(point) + 1);
    let rows: Vec<usize> = (0..cloud.len()).step_by(cloud.len() / PROBES + 1).collect();
    let steps: f64 = rows.iter().map(|&row| squared(cloud.point(row), cloud.point(next(row)))).sum();
    let radius = Points::of(rows.iter().map(|&row| cloud.point(row)), cloud.dimension()).radius();
    if (steps / rows.len() as f64).sqrt() < SHORT_STEP * radius {
        let mut random = Random::new(seed);
        let moved = |row: usize| between(cloud.point(row), cloud.point(next(row)), random.uniform(0.0, 1.0));
        return Cloud::new((0..cloud.len()).flat_map(moved).collect(), cloud.dimension());
    }
    Ok(cloud.clone())
}

/// Whether a series keeps coming back to each of its pieces. Otherwise they are only places where it lingered.
pub(super) fn revisits(cloud: &Cloud, space: &Space, partition: &Partition, context: &Context) -> Result<bool> {
    let rows: Vec<usize> = (0..cloud.len()).step_by(cloud.len() / FOLLOWED + 1).collect();
    let mut visits: Vec<usize> =
        labels(cloud, &rows, space, &partition.pieces, context)?.into_iter().flatten().collect();
    visits.dedup();
    let mut counts = vec![0.0; partition.scores.len()];
    visits.into_iter().for_each(|piece| counts[piece] += 1.0);
    Ok(counts.into_iter().all(|count| count >= LEAST_VISITS))
}

/// Limits each loop's score by its recurrence, unless the series covers a closed surface and so follows no one loop.
pub(super) fn keep_recurrent(holes: &mut Vec<Hole>, cloud: &Cloud, space: &Space) {
    if !holes.iter().any(|hole| hole.dimension == 2 && hole.is_clear()) {
        for Hole { score, trace, .. } in holes.iter_mut() {
            *score = trace.iter().map(|trace| recurrence(cloud, space, trace)).fold(*score, f64::min);
        }
        holes.retain(|hole| hole.score >= POSSIBLE);
    }
}

/// The evidence that a series keeps going round a loop, as a multiple of what is needed.
fn recurrence(cloud: &Cloud, space: &Space, trace: &Points) -> f64 {
    let (reach, rows) = (0.5 * trace.radius(), cloud.len().min(FOLLOWED));
    let phases = parallel::map(rows, |row| trace.phase(&space.coordinates(cloud.point(row))));
    let turns: f64 = phases.windows(2).map(|pair| pair[1].0 - pair[0].0).map(|step| step - step.round()).sum();
    let near = phases.iter().filter(|phase| phase.1 <= reach).count() as f64;
    f64::min(turns.abs() * cloud.len() as f64 / rows as f64 / LEAST_TURNS, near / rows as f64 / LEAST_SHARE)
}
