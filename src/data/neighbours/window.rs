//! The density: counts of points in a round window, where a point at r counts 1 − r²/radius² (Epanechnikov's kernel).

use std::ops::Add;

use super::graph::Neighbours;
use super::points::{between, distance, squared};
use super::tree::KdTree;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Count {
    pub sum: f64,
    /// The sum of the squares of the terms, which estimates the variance of `sum` for independent points.
    pub variance: f64,
}

impl Count {
    pub fn of(term: f64) -> Self {
        Self { sum: term, variance: term * term }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { sum: factor * self.sum, variance: factor * self.variance }
    }
}

impl Add for Count {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { sum: self.sum + other.sum, variance: self.variance + other.variance }
    }
}

impl KdTree {
    pub fn count(&self, place: &[f64], radius: f64) -> Count {
        let (mut sums, mut variances, scale) = ([0.0; 4], [0.0; 4], radius.powi(-2));
        self.leaves_within(place, radius, &mut |squares, _| {
            for squares in squares.as_chunks::<4>().0 {
                for lane in 0..4 {
                    let term = 1.0 - squares[lane] * scale;
                    let term = if term > 0.0 { term } else { 0.0 };
                    sums[lane] += term;
                    variances[lane] += term * term;
                }
            }
        });
        Count { sum: sums.iter().sum(), variance: variances.iter().sum() }
    }

    /// The count to expect if each point is kept with a chance.
    pub fn thinned_count(&self, place: &[f64], radius: f64, chance: impl Fn(usize) -> f64) -> Count {
        let mut count = Count::default();
        self.within(place, radius, |square, point| {
            count = count + Count::of(1.0 - square / (radius * radius)).scaled(chance(point));
        });
        count
    }
}

impl Neighbours {
    /// The count at the middle of an edge.
    pub fn count_between(&self, u: usize, v: usize, radius: f64) -> f64 {
        let (from, to) = (self.points.get(u), self.points.get(v));
        let half = 0.5 * distance(from, to);
        let Some(end) = [u, v].into_iter().find(|&end| radius + half <= self.radius(end)) else {
            return self.tree.count(&between(from, to, 0.5), radius).sum;
        };
        // The window lies among the neighbours of one end. Apollonius' theorem gives their distances from its middle.
        let near =
            [(0.0, end)].into_iter().chain(self.nearest[end].iter().copied().take_while(|near| near.0 < radius + half));
        let other = self.points.get(u + v - end);
        let square = |(length, point): (f64, usize)| {
            0.5 * (length * length + squared(self.points.get(point), other)) - half * half
        };
        near.map(|near| (1.0 - square(near) / (radius * radius)).max(0.0)).sum()
    }

    /// The count of the other points round one.
    pub fn count_round(&self, point: usize, radius: f64) -> Count {
        if radius > self.radius(point) {
            let all = self.tree.count(self.points.get(point), radius);
            return Count { sum: (all.sum - 1.0).max(0.0), variance: (all.variance - 1.0).max(0.0) };
        }
        let inside = self.nearest[point].iter().take_while(|near| near.0 < radius);
        inside.fold(Count::default(), |count, near| count + Count::of(1.0 - (near.0 / radius).powi(2)))
    }
}

#[cfg(test)]
mod tests {
    use super::super::points::Points;
    use super::*;
    use crate::base::random::Random;
    use crate::base::resources::Context;

    #[test]
    fn counts_equal_the_sum_over_all_points() {
        let mut random = Random::new(2);
        let points = Points::new((0..900).map(|_| random.uniform(0.0, 1.0)).collect(), 3);
        let graph = Neighbours::new(points.clone(), &Context::default()).unwrap();
        for (point, radius) in [(0, 0.1), (1, 0.2), (2, 0.5), (3, 3.0)] {
            let terms =
                points.iter().map(|other| (1.0 - squared(points.get(point), other) / (radius * radius)).max(0.0));
            let (sum, variance) = terms.fold((0.0, 0.0), |all, term| (all.0 + term, all.1 + term * term));
            let (near, middle) = (graph.nearest[point][0].1, |v| between(points.get(point), points.get(v), 0.5));
            assert!(
                (graph.count_between(point, near, radius) - graph.tree.count(&middle(near), radius).sum).abs() < 1e-9
            );
            let others = graph.count_round(point, radius);
            assert!((others.sum + 1.0 - sum).abs() < 1e-9 && (others.variance + 1.0 - variance).abs() < 1e-9);
            assert!((graph.tree.thinned_count(points.get(point), radius, |_| 0.5).sum - sum / 2.0).abs() < 1e-9);
        }
    }
}
