//! The pixel size and the mass that suit a cloud, from how its weight falls into pixels.

use crate::base::decimal::Decimal;
use crate::base::error::Result;
use crate::base::options::filtration::PIXEL_SIZE;
use crate::base::resources::Context;
use crate::boxes::cover::{Lattice, Sites};
use crate::data::cloud::{Cloud, Extent};
use crate::data::frame::Bulk;

/// A cloud in fewer pixels than this has no density to speak of.
const FEW_SITES: usize = 50;
/// Pixels shrink by √2 at most so many times.
const REFINEMENTS: i32 = 10;
/// A finer grid must lower the crowding to this share, or the rows are only repeated.
const GAIN: f64 = 0.9;
/// The most boxes and cells of a refined grid. They take about two seconds in space, and far less in the plane.
const MAX_WORK: f64 = 3e6;

/// How a cloud's bulk falls into the pixels of one size.
pub(super) struct Resolution {
    pub pixel_size: Decimal,
    pub extent: Extent,
    pub sites: usize,
    /// The total weight over that of the median pixel. Repeating every row, or scaling the weights, leaves it as it is.
    points: f64,
    /// How many other such points share the pixel of a point, on average.
    crowding: f64,
    /// The share of the weight that the pixel at the lower quartile holds.
    light_share: f64,
}

/// The pixels along the longest side of a cloud, before any refinement.
pub(super) fn pixels_across(dimension: usize) -> f64 {
    if dimension < 3 { 100.0 } else { 50.0 }
}

/// The weight that counts as one independent point among some sites.
pub(super) fn median_weight(sites: &Sites) -> f64 {
    weight_at(&sites.weights, (sites.len() - 1) / 2)
}

fn weight_at(weights: &[u32], rank: usize) -> f64 {
    f64::from(*weights.to_vec().select_nth_unstable(rank).1)
}

/// A length of two digits that puts about so many pixels along a cloud. An image's pixels stay whole.
pub(super) fn length_across(cloud: &Cloud, extent: &Extent, pixels: f64) -> Result<Decimal> {
    let length = match cloud.longest_pixel_side() {
        Some(side) => {
            Decimal::length(side, PIXEL_SIZE)?.times((extent.length() / pixels / side).round().max(1.0) as i64)
        }
        // The round part is never finer than a lattice can be.
        None => rounded((extent.length() / pixels).max(extent.round_part(pixels).value() / 1.6), 2),
    };
    Decimal::length(length, PIXEL_SIZE)
}

/// To some significant digits.
pub(super) fn rounded(value: f64, digits: i32) -> f64 {
    let unit = Decimal::power_of_ten(libm::log10(value).floor() as i32 + 1 - digits);
    unit.times((value / unit.value()).round() as i64)
}

impl Resolution {
    /// Starts from a round size, and refines it until the pixels round a point no longer hold enough to move a face.
    /// Boxes are then born some steps from the start, where their births tell dense from sparse.
    pub fn of(cloud: &Cloud, context: &Context) -> Result<Self> {
        let (Bulk { far, extent, .. }, n) = (Bulk::of(cloud)?, cloud.dimension());
        let bulk = match far.is_empty() {
            true => cloud.clone(),
            false => {
                cloud.select(&Vec::from_iter((0..cloud.len()).filter(|row| far.binary_search(row).is_err())), None)
            }
        };
        if let Some(side) = cloud.longest_pixel_side() {
            let (size, is_cubic) =
                (Decimal::length(side, PIXEL_SIZE)?, (0..n).all(|axis| cloud.pixel_side(axis) == side));
            return match bulk.counts().filter(|_| is_cubic) {
                Some(weights) => Ok(Self::of_sites(weights, &extent, size)),
                None => Self::at(&bulk, &extent, size, context),
            };
        }
        let mut best = Self::at(&bulk, &extent, extent.round_part(pixels_across(n)), context)?;
        let (mut sites, mut across) = (best.sites, pixels_across(n));
        for _ in 0..if n <= 3 { REFINEMENTS } else { 0 } {
            across *= std::f64::consts::SQRT_2;
            let size = length_across(cloud, &extent, across)?;
            if !best.is_crowded() || work(&extent, size, sites) > MAX_WORK {
                break;
            }
            let finer = Self::at(&bulk, &extent, size, context)?;
            sites = finer.sites;
            let is_better = if best.is_sparse() { !finer.is_sparse() } else { finer.shared() < GAIN * best.shared() };
            if is_better && size.value() < best.pixel_size.value() && work(&extent, size, sites) <= MAX_WORK {
                best = finer;
            }
        }
        Ok(best)
    }

    fn at(cloud: &Cloud, extent: &Extent, pixel_size: Decimal, context: &Context) -> Result<Self> {
        let sites = Sites::new(cloud, Lattice::pixels(extent, pixel_size)?, context)?;
        Ok(Self::of_sites(&sites.weights, extent, pixel_size))
    }

    fn of_sites(weights: &[u32], extent: &Extent, pixel_size: Decimal) -> Self {
        let (unit, total) = (weight_at(weights, (weights.len() - 1) / 2), weights.iter().sum::<u32>() as f64);
        let squares = weights.iter().map(|&weight| u64::from(weight).pow(2)).sum::<u64>() as f64;
        let (points, crowding) = (total / unit, squares / total / unit - 1.0);
        let light_share = weight_at(weights, (weights.len() + 1) / 4) / total;
        Self { pixel_size, extent: extent.clone(), sites: weights.len(), points, crowding, light_share }
    }

    /// Whether the cloud is only a few points or piles, of which none can be called an outlier.
    pub fn is_sparse(&self) -> bool {
        self.sites < FEW_SITES
    }

    /// The mass at which a face moves for √N/n² of N points in n dimensions, and for at least one. That number grows
    /// with the cloud, to average out more noise, while its share falls, to show smaller features. A box has more faces
    /// to pay for in more dimensions.
    pub fn mass(&self) -> f64 {
        self.points_to_move(self.points) / self.points
    }

    /// The same if every pixel were a light one. Where a few hold most of the weight, only this shows the others' shape.
    pub fn light_mass(&self) -> f64 {
        self.points_to_move(self.sites as f64) * self.light_share
    }

    fn points_to_move(&self, points: f64) -> f64 {
        let dimension = self.extent.low.len().max(2) as f64;
        (points.sqrt() / (dimension * dimension)).max(1.0)
    }

    /// The chance that two points share a pixel.
    fn shared(&self) -> f64 {
        (self.crowding + 1.0) / self.points
    }

    fn is_crowded(&self) -> bool {
        let neighbours = 3f64.powi(self.extent.low.len() as i32) - 1.0;
        self.is_sparse() || neighbours * self.crowding > self.mass() * self.points
    }
}

/// A box for each site at each step, and the cells of the union, unless the nerve is smaller.
fn work(extent: &Extent, pixel_size: Decimal, sites: usize) -> f64 {
    let (size, sites) = (pixel_size.value(), sites as f64);
    let cells: f64 = extent.sides().map(|side| side / size + 1.0).product();
    sites * extent.length() / size + cells.min(3.0 * sites * sites)
}
