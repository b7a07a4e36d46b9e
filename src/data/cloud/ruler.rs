//! Distances between a cloud's points.

use super::extent::{Extent, gain};
use super::points::Cloud;
use crate::base::error::Result;

/// Measures by the cloud's distance matrix if it has one, and otherwise by its coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Ruler {
    cloud: Cloud,
    /// A power of two, which keeps squares in range without changing any rounding.
    gain: f64,
}

impl Ruler {
    pub fn new(cloud: &Cloud) -> Result<Self> {
        Ok(Self { cloud: cloud.clone(), gain: gain(Extent::of(cloud)?.length()) })
    }

    pub fn cloud(&self) -> &Cloud {
        &self.cloud
    }

    /// A given matrix need not even obey the triangle inequality.
    pub fn is_euclidean(&self) -> bool {
        self.cloud.distances().is_none()
    }

    /// The squared distance between two points, in the ruler's own unit.
    #[inline]
    pub fn squared(&self, a: usize, b: usize) -> f64 {
        match self.cloud.distances() {
            Some(distances) => (distances.matrix[a * self.cloud.len() + b] * self.gain).powi(2),
            None => self.squared_between(self.cloud.point(a), self.cloud.point(b)),
        }
    }

    /// The same by coordinates.
    #[inline]
    pub fn squared_between(&self, a: &[f64], b: &[f64]) -> f64 {
        a.iter().zip(b).map(|(a, b)| ((a - b) * self.gain).powi(2)).sum()
    }

    /// The length, in the cloud's units, that has this square.
    #[inline]
    pub fn length(&self, squared: f64) -> f64 {
        squared.sqrt() / self.gain
    }
}
