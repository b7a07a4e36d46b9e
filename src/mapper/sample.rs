//! Samples of a cloud that depend on its weights as they would on repeated rows.

use crate::cloud::Cloud;
use crate::random::Random;

/// The points at some rising places of the list in which each point is repeated by its weight.
pub(super) fn points_at(cloud: &Cloud, places: impl Iterator<Item = usize>) -> Vec<usize> {
    let Some(counts) = cloud.counts() else { return places.collect() };
    let (mut point, mut end) = (0, counts[0] as usize);
    let advance = |place| {
        while end <= place {
            point += 1;
            end += counts[point] as usize;
        }
        point
    };
    places.map(advance).collect()
}

/// One point from each of at most `size` runs of equal weight: every point, in a small cloud.
pub(super) fn stratified(cloud: &Cloud, size: usize, random: &mut Random) -> Vec<usize> {
    let total = cloud.total_weight();
    let size = size.min(total);
    let start = |run: usize| (run as u64 * total as u64 / size as u64) as usize;
    points_at(cloud, (0..size).map(|run| start(run) + random.below(start(run + 1) - start(run))))
}
