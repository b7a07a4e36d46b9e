//! Samples of a cloud that depend on its weights as they would on repeated rows.

use crate::base::random::Random;

/// The points at some rising places of the list in which each point is repeated by its count.
pub(super) fn points_at(counts: Option<&[u32]>, places: impl Iterator<Item = usize>) -> Vec<usize> {
    let Some(counts) = counts else { return places.collect() };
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

/// One point from each of at most `size` equal runs of that list, whose length is `total`.
pub(super) fn stratified(counts: Option<&[u32]>, total: usize, size: usize, random: &mut Random) -> Vec<usize> {
    let size = size.min(total);
    let start = |run: usize| (run as u64 * total as u64 / size as u64) as usize;
    points_at(counts, (0..size).map(|run| start(run) + random.below(start(run + 1) - start(run))))
}
