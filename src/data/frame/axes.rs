//! Principal axes of a weighted cloud of any width.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::product::{Row, WIDTH, add_product, side_by_side, sum_in_parts};
use super::spectrum::{MOST_ABOVE_NOISE, Spectrum, above_noise};
use crate::base::error::Result;
use crate::base::options::Normalization;
use crate::base::resources::Context;
use crate::data::cloud::{Cloud, Extent, MAX_DIMENSION, Projection, gain};

/// The leading principal axes of a cloud. The bits do not depend on the thread count.
pub(crate) struct PrincipalAxes {
    /// The variance along each axis that was found, falling, in a unit of their own.
    pub variances: Vec<f64>,
    /// The variance along all the axes, in that unit.
    pub total: f64,
    /// The first axes, as unit vectors with their largest component positive.
    pub vectors: Vec<Vec<f64>>,
    columns: Columns,
    cloud: Cloud,
}

/// The map `(x − mean) · gain` of each column, which keeps squares in range. A constant column has no gain.
struct Columns {
    means: Vec<f64>,
    gains: Vec<f64>,
    /// The gain that all columns share, or none if each was brought to unit variance.
    common_gain: Option<f64>,
}

/// The rows that the axes are fitted to.
struct Table<'a> {
    cloud: &'a Cloud,
    far: &'a [usize],
    context: &'a Context,
}

impl PrincipalAxes {
    /// How many axes [`rank_and_floor`](Self::rank_and_floor) needs to see.
    pub const FOR_RANK: usize = MOST_ABOVE_NOISE + 1;

    /// The first `most` axes of the points that are not `far`.
    pub fn of(cloud: &Cloud, far: &[usize], most: usize, context: &Context) -> Result<Self> {
        Self::new(cloud, far, most, false, context)
    }

    /// The memory that finding `most` axes and projecting on them takes. Counting the distinct rows takes two words each.
    pub(super) fn bytes(cloud: &Cloud, most: usize) -> f64 {
        let (n, most) = (cloud.dimension(), most.min(cloud.dimension()));
        8.0 * (cloud.len() * most.max(2) + n * (5 * most + 128)) as f64
    }

    /// With `standardized`, the axes of the columns' z-scores.
    pub(super) fn new(
        cloud: &Cloud,
        far: &[usize],
        most: usize,
        standardized: bool,
        context: &Context,
    ) -> Result<Self> {
        let (table, n) = (Table { cloud, far, context }, cloud.dimension());
        let (columns, total) = table.columns(standardized)?;
        let Spectrum { mut values, vectors } = if n <= MAX_DIMENSION {
            Spectrum::of_matrix(table.covariance(&columns)?, most)
        } else {
            Spectrum::of_operator(n, most, |block| table.covariance_times(&columns, block))?
        };
        values.iter_mut().for_each(|variance| *variance = variance.max(0.0));
        Ok(Self { variances: values, total, vectors, columns, cloud: cloud.clone() })
    }

    /// The weighted mean, in the cloud's coordinates.
    pub fn mean(&self) -> &[f64] {
        &self.columns.means
    }

    /// How many axes stand above the noise, or else how many are not faint; and whether there is a floor of noise.
    pub(super) fn rank_and_floor(&self) -> (usize, bool) {
        let (distinct, effective) = sample_sizes(&self.cloud);
        let varying = self.columns.gains.iter().filter(|&&gain| gain > 0.0).count();
        let aspect = effective.min(varying as f64) / effective.max(varying as f64);
        let (rank, floor) = above_noise(&self.variances, self.total, varying.min(distinct - 1), aspect);
        (rank.min(self.vectors.len()), floor)
    }

    /// The cloud on the first `count` axes, or on as many as were found. It is zero along those where it is flat.
    pub fn project(&self, cloud: &Cloud, count: usize, whiten: bool) -> Result<Cloud> {
        let (Columns { means, gains, common_gain }, n) = (&self.columns, cloud.dimension());
        let count = count.min(self.vectors.len());
        // The length, after the gains, that becomes 1 along each axis.
        let unit = |&variance: &f64| match variance > 0.0 {
            true if whiten => variance.sqrt(),
            true => common_gain.unwrap_or(1.0),
            false => f64::INFINITY,
        };
        let units: Vec<f64> = self.variances[..count].iter().map(unit).collect();
        let blocks: Vec<Vec<Row>> = self.vectors[..count].chunks(WIDTH).map(side_by_side).collect();
        let (mut coordinates, rows) = (vec![0.0; cloud.len() * count], rows_at_once(n));
        let parts = coordinates.par_chunks_mut(rows * count).zip(cloud.coordinates().par_chunks(rows * n));
        parts.for_each_init(Vec::new, |centered, (out, points)| {
            centered.clear();
            points.chunks_exact(n).for_each(|point| self.columns.push(point, centered));
            for (first, block) in (0..).step_by(WIDTH).zip(&blocks) {
                let mut along = vec![[0.0; WIDTH]; points.len() / n];
                add_product(&mut along, centered, [n, 1], block);
                for (out, along) in out.chunks_exact_mut(count).zip(along) {
                    out.iter_mut()
                        .zip(&units)
                        .skip(first)
                        .zip(along)
                        .for_each(|((out, unit), x)| *out = x / unit + 0.0);
                }
            }
        });

        let rows = |entry: fn(f64, f64, f64) -> f64| {
            let row = |(vector, &unit): (&Vec<f64>, &f64)| {
                let entry = |(&v, &gain)| if gain > 0.0 && unit.is_finite() { entry(v, gain, unit) } else { 0.0 };
                vector.iter().zip(gains).map(entry).collect()
            };
            self.vectors.iter().zip(&units).map(row).collect()
        };
        let kept: f64 = self.variances[..count].iter().sum();
        let projection = Projection {
            mean: means.clone(),
            matrix: rows(|v, gain, unit| v * (gain / unit)),
            inverse: rows(|v, gain, unit| v * (unit / gain)),
            variance_kept: if self.total > 0.0 { (kept / self.total).min(1.0) } else { 1.0 },
        };
        let normalization = match common_gain {
            _ if whiten => Normalization::Whiten,
            Some(_) => Normalization::None,
            None => Normalization::Standard,
        };
        cloud.projected(coordinates, projection, normalization)
    }
}

/// The number of distinct points, and Kish's effective number of them. Repeating a row and weighting it agree.
fn sample_sizes(cloud: &Cloud) -> (usize, f64) {
    let hashed = |point: usize| {
        let mut hasher = FxBuildHasher.build_hasher();
        hasher.write(bytemuck::cast_slice(cloud.point(point)));
        (hasher.finish(), u64::from(cloud.weight(point)))
    };
    let mut rows: Vec<(u64, u64)> = (0..cloud.len()).into_par_iter().map(hashed).collect();
    rows.par_sort_unstable_by_key(|row| row.0);
    let weights = || rows.chunk_by(|a, b| a.0 == b.0).map(|copies| copies.iter().map(|row| row.1).sum::<u64>());
    let squares: u64 = weights().map(|weight| weight * weight).sum();
    (weights().count(), (cloud.total_weight() as f64).powi(2) / squares as f64)
}

/// Few enough rows to stay in cache.
fn rows_at_once(columns: usize) -> usize {
    (32_768 / columns).clamp(16, 128)
}

impl Columns {
    fn push(&self, point: &[f64], out: &mut Vec<f64>) {
        out.extend(point.iter().zip(&self.means).zip(&self.gains).map(|((x, mean), gain)| (x - mean) * gain));
    }
}

impl Table<'_> {
    /// Sums `rows` rows over the table. `add` gets a few mapped points at a time, with their shares of the weight.
    fn sum(&self, columns: &Columns, rows: usize, add: impl Fn(&[f64], &[f64], &mut [Row]) + Sync) -> Result<Vec<Row>> {
        let cloud = self.cloud;
        let weight = cloud.total_weight() - self.far.iter().map(|&point| cloud.weight(point) as usize).sum::<usize>();
        sum_in_parts(cloud.len(), rows, |Range { start, end }, sums| {
            let (mut centered, mut shares, step) = (Vec::new(), Vec::new(), rows_at_once(cloud.dimension()));
            for first in (start..end).step_by(step) {
                centered.clear();
                shares.clear();
                for point in (first..end.min(first + step)).filter(|point| self.far.binary_search(point).is_err()) {
                    columns.push(cloud.point(point), &mut centered);
                    shares.push(f64::from(cloud.weight(point)) / weight as f64);
                }
                if !shares.is_empty() {
                    add(&centered, &shares, sums);
                }
                self.context.check()?;
            }
            Ok(())
        })
    }

    /// The columns' map, and the total variance after it.
    fn columns(&self, standardized: bool) -> Result<(Columns, f64)> {
        let (extent, n) = (Extent::without(self.cloud, self.far)?, self.cloud.dimension());
        let ranges = || extent.low.iter().zip(&extent.high);
        let common_gain = (!standardized).then(|| gain(extent.length()));
        let gain = |(low, high): (&f64, &f64)| match high - low > 4.0 * f64::EPSILON * low.abs().max(high.abs()) {
            true => common_gain.unwrap_or_else(|| gain(high - low)),
            false => 0.0,
        };
        let means = ranges().map(|(low, high)| low.midpoint(*high)).collect();
        let mut columns = Columns { means, gains: ranges().map(gain).collect(), common_gain };
        let moments = self.sum(&columns, (2 * n).div_ceil(WIDTH), |points, shares, sums| {
            let (firsts, seconds) = sums.as_flattened_mut().split_at_mut(n);
            for (point, share) in points.chunks_exact(n).zip(shares) {
                for ((first, second), x) in firsts.iter_mut().zip(&mut *seconds).zip(point) {
                    (*first, *second) = (*first + share * x, *second + share * x * x);
                }
            }
        })?;
        let (moments, mut total) = (moments.as_flattened(), 0.0);
        for (axis, gain) in columns.gains.iter_mut().enumerate().filter(|(_, gain)| **gain > 0.0) {
            let variance = moments[n + axis] - moments[axis] * moments[axis];
            columns.means[axis] += moments[axis] / *gain;
            total += if standardized { 1.0 } else { variance };
            *gain /= if standardized { variance.sqrt() } else { 1.0 };
        }
        Ok((columns, total))
    }

    fn covariance(&self, columns: &Columns) -> Result<Vec<Vec<f64>>> {
        let n = self.cloud.dimension();
        // A panel holds `WIDTH` columns of the matrix, from its diagonal down.
        let panels = self.sum(columns, n.div_ceil(WIDTH) * n, |points, shares, panels| {
            let mut weighted = vec![[0.0; WIDTH]; shares.len()];
            for (first, panel) in (0..).step_by(WIDTH).zip(panels.chunks_exact_mut(n)) {
                for ((row, point), share) in weighted.iter_mut().zip(points.chunks_exact(n)).zip(shares) {
                    row.iter_mut().zip(&point[first..]).for_each(|(out, x)| *out = share * x);
                }
                add_product(&mut panel[first..], &points[first..], [1, n], &weighted);
            }
        })?;
        let entry = |row: usize, column: usize| panels[column / WIDTH * n + row][column % WIDTH];
        Ok((0..n).map(|i| (0..n).map(|j| entry(i.max(j), i.min(j))).collect()).collect())
    }

    /// The covariance matrix times a block, in one pass and without forming the matrix.
    fn covariance_times(&self, columns: &Columns, block: &[Row]) -> Result<Vec<Row>> {
        let n = self.cloud.dimension();
        self.sum(columns, n, |points, shares, sums| {
            let mut along = vec![[0.0; WIDTH]; shares.len()];
            add_product(&mut along, points, [n, 1], block);
            along.iter_mut().zip(shares).for_each(|(row, share)| *row = row.map(|x| x * share));
            add_product(sums, points, [1, n], &along);
        })
    }
}
