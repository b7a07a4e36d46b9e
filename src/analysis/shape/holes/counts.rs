//! The superlevel sets of smoothed counts on a grid, as a proposer.

use std::f64::consts::SQRT_2;

use super::super::constants::PROPOSED;
use super::super::verdict::Witness;
use super::judge;
use super::proposal::{Proposal, View};
use super::region::Region;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::NEVER;
use crate::data::neighbours::Count;
use crate::data::quantile::at_share;
use crate::topology::persistence::{Cubical, Pair};

/// The finest grid has so many cells for each point, up to about `CELLS`.
const CELLS_PER_POINT: f64 = 30.0;
const CELLS: f64 = 100_000.0;
/// The counts at the points run from the first of these to the second, up the ladder of grids.
const COUNTS: [f64; 2] = [6.0, 60.0];
/// The pixels round the points, into which the window reaches.
const BORDER: usize = 2;
const LEVELS: f64 = 1024.0;
/// The radius, in pixels, of the round window that is most like the grid's Gaussian one.
const WINDOW: f64 = 2.3;
const PROBES: usize = 512;

/// The number of points in a Gaussian window one pixel wide, scaled so that its variance equals its mean.
struct Grid {
    pixel_size: f64,
    sides: Vec<usize>,
    counts: Vec<f64>,
}

pub(super) fn views(region: &Region, max_dimension: usize, context: &Context) -> Result<Vec<View>> {
    let points = region.boxed.len() as f64;
    let cells = (CELLS_PER_POINT * points).min(CELLS.max(4.0 * points));
    let (mut pixel_size, coarsest) = (region.pixel_size(cells, 1024.0), region.pixel_size(f64::INFINITY, 6.0));
    let mut ladder = Vec::new();
    while pixel_size <= coarsest {
        context.check()?;
        let (grid, typical) = Grid::new(region, pixel_size);
        if typical[1] >= COUNTS[0] {
            ladder.push(grid);
        }
        // Windows that hold more than the test needs would only bridge true gaps.
        if typical[0] > COUNTS[1] {
            break;
        }
        pixel_size *= SQRT_2;
    }
    let top = region.grid_homology(max_dimension);
    parallel::tasks(ladder, |grid| grid.view(region, top, context)).into_iter().collect()
}

impl Grid {
    /// With a low quantile and the median of the counts at the region's own points.
    fn new(region: &Region, pixel_size: f64) -> (Self, [f64; 2]) {
        let sides: Vec<usize> = region.sides.iter().map(|side| (side / pixel_size) as usize + 2 + 2 * BORDER).collect();
        let strides: Vec<usize> = (1..=sides.len()).map(|axis| sides[axis..].iter().product()).collect();
        let mut counts = vec![0.0; sides.iter().product()];
        for point in region.boxed.iter() {
            // Each point is shared among the pixels around it.
            let (mut shares, mut count) = ([(0, 1.0); 8], 1);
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
        let count_at = |&point: &usize| {
            let offsets =
                region.space.point(point).iter().zip(&region.low).map(|(x, low)| (x - low) / pixel_size + 0.5);
            let cell = offsets.zip(&sides).map(|(x, side)| (x as usize + BORDER).min(side - 1));
            counts[cell.zip(&strides).map(|(at, stride)| at * stride).sum::<usize>()]
        };
        let typical = [0.05, 0.5].map(|share| at_share(region.own.iter().take(PROBES).map(count_at), share));
        (Self { pixel_size, sides, counts }, typical)
    }

    fn view(&self, region: &Region, max_dimension: usize, context: &Context) -> Result<View> {
        // The square root of a count has the same noise everywhere.
        let step = self.counts.iter().copied().fold(0.0, f64::max).sqrt() / LEVELS;
        let levels: Vec<u32> = self.counts.iter().map(|count| (LEVELS - count.sqrt() / step).round() as u32).collect();
        let cubical =
            Cubical::new(CoverageImage::of_levels(&self.sides, &levels, context)?, max_dimension, true, context)?;
        let count = |level: u32| ((LEVELS - f64::from(level)).max(0.0) * step).powi(2);
        let is_deep = |pair: &&Pair| {
            let birth = Count { sum: count(pair.birth), variance: count(pair.birth) };
            let score = || judge::test(pair.dimension).score(birth, count(pair.death), region.tries());
            pair.dimension > 0 && pair.death != NEVER && score() >= PROPOSED
        };
        let place = |axis: usize, at: f64| region.low[axis] + (at - 0.5 - BORDER as f64) * self.pixel_size;
        let window = WINDOW * self.pixel_size;
        let proposal = |pair: &Pair| Proposal::of_image(&cubical, pair, &place, window, Some(window));
        Ok(View {
            witness: Witness::Counts,
            is_blurred: true,
            proposals: cubical.pairs.iter().filter(is_deep).map(proposal).collect(),
        })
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
