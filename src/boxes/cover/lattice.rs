//! The integer lattice that a cloud is put on.

use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::filtration::PIXEL_SIZE;
use crate::boxes::geometry::{Bounds, RADIUS};
use crate::data::cloud::{Cloud, Extent, MAX_COORDINATE};

/// A cloud fewer pixels across than this has no shape left.
pub(crate) const FEW_PIXELS: i32 = 8;
/// The most lattice units across a cloud.
const MAX_SPAN: f64 = (2 * RADIUS - 8) as f64;
/// The most units from zero: a unit then stays 64 times the rounding error of a coordinate.
const MAX_INDEX: f64 = (1u64 << 46) as f64;
/// Far points that a lattice cannot reach are brought to this many times the bulk's length from it.
const FAR: f64 = 1e4;

impl Extent {
    /// This extent cut down around its bulk, if a lattice as fine as `unit` cannot span it otherwise.
    pub fn within_reach(&self, bulk: &Self, unit: f64) -> Option<Self> {
        let margin = FAR * bulk.length();
        let low = self.low.iter().zip(&bulk.low).map(|(low, inner)| low.max(inner - margin)).collect();
        let high = self.high.iter().zip(&bulk.high).map(|(high, inner)| high.min(inner + margin)).collect();
        Some(Self { low, high }).filter(|cut| self.finest() > unit && cut.length() < self.length())
    }

    /// The smallest unit whose indices are exact and in range.
    fn finest(&self) -> f64 {
        (self.length() / MAX_SPAN).max(self.magnitude() / MAX_INDEX).max(1e-300)
    }

    /// A round length that divides the longest side into about this many parts.
    pub fn round_part(&self, parts: f64) -> Decimal {
        let part = if self.length() > 0.0 { self.length() / parts } else { 1.0 };
        Decimal::round_near(part.max(2.0 * self.finest()))
    }
}

/// Maps coordinates to integers around zero, and boxes back.
#[derive(Debug)]
pub(crate) struct Lattice {
    pub unit: Decimal,
    /// The width of a site: 1 for a pixel, 0 for a point.
    pub width: i32,
    /// The index on each axis that becomes zero.
    origin: Vec<i64>,
    size: f64,
    /// The lowest and the highest site on each axis.
    pub range: Vec<(i32, i32)>,
    /// Whether some points lie beyond the range, and stand at its edge.
    pub is_cut: bool,
}

impl Lattice {
    pub fn pixels(extent: &Extent, size: Decimal) -> Result<Self> {
        if size.value() < extent.finest() {
            return Err(Error::limit(message![
                PIXEL_SIZE.at(size),
                " is too fine for this cloud: the limits are 2^30 pixels across it and 2^46 from zero; use at least ",
                Decimal::round_near(2.0 * extent.finest()).to_string(),
                ", or ",
                extent.round_part(100.0).to_string(),
                " for a first look"
            ]));
        }
        if size.value() > MAX_COORDINATE {
            return Err(Error::limit(message![PIXEL_SIZE.at(size), " is above the limit of {MAX_COORDINATE:e}"]));
        }
        Ok(Self::new(extent, size, 1))
    }

    /// The finest power of ten that fits, made coarser while every coordinate stays on it.
    pub fn points(extent: &Extent, cloud: &Cloud) -> Self {
        let finest = if extent.magnitude() > 0.0 { libm::log10(extent.finest()).ceil() as i32 } else { 0 };
        let fine = Self::new(extent, Decimal::power_of_ten(finest), 0);
        let mut zeros = if extent.magnitude() > 0.0 { 15 } else { 0 };
        for &x in cloud.coordinates() {
            while fine.index(x) as i64 % 10i64.pow(zeros) != 0 {
                zeros -= 1;
            }
            if zeros == 0 {
                return fine;
            }
        }
        Self::new(extent, Decimal::power_of_ten(finest + zeros as i32), 0)
    }

    fn new(extent: &Extent, unit: Decimal, width: i32) -> Self {
        let mut lattice =
            Self { unit, width, origin: Vec::new(), size: unit.value(), range: Vec::new(), is_cut: false };
        for (&low, &high) in extent.low.iter().zip(&extent.high) {
            let (low, high) = (lattice.index(low) as i64, lattice.index(high) as i64);
            let origin = low.midpoint(high);
            lattice.origin.push(origin);
            lattice.range.push(((low - origin) as i32, (high - origin) as i32));
        }
        lattice
    }

    pub fn cut(mut self, is_cut: bool) -> Self {
        self.is_cut = is_cut;
        self
    }

    pub fn dimension(&self) -> usize {
        self.origin.len()
    }

    pub(super) fn lowest_index(&self, axis: usize) -> f64 {
        (self.origin[axis] + i64::from(self.range[axis].0)) as f64
    }

    #[inline(always)]
    pub(super) fn index(&self, x: f64) -> f64 {
        let quotient = x / self.size;
        let nearest = quotient.round_ties_even();
        // 0.3 / 0.1 falls just short of 3.
        let whole = (quotient - nearest).abs() <= 4.0 * f64::EPSILON * nearest.abs();
        if whole | (self.width == 0) { nearest } else { quotient.floor() }
    }

    /// The lowest corner of the site that holds a coordinate.
    #[inline(always)]
    pub fn site(&self, axis: usize, x: f64) -> i32 {
        ((self.index(x) - self.origin[axis] as f64) as i32).clamp(self.range[axis].0, self.range[axis].1)
    }

    /// A lattice position in the data's units.
    pub fn position(&self, axis: usize, at: i32) -> f64 {
        self.unit.times(self.origin[axis] + i64::from(at))
    }

    pub fn bounds(&self, faces: &[i32]) -> Bounds {
        let n = self.dimension();
        Bounds::new(faces.iter().enumerate().map(|(f, &b)| self.position(f % n, if f < n { -b } else { b })))
    }
}
