//! A sample on its principal axes, with its neighbour graph.

use super::constants::{FLAT, MOST_EVEN};
use super::sample::Sample;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::cloud::eigenpairs;
use crate::data::neighbours::{Neighbours, Points};
use crate::data::quantile::at_share;

/// Grids take the leading axes, up to this many.
pub(super) const GRID_AXES: usize = 3;
const MOST_AXES: usize = 32;
/// An axis with less than this share of the sample's extent is only rounding.
const NO_SPREAD: f64 = 1e-7;
const PROBES: usize = 256;
/// How much the logarithm of the density differs between near points of a random cloud, at the median.
const RANDOM_CHANGE: f64 = 0.27;

#[derive(Clone, Debug)]
pub(super) struct Space {
    pub graph: Neighbours,
    /// The number of dimensions that the points fill, at the scale of the graph's edges.
    pub dimension: f64,
    /// The variance of a count, as a share of what it is for random points. It is less where they are evenly spaced.
    pub dispersion: f64,
    /// How many of the grid's axes the points spread along by more than their spacing.
    pub wide_axes: usize,
    /// In the cloud's coordinates: the origin, the unit vectors, and the unit of length.
    origin: Vec<f64>,
    axes: Vec<Vec<f64>>,
    pub unit: f64,
}

impl Space {
    pub fn new(sample: &Sample, context: &Context) -> Result<Self> {
        let (points, n) = (&sample.points, sample.points.dimension);
        let (mean, mut covariance) = (points.mean(), vec![vec![0.0; n]; n]);
        for point in points.iter() {
            for (row, (x, middle)) in covariance.iter_mut().zip(point.iter().zip(&mean)) {
                let factor = (x - middle) / points.len() as f64;
                row.iter_mut()
                    .zip(point.iter().zip(&mean))
                    .for_each(|(sum, (y, middle))| *sum += factor * (y - middle));
            }
        }
        let mut pairs = eigenpairs(covariance, &vec![NO_SPREAD; n]);
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        pairs.truncate(MOST_AXES);
        if pairs.is_empty() {
            pairs.push((0.0, (0..n).map(|axis| f64::from(axis == 0)).collect()));
        }
        let (variances, axes): (Vec<f64>, Vec<Vec<f64>>) = pairs.into_iter().unzip();
        let turned = points.iter().flat_map(|point| along(&axes, point, &mean)).collect();
        let graph = Neighbours::new(Points::new(turned, axes.len()), context)?;
        let probes = || 0..graph.len().min(PROBES);
        let spacing = at_share(probes().map(|point| graph.spacing(point, 2)), 0.5);
        let dimension =
            at_share(probes().map(|point| graph.inverse_dimension(point)), 0.5).recip().clamp(1.0, axes.len() as f64);
        Ok(Self {
            dimension,
            dispersion: dispersion(&graph, dimension, probes()),
            wide_axes: variances.iter().take(GRID_AXES).filter(|&&variance| variance > spacing * spacing).count(),
            origin: mean.iter().zip(&sample.corner).map(|(x, corner)| corner + x * sample.unit).collect(),
            unit: sample.unit,
            graph,
            axes,
        })
    }

    pub fn len(&self) -> usize {
        self.graph.len()
    }

    pub fn rank(&self) -> usize {
        self.axes.len()
    }

    pub fn point(&self, index: usize) -> &[f64] {
        self.graph.points.get(index)
    }

    /// Where a point of the cloud lies here. One that is very far off is brought within reach of the arithmetic.
    pub fn coordinates(&self, point: &[f64]) -> Vec<f64> {
        along(&self.axes, point, &self.origin).map(|x| (x / self.unit).clamp(-1e100, 1e100)).collect()
    }

    /// The reverse, for a place that may have only the leading axes.
    pub fn place(&self, coordinates: &[f64]) -> Vec<f64> {
        let offset = |at: usize| self.axes.iter().zip(coordinates).map(|(axis, x)| axis[at] * x).sum::<f64>();
        self.origin.iter().enumerate().map(|(at, origin)| origin + offset(at) * self.unit).collect()
    }

    /// The dispersion round some points, which is never taken to be below the whole sample's.
    pub fn dispersion_at(&self, points: &[usize]) -> f64 {
        dispersion(&self.graph, self.dimension, points.iter().copied()).max(self.dispersion)
    }

    /// Whether most of some points lie on a clean curve or surface. There, density says how it was sampled.
    pub fn are_flat(&self, points: impl Iterator<Item = usize>) -> bool {
        points.take(PROBES).map(|point| if self.is_flat(point) { 1 } else { -1 }).sum::<i32>() > 0
    }

    /// The same for a surface.
    pub fn is_surface(&self, points: impl Iterator<Item = usize>) -> bool {
        self.wide_axes > 2 && self.dimension > 1.7 && self.are_flat(points)
    }

    fn is_flat(&self, point: usize) -> bool {
        let near = self.graph.nearest[point].iter().map(|near| self.point(near.1));
        let spreads = Points::of(near, self.rank()).spreads(self.wide_axes);
        matches!(&spreads[..], [widest, .., across] if across.0 < FLAT * widest.0)
    }
}

fn dispersion(graph: &Neighbours, dimension: f64, points: impl Iterator<Item = usize>) -> f64 {
    let change = |point: usize| {
        let near = graph.nearest[point].get(5);
        near.map_or(0.0, |near| libm::log(graph.spacing(point, 6) / graph.spacing(near.1, 6)).abs())
    };
    (RANDOM_CHANGE / (dimension * at_share(points.map(change), 0.5))).clamp(1.0, MOST_EVEN).powi(-2)
}

fn along<'a>(axes: &'a [Vec<f64>], point: &'a [f64], origin: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    axes.iter().map(move |axis| axis.iter().zip(point.iter().zip(origin)).map(|(a, (x, from))| a * (x - from)).sum())
}
