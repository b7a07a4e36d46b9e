//! A k-d tree, for nearest neighbours.

use std::ops::Range;

use super::points::{Points, squared};

const LEAF: usize = 24;

/// Each range of `order` longer than a leaf is split at its middle.
#[derive(Clone, Debug)]
pub(crate) struct KdTree {
    order: Vec<usize>,
    ordered: Points,
    /// The axis and the value of the split at each middle.
    splits: Vec<(usize, f64)>,
}

impl KdTree {
    pub fn new(points: &Points) -> Self {
        let (mut order, mut splits): (Vec<usize>, _) = ((0..points.len()).collect(), vec![(0, 0.0); points.len()]);
        split(points, &mut order, &mut splits);
        Self { ordered: points.select(&order), order, splits }
    }

    /// The distances and indices of the `count` points nearest to a place, nearest first.
    pub fn nearest(&self, place: &[f64], count: usize) -> Vec<(f64, usize)> {
        let mut found: Vec<(f64, usize)> = Vec::with_capacity(count + 1);
        self.search(place, 0..self.order.len(), &mut { f64::INFINITY }, &mut |square, index, bound| {
            found.insert(found.partition_point(|&other| other < (square, index)), (square, index));
            found.truncate(count);
            *bound = found.get(count - 1).map_or(f64::INFINITY, |last| last.0);
        });
        found.iter().map(|&(square, index)| (square.sqrt(), index)).collect()
    }

    /// Visits the points within a distance of a place.
    pub fn within(&self, place: &[f64], radius: f64, mut visit: impl FnMut(f64, usize)) {
        self.search(place, 0..self.order.len(), &mut (radius * radius), &mut |square, index, _| visit(square, index));
    }

    /// Visits the points within a squared distance, which the visitor may lower.
    fn search(
        &self,
        place: &[f64],
        range: Range<usize>,
        bound: &mut f64,
        visit: &mut impl FnMut(f64, usize, &mut f64),
    ) {
        if range.len() <= LEAF {
            for at in range {
                let square = squared(self.ordered.get(at), place);
                if square <= *bound {
                    visit(square, self.order[at], bound);
                }
            }
            return;
        }
        let middle = range.start + range.len() / 2;
        let (axis, value) = self.splits[middle];
        let (lower, upper) = (range.start..middle, middle..range.end);
        let beyond = place.get(axis).map_or(0.0, |x| x - value);
        let (near, far) = if beyond < 0.0 { (lower, upper) } else { (upper, lower) };
        self.search(place, near, bound, visit);
        if beyond * beyond <= *bound {
            self.search(place, far, bound, visit);
        }
    }
}

fn split(points: &Points, order: &mut [usize], splits: &mut [(usize, f64)]) {
    if order.len() <= LEAF {
        return;
    }
    let width = |axis: usize| {
        let values = order.iter().map(|&index| points.get(index)[axis]);
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
        (high - low).to_bits()
    };
    let (axis, middle) = ((0..points.dimension).max_by_key(|&axis| width(axis)).unwrap_or(0), order.len() / 2);
    order.select_nth_unstable_by(middle, |&a, &b| points.get(a)[axis].total_cmp(&points.get(b)[axis]));
    splits[middle] = (axis, points.get(order[middle])[axis]);
    let (orders, splits) = (order.split_at_mut(middle), splits.split_at_mut(middle));
    split(points, orders.0, splits.0);
    split(points, orders.1, splits.1);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn neighbours_equal_those_of_a_full_sort() {
        let mut random = Random::new(1);
        for dimension in [1, 2, 3, 9] {
            // Whole coordinates make ties.
            let points = Points::new((0..300 * dimension).map(|_| random.below(12) as f64).collect(), dimension);
            let tree = KdTree::new(&points);
            for place in points.iter().take(40).map(|place| &place[..dimension.min(5)]) {
                let mut all: Vec<_> = points.iter().map(|point| squared(point, place).sqrt()).zip(0..).collect();
                all.sort_by(|a, b| a.partial_cmp(b).unwrap());
                assert_eq!(tree.nearest(place, 7), all[..7]);
                let mut inside = 0;
                tree.within(place, 3.0, |_, _| inside += 1);
                assert_eq!(inside, all.partition_point(|pair| pair.0 <= 3.0));
            }
        }
    }
}
