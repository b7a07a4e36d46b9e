//! Whether a cloud has detail that its sample is too coarse to show.

use super::constants::FINE_GAPS;
use super::sample::Sample;
use super::space::Space;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::random::Random;
use crate::data::cloud::Cloud;
use crate::data::frame::Bulk;
use crate::data::neighbours::{KdTree, between, squared};

/// The neighbourhoods that are looked into, and the rows and the places that are tried in each.
const PATCHES: usize = 6;
const ROWS: usize = 1_000;
const PROBES: usize = 96;
/// Chance leaves a ball empty that should hold this many points about once in 3,000 times.
const HELD: usize = 8;

/// Whether all the rows, in a third of the sample's neighbourhoods, leave gaps between them.
pub(super) fn has_finer_gaps(cloud: &Cloud, space: &Space) -> Result<bool> {
    let ball = |point: usize| (space.place(space.point(point)), space.graph.radius(point) * space.unit);
    let balls: Vec<(Vec<f64>, f64)> = (0..PATCHES.min(space.len())).map(ball).collect();
    let have_gaps = parallel::try_tasks(&balls, |(centre, radius)| {
        let is_inside =
            |point: &[f64]| (point[0] - centre[0]).abs() < *radius && squared(point, centre) < radius * radius;
        let rows: Vec<usize> = (0..cloud.len()).filter(|&row| is_inside(cloud.point(row))).collect();
        Ok(rows.len() > 4 * HELD && has_gaps(&cloud.select(&rows, None))?)
    })?;
    Ok(3 * have_gaps.into_iter().filter(|&has| has).count() >= PATCHES)
}

/// Hopkins' test: places between the points are farther from them than their neighbours are.
fn has_gaps(patch: &Cloud) -> Result<bool> {
    let points = Sample::of(patch, &Bulk::of(patch)?, ROWS, 0).points;
    let (tree, mut random) = (KdTree::new(&points), Random::new(0));
    let is_gap = |_: &usize| {
        let [a, b] = [(); 2].map(|()| points.get(random.below(points.len())));
        let (away, nearest) = tree.nearest(&between(a, b, 0.5), 1)[0];
        tree.nearest(points.get(nearest), HELD + 1).last().is_some_and(|last| away > last.0)
    };
    Ok((0..PROBES).filter(is_gap).count() as f64 >= FINE_GAPS * PROBES as f64)
}
