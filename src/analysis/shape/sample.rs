//! The points that are read: distinct rows, drawn by weight, that may be taken as independent.

use super::constants::{BUNCH_JUMP, DITHER, FEWEST_BUNCHES, VISIBLE_STEP};
use crate::base::parallel;
use crate::base::random::Random;
use crate::data::cloud::Cloud;
use crate::data::frame::Bulk;
use crate::data::neighbours::{KdTree, NEIGHBOURS, Points, squared, unit_weight};
use crate::data::quantile::at_share;

/// Rows that differ by less than this share of the extent are one. Round coordinates do not lie on its edges.
const ROUNDING: f64 = 1.093e-8;
/// Spacings are estimated at this many points.
const PROBES: usize = 64;

/// In an order that is random, but depends only on the points and the seed.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    /// From the low corner of the bulk, in units of its longest side.
    pub points: Points,
    pub corner: Vec<f64>,
    pub unit: f64,
    /// Whether a larger one could be drawn.
    pub is_partial: bool,
    /// Whether most rows lay in tight bunches, which were each taken as one point.
    pub is_bunched: bool,
}

impl Sample {
    /// Of about `size` points, if the cloud has as many.
    pub fn of(cloud: &Cloud, bulk: &Bulk, size: usize, seed: u64) -> Self {
        let (corner, unit) = (bulk.extent.low.clone(), bulk.extent.length().max(1e-290));
        let scaled = |row: usize| cloud.point(row).iter().zip(&corner).map(|(x, low)| (x - low) / unit);
        let mut share = size as f64 / cloud.len() as f64;
        loop {
            let (rows, mut weights) = distinct_rows(cloud, bulk, share, seed);
            let all = Points::new(rows.iter().flat_map(|&row| scaled(row)).collect(), cloud.dimension());
            let is_bunched = merge_bunches(&all, &mut weights);
            let mut points = independent(&all, &weights, cloud.noise().unwrap_or(0.0) / unit, seed);
            if share >= 1.0 || 2 * points.len() >= size {
                points.coordinates.truncate(2 * size * points.dimension);
                let is_partial = share < 1.0 || points.len() == 2 * size;
                return Self { points, corner, unit, is_partial, is_bunched };
            }
            share *= (size as f64 / points.len().max(1) as f64).min(16.0);
        }
    }

    /// The points that a bootstrap draws. Those drawn twice are no further evidence, and stay single.
    pub fn resampled(&self, random: &mut Random) -> Self {
        let mut drawn: Vec<usize> = (0..self.points.len()).map(|_| random.below(self.points.len())).collect();
        drawn.sort_unstable();
        drawn.dedup();
        Self { points: self.points.select(&drawn), corner: self.corner.clone(), ..*self }
    }
}

/// One row of each set of equal ones, with the weight of the set. A hash of the row decides whether it is among the
/// `share` that is kept, so equal rows stay together, and gives the order.
fn distinct_rows(cloud: &Cloud, bulk: &Bulk, share: f64, seed: u64) -> (Vec<usize>, Vec<u32>) {
    let (low, scale) = (&bulk.extent.low, (ROUNDING * bulk.extent.length()).max(1e-300).recip());
    let (salt, limit) = (Random::new(seed).below(usize::MAX) as u64, (share * u64::MAX as f64) as u64);
    let mix = |hash: u64, word: u64| ((hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)).rotate_left(29);
    let hash = |row: usize| {
        let cells = cloud.point(row).iter().zip(low).map(|(x, low)| ((x - low) * scale + 0.5) as i64 as u64);
        mix(mix(cells.fold(salt, mix), 1), 2).rotate_right(29)
    };
    let parts = parallel::ranges(cloud.len(), |rows| {
        Vec::from_iter(rows.map(|row| (hash(row), row)).filter(|key| key.0 <= limit))
    });
    let mut keys = parts.concat();
    keys.retain(|key| bulk.far.binary_search(&key.1).is_err());
    keys.sort_unstable();
    let set = |same: &[(u64, usize)]| {
        let rows = same.iter().map(|key| key.1);
        let least = rows.clone().reduce(|a, b| if cloud.point(b) < cloud.point(a) { b } else { a });
        (least.unwrap_or(same[0].1), rows.map(|row| cloud.weight(row)).sum::<u32>())
    };
    keys.chunk_by(|a, b| a.0 == b.0).map(set).unzip()
}

/// If most points lie in small tight bunches, as repeated measurements do, moves each bunch's weight to one of its
/// points. Returns whether it did.
fn merge_bunches(points: &Points, weights: &mut [u32]) -> bool {
    let fewest = FEWEST_BUNCHES as usize;
    if points.len() < 2 * fewest {
        return false;
    }
    let tree = KdTree::new(points);
    let radius = |place: &[f64]| {
        let nearest = tree.nearest(place, NEIGHBOURS + 3);
        let jump = nearest[1..].windows(2).rfind(|pair| pair[1].0 > BUNCH_JUMP * pair[0].0)?;
        Some((jump[0].0 * jump[1].0).sqrt())
    };
    let radii: Vec<f64> = points.iter().take(PROBES).filter_map(radius).collect();
    if 4 * radii.len() < 3 * PROBES.min(points.len()) {
        return false;
    }
    let (radius, mut merged) = (at_share(radii, 0.5), weights.to_vec());
    for point in 0..points.len() {
        if merged[point] > 0 {
            let mut weight = 0;
            tree.within(points.get(point), radius, |_, other| weight += std::mem::take(&mut merged[other]));
            merged[point] = weight;
        }
    }
    let are_many = merged.iter().filter(|&&weight| weight > 0).count() >= fewest;
    if are_many {
        weights.copy_from_slice(&merged);
    }
    are_many
}

/// Keeps each point with a chance of its weight over the usual one. A pile, which weighs as much as a neighbourhood,
/// becomes one. Values that were rounded coarsely are spread over their steps. A projection hides those steps
/// but keeps their lattice, so detail finer than its `noise` is blurred away.
fn independent(points: &Points, weights: &[u32], noise: f64, seed: u64) -> Points {
    let present: Vec<u32> = weights.iter().copied().filter(|&weight| weight > 0).collect();
    let is_few = present.len() <= NEIGHBOURS;
    let cap = at_share(present.iter().copied().map(f64::from), 0.95) as u32;
    let usual = unit_weight(&Vec::from_iter(present.iter().map(|&weight| weight.min(cap))));
    let copies = |weight: u32, random: &mut Random| match f64::from(weight) / if is_few { 1.0 } else { usual } {
        times if times >= NEIGHBOURS as f64 => NEIGHBOURS,
        times => usize::from(random.uniform(0.0, 1.0) < times),
    };
    let spacing = spacing(points);
    let steps: Vec<f64> = (0..points.dimension).map(|axis| step(points, axis, spacing, is_few)).collect();
    let (mut random, mut coordinates) = (Random::new(seed), Vec::new());
    for (point, &weight) in points.iter().zip(weights) {
        let copies = copies(weight, &mut random);
        let pile = if copies == 1 {
            0.0
        } else if is_few {
            0.1 * spacing
        } else {
            3.0 * spacing
        };
        for (x, step) in std::iter::repeat_n(point.iter().zip(&steps), copies).flatten() {
            let blur = if noise > 0.0 { DITHER * noise * random.normals()[0] } else { 0.0 };
            coordinates.push(x + blur + step.max(pile) * random.uniform(-0.5, 0.5));
        }
    }
    Points::new(coordinates, points.dimension)
}

/// The usual distance from a point to the nearest other.
fn spacing(points: &Points) -> f64 {
    let nearest = |at: usize| {
        let others = points.iter().enumerate().filter(|other| other.0 != at);
        others.map(|other| squared(points.get(at), other.1)).fold(1.0, f64::min).sqrt()
    };
    at_share((0..points.len().min(PROBES / 4)).map(nearest), 0.5)
}

/// The step between the values of a column, if it has three or more on a lattice that the points' `spacing` shows.
fn step(points: &Points, axis: usize, spacing: f64, is_few: bool) -> f64 {
    let mut values: Vec<f64> = points.iter().take(2_000).map(|point| point[axis]).collect();
    let count = values.len();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup_by(|a, b| *a - *b < ROUNDING);
    let gaps = || values.windows(2).map(|pair| pair[1] - pair[0]);
    let step = at_share(gaps(), 0.25);
    let is_whole = |gap: f64| (gap / step - (gap / step).round()).abs() < 0.05;
    let is_visible = is_few || (4 * values.len() <= count && step > VISIBLE_STEP * spacing);
    if values.len() >= 3 && is_visible && gaps().all(is_whole) { step } else { 0.0 }
}
