//! Means and covariances that do not depend on the order of the points.
//!
//! Each axis is brought to about unit width by a power of two, and terms are added in fixed point. Integer sums are
//! associative, so neither row order nor thread count can change a bit, and a weight acts just as repeating does.

use super::points::Cloud;
use crate::base::parallel;

/// The fixed point. Terms are below 4 in magnitude, so each fits 64 bits.
const ONE: f64 = (1u64 << 61) as f64;
/// Points to a task.
const BLOCK: usize = 4096;

/// One axis of a cloud.
pub(super) struct Axis {
    pub(super) mean: f64,
    /// The power of two that brings the axis to a half-width below 1; zero for a constant axis.
    pub(super) gain: f64,
    /// A bound on the rounding error in the coordinates, after the gain.
    pub(super) rounding: f64,
    center: f64,
    /// The mean less the centre, after the gain. It keeps the digits that `mean` loses far from the origin.
    offset: f64,
}

impl Axis {
    fn centered(&self, x: f64) -> f64 {
        (x - self.center) * self.gain - self.offset
    }
}

pub(super) fn axes(cloud: &Cloud) -> Vec<Axis> {
    let dimension = cloud.dimension();
    let mut ranges = vec![(f64::INFINITY, f64::NEG_INFINITY); dimension];
    for point in cloud.coordinates().chunks_exact(dimension) {
        ranges.iter_mut().zip(point).for_each(|((low, high), &x)| (*low, *high) = (low.min(x), high.max(x)));
    }
    let axis = |(low, high): (f64, f64)| {
        let (center, half_width) = (low.midpoint(high) + 0.0, high.midpoint(-low));
        let rounding = 2.0 * f64::EPSILON * low.abs().max(high.abs());
        let gain = if half_width > rounding { libm::scalbn(1.0, (-libm::frexp(half_width).1).min(1023)) } else { 0.0 };
        Axis { mean: center, gain, rounding: rounding * gain, center, offset: 0.0 }
    };
    let mut axes: Vec<Axis> = ranges.into_iter().map(axis).collect();
    let offsets = averages(cloud, &axes, dimension, |point, weight, sums| {
        sums.iter_mut().zip(point).for_each(|(sum, &x)| *sum += fixed(x, weight));
    });
    for (axis, offset) in axes.iter_mut().zip(offsets).filter(|(axis, _)| axis.gain > 0.0) {
        axis.offset = offset;
        axis.mean += offset / axis.gain;
    }
    axes
}

/// The population variance of each axis, after its gain.
pub(super) fn variances(cloud: &Cloud, axes: &[Axis]) -> Vec<f64> {
    averages(cloud, axes, axes.len(), |point, weight, sums| {
        sums.iter_mut().zip(point).for_each(|(sum, &x)| *sum += fixed(x * x, weight));
    })
}

/// The population covariance matrix, after each axis's gain.
pub(super) fn covariance(cloud: &Cloud, axes: &[Axis]) -> Vec<Vec<f64>> {
    let n = axes.len();
    let lower = averages(cloud, axes, n * n, |point, weight, sums| {
        for (i, row) in sums.chunks_exact_mut(n).enumerate() {
            row.iter_mut().zip(&point[..=i]).for_each(|(sum, &x)| *sum += fixed(x * point[i], weight));
        }
    });
    (0..n).map(|i| (0..n).map(|j| lower[i.max(j) * n + i.min(j)]).collect()).collect()
}

fn fixed(term: f64, weight: u32) -> i128 {
    i128::from((term * ONE) as i64) * i128::from(weight)
}

fn averages(cloud: &Cloud, axes: &[Axis], terms: usize, add: impl Fn(&[f64], u32, &mut [i128]) + Sync) -> Vec<f64> {
    let sum_block = |(index, block): (usize, &[f64])| {
        let (mut sums, mut centered) = (vec![0; terms], vec![0.0; axes.len()]);
        for (at, point) in (index * BLOCK..).zip(block.chunks_exact(axes.len())) {
            centered.iter_mut().zip(axes).zip(point).for_each(|((out, axis), &x)| *out = axis.centered(x));
            add(&centered, cloud.weight(at), &mut sums);
        }
        sums
    };
    let sums = parallel::tasks(cloud.coordinates().chunks(BLOCK * axes.len()).enumerate(), sum_block)
        .into_iter()
        .fold(vec![0; terms], |a, b| a.iter().zip(b).map(|(a, b)| a + b).collect());
    let count = cloud.total_weight() as f64;
    sums.into_iter().map(|sum| sum as f64 / ONE / count).collect()
}
