//! Principal axes of a sparse matrix, which is never made dense: its mean is taken off each product, not each row.

use super::axes::{Columns, LEAST_FITTED, PrincipalAxes};
use super::product::{Row, WIDTH, add_product, side_by_side};
use super::rows::RowScaling;
use super::spectrum::Spectrum;
use crate::base::error::Result;
use crate::base::options::{Normalization, Stage};
use crate::base::parallel;
use crate::base::resources::Context;
use crate::base::vector::{lanes, widest};
use crate::data::cloud::{SparseMatrix, gain, stratified};

/// The axes are fitted to rows with about this many entries.
const FITTED_ENTRIES: f64 = (1 << 25) as f64;
/// The fitted rows are cut into this many parts, whatever the number of threads.
const PARTS: usize = 16;

/// A sparse matrix as its normalisation leaves it.
pub(super) struct SparseTable<'a> {
    matrix: &'a SparseMatrix,
    scale: f64,
    pub scaling: Option<RowScaling>,
}

/// Some of the rows that the axes are fitted to, with their values one after another.
struct Part<'a> {
    columns: Vec<&'a [u32]>,
    values: Vec<f32>,
}

impl<'a> SparseTable<'a> {
    pub fn new(matrix: &'a SparseMatrix, scale: f64, normalization: Normalization) -> Result<Self> {
        let mut table = Self { matrix, scale, scaling: None };
        if RowScaling::applies(normalization) {
            let sizes = parallel::map(matrix.len(), |row| RowScaling::size(normalization, &table.values(row)));
            table.scaling = Some(RowScaling::new(normalization, sizes, &|row| row, &|_| 1)?);
        }
        Ok(table)
    }

    /// The memory that finding `most` axes and projecting on them takes.
    pub fn bytes(matrix: &SparseMatrix, most: usize) -> f64 {
        let fitted = matrix.entries() as f64 * fitted_rows(matrix) as f64 / matrix.len() as f64;
        4.0 * fitted + 8.0 * (matrix.len() * (2 * most + 4) + matrix.width() * (6 * most + 128 + PARTS * WIDTH)) as f64
    }

    fn values(&self, row: usize) -> Vec<f64> {
        let mut values: Vec<f64> = self.matrix.row(row).1.iter().map(|&x| f64::from(x) * self.scale).collect();
        self.scaling.iter().for_each(|scaling| scaling.apply(row, &mut values));
        values
    }

    pub fn axes(&self, most: usize, is_standardized: bool, context: &Context) -> Result<PrincipalAxes> {
        let (rows, width) = (stratified(self.matrix.len(), None, fitted_rows(self.matrix), 0), self.matrix.width());
        // Values of any scale are kept within single precision.
        let inner_gain = if self.scaling.is_some() { 1.0 } else { gain(self.scale) };
        let parts = parallel::tasks(rows.chunks(rows.len().div_ceil(PARTS)), |rows| {
            let columns: Vec<&[u32]> = rows.iter().map(|&row| self.matrix.row(row).0).collect();
            let mut values = Vec::with_capacity(columns.iter().map(|columns| columns.len()).sum());
            rows.iter().for_each(|&row| values.extend(self.values(row).iter().map(|x| (x * inner_gain) as f32)));
            Part { columns, values }
        });
        let share = 1.0 / rows.len() as f64;
        let (mut means, mut variances) = (vec![0.0; width], vec![0.0; width]);
        for (columns, values) in parts.iter().flat_map(Part::rows) {
            for (&column, x) in columns.iter().zip(values.iter().map(|&x| f64::from(x))) {
                means[column as usize] += share * x;
                variances[column as usize] += share * x * x;
            }
        }
        let (mut gains, mut total) = (vec![0.0; width], 0.0);
        for ((gain, square), mean) in gains.iter_mut().zip(&variances).zip(&means) {
            let variance = square - mean * mean;
            if variance > 1e-10 * square {
                *gain = if is_standardized { 1.0 / variance.sqrt() } else { 1.0 };
                total += variance * *gain * *gain;
            }
        }
        let spectrum = Spectrum::of_operator(width, most, |block, done| {
            context.progress(Stage::Frame, done)?;
            let block: Vec<Row> = block.iter().zip(&gains).map(|(row, gain)| row.map(|x| x * gain)).collect();
            let offset = offset(&means, &block);
            // The centred products add up to zero over the rows, so the second product needs no mean.
            let mut sums = parallel::tasks(&parts, |part| part.covariance_times(&block, offset));
            let mut product = sums.pop().expect("there is a row");
            for sum in &sums {
                product.as_flattened_mut().iter_mut().zip(sum.as_flattened()).for_each(|(total, x)| *total += x);
            }
            Ok(product.iter().zip(&gains).map(|(row, gain)| row.map(|x| x * gain * share)).collect())
        })?;
        let columns = Columns {
            means: means.iter().map(|mean| mean / inner_gain).collect(),
            gains: gains.iter().map(|gain| gain * inner_gain).collect(),
            common_gain: (!is_standardized).then_some(inner_gain),
        };
        Ok(PrincipalAxes::from_spectrum(spectrum, total, columns, (rows.len(), rows.len() as f64)))
    }

    /// What [`PrincipalAxes::scores`] gives for a cloud.
    pub fn scores(&self, axes: &PrincipalAxes, rows: &[usize], count: usize, context: &Context) -> Result<Vec<f64>> {
        let Columns { means, gains, .. } = &axes.columns;
        let block = |vectors: &[Vec<f64>]| {
            let block =
                Vec::from_iter(side_by_side(vectors).iter().zip(gains).map(|(row, gain)| row.map(|x| x * gain)));
            (offset(means, &block), block)
        };
        let blocks: Vec<(Row, Vec<Row>)> = axes.vectors[..count].chunks(WIDTH).map(block).collect();
        let parts = parallel::tasks(rows.chunks(256), |rows| {
            context.check()?;
            let mut scores = Vec::with_capacity(rows.len() * count);
            for &row in rows {
                let (columns, values) = (self.matrix.row(row).0, self.values(row));
                let along = blocks.iter().flat_map(|(offset, block)| row_times(columns, &values, block, *offset));
                scores.extend(along.take(count));
            }
            Ok(scores)
        });
        Ok(parts.into_iter().collect::<Result<Vec<_>>>()?.concat())
    }
}

fn fitted_rows(matrix: &SparseMatrix) -> usize {
    let rows = FITTED_ENTRIES / (matrix.entries() + 1) as f64 * matrix.len() as f64;
    (rows as usize).max(LEAST_FITTED).min(matrix.len())
}

/// Minus the mean row times a block.
fn offset(means: &[f64], block: &[Row]) -> Row {
    let mut product = [[0.0; WIDTH]];
    add_product(&mut product, means, [0, 1], block);
    product[0].map(|x| -x)
}

#[inline(always)]
fn row_times<T: Copy + Into<f64>>(columns: &[u32], values: &[T], block: &[Row], mut sum: Row) -> Row {
    for (&column, &value) in columns.iter().zip(values) {
        let (row, value) = (&block[column as usize], value.into());
        sum = lanes(|lane| sum[lane] + value * row[lane]);
    }
    sum
}

impl Part<'_> {
    fn rows(&self) -> impl Iterator<Item = (&[u32], &[f32])> {
        let mut rest = &self.values[..];
        self.columns.iter().map(move |&columns| (columns, rest.split_off(..columns.len()).expect("each has a value")))
    }

    fn covariance_times(&self, block: &[Row], offset: Row) -> Vec<Row> {
        let mut sums = vec![[0.0; WIDTH]; block.len()];
        widest(
            #[inline(always)]
            || {
                for (columns, values) in self.rows() {
                    let along = row_times(columns, values, block, offset);
                    for (&column, &value) in columns.iter().zip(values) {
                        let sum = &mut sums[column as usize];
                        *sum = lanes(|lane| sum[lane] + f64::from(value) * along[lane]);
                    }
                }
            },
        );
        sums
    }
}
