//! Principal axes of a weighted cloud of any width.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use super::product::{Row, WIDTH, add_product, side_by_side, sum_in_parts};
use super::rank::Rank;
use super::spectrum::{SPARE, Spectrum};
use crate::base::error::Result;
use crate::base::options::Stage;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::data::cloud::{Cloud, Extent, MAX_DIMENSION, Projection, gain};

/// The axes of a large cloud are fitted to a sample with about this many numbers, and at least this many rows.
const FITTED_NUMBERS: usize = 1 << 20;
pub(super) const LEAST_FITTED: usize = 16_384;

/// The leading principal axes of a cloud. The bits do not depend on the thread count.
pub(crate) struct PrincipalAxes {
    /// The variance along each axis that was found, falling, in a unit of their own.
    pub variances: Vec<f64>,
    /// The variance along all the axes, in that unit.
    pub total: f64,
    /// The first axes, as unit vectors with their largest component positive.
    pub vectors: Vec<Vec<f64>>,
    pub(super) columns: Columns,
    /// The number of distinct rows that they were fitted to, and the effective number.
    sizes: (usize, f64),
}

/// The map `(x − mean) · gain` of each column, which keeps squares in range. A constant column has no gain.
pub(super) struct Columns {
    pub means: Vec<f64>,
    pub gains: Vec<f64>,
    /// The gain that all columns share, or none if each was brought to a given spread.
    pub common_gain: Option<f64>,
}

/// The rows that the axes are fitted to.
struct Table<'a> {
    cloud: &'a Cloud,
    far: &'a [usize],
    context: &'a Context,
}

impl PrincipalAxes {
    /// The first `most` axes of the points that are not `far`.
    pub fn of(cloud: &Cloud, far: &[usize], most: usize, context: &Context) -> Result<Self> {
        Self::new(cloud, far, most, None, context)
    }

    /// The memory that finding `most` axes and projecting on them takes.
    pub(super) fn bytes(cloud: &Cloud, most: usize) -> f64 {
        let (n, most) = (cloud.dimension(), most.min(cloud.dimension()));
        8.0 * (cloud.len() * most + n * (5 * most + 128) + 2 * fitted_rows(cloud).min(cloud.len())) as f64
    }

    /// With `spreads`, the axes of the columns once they have those standard deviations.
    pub(super) fn new(
        cloud: &Cloud,
        far: &[usize],
        most: usize,
        spreads: Option<&[f64]>,
        context: &Context,
    ) -> Result<Self> {
        let sample = (cloud.len() > 2 * fitted_rows(cloud)).then(|| {
            let mut points = cloud.drawn(fitted_rows(cloud), 0);
            points.retain(|point| far.binary_search(point).is_err());
            cloud.select(&points, Some(vec![1; points.len()]))
        });
        let (cloud, far) = sample.as_ref().map_or((cloud, far), |sample| (sample, &[]));
        let (table, n) = (Table { cloud, far, context }, cloud.dimension());
        let (columns, total) = table.columns(spreads)?;
        let spectrum = if n <= MAX_DIMENSION {
            Spectrum::of_matrix(table.covariance(&columns)?, most)
        } else {
            Spectrum::of_operator(n, most, SPARE, |block, done| {
                context.progress(Stage::Frame, done)?;
                table.covariance_times(&columns, block)
            })?
        };
        Ok(Self::from_spectrum(spectrum, total, columns, sample_sizes(cloud)))
    }

    pub(super) fn from_spectrum(spectrum: Spectrum, total: f64, columns: Columns, sizes: (usize, f64)) -> Self {
        let variances = spectrum.values.iter().map(|variance| variance.max(0.0)).collect();
        Self { variances, total, vectors: spectrum.vectors, columns, sizes }
    }

    /// The weighted mean, in the cloud's coordinates.
    pub fn mean(&self) -> &[f64] {
        &self.columns.means
    }

    /// `scores` gives a sample of the rows on so many axes.
    pub(super) fn rank(&self, scores: &dyn Fn(usize) -> Result<Vec<f64>>) -> Result<Rank> {
        let ((distinct, effective), varying) = (self.sizes, self.columns.varying());
        let aspect = effective.min(varying as f64) / effective.max(varying as f64);
        Rank::above_noise(&self.variances, self.total, varying.min(distinct - 1), aspect)
            .with_structure(&self.variances, scores)
    }

    /// The mean variance of the axes that form a floor of noise, unless the cloud is flat along them.
    fn noise(&self, rank: Rank) -> Option<f64> {
        let rest = self.total - self.variances[..rank.axes].iter().sum::<f64>();
        let is_noisy = rank.has_floor && rest > 0.0 && self.variances.get(rank.axes).is_some_and(|&next| next > 0.0);
        is_noisy.then(|| rest / (self.columns.varying() - rank.axes) as f64)
    }

    /// The points on the first `count` axes, in the variances' unit.
    pub(super) fn scores(&self, cloud: &Cloud, count: usize) -> Vec<f64> {
        let blocks: Vec<Vec<Row>> = self.vectors[..count].chunks(WIDTH).map(side_by_side).collect();
        let (mut scores, n) = (vec![0.0; cloud.len() * count], cloud.dimension());
        let rows = rows_at_once(n);
        parallel::tasks(scores.chunks_mut(rows * count).zip(cloud.coordinates().chunks(rows * n)), |(out, points)| {
            let mut centered = Vec::with_capacity(points.len());
            points.chunks_exact(n).for_each(|point| self.columns.push(point, &mut centered));
            for (first, block) in (0..).step_by(WIDTH).zip(&blocks) {
                let mut along = vec![[0.0; WIDTH]; points.len() / n];
                add_product(&mut along, &centered, [n, 1], block);
                for (out, along) in out.chunks_exact_mut(count).zip(along) {
                    out[first..].iter_mut().zip(along).for_each(|(out, x)| *out = x);
                }
            }
        });
        scores
    }

    /// Coordinates from scores, and the map that gives them. They are zero along the axes where the cloud is flat.
    pub(super) fn projection(
        &self,
        mut scores: Vec<f64>,
        count: usize,
        whiten: bool,
        rank: Rank,
    ) -> (Vec<f64>, Projection) {
        let Columns { means, gains, common_gain } = &self.columns;
        // The length, after the gains, that becomes 1 along each axis.
        let unit = |&variance: &f64| match variance > 0.0 {
            true if whiten => variance.sqrt(),
            true => common_gain.unwrap_or(1.0),
            false => f64::INFINITY,
        };
        let units: Vec<f64> = self.variances[..count].iter().map(unit).collect();
        for point in scores.chunks_exact_mut(count) {
            point.iter_mut().zip(&units).for_each(|(x, unit)| *x = *x / unit + 0.0);
        }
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
            noise: self.noise(rank).filter(|_| !whiten).map(|noise| noise.sqrt() / units[0]),
        };
        (scores, projection)
    }
}

fn fitted_rows(cloud: &Cloud) -> usize {
    (FITTED_NUMBERS / cloud.dimension()).max(LEAST_FITTED).max(cloud.dimension())
}

/// The number of distinct points, and Kish's effective number of them. Repeating a row and weighting it agree.
fn sample_sizes(cloud: &Cloud) -> (usize, f64) {
    let hashed = |point: usize| {
        let mut hasher = FxBuildHasher.build_hasher();
        hasher.write(bytemuck::cast_slice(cloud.point(point)));
        (hasher.finish(), u64::from(cloud.weight(point)))
    };
    let mut rows: Vec<(u64, u64)> = parallel::map(cloud.len(), hashed);
    rows.sort_unstable_by_key(|row| row.0);
    let weights = || rows.chunk_by(|a, b| a.0 == b.0).map(|copies| copies.iter().map(|row| row.1).sum::<u64>());
    let squares: u64 = weights().map(|weight| weight * weight).sum();
    (weights().count(), (cloud.total_weight() as f64).powi(2) / squares as f64)
}

/// Few enough rows to stay in cache.
fn rows_at_once(columns: usize) -> usize {
    (32_768 / columns).clamp(16, 128)
}

impl Columns {
    fn varying(&self) -> usize {
        self.gains.iter().filter(|&&gain| gain > 0.0).count()
    }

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
    fn columns(&self, spreads: Option<&[f64]>) -> Result<(Columns, f64)> {
        let (extent, n) = (Extent::without(self.cloud, self.far)?, self.cloud.dimension());
        let ranges = || extent.low.iter().zip(&extent.high);
        let common_gain = spreads.is_none().then(|| gain(extent.length()));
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
            total += spreads.map_or(variance, |spreads| spreads[axis] * spreads[axis]);
            *gain /= spreads.map_or(1.0, |spreads| variance.sqrt() / spreads[axis]);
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
