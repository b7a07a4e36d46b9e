//! A sample by weight.

use rustc_hash::FxHashSet;

use super::points::Cloud;
use crate::base::random::Random;

impl Cloud {
    /// Up to `count` points by weight, rising. A heavy one may repeat.
    pub(crate) fn drawn(&self, count: usize, seed: u64) -> Vec<usize> {
        stratified(self.total_weight(), self.counts(), count, seed)
    }

    /// Up to `count` points by weight, each once and of weight 1: a repeated row is no new evidence.
    pub(crate) fn distinct_sample(&self, count: usize) -> Self {
        let mut points = if self.len() <= count { (0..self.len()).collect() } else { self.drawn(count, 0) };
        let mut seen = FxHashSet::<&[u64]>::default();
        points.retain(|&point| seen.insert(bytemuck::cast_slice(self.point(point))));
        self.select(&points, Some(vec![1; points.len()]))
    }
}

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

    #[test]
    fn a_distinct_sample_has_no_repeats() {
        let cloud = Cloud::new(Vec::from_iter((0..900).map(|row| f64::from(row % 3))), 1).unwrap();
        for count in [50, 1000] {
            let mut values = cloud.distinct_sample(count).coordinates().to_vec();
            values.sort_by(f64::total_cmp);
            assert_eq!(values, [0.0, 1.0, 2.0]);
        }
    }
}
