//! Boxes on an integer lattice, and the exact numbers that drive their growth.
//!
//! A box in n dimensions is 2n *face coordinates*, `[-lo_0, …, -lo_n-1, hi_0, …, hi_n-1]`. Every face then grows
//! by increasing, containment is `≤`, and a site's distance beyond face f is `site[f] - box[f]`.

mod nerve;
mod price;
mod schedule;

pub(crate) use nerve::{Cone, Edge};
pub(crate) use price::Price;
pub(crate) use schedule::Schedule;

/// The step of something that does not happen. Steps stay below it, so they fit an `i32`.
pub(crate) const NEVER: u32 = i32::MAX as u32;
/// Face coordinates lie strictly within this of zero, so sums of three of them fit an `i32`.
pub(crate) const RADIUS: i32 = 1 << 29;

/// Whether `outer` contains `inner`.
#[inline(always)]
pub(crate) fn contains(outer: &[i32], inner: &[i32]) -> bool {
    outer.iter().zip(inner).fold(true, |all, (o, i)| all & (i <= o))
}

/// Whether two closed boxes share a point.
#[inline(always)]
pub(crate) fn meet(a: &[i32], b: &[i32]) -> bool {
    let n = a.len() / 2;
    let (a_low, a_high, b_low, b_high) = (&a[..n], &a[n..2 * n], &b[..n], &b[n..2 * n]);
    (0..n).fold(0, |signs, i| signs | (a_low[i] + b_high[i]) | (a_high[i] + b_low[i])) >= 0
}

/// How far a site lies beyond a box, in the maximum norm; zero or negative inside it.
#[inline(always)]
pub(crate) fn excess(site: &[i32], faces: &[i32]) -> i32 {
    site.iter().zip(faces).fold(i32::MIN, |most, (y, b)| most.max(y - b))
}

/// Grows `hull` to contain `other`.
#[inline(always)]
pub(crate) fn enclose(hull: &mut [i32], other: &[i32]) {
    hull.iter_mut().zip(other).for_each(|(h, &o)| *h = o.max(*h));
}

/// The smallest box around some boxes.
pub(crate) fn hull<'a>(faces: usize, boxes: impl IntoIterator<Item = &'a [i32]>) -> Vec<i32> {
    let mut hull = vec![-RADIUS; faces];
    boxes.into_iter().for_each(|other| enclose(&mut hull, other));
    hull
}

/// The common part of some boxes. Where there is none its faces cross, and a box still meets them all exactly when
/// it meets this one.
pub(crate) fn core<'a>(faces: usize, boxes: impl IntoIterator<Item = &'a [i32]>) -> Vec<i32> {
    let mut core = vec![RADIUS; faces];
    for other in boxes {
        core.iter_mut().zip(other).for_each(|(c, &o)| *c = o.min(*c));
    }
    core
}

/// A closed, axis-aligned box in the data's units.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    corners: Box<[f64]>,
}

impl Bounds {
    pub(crate) fn new(corners: impl IntoIterator<Item = f64>) -> Self {
        Self { corners: corners.into_iter().collect() }
    }

    /// The lowest coordinate on each axis.
    pub fn lo(&self) -> &[f64] {
        &self.corners[..self.corners.len() / 2]
    }

    /// The highest coordinate on each axis.
    pub fn hi(&self) -> &[f64] {
        &self.corners[self.corners.len() / 2..]
    }

    /// The point halfway between the corners.
    pub fn center(&self) -> Vec<f64> {
        self.lo().iter().zip(self.hi()).map(|(lo, hi)| lo.midpoint(*hi)).collect()
    }
}

/// Turns a row-major array into its prefix sums along every axis. `strides` fall to 1; sums wrap.
pub(crate) fn accumulate(cells: &mut [u32], strides: &[usize]) {
    let (&stride, inner) = strides.split_first().expect("an array has an axis");
    if inner.is_empty() {
        let mut sum = 0u32;
        for cell in cells {
            sum = sum.wrapping_add(*cell);
            *cell = sum;
        }
        return;
    }
    let mut previous: &[u32] = &[];
    for slice in cells.chunks_exact_mut(stride) {
        accumulate(slice, inner);
        slice.iter_mut().zip(previous).for_each(|(cell, before)| *cell = cell.wrapping_add(*before));
        previous = slice;
    }
}
