//! Principal axes of a sparse matrix, which is never made dense: its mean is taken off each product, not each row.

use super::axes::{Columns, LEAST_FITTED, PrincipalAxes};
use super::product::{Row, WIDTH, add_product, side_by_side};
use super::rows::RowScaling;
use super::spectrum::{SPARE, Spectrum};
use crate::base::error::Result;
use crate::base::options::{Normalization, Stage};
use crate::base::parallel;
use crate::base::resources::Context;
use crate::base::vector::{lanes, widest};
use crate::data::cloud::{SparseMatrix, gain, stratified};

/// The axes are fitted to rows with about this many entries.
const FITTED_ENTRIES: f64 = (1 << 24) as f64;
/// The fitted rows are cut into this many parts, whatever the number of threads.
const PARTS: usize = 16;
/// The rows that are normalised and projected at once.
const ROWS: usize = 64;

/// The products have single precision, as the entries do, so that a block stays in cache.
type Single = [f32; WIDTH];

/// A sparse matrix as its normalisation leaves it.
pub(super) struct SparseTable<'a> {
    matrix: &'a SparseMatrix,
    scale: f64,
    pub scaling: Option<RowScaling>,
    /// The factor that keeps the values' products within single precision.
    gain: f64,
}

/// A few vectors side by side, with the columns' gains.
struct Block {
    rows: Vec<Single>,
    /// Minus the mean row times them.
    offset: Row,
}

/// Some of the rows, with their values one after another.
struct Part<'a> {
    columns: Vec<&'a [u32]>,
    values: Vec<f32>,
}

impl<'a> SparseTable<'a> {
    pub fn new(matrix: &'a SparseMatrix, scale: f64, normalization: Normalization) -> Result<Self> {
        if !RowScaling::applies(normalization) {
            let greatest = matrix.parts().2.iter().fold(0.0, |greatest: f32, x| greatest.max(x.abs()));
            return Ok(Self { matrix, scale, scaling: None, gain: gain(scale * f64::from(greatest)) });
        }
        let size = |row| {
            RowScaling::size(normalization, &Vec::from_iter(matrix.row(row).1.iter().map(|&x| f64::from(x) * scale)))
        };
        let scaling = RowScaling::new(normalization, parallel::map(matrix.len(), size), &|row| row, &|_| 1)?;
        Ok(Self { matrix, scale, scaling: Some(scaling), gain: 1.0 })
    }

    /// The memory that finding `most` axes and projecting on them takes.
    pub fn bytes(matrix: &SparseMatrix, most: usize) -> f64 {
        let fitted = matrix.entries() as f64 * fitted_rows(matrix) as f64 / matrix.len() as f64;
        4.0 * fitted + 8.0 * (matrix.len() * (2 * most + 4) + matrix.width() * (6 * most + 128 + PARTS * WIDTH)) as f64
    }

    fn part(&self, rows: &[usize]) -> Part<'a> {
        let columns: Vec<&[u32]> = rows.iter().map(|&row| self.matrix.row(row).0).collect();
        let (mut values, mut entries) = (Vec::with_capacity(columns.iter().map(|row| row.len()).sum()), Vec::new());
        for &row in rows {
            entries.clear();
            entries.extend(self.matrix.row(row).1.iter().map(|&x| f64::from(x) * self.scale));
            self.scaling.iter().for_each(|scaling| scaling.apply(row, &mut entries));
            values.extend(entries.iter().map(|x| (x * self.gain) as f32));
        }
        Part { columns, values }
    }

    pub fn axes(&self, most: usize, is_standardized: bool, context: &Context) -> Result<PrincipalAxes> {
        let (rows, width) = (stratified(self.matrix.len(), None, fitted_rows(self.matrix), 0), self.matrix.width());
        let parts = parallel::tasks(rows.chunks(rows.len().div_ceil(PARTS)), |rows| self.part(rows));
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
        let spectrum = Spectrum::of_operator(width, most, SPARE / 2, |block, done| {
            context.progress(Stage::Frame, done)?;
            let block = Block::new(block, &means, &gains);
            // The centred products add up to zero over the rows, so the second product needs no mean.
            let sums = parallel::tasks(&parts, |part| part.covariance_times(&block));
            let total = |column: usize, lane: usize| sums.iter().map(|sum| f64::from(sum[column][lane])).sum::<f64>();
            Ok((0..width).map(|column| lanes(|lane| total(column, lane) * gains[column] * share)).collect())
        })?;
        let columns = Columns {
            means: means.iter().map(|mean| mean / self.gain).collect(),
            gains: gains.iter().map(|gain| gain * self.gain).collect(),
            common_gain: (!is_standardized).then_some(self.gain),
        };
        Ok(PrincipalAxes::from_spectrum(spectrum, total, columns, (rows.len(), rows.len() as f64)))
    }

    /// What [`PrincipalAxes::scores`] gives for a cloud.
    pub fn scores(&self, axes: &PrincipalAxes, rows: &[usize], count: usize, context: &Context) -> Result<Vec<f64>> {
        let Columns { means, gains, .. } = &axes.columns;
        let means: Vec<f64> = means.iter().map(|mean| mean * self.gain).collect();
        let gains: Vec<f64> = gains.iter().map(|gain| gain / self.gain).collect();
        let block = |vectors: &[Vec<f64>]| Block::new(&side_by_side(vectors), &means, &gains);
        let blocks: Vec<Block> = axes.vectors[..count].chunks(WIDTH).map(block).collect();
        let mut scores = vec![0.0; rows.len() * count];
        parallel::try_tasks(rows.chunks(ROWS).zip(scores.chunks_mut(ROWS * count)), |(rows, scores)| {
            let part = self.part(rows);
            for (first, block) in (0..).step_by(WIDTH).zip(&blocks) {
                part.times(block, &mut scores[first..], count, WIDTH.min(count - first));
            }
            context.check()
        })?;
        Ok(scores)
    }
}

fn fitted_rows(matrix: &SparseMatrix) -> usize {
    let rows = FITTED_ENTRIES / (matrix.entries() + 1) as f64 * matrix.len() as f64;
    (rows as usize).max(LEAST_FITTED).min(matrix.len())
}

impl Block {
    fn new(rows: &[Row], means: &[f64], gains: &[f64]) -> Self {
        let rows: Vec<Row> = rows.iter().zip(gains).map(|(row, gain)| row.map(|x| x * gain)).collect();
        let mut product = [[0.0; WIDTH]];
        add_product(&mut product, means, [0, 1], &rows);
        Self { rows: rows.iter().map(|row| row.map(|x| x as f32)).collect(), offset: product[0].map(|x| -x) }
    }
}

/// A row times a block. Alternate entries have their own sums, so that one addition need not wait for the last.
#[inline(always)]
fn row_times(columns: &[u32], values: &[f32], block: &Block) -> Row {
    let Block { rows: block, offset } = block;
    let mut sums = [[0.0; WIDTH]; 4];
    let ((columns, last_columns), (values, last_values)) = (columns.as_chunks::<4>(), values.as_chunks::<4>());
    for (columns, values) in columns.iter().zip(values) {
        for at in 0..4 {
            add_scaled(&mut sums[at], values[at], &block[columns[at] as usize]);
        }
    }
    for (&column, &value) in last_columns.iter().zip(last_values) {
        add_scaled(&mut sums[0], value, &block[column as usize]);
    }
    lanes(|lane| sums.iter().fold(offset[lane], |total, sum| total + f64::from(sum[lane])))
}

#[inline(always)]
fn add_scaled(sum: &mut Single, factor: f32, row: &Single) {
    *sum = lanes(|lane| sum[lane] + factor * row[lane]);
}

impl Part<'_> {
    fn rows(&self) -> impl Iterator<Item = (&[u32], &[f32])> {
        let mut rest = &self.values[..];
        self.columns.iter().map(move |&columns| (columns, rest.split_off(..columns.len()).expect("each has a value")))
    }

    /// Writes each row's first `count` products with a block at the start of its `stride` places.
    fn times(&self, block: &Block, out: &mut [f64], stride: usize, count: usize) {
        widest(
            #[inline(always)]
            || {
                for ((columns, values), out) in self.rows().zip(out.chunks_mut(stride)) {
                    out[..count].copy_from_slice(&row_times(columns, values, block)[..count]);
                }
            },
        );
    }

    fn covariance_times(&self, block: &Block) -> Vec<Single> {
        let mut sums = vec![[0.0; WIDTH]; block.rows.len()];
        widest(
            #[inline(always)]
            || {
                for (columns, values) in self.rows() {
                    let along = row_times(columns, values, block).map(|x| x as f32);
                    for (&column, &value) in columns.iter().zip(values) {
                        add_scaled(&mut sums[column as usize], value, &along);
                    }
                }
            },
        );
        sums
    }
}
