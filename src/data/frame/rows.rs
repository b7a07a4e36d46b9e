//! Tables whose rows differ in a size that means nothing: counts, and embeddings.

use super::product::dot;
use super::structure::{self, Sample};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::Normalization;
use crate::base::options::frame::NORMALIZE;
use crate::base::parallel;
use crate::data::cloud::{Cloud, gain};
use crate::data::neighbours::{KdTree, Points};
use crate::data::quantile::{at_share, quantile};

/// The rows that are looked at.
pub(super) const ROWS: usize = 256;
/// Fewer columns are taken for measurements, whatever they look like.
const COUNTS_COLUMNS: usize = 10;
const EMBEDDING_COLUMNS: usize = 16;
/// Sizes vary if the ninth decile is this many times the first. A Gaussian's lengths in 16 dimensions give 1.6.
const VARIED: f64 = 1.8;
/// At most this share of the counts above 0 equal the greatest, whereas grey levels and ratings have a ceiling.
const AT_CEILING: f64 = 0.003;
/// If the greatest count is this many times the mean of those above 0, the logarithm is needed whatever the totals.
const SKEWED: f64 = 20.0;
/// Counts share their total among at least this many columns, where measurements in different units have one or two.
const SHARING: f64 = 4.0;
/// In an embedding the nearest row is at least this share as far as the fourth, as it is from 5 dimensions on.
const CONCENTRATED: f64 = 0.75;
/// The greatest entry of a long row is at most this many times the share that it is of a short one.
const PEAKED: f64 = 1.2;

/// [`Normalization::Counts`] or [`Normalization::Unit`], if the table looks as if it needs one.
pub(super) fn needed(cloud: &Cloud) -> Option<Normalization> {
    if cloud.dimension() < COUNTS_COLUMNS || cloud.has_shared_unit() {
        return None;
    }
    let sample = cloud.distinct_sample(ROWS);
    let rows: Vec<&[f64]> = (0..sample.len()).map(|row| sample.point(row)).collect();
    if are_counts(&rows) { Some(Normalization::Counts) } else { are_embeddings(&rows).then_some(Normalization::Unit) }
}

/// Whether the sizes of the rows fall into groups, and so may mean something.
pub(super) fn sizes_have_modes(cloud: &Cloud, normalization: Normalization) -> Result<bool> {
    let sample = cloud.distinct_sample(structure::ROWS);
    let sizes = (0..sample.len()).map(|row| RowScaling::size(normalization, sample.point(row)));
    let logarithms = sizes.map(libm::log).filter(|x| x.is_finite()).collect();
    Ok(Sample::of(&Cloud::new(logarithms, 1)?)?.structure()[0] > 0.0)
}

fn vary(sizes: &[f64]) -> bool {
    at_share(sizes.iter().copied(), 0.9) >= VARIED * at_share(sizes.iter().copied(), 0.1)
}

fn are_counts(rows: &[&[f64]]) -> bool {
    let entries = || rows.iter().copied().flatten().copied();
    if !entries().all(|x| x >= 0.0 && x == x as u32 as f64) {
        return false;
    }
    let totals: Vec<f64> = rows.iter().map(|row| row.iter().sum()).collect();
    let columns: Vec<f64> = (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).sum()).collect();
    let total: f64 = totals.iter().sum();
    let (greatest, filled) = (entries().fold(0.0, f64::max), entries().filter(|&x| x > 0.0).count() as f64);
    let has_ceiling = entries().filter(|&x| x == greatest).count() as f64 > (AT_CEILING * filled).max(2.0);
    let is_shared = total * total >= SHARING * dot(&columns, &columns);
    total > 0.0 && is_shared && !has_ceiling && (vary(&totals) || greatest >= SKEWED * total / filled)
}

/// Whether the lengths vary, and short rows are scattered as long ones are once both have the length 1. Noise that is
/// added to a shape turns the short rows further, and heavy tails make the long rows peaked.
fn are_embeddings(rows: &[&[f64]]) -> bool {
    let mut rows: Vec<(f64, &[f64])> = rows.iter().map(|&row| (length(row), row)).filter(|row| row.0 > 0.0).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let third = rows.len() / 3;
    if third < 10 || rows[0].1.len() < EMBEDDING_COLUMNS || !vary(&Vec::from_iter(rows.iter().map(|row| row.0))) {
        return false;
    }
    let [short, long] = [&rows[..third], &rows[rows.len() - third..]].map(Directions::of);
    let are_alike =
        short.scatter / long.scatter < (long.length / short.length).sqrt() && long.peak < PEAKED * short.peak;
    are_alike && short.is_concentrated && long.is_concentrated
}

/// Medians over some rows.
struct Directions {
    length: f64,
    /// The greatest entry, as a share of the length.
    peak: f64,
    /// In proportion to the noise that would turn a row as far from its nearest.
    scatter: f64,
    is_concentrated: bool,
}

impl Directions {
    /// Each row comes with its length.
    fn of(rows: &[(f64, &[f64])]) -> Self {
        let unit = |(length, row): &(f64, &[f64])| Vec::from_iter(row.iter().map(|x| x / length));
        let units = Points::of(rows.iter().map(unit), rows[0].1.len());
        let tree = KdTree::new(&units);
        let nearest = parallel::map(rows.len(), |row| tree.nearest(units.get(row), 5));
        let [first, fourth] = [1, 4].map(|rank| at_share(nearest.iter().map(|found| found[rank].0), 0.5));
        // The tangent of the angle, unlike the chord, stays in proportion to noise that outweighs the signal.
        let cosine = (1.0 - first * first / 2.0).max(0.01);
        Self {
            length: at_share(rows.iter().map(|row| row.0), 0.5),
            peak: at_share(units.iter().map(magnitude), 0.5),
            scatter: (1.0 / cosine - 1.0).sqrt(),
            is_concentrated: first > CONCENTRATED * fourth,
        }
    }
}

fn magnitude(row: &[f64]) -> f64 {
    row.iter().fold(0.0, |size, x| x.abs().max(size))
}

fn length(row: &[f64]) -> f64 {
    let gain = gain(magnitude(row));
    row.iter().map(|x| (x * gain) * (x * gain)).sum::<f64>().sqrt() / gain
}

/// The map from the entries of each row to those of rows of one size.
pub(super) struct RowScaling {
    is_counts: bool,
    /// The total or the length of each row.
    sizes: Vec<f64>,
    /// The median of those above 0.
    pub usual: f64,
}

impl RowScaling {
    pub fn applies(normalization: Normalization) -> bool {
        matches!(normalization, Normalization::Counts | Normalization::Unit)
    }

    /// A row's total or length. That of counts is NaN if one is negative.
    pub fn size(normalization: Normalization, row: &[f64]) -> f64 {
        match normalization {
            Normalization::Counts => row.iter().map(|&x| if x < 0.0 { f64::NAN } else { x }).sum(),
            _ => length(row),
        }
    }

    /// `row` gives the input row of a point, and `weight` its weight.
    pub fn new(
        normalization: Normalization,
        sizes: Vec<f64>,
        row: &dyn Fn(usize) -> usize,
        weight: &dyn Fn(usize) -> u32,
    ) -> Result<Self> {
        if let Some(point) = sizes.iter().position(|size| !size.is_finite()) {
            let fault = if sizes[point].is_nan() { "has a negative value" } else { "is too large" };
            return Err(Error::input(message![
                format!("row {} {fault} for ", row(point)),
                NORMALIZE.at(normalization),
                "; give the table as it was counted or measured, or choose another ",
                NORMALIZE
            ]));
        }
        let mut filled =
            Vec::from_iter((0..sizes.len()).filter(|&at| sizes[at] > 0.0).map(|at| (sizes[at], weight(at))));
        let half = filled.iter().map(|row| row.1 as usize).sum::<usize>() / 2;
        let usual = if filled.is_empty() { 1.0 } else { quantile(&mut filled, half) };
        Ok(Self { is_counts: normalization == Normalization::Counts, sizes, usual })
    }

    /// Maps the entries of a point, or those of them that are not zero.
    pub fn apply(&self, point: usize, entries: &mut [f64]) {
        let size = self.sizes[point];
        if size == 0.0 {
            return;
        }
        if !self.is_counts {
            return entries.iter_mut().for_each(|x| *x /= size);
        }
        // Most counts are small, and each of those needs its logarithm only once.
        let mut known = [0.0; 64];
        for x in entries.iter_mut().filter(|x| **x > 0.0) {
            let (whole, logarithm) = (*x as usize, |x: f64| libm::log1p(x / size * self.usual));
            *x = match known.get_mut(whole).filter(|_| whole as f64 == *x) {
                Some(slot) if *slot > 0.0 => *slot,
                Some(slot) => (*slot = logarithm(*x), *slot).1,
                None => logarithm(*x),
            };
        }
    }
}

/// The cloud with rows of one size.
pub(super) fn normalized(cloud: &Cloud, normalization: Normalization) -> Result<Cloud> {
    let sizes = parallel::map(cloud.len(), |point| RowScaling::size(normalization, cloud.point(point)));
    let scaling = RowScaling::new(normalization, sizes, &|point| cloud.row(point), &|point| cloud.weight(point))?;
    let (mut coordinates, n) = (cloud.coordinates().to_vec(), cloud.dimension());
    parallel::tasks(coordinates.chunks_mut(ROWS * n).enumerate(), |(block, points)| {
        points.chunks_exact_mut(n).enumerate().for_each(|(at, point)| scaling.apply(block * ROWS + at, point));
    });
    Ok(cloud.with_rows_scaled(coordinates, normalization, scaling.usual))
}
