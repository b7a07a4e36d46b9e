//! The bounding box of a cloud.

use super::points::Cloud;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::frame::SCALE;
use crate::base::parallel;

/// Sums of boxes' coordinates and of steps must stay finite.
pub(crate) const MAX_COORDINATE: f64 = 1e300;

/// The least and the greatest coordinate on each axis.
#[derive(Clone, Debug)]
pub(crate) struct Extent {
    pub low: Vec<f64>,
    pub high: Vec<f64>,
}

impl Extent {
    pub fn of(cloud: &Cloud) -> Result<Self> {
        Self::without(cloud, &[])
    }

    /// Of all the points but some, which are given in rising order.
    pub fn without(cloud: &Cloud, left_out: &[usize]) -> Result<Self> {
        let n = cloud.dimension();
        // Rows of several points give the compiler whole vectors in few dimensions.
        let lanes = if n < 64 { 8 * n } else { n };
        let empty = || (vec![f64::INFINITY; lanes], vec![f64::NEG_INFINITY; lanes]);
        let widen = |(mut low, mut high): (Vec<f64>, Vec<f64>), lows: &[f64], highs: &[f64]| {
            low.iter_mut().zip(lows).for_each(|(low, &x)| *low = if x < *low { x } else { *low });
            high.iter_mut().zip(highs).for_each(|(high, &x)| *high = if x > *high { x } else { *high });
            (low, high)
        };
        let run = |run: usize| {
            let start = run.checked_sub(1).map_or(0, |before| left_out[before] + 1);
            let end = left_out.get(run).copied().unwrap_or(cloud.len());
            cloud.coordinates()[start * n..end * n].chunks(n * (65_536 / n).max(256))
        };
        let of_block = |block: &[f64]| block.chunks(lanes).fold(empty(), |range, row| widen(range, row, row));
        let (low, high) = parallel::tasks((0..=left_out.len()).flat_map(run), of_block)
            .into_iter()
            .fold(empty(), |range, other| widen(range, &other.0, &other.1));
        let axes = |lanes: &[f64], pick: fn(f64, f64) -> f64| {
            (0..n).map(|axis| lanes.iter().skip(axis).step_by(n).copied().fold(lanes[axis], pick)).collect()
        };
        let extent = Self { low: axes(&low, f64::min), high: axes(&high, f64::max) };
        match extent.magnitude() {
            size if size > MAX_COORDINATE => Err(Error::limit(message![
                "a coordinate of size {size:e} is above the limit of {MAX_COORDINATE:e}; shrink the cloud with ",
                SCALE
            ])),
            _ => Ok(extent),
        }
    }

    pub fn sides(&self) -> impl Iterator<Item = f64> {
        self.low.iter().zip(&self.high).map(|(low, high)| high - low)
    }

    /// The longest side.
    pub fn length(&self) -> f64 {
        self.sides().fold(0.0, f64::max)
    }

    /// The greatest size of a coordinate.
    pub fn magnitude(&self) -> f64 {
        self.low.iter().chain(&self.high).fold(0.0, |most, x| x.abs().max(most))
    }
}

/// The power of two that brings a length to between 1/2 and 1.
pub(crate) fn gain(length: f64) -> f64 {
    libm::scalbn(1.0, (-libm::frexp(length).1).clamp(-1000, 1000))
}
