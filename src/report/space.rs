//! The cloud as it is drawn: which points, within what bounds, and from which side.

use super::ticks::Ticks;
use super::words::{clipped, count, counted};
use crate::cloud::Cloud;
use crate::random::Random;

/// A flat view reaches this far, in units of the cloud's half-width.
pub(super) const MARGIN: f64 = 1.07;
/// The first view of a solid is turned and tilted by these angles, enough to show depth.
pub(super) const YAW: f64 = -0.6;
pub(super) const PITCH: f64 = 0.2;

/// Drawing uses *unit* coordinates: the cloud centred, and scaled alike on all axes to lie within ±1. They fit an
/// `f32` however large or far off the data is.
pub(super) struct Space<'a> {
    pub cloud: &'a Cloud,
    /// The points drawn, rising.
    pub sample: Vec<usize>,
    /// The half-width of each axis, in unit coordinates.
    pub reach: Vec<f64>,
    /// The axes that run across, up and in depth: as many of these as the first view has.
    pub view: Vec<usize>,
    middle: Vec<f64>,
    half: f64,
}

impl<'a> Space<'a> {
    /// Boxes may reach `pixel` beyond the points.
    pub fn new(cloud: &'a Cloud, pixel: f64, most_points: usize) -> Self {
        let mut ranges = vec![(f64::MAX, f64::MIN); cloud.dimension()];
        for point in cloud.coordinates().chunks_exact(cloud.dimension()) {
            ranges.iter_mut().zip(point).for_each(|((lo, hi), &x)| (*lo, *hi) = (lo.min(x), hi.max(x)));
        }
        let middle = ranges.iter().map(|(lo, hi)| lo.midpoint(*hi)).collect();
        let halves: Vec<f64> = ranges.iter().map(|(lo, hi)| (hi.midpoint(-lo) + pixel).min(f64::MAX)).collect();
        let half = halves.iter().copied().fold(0.0, f64::max);
        let half = if half > 0.0 { half } else { 1.0 };
        let reach = halves.iter().map(|own| (own / half).max(0.05)).collect();
        let mut space = Self { cloud, sample: sample(cloud.len(), most_points), reach, view: Vec::new(), middle, half };
        space.view = space.first_view();
        space
    }

    pub fn unit(&self, axis: usize, x: f64) -> f64 {
        ((x - self.middle[axis]) / self.half).clamp(-2.0, 2.0)
    }

    pub fn units(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        point.iter().enumerate().map(|(axis, &x)| self.unit(axis, x))
    }

    /// An axis's title, and its ticks within `reach`, in unit coordinates.
    pub fn ticks(&self, axis: usize, reach: f64) -> (String, Vec<(f64, String)>) {
        let half = (self.half * reach).min(f64::MAX);
        let ticks = Ticks::new(self.middle[axis], half);
        let title = ticks.title(&clipped(&self.cloud.axes()[axis], 28));
        (title, ticks.marks.into_iter().map(|(place, label)| (place * (half / self.half), label)).collect())
    }

    /// `150 points`, or `12,000 of 1,000,000 points`.
    pub fn shown(&self) -> String {
        let all = counted(self.cloud.len(), "point");
        if self.is_thinned() { format!("{} of {all}", count(self.sample.len())) } else { all }
    }

    pub fn is_thinned(&self) -> bool {
        self.sample.len() < self.cloud.len()
    }

    /// A solid is seen along its thinnest axis. Models stand along y or z, so z is up only when y is that axis.
    /// Higher dimensions show the two widest axes.
    fn first_view(&self) -> Vec<usize> {
        let spread = |axis: usize| {
            let values = || self.sample.iter().map(|&point| self.unit(axis, self.cloud.point(point)[axis]));
            let mean = values().sum::<f64>() / self.sample.len() as f64;
            values().map(|x| (x - mean) * (x - mean)).sum::<f64>()
        };
        let mut widest: Vec<(usize, f64)> = (0..self.cloud.dimension()).map(|axis| (axis, spread(axis))).collect();
        widest.sort_by(|a, b| b.1.total_cmp(&a.1));
        match widest[..] {
            [_, _, (0, _)] => vec![2, 1, 0],
            [_, _, (1, _)] => vec![0, 2, 1],
            [_, _, _] => vec![0, 1, 2],
            [(a, _), (b, _), ..] => vec![a.min(b), a.max(b)],
            _ => vec![0],
        }
    }
}

/// One index at random from each of `most` equal runs. A fixed stride could fall in step with a scanner's grid.
pub(super) fn sample(all: usize, most: usize) -> Vec<usize> {
    let (mut random, kept) = (Random::new(0), all.min(most));
    let start = |run: usize| (run as u64 * all as u64 / kept as u64) as usize;
    (0..kept).map(|run| start(run) + random.below(start(run + 1) - start(run))).collect()
}
