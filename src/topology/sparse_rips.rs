//! The edges of a sparse Rips complex on a farthest-point net (Sheehy, 2013), in which one small complex has every scale.

use crate::base::parallel;
use crate::data::neighbours::{Points, squared};

/// The earlier landmarks that each is joined to, at the least.
const DEGREE: usize = 24;

/// For each landmark, the earlier ones that it is joined to. The first of them is joined to all the others, so the
/// whole complex collapses to a point, and every bar ends. If that takes too many edges, the later landmarks go.
pub(crate) fn sparse_edges(points: &Points) -> Vec<Vec<u32>> {
    let nearest = |u: usize| {
        let (mut found, mut bound): (Vec<(u64, u32)>, u64) = (Vec::new(), u64::MAX);
        for v in 0..u {
            let square = squared(points.get(u), points.get(v)).to_bits();
            if square < bound {
                found.insert(found.partition_point(|other| other.0 <= square), (square, v as u32));
                found.truncate(DEGREE);
                bound = found.get(DEGREE - 1).map_or(u64::MAX, |last| last.0);
            }
        }
        Vec::from_iter(found.into_iter().map(|near| near.1))
    };
    let mut nearest = parallel::map(points.len(), nearest);
    loop {
        let mut earlier = nearest.clone();
        for u in (1..earlier.len()).rev() {
            let parent = earlier[u][0];
            for at in 1..earlier[u].len() {
                let (low, high) = (parent.min(earlier[u][at]), parent.max(earlier[u][at]) as usize);
                if !earlier[high].contains(&low) {
                    earlier[high].push(low);
                }
            }
        }
        if earlier.iter().map(Vec::len).sum::<usize>() <= 2 * DEGREE * points.len().max(300) {
            return earlier;
        }
        nearest.truncate(nearest.len() * 2 / 3);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;
    use crate::data::neighbours::{KdTree, net};

    #[test]
    fn each_landmark_is_dominated_by_the_first_that_it_is_joined_to() {
        let mut random = Random::new(1);
        let points = Points::of((0..400).map(|_| random.sphere()), 3);
        let earlier = sparse_edges(&points.select(&net(&points, &KdTree::new(&points), &[0.0; 400], 200)));
        assert_eq!(earlier.len(), 200);
        for (parent, others) in earlier.iter().filter_map(|near| near.split_first()) {
            assert!(others.iter().all(|other| earlier[*parent.max(other) as usize].contains(parent.min(other))));
        }
    }
}
