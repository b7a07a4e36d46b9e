//! Products of a dense matrix with a few columns. Every sum has a fixed order, so the bits depend neither on the
//! thread count nor on the processor's vector width.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::parallel;
use crate::base::vector::{lanes, widest};

/// The columns multiplied at once.
pub(super) const WIDTH: usize = 8;
/// The rows of a product that are summed together, in registers.
const TILE: usize = 4;
/// A long sum is cut into at most this many parts, of at least `LEAST_PART` terms.
const PARTS: usize = 64;
const LEAST_PART: usize = 256;

/// One row of a matrix of `WIDTH` columns.
pub(super) type Row = [f64; WIDTH];

/// Lays up to `WIDTH` vectors side by side. Missing ones are zero.
pub(super) fn side_by_side(vectors: &[Vec<f64>]) -> Vec<Row> {
    (0..vectors[0].len()).map(|i| lanes(|lane| vectors.get(lane).map_or(0.0, |vector| vector[i]))).collect()
}

/// Adds `a · b` to `out`. Entry (i, j) of `a` is at `i * strides[0] + j * strides[1]`.
pub(super) fn add_product(out: &mut [Row], a: &[f64], strides: [usize; 2], b: &[Row]) {
    widest(
        #[inline(always)]
        || {
            let (tiles, rest) = out.as_chunks_mut::<TILE>();
            for (i, tile) in tiles.iter_mut().enumerate() {
                add_tile(tile, &a[i * TILE * strides[0]..], strides, b);
            }
            for (i, row) in (tiles.len() * TILE..).zip(rest) {
                add_tile(std::array::from_mut(row), &a[i * strides[0]..], strides, b);
            }
        },
    );
}

#[inline(always)]
fn add_tile<const N: usize>(out: &mut [Row; N], a: &[f64], strides: [usize; 2], b: &[Row]) {
    let mut sums = *out;
    for (j, b) in b.iter().enumerate() {
        for (i, sum) in sums.iter_mut().enumerate() {
            let a = a[i * strides[0] + j * strides[1]];
            for (sum, b) in sum.iter_mut().zip(b) {
                *sum += a * b;
            }
        }
    }
    *out = sums;
}

/// The total of what `add` adds to `rows` rows of zeros, over ranges that make up `0..terms`.
pub(super) fn sum_in_parts(
    terms: usize,
    rows: usize,
    add: impl Fn(Range<usize>, &mut [Row]) -> Result<()> + Sync,
) -> Result<Vec<Row>> {
    let length = terms.div_ceil(PARTS).max(LEAST_PART);
    let part = |part: usize| {
        let mut sums = vec![[0.0; WIDTH]; rows];
        add(part * length..terms.min((part + 1) * length), &mut sums).map(|()| sums)
    };
    let mut parts = parallel::try_map(terms.div_ceil(length), part)?;
    let mut total = parts.pop().expect("a sum has a term");
    for part in &parts {
        total.as_flattened_mut().iter_mut().zip(part.as_flattened()).for_each(|(total, x)| *total += x);
    }
    Ok(total)
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<WIDTH>(), b.as_chunks::<WIDTH>());
    let sums = a.iter().zip(b).fold([0.0; WIDTH], |sums, (a, b)| lanes(|i| sums[i] + a[i] * b[i]));
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

/// Adds `factor · other` to `vector`.
pub(super) fn add_multiple(vector: &mut [f64], factor: f64, other: &[f64]) {
    vector.iter_mut().zip(other).for_each(|(x, y)| *x += factor * y);
}
