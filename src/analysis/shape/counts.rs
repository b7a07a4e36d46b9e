//! Smoothed counts as a witness: peaks and holes that are deep, and beyond the noise of counting.

use std::f64::consts::SQRT_2;

use rayon::prelude::*;

use super::evidence::View;
use super::grid;
use super::space::Space;
use super::statistics::quantile;
use super::verdict::Witness;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::NEVER;
use crate::data::neighbours::Neighbours;
use crate::topology::persistence::{Cubical, Pair};

/// For pieces, loops and voids: how many times the count at death the count at birth must be. Halved for a loop in the
/// plane, which no surface of uneven density can fake.
const LEAST_DEPTH: [f64; 3] = [9.0, 6.0, 2.5];
/// And the standard deviations by which they must differ, beyond the √(2 ln windows) that the best has by chance. A
/// false piece takes both a peak and a trough.
const MARGIN: [f64; 3] = [2.0, 0.3, -0.3];
/// A feature born below this share of a typical point's count is made of the background.
const LEAST_HEIGHT: [f64; 3] = [0.1, 0.1, 0.2];
/// The counts in a typical window: below the first no feature can pass, and the others are enough for any to.
const FEWEST_IN_WINDOW: f64 = 5.0;
const ENOUGH_FOR_VOIDS: f64 = 50.0;
const ENOUGH: f64 = 200.0;
/// The finest grids.
const PLANE_CELLS: f64 = 128.0 * 128.0;
const SPACE_CELLS: f64 = 44.0 * 44.0 * 44.0;
/// The pixels round the points, into which the window reaches.
const BORDER: usize = 2;
const LEVELS: f64 = 1024.0;

/// The number of points in a Gaussian window one pixel wide, scaled so that its variance equals its mean.
struct Counts {
    pixel_size: f64,
    sides: Vec<usize>,
    counts: Vec<f64>,
    /// The median over the points.
    typical: f64,
}

pub(super) fn views(space: &Space, index: usize, max_dimension: usize, context: &Context) -> Result<Vec<View>> {
    let some = Neighbours::sample(&space.weights, space.unit, 0);
    let cells = if space.sides.len() < 3 { PLANE_CELLS } else { SPACE_CELLS };
    let (finest, coarsest) = (space.pixel_size(cells, 256.0), space.pixel_size(f64::INFINITY, 7.0));
    let (mut ladder, mut top) = (Vec::new(), space.grid_homology(max_dimension));
    for pixel_size in
        std::iter::successors(Some(finest), |size| Some(size * SQRT_2)).take_while(|&size| size <= coarsest)
    {
        context.check()?;
        let counts = Counts::new(space, &some, pixel_size);
        let typical = counts.typical;
        if typical >= FEWEST_IN_WINDOW {
            ladder.push((counts, top));
        }
        // Windows that hold more than the tests need would only bridge true gaps.
        if typical > ENOUGH_FOR_VOIDS {
            top = top.min(1);
        }
        if typical > ENOUGH {
            break;
        }
    }
    ladder.into_par_iter().map(|(counts, top)| counts.view(space, index, top, context)).collect()
}

impl Counts {
    fn new(space: &Space, some: &[usize], pixel_size: f64) -> Self {
        let sides: Vec<usize> = space.sides.iter().map(|side| (side / pixel_size) as usize + 2 + 2 * BORDER).collect();
        let strides: Vec<usize> = (1..=sides.len()).map(|axis| sides[axis..].iter().product()).collect();
        let mut counts = vec![0.0; sides.iter().product()];
        for (point, &weight) in space.bulk.iter().zip(&space.weights) {
            // Each point is shared among the pixels around it.
            let (mut shares, mut count) = ([(0, f64::from(weight) / space.unit); 8], 1);
            for (x, stride) in point.iter().map(|x| x / pixel_size).zip(&strides) {
                let (below, part) = (x as usize, x - (x as usize) as f64);
                for corner in 0..count {
                    let (at, share) = (shares[corner].0 + (below + BORDER) * stride, shares[corner].1);
                    (shares[corner], shares[corner + count]) =
                        ((at, share * (1.0 - part)), (at + stride, share * part));
                }
                count *= 2;
            }
            shares[..count].iter().for_each(|&(at, share)| counts[at] += share);
        }
        for &stride in &strides {
            counts = blurred(&counts, stride);
        }
        let count_at = |point: &[f64]| {
            let cell =
                point.iter().zip(&strides).map(|(x, stride)| ((x / pixel_size + 0.5) as usize + BORDER) * stride);
            counts[cell.sum::<usize>()]
        };

        let typical = quantile(some.iter().map(|&at| count_at(space.bulk.get(at))), 0.5);
        Self { pixel_size, sides, counts, typical }
    }

    fn view(&self, space: &Space, index: usize, max_dimension: usize, context: &Context) -> Result<View> {
        // The square root of a count has the same noise everywhere.
        let step = self.counts.iter().copied().fold(0.0, f64::max).sqrt() / LEVELS;
        let levels: Vec<u32> = self.counts.iter().map(|count| (LEVELS - count.sqrt() / step).round() as u32).collect();
        let image = CoverageImage::of_levels(&self.sides, &levels, context)?;
        let cubical = Cubical::new(image, max_dimension, max_dimension > 0, context)?;

        let root = |level: u32| (LEVELS - f64::from(level)).max(0.0) * step;
        // A window holds as many points as (2√π)ⁿ pixels do.

        let windows = (self.counts.len() as f64 / 3.545f64.powi(self.sides.len() as i32)).max(3.0);
        let score = |pair: &Pair| {
            let (birth, death, k) = (root(pair.birth), root(pair.death), pair.dimension);
            if pair.death == NEVER {
                return if k == 0 { f64::INFINITY } else { 0.0 };
            }
            // Chance makes holes most readily in a sheet of one dimension more, where a window's count varies more than
            // its mean by √2 for each axis across the sheet.
            let across = (self.sides.len() - 1 - k) as f64;
            let chance = ((2.0 * windows.ln()).sqrt() + MARGIN[k]) * SQRT_2.powf(across / 2.0);
            let deviations = 2.0 * (birth - death) / chance;
            let least_depth = LEAST_DEPTH[k] / if k == 1 && self.sides.len() == 2 { 2.0 } else { 1.0 };
            let depth = 2.0 * (birth / death).ln() / least_depth.ln();
            deviations.min(depth).min(birth / (LEAST_HEIGHT[k] * self.typical).sqrt())
        };
        let place = |axis: usize, at: f64| space.low[axis] + (at - 0.5 - BORDER as f64) * self.pixel_size;
        let candidates = grid::candidates(&cubical, place, score, |_| 3.5 * self.pixel_size);
        Ok(View { witness: Witness::Counts, space: index, candidates })
    }
}

/// Smooths along one axis. With the sharing of points the window has a deviation of one pixel, and its weights sum to
/// 2√π, at which a count's variance is its mean. Lines wrap only into the empty border.
fn blurred(counts: &[f64], stride: usize) -> Vec<f64> {
    const WEIGHTS: [f64; BORDER + 1] = [1.534, 0.855, 0.150];
    let mut blurred: Vec<f64> = counts.iter().map(|count| WEIGHTS[0] * count).collect();
    for (shift, weight) in WEIGHTS.iter().enumerate().skip(1).map(|(pixels, weight)| (pixels * stride, weight)) {
        blurred[shift..].iter_mut().zip(counts).for_each(|(sum, count)| *sum += weight * count);
        blurred.iter_mut().zip(&counts[shift..]).for_each(|(sum, count)| *sum += weight * count);
    }
    blurred
}
