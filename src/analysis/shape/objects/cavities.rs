//! The loops and voids of one object: the bars of its superlevel sets that pass the test.

use std::cell::LazyCell;
use std::f64::consts::PI;

use super::super::constants::{LOOP, POSSIBLE, VOID};
use super::field::Field;
use super::grid::Grid;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::NEVER;
use crate::data::neighbours::Points;
use crate::topology::persistence::{Cubical, Pair};

const LEVELS: f32 = 255.0;
/// A rim that falls below this share of the object's height is only its halo.
const FAINTEST_RIM: f32 = 0.25;
const VERTICES: usize = 128;

/// Its places are in pixels of the object's own grid.
pub(super) struct Cavity {
    pub dimension: usize,
    pub score: f64,
    pub centre: Vec<f64>,
    /// A loop's trace, or the pixels on the edge of a void.
    pub rim: Points,
}

/// `grid` holds the object alone, in units of its height, within an empty border. Its own texture is noise to a hole.
pub(super) fn cavities(field: &Field, grid: &Grid, height: f64, top: usize, context: &Context) -> Result<Vec<Cavity>> {
    let axes = 2 + usize::from(grid.sides[2] > 1);
    // A tilted ring in space may meet no row twice.
    let has_handle = |level: f32| axes == 3 && euler_characteristic(grid, level) != 1;
    if top == 0 || !(grid.values.chunks(grid.sides[0]).any(has_dip) || has_handle(0.5) || has_handle(FAINTEST_RIM)) {
        return Ok(Vec::new());
    }
    let body: Vec<f64> = grid.values.iter().filter(|&&value| value >= 0.5).map(|&value| value.into()).collect();
    let noise = field.noise.max(height * Points::new(body, 1).radius());
    let levels: Vec<u32> = grid.values.iter().map(|value| (LEVELS * (1.0 - value.clamp(0.0, 1.0))) as u32).collect();
    let sides: Vec<usize> = grid.sides[..axes].iter().rev().copied().collect();
    let cubical = Cubical::new(CoverageImage::of_levels(&sides, &levels, context)?, top.min(axes - 1), true, context)?;
    let middle = |faces: &Vec<i32>| {
        Vec::from_iter((0..axes).rev().map(|axis| f64::from(faces[axes + axis] - faces[axis]) / 2.0))
    };
    let value = |level: u32| 1.0 - level as f32 / LEVELS;
    let cavity = |pair: &Pair| {
        let (test, high, low) = (if pair.dimension == 1 { LOOP } else { VOID }, value(pair.birth), value(pair.death));
        if pair.dimension == 0 || pair.death == NEVER || high < FAINTEST_RIM.max(test.depth as f32 * low) {
            return None;
        }
        let cycle = || Points::of(cubical.loop_of(pair).iter().map(middle), axes).resampled(4 * VERTICES).smoothed(8);
        let trace = LazyCell::new(|| cycle().resampled(VERTICES));
        let (pixels, centre, edge) = if pair.dimension < axes - 1 {
            (PI * trace.radius().powi(2), trace.mean(), None)
        } else {
            let (inside, edge) = flooded(grid, &middle(&cubical.destroyer(pair)), 0.5 * (high + low), axes);
            (inside.len() as f64, inside.mean(), Some(edge).filter(|_| pair.dimension == 2))
        };
        let score = field.score(test, pixels, [high, low].map(|value| height * f64::from(value)), noise);
        let rim = || edge.unwrap_or_else(|| trace.clone());
        (score >= POSSIBLE).then(|| Cavity { dimension: pair.dimension, score, centre, rim: rim() })
    };
    Ok(cubical.pairs.iter().filter_map(cavity).collect())
}

/// Whether a row falls and rises again, as one through the bottom of an enclosed hole must.
fn has_dip(row: &[f32]) -> bool {
    let (mut highest, mut bottom) = (0.0f32, f32::INFINITY);
    let stands_over = |high: f32, low: f32| high >= FAINTEST_RIM.max(VOID.depth as f32 * low);
    row.iter().any(|&value| {
        highest = highest.max(value);
        bottom = if stands_over(highest, value) { bottom.min(value) } else { bottom };
        stands_over(value, bottom)
    })
}

/// Of the union of the closed voxels at or above a level.
fn euler_characteristic(grid: &Grid, level: f32) -> i64 {
    let mut cells: Vec<(i64, Vec<bool>)> = vec![(-1, grid.values.iter().map(|&value| value >= level).collect())];
    for stride in grid.strides() {
        let faces =
            |(sign, all): &(i64, Vec<bool>)| (-sign, all.iter().zip(&all[stride..]).map(|(a, b)| a | b).collect());
        cells.extend(Vec::from_iter(cells.iter().map(faces)));
    }
    cells.iter().map(|(sign, all)| sign * all.iter().filter(|&&is_in| is_in).count() as i64).sum()
}

/// The centres of the pixels below a level that are reached from a place, and of those that hem them in.
fn flooded(grid: &Grid, place: &[f64], level: f32, axes: usize) -> (Points, Points) {
    let strides = &grid.strides()[..axes];
    let first: usize = place.iter().zip(strides).map(|(x, stride)| *x as usize * stride).sum();
    let (mut seen, mut inside, mut edge) = (rustc_hash::FxHashSet::from_iter([first]), vec![first], Vec::new());
    let mut next = 0;
    while let Some(&pixel) = inside.get(next) {
        for near in strides.iter().flat_map(|&stride| [pixel.wrapping_sub(stride), pixel + stride]) {
            if let Some(&value) = grid.values.get(near).filter(|_| seen.insert(near)) {
                if value < level { &mut inside } else { &mut edge }.push(near);
            }
        }
        next += 1;
    }
    let centres =
        |pixels: Vec<usize>| Points::of(pixels.iter().map(|&at| grid.position(at).map(|x| x as f64 + 0.5)), axes);
    (centres(inside), centres(edge))
}
