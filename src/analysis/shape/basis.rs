//! The axes on which a cloud is looked at.

use rayon::prelude::*;

use super::sample::Sample;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;
use crate::data::frame::PrincipalAxes;
use crate::data::neighbours::{KdTree, NEIGHBOURS, Points};

/// Cubical persistence is computed in at most this many dimensions.
pub(super) const GRID_AXES: usize = 3;
/// Distances in more dimensions than this tell little more.
const MOST_AXES: usize = 24;
/// The axes are fitted to at most about this many points.
const FITTED_POINTS: usize = 8_192;
/// An axis with less than this share of the first one's spread holds only rounding error.
const FLAT: f64 = 1e-5;
/// Noise on fewer axes than this does little harm, and as many equal axes may well be a sphere's or a torus's.
const FEWEST_NOISE_AXES: usize = 6;
/// Where spreads differ by more than this, a round window suits some directions badly.
const UNEVEN: f64 = 3.0;

/// Principal axes, each with its unit of length.
#[derive(Clone, Debug)]
pub(super) struct Basis {
    origin: Vec<f64>,
    directions: Vec<Vec<f64>>,
    pub units: Vec<f64>,
    /// Whether the units are in proportion to the axes' spreads. Otherwise they are equal.
    pub is_whitened: bool,
    /// The standard deviation along the first axis, in its unit.
    pub spread: f64,
    /// The share of the variance that the axes hold.
    pub variance_kept: f64,
}

impl Basis {
    /// The axes above the noise, and then the same with equal spreads if that may show more.
    pub fn choices(cloud: &Cloud, sample: &Sample, context: &Context) -> Result<Vec<Self>> {
        let stride = sample.points.len() / FITTED_POINTS + 1;
        let points: Vec<usize> = sample.points.iter().step_by(stride).copied().collect();
        let fitted = cloud.select(&points, Some(sample.weights.iter().step_by(stride).copied().collect()));
        let axes = PrincipalAxes::of(&fitted, &[], MOST_AXES, context)?;
        let rank = rank(&axes.variances, axes.total, cloud.dimension(), points.len()).min(axes.vectors.len());
        let mut plain = Self {
            origin: axes.mean().to_vec(),
            directions: axes.vectors[..rank].to_vec(),
            units: vec![1.0; rank],
            is_whitened: false,
            spread: 1.0,
            variance_kept: f64::min(1.0, axes.variances[..rank].iter().sum::<f64>() / axes.total),
        };
        let first = plain.project(cloud, &points, 1).coordinates;
        let radius = first.iter().fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
        plain.units.fill(radius);
        let square = |at: usize| f64::from(fitted.weight(at)) * (first[at] / radius).powi(2);
        plain.spread = ((0..first.len()).map(square).sum::<f64>() / fitted.total_weight() as f64).sqrt();
        let spread = |axis: usize| (axes.variances[axis] / axes.variances[0]).sqrt();
        // Stretching a lattice would tear it into lines.
        let is_uneven = rank <= GRID_AXES && UNEVEN * spread(rank - 1) < 1.0;
        let whitened = (is_uneven && !is_lattice(&plain.project(cloud, &points, rank))).then(|| Self {
            units: (0..rank).map(|axis| radius * spread(axis)).collect(),
            is_whitened: true,
            ..plain.clone()
        });
        Ok([plain].into_iter().chain(whitened).collect())
    }

    pub fn rank(&self) -> usize {
        self.units.len()
    }

    /// A place of the cloud on the first `axes` axes.
    pub fn coordinates<'a>(&'a self, place: &'a [f64], axes: usize) -> impl Iterator<Item = f64> + 'a {
        self.directions.iter().zip(&self.units).take(axes).map(move |(direction, unit)| {
            place.iter().zip(&self.origin).zip(direction).map(|((x, origin), d)| (x - origin) * d).sum::<f64>() / unit
        })
    }

    pub fn project(&self, cloud: &Cloud, points: &[usize], axes: usize) -> Points {
        let coordinates = points.par_iter().flat_map_iter(|&point| self.coordinates(cloud.point(point), axes));
        Points::new(coordinates.collect(), axes)
    }

    /// Some leading coordinates, on all the axes of another basis with the same directions.
    pub fn converted(&self, coordinates: &[f64], to: &Self) -> Vec<f64> {
        let coordinate = |axis: usize| coordinates.get(axis).map_or(0.0, |x| x * (self.units[axis] / to.units[axis]));
        (0..self.rank()).map(coordinate).collect()
    }

    /// The place in the cloud of some leading coordinates.
    pub fn place(&self, coordinates: &[f64]) -> Vec<f64> {
        let mut place = self.origin.clone();
        for ((x, unit), direction) in coordinates.iter().zip(&self.units).zip(&self.directions) {
            place.iter_mut().zip(direction).for_each(|(sum, d)| *sum += x * unit * d);
        }
        place
    }
}

/// Whether most points have neighbours at equal distances.
fn is_lattice(points: &Points) -> bool {
    let (tree, probes) = (KdTree::new(points), points.iter().step_by(points.len() / 64 + 1));
    let has_tie = |point: &&[f64]| {
        tree.nearest(point, NEIGHBOURS).windows(2).any(|pair| pair[1].0 - pair[0].0 < 1e-6 * pair[1].0)
    };
    2 * probes.clone().filter(has_tie).count() > probes.len()
}

/// The number of axes before the rest are flat, or are as equal as the noise of `points` points leaves them (Marchenko
/// and Pastur's law).
fn rank(variances: &[f64], total: f64, columns: usize, points: usize) -> usize {
    let solid = variances.iter().take_while(|&&variance| variance > FLAT * FLAT * variances[0]).count().max(1);
    let spanned = if solid < variances.len() { solid } else { columns };
    let is_noise_after = |rank: usize| {
        let (rest, count) = (total - variances[..rank].iter().sum::<f64>(), (spanned - rank) as f64);
        let edge = rest / count * (1.0 + (count / points as f64).sqrt()).powi(2);
        spanned - rank >= FEWEST_NOISE_AXES.max(rank) && variances[rank] <= 1.2 * edge
    };
    // With no axis above the rest, none can be told from noise.
    (0..solid).find(|&rank| is_noise_after(rank)).filter(|&rank| rank > 0).unwrap_or(solid)
}
