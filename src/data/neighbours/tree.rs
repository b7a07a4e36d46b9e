//! A k-d tree, for nearest neighbours and for the points in a ball.

use std::ops::Range;

use super::points::Points;
use crate::base::vector::widest;

const LEAF: usize = 32;

/// Each range of `order` longer than a leaf is split at a multiple of `LEAF` near its middle.
#[derive(Clone, Debug)]
pub(crate) struct KdTree {
    order: Vec<u32>,
    /// For each leaf and axis, the coordinates of its points. The last leaf is filled up with infinite ones.
    columns: Vec<[f64; LEAF]>,
    dimension: usize,
    /// The split before each leaf.
    splits: Vec<Split>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Split {
    axis: usize,
    /// The greatest coordinate below it, and the least above.
    ends: [f64; 2],
    /// The range of the coordinates on both sides.
    range: [f64; 2],
}

impl KdTree {
    pub fn new(points: &Points) -> Self {
        let (dimension, leaves) = (points.dimension, points.len().div_ceil(LEAF));
        let (mut order, mut splits) = (Vec::from_iter(0..points.len() as u32), vec![Split::default(); leaves]);
        split(points, &mut order, &mut splits, &mut Vec::new());
        let mut columns = vec![[f64::INFINITY; LEAF]; leaves * dimension];
        for (at, &point) in order.iter().enumerate() {
            for (axis, &x) in points.get(point as usize).iter().enumerate() {
                columns[at / LEAF * dimension + axis][at % LEAF] = x;
            }
        }
        Self { order, columns, dimension, splits }
    }

    /// The distances and indices of the `count` points nearest to a place, nearest first. The place may have only the
    /// leading axes.
    pub fn nearest(&self, place: &[f64], count: usize) -> Vec<(f64, usize)> {
        let mut found: Vec<(f64, usize)> = Vec::with_capacity(count + 1);
        self.search(place, 0..self.splits.len(), 0.0, &mut { f64::INFINITY }, &mut |squares, points, bound| {
            for (&square, &point) in squares.iter().zip(points) {
                if square <= *bound {
                    let (new, mut at) = ((square, point as usize), found.len());
                    found.push(new);
                    while at > 0 && new < found[at - 1] {
                        found[at] = found[at - 1];
                        at -= 1;
                    }
                    found[at] = new;
                    found.truncate(count);
                    *bound = found.get(count - 1).map_or(f64::INFINITY, |last| last.0);
                }
            }
        });
        found.iter_mut().for_each(|near| near.0 = near.0.sqrt());
        found
    }

    /// Visits the points within a distance of a place, each with its squared distance.
    pub fn within(&self, place: &[f64], radius: f64, mut visit: impl FnMut(f64, usize)) {
        self.leaves_within(place, radius, &mut |squares, points| {
            let inside = squares.iter().zip(points).filter(|pair| *pair.0 <= radius * radius);
            inside.for_each(|(&square, &point)| visit(square, point as usize));
        });
    }

    /// Visits the leaves that may have such points, with the squared distances of all their points.
    pub(super) fn leaves_within(&self, place: &[f64], radius: f64, visit: &mut dyn FnMut(&[f64; LEAF], &[u32])) {
        let leaves = 0..self.splits.len();
        self.search(place, leaves, 0.0, &mut (radius * radius), &mut |squares, points, _| visit(squares, points));
    }

    /// Visits the leaves within a squared distance, which the visitor may lower. None is nearer than `least`.
    fn search(
        &self,
        place: &[f64],
        leaves: Range<usize>,
        least: f64,
        bound: &mut f64,
        visit: &mut impl FnMut(&[f64; LEAF], &[u32], &mut f64),
    ) {
        if leaves.len() == 1 {
            let squares = squares(&self.columns[leaves.start * self.dimension..][..self.dimension], place);
            visit(&squares, &self.order[leaves.start * LEAF..self.order.len().min(leaves.end * LEAF)], bound);
        } else if !leaves.is_empty() {
            let middle = leaves.start + leaves.len() / 2;
            let Split { axis, ends, range } = self.splits[middle];
            let square = |low: f64, high: f64| match place.get(axis) {
                Some(&x) if x < low => (low - x) * (low - x),
                Some(&x) if x > high => (x - high) * (x - high),
                _ => 0.0,
            };
            // What this axis adds to `least` is at most the distance to the whole range. The slack is for rounding.
            let others = least - square(range[0], range[1]);
            let sides =
                [(square(range[0], ends[0]), leaves.start..middle), (square(ends[1], range[1]), middle..leaves.end)];
            let first = usize::from(sides[1].0 < sides[0].0);
            for (square, leaves) in [sides[first].clone(), sides[1 - first].clone()] {
                if (others + square) * (1.0 - 1e-12) <= *bound {
                    self.search(place, leaves, others + square, bound, visit);
                }
            }
        }
    }
}

fn squares(columns: &[[f64; LEAF]], place: &[f64]) -> [f64; LEAF] {
    widest(
        #[inline(always)]
        || {
            let mut squares = [0.0; LEAF];
            for (column, x) in columns.iter().zip(place) {
                for lane in 0..LEAF {
                    squares[lane] += (x - column[lane]) * (x - column[lane]);
                }
            }
            squares
        },
    )
}

fn split(points: &Points, order: &mut [u32], splits: &mut [Split], keyed: &mut Vec<(f64, u32)>) {
    if splits.len() <= 1 {
        return;
    }
    let range = |axis: usize, step: usize| {
        let values = order.iter().step_by(step).map(|&point| points.get(point as usize)[axis]);
        values.fold([f64::MAX, f64::MIN], |[low, high], x| [low.min(x), high.max(x)])
    };
    let width = |&axis: &usize| range(axis, order.len() / LEAF).into_iter().fold(0.0, |low, high| high - low).to_bits();
    let (axis, middle) = ((0..points.dimension).max_by_key(width).unwrap_or(0), splits.len() / 2);
    let range = range(axis, 1);
    keyed.clear();
    keyed.extend(order.iter().map(|&point| (points.get(point as usize)[axis], point)));
    let (below, above, _) = keyed.select_nth_unstable_by(middle * LEAF, |a, b| a.0.total_cmp(&b.0));
    let ends = [below.iter().fold(f64::MIN, |most, key| most.max(key.0)), above.0];
    order.iter_mut().zip(&*keyed).for_each(|(point, key)| *point = key.1);
    let (orders, splits) = (order.split_at_mut(middle * LEAF), splits.split_at_mut(middle));
    split(points, orders.0, splits.0, keyed);
    split(points, orders.1, splits.1, keyed);
    splits.1[0] = Split { axis, ends, range };
}

#[cfg(test)]
mod tests {
    use super::super::points::squared;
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
