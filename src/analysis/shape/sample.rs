//! The distinct points of a cloud, in an order that does not depend on that of its rows.

use rayon::prelude::*;

use super::repeats::{bunches, distinct};
use super::statistics::quantile;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::random::Random;
use crate::data::cloud::Cloud;
use crate::data::frame::Bulk;
use crate::data::neighbours::{Points, distance, thinned, unit_weight};

/// Beyond this many points, chance no longer limits what the finest grid can show.
const MOST_POINTS: f64 = 200_000.0;
/// A point is far at this many times the distance that holds nine tenths of them.
const FAR: f64 = 3.0;
/// The most rows whose weight is lowered to that of the next heaviest.
const HEAVY_ROWS: usize = 4;

/// Medians and the company of far points are estimated from about this many points.
const PROBES: usize = 512;

#[derive(Clone, Debug)]
pub(super) struct Sample {
    /// Points of the cloud, without the strays.
    pub points: Vec<usize>,
    pub weights: Vec<u32>,
    /// Whether each is in a group of its own, so far from the rest that grids do not stretch to it.
    pub is_far: Vec<bool>,
    /// The weight that counts as one independent point.
    pub unit: f64,
    /// How many distinct points were left out as far and alone.
    pub strays: usize,
    /// And how many were taken as repeats of another, in a tight bunch.
    pub repeats: usize,
    pub seed: u64,
}

impl Sample {
    pub fn of(cloud: &Cloud, seed: u64) -> Result<Self> {
        let extent = Bulk::of(cloud)?.extent;
        let (points, weights) = distinct(cloud, &extent);
        let count = points.len();
        let (points, mut weights) = bunches(cloud, &extent, &points, &weights).unwrap_or((points, weights));
        // One much repeated row, such as a code for a missing value, must not outweigh the others.
        let rank = weights.len() - 1 - (weights.len() / 50).min(HEAVY_ROWS);
        let heaviest = *weights.clone().select_nth_unstable(rank).1;
        weights.iter_mut().for_each(|weight| *weight = (*weight).min(heaviest));
        let total: f64 = weights.iter().copied().map(f64::from).sum();
        let least = if points.len() as f64 > MOST_POINTS { (total / MOST_POINTS).ceil() } else { 1.0 };
        let kept = thinned(&weights, least, !seed);

        let places = places(cloud, &kept.iter().map(|&at| points[at]).collect::<Vec<_>>());
        let near = || kept.iter().zip(&places).filter(|(_, place)| **place != Place::Stray);
        let weights: Vec<u32> = near().map(|(&at, _)| weights[at].max(least as u32)).collect();
        Ok(Self {
            points: near().map(|(&at, _)| points[at]).collect(),
            is_far: near().map(|(_, &place)| place == Place::Far).collect(),
            unit: unit_weight(&weights),
            strays: (kept.len() - weights.len()) * points.len() / kept.len(),
            repeats: count - points.len(),
            weights,
            seed,
        })
    }

    /// The effective number of independent points.
    pub fn size(&self) -> f64 {
        self.weights.iter().copied().map(f64::from).sum::<f64>() / self.unit
    }

    /// A bootstrap resample: as many draws, with replacement, as the sample has independent points.
    pub fn resampled(&self, index: u64) -> Self {
        let ends: Vec<u64> = self.weights.iter().scan(0, |sum, &w| Some((*sum += u64::from(w), *sum).1)).collect();
        let (mut random, mut draws) = (Random::stream(self.seed, index), vec![0; self.points.len()]);
        for _ in 0..self.size().round() as usize {
            let at = random.below(ends[ends.len() - 1] as usize) as u64;
            draws[ends.partition_point(|&end| end <= at)] += 1;
        }
        let drawn = || (0..draws.len()).filter(|&at| draws[at] > 0);
        Self {
            points: drawn().map(|at| self.points[at]).collect(),
            weights: drawn().map(|at| draws[at]).collect(),
            is_far: drawn().map(|at| self.is_far[at]).collect(),
            unit: 1.0,
            strays: self.strays,
            repeats: self.repeats,
            seed: self.seed.wrapping_add(index + 1),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Near,
    Far,
    Stray,
}

fn places(cloud: &Cloud, points: &[usize]) -> Vec<Place> {
    let probes = |points: &[usize]| -> Vec<&[f64]> {
        points.iter().step_by(points.len() / PROBES + 1).map(|&point| cloud.point(point)).collect()
    };
    let some = probes(points);
    let centre: Vec<f64> = (0..cloud.dimension()).map(|axis| quantile(some.iter().map(|x| x[axis]), 0.5)).collect();
    // In this unit, the squares of the bulk neither overflow nor vanish.
    let widest = |point: &&[f64]| point.iter().zip(&centre).map(|(x, c)| (x - c).abs()).fold(0.0, f64::max);
    let unit = quantile(some.iter().map(widest), 0.9).max(f64::MIN_POSITIVE);
    let offsets = |point: usize| cloud.point(point).iter().zip(&centre).map(move |(x, c)| (x - c) / unit);
    let radii: Vec<f64> = points.par_iter().map(|&point| offsets(point).map(|x| x * x).sum::<f64>().sqrt()).collect();
    let radius = quantile(radii.iter().copied(), 0.9);

    let is_far = |at: usize| radii[at] > FAR * radius;
    let far: Vec<usize> = (0..points.len()).filter(|&at| is_far(at)).map(|at| points[at]).collect();
    let others = far.iter().step_by(far.len() / PROBES + 1).flat_map(|&point| offsets(point));
    let others = Points::new(others.collect(), cloud.dimension());
    // A far point is kept if it has the company of a group that could be a piece.
    let needed = f64::max(5.0, 0.005 * points.len() as f64);
    let place = |at: usize| {
        if !is_far(at) {
            return Place::Near;
        }
        let point: Vec<f64> = offsets(points[at]).collect();
        let company =
            others.iter().filter(|other| distance(&point, other) <= radius).count() * far.len() / others.len();
        match company as f64 >= needed && radii[at].is_finite() {
            true if radii[at] <= FAR * FAR * radius => Place::Near,
            true => Place::Far,
            false => Place::Stray,
        }
    };
    parallel::map(points.len(), place)
}
