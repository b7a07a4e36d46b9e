//! An even net of some points, by farthest-point sampling (Gonzalez, 1985).

use std::collections::BinaryHeap;

use super::points::Points;
use super::tree::KdTree;

/// A point is left out once the net covers it within this share of its birth.
const REDUNDANT: f64 = 0.7;

/// At most `most` of the points, each the farthest from those before it. A point covers another no nearer than it is born
/// later, so that an outlier stands in for no dense point. Births may all be 0.
pub(crate) fn net(points: &Points, tree: &KdTree, births: &[f64], most: usize) -> Vec<usize> {
    let (mut covered, mut net) = (vec![f64::INFINITY; points.len()], Vec::new());
    let first = (0..points.len()).min_by_key(|&point| births[point].to_bits());
    // Keys only fall, so a stale one is renewed when it comes to the top.
    let key = |point: usize| (f64::INFINITY.to_bits() + u64::from(Some(point) == first), point);
    let mut queue: BinaryHeap<(u64, usize)> = (0..points.len()).map(key).collect();
    while let Some((key, point)) = queue.pop().filter(|_| net.len() < most) {
        let radius = covered[point];
        if radius <= REDUNDANT * births[point] {
            continue;
        }
        if key > radius.to_bits() && !net.is_empty() {
            queue.push((radius.to_bits(), point));
            continue;
        }
        net.push(point);
        tree.within(points.get(point), radius, |square, other| {
            covered[other] = covered[other].min(square.sqrt().max(births[point] - births[other]));
        });
    }
    net
}

#[cfg(test)]
mod tests {
    use super::super::points::distance;
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn each_point_is_the_farthest_from_those_before() {
        let mut random = Random::new(3);
        let points = Points::new((0..600).map(|_| random.uniform(0.0, 1.0)).collect(), 2);
        let net = net(&points, &KdTree::new(&points), &[0.0; 300], 40);
        assert_eq!(net.len(), 40);
        for at in 1..net.len() {
            let away = |place| net[..at].iter().map(|&other| distance(place, points.get(other))).fold(9.0, f64::min);
            assert_eq!(away(points.get(net[at])), points.iter().map(away).fold(0.0, f64::max));
        }
    }
}
