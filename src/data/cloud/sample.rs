//! A sample by weight.

use crate::base::random::Random;

/// Cuts the total weight into `count` equal runs and draws a point from each, so the points rise and a heavy one
/// repeats. With no `weights` each of the `total` points weighs 1. A total of at most `count` is drawn whole.
pub(crate) fn stratified(total: usize, weights: Option<&[u32]>, count: usize, seed: u64) -> Vec<usize> {
    stratified_by(total, weights, count, &mut Random::new(seed))
}

/// The same, from a generator that goes on to other work.
pub(crate) fn stratified_by(total: usize, weights: Option<&[u32]>, count: usize, random: &mut Random) -> Vec<usize> {
    let count = count.min(total);
    let start = |run: usize| (run as u64 * total as u64 / count as u64) as usize;
    let mut points: Vec<usize> = (0..count).map(|run| start(run) + random.below(start(run + 1) - start(run))).collect();
    if let Some(weights) = weights {
        let (mut point, mut end) = (0, weights[0] as usize);
        for position in &mut points {
            while end <= *position {
                point += 1;
                end += weights[point] as usize;
            }
            *position = point;
        }
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_point_is_drawn_as_often_as_its_weight_says() {
        assert_eq!(stratified(4, None, 9, 0), [0, 1, 2, 3]);
        assert_eq!(stratified(4, Some(&[1, 3]), 9, 0), [0, 1, 1, 1]);
        let drawn = stratified(1000, Some(&[100, 650, 250]), 20, 1);
        assert_eq!([0, 1, 2].map(|point| drawn.iter().filter(|&&other| other == point).count()), [2, 13, 5]);
        assert!(stratified(1999, None, 1000, 2).last() >= Some(&1997));
    }
}
