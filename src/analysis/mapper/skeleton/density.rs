//! Links the clusters of a noisy cloud by the density between their centres.
//!
//! In many dimensions nearly all boxes meet, and outliers join the rest. So an edge gets the least density along it
//! for its level, from the distance to the measure (Chazal, Cohen-Steiner and Mérigot, 2011).

use rayon::prelude::*;

use super::cells::{Cell, Cells, DEEPEST_DIP, Kind, Link, distance, pairs, quantile};
use super::samples::{Sample, Sampler};
use super::shortcuts::{cross_gaps, drop_shortcuts};
use crate::base::error::Result;
use crate::base::resources::Context;

const SAMPLE: usize = 6000;
const SAMPLE_PER_CLUSTER: usize = 10;
/// A ball holds this many times the square root of the sample's size.
const NEIGHBOURS: f64 = 0.7;
/// A cluster is tried against this many times the square root of the number of clusters, from 5 to 16.
const DEGREE: f64 = 1.14;
/// A twentieth of the typical density. Beyond 3 dimensions densities spread further, and this is stretched with them.
const FAINT: f64 = -3.0;

struct Estimator<'a> {
    samples: &'a [Sample],
    neighbours: usize,
}

impl Estimator<'_> {
    /// The squared distances from a place to its nearest points, in no order, each with the point's weight.
    fn nearest(&self, place: &[f64], count: usize) -> Vec<(f64, f64)> {
        let mut order: Vec<(f64, &Sample)> = self.samples.iter().map(|sample| (sample.bound(place), sample)).collect();
        let (mut found, mut distances, mut limit) = (Vec::new(), Vec::new(), f64::INFINITY);
        while let Some(next) = (0..order.len()).min_by(|&a, &b| order[a].0.total_cmp(&order[b].0)) {
            let (_, sample) = order.swap_remove(next);
            sample.block.distances(place, &mut distances);
            let distances = distances.as_flattened()[..sample.points.len()].iter();
            found.extend(distances.filter(|&&square| square < limit).map(|&square| (square, sample.weight)));
            if found.len() >= count {
                limit = found.select_nth_unstable_by(count - 1, |a, b| a.0.total_cmp(&b.0)).1.0;
                found.truncate(count);
                order.retain(|&(bound, _)| bound < limit);
            }
        }
        found
    }

    /// The root mean square distance to the nearest points, and their weight.
    fn ball(&self, place: &[f64]) -> (f64, f64) {
        let nearest = self.nearest(place, self.neighbours);
        let (squares, weight) = nearest.iter().fold((0.0, 0.0), |sums, point| (sums.0 + point.0, sums.1 + point.1));
        ((squares / nearest.len() as f64).sqrt().max(f64::MIN_POSITIVE), weight)
    }

    /// The dimension that the points seem to fill at the scale of a ball (Levina and Bickel, 2004).
    fn dimension(&self) -> f64 {
        let inverse = |point: &[f64]| {
            let squares: Vec<f64> = self.nearest(point, self.neighbours + 1).iter().map(|found| found.0).collect();
            let last = squares.iter().copied().fold(0.0, f64::max);
            let logs = squares.iter().filter(|&&square| square > 0.0).map(|square| libm::log(last / square) / 2.0);
            logs.fold(0.0, |sum, log| sum + log) / squares.len().saturating_sub(2).max(1) as f64
        };
        let of_sample = |sample: &Sample| {
            sample.spread(2).map(|point| (inverse(point), sample.points.len() as f64)).collect::<Vec<_>>()
        };
        1.0 / quantile(self.samples.par_iter().flat_map_iter(of_sample).collect(), 0.5)
    }
}

/// `candidates` holds each cluster's nearest others.
pub(super) fn cells(
    sampler: &Sampler,
    centers: &[Vec<f64>],
    candidates: &[Vec<usize>],
    context: &Context,
) -> Result<Cells> {
    let rate = SAMPLE.max(SAMPLE_PER_CLUSTER * centers.len()) as f64 / sampler.weights.iter().sum::<usize>() as f64;
    let samples = sampler.draw(|weight| (weight as f64 * rate).round() as usize);
    let size: usize = samples.iter().map(|sample| sample.points.len()).sum();
    let neighbours = (NEIGHBOURS * (size as f64).sqrt()).round().max(2.0) as usize;
    let estimator = Estimator { samples: &samples, neighbours };
    let dimension = estimator.dimension().clamp(1.5, 8.0);
    let log_density = |(radius, weight): (f64, f64)| libm::log(weight) - dimension * libm::log(radius);
    let balls: Vec<(f64, f64)> = centers.par_iter().map(|center| estimator.ball(center)).collect();
    let densities: Vec<f64> = balls.iter().copied().map(log_density).collect();
    let cells = Cell::all(centers, &samples, &densities);
    let typical = densities[0] - cells[0].log_density;

    let link = |ends @ [a, b]: [usize; 2]| {
        let (from, to) = (&centers[a], &centers[b]);
        let parts = (distance(from, to) / balls[a].0.max(balls[b].0)).clamp(2.0, 6.0) as u32;
        let at = |part: u32| -> Vec<f64> {
            from.iter().zip(to).map(|(from, to)| from + (to - from) * f64::from(part) / f64::from(parts)).collect()
        };
        let least = cells[a].level.min(cells[b].level);
        let level = (1..parts).map(|part| log_density(estimator.ball(&at(part))) - typical).fold(least, f64::min);
        context.check().map(|()| (level >= least - DEEPEST_DIP).then_some(Link { ends, level }))
    };
    let degree = ((DEGREE * (centers.len() as f64).sqrt()) as usize).clamp(5, 16);
    let pairs = pairs(candidates.iter().map(|others| others.iter().copied().take(degree)));
    let mut links: Vec<Link> = pairs.par_iter().filter_map(|&ends| link(ends).transpose()).collect::<Result<_>>()?;
    let is_coarse = cross_gaps(&cells, &links, &pairs);
    if is_coarse {
        drop_shortcuts(&cells, &mut links);
    }
    Ok(Cells { cells, links, is_coarse, kind: Kind::Noisy { faint: FAINT * (dimension / 3.0).max(1.0) } })
}
