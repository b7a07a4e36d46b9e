//! Which columns of a table can change its shape.
//!
//! A column that has one mode and is independent of the others only thickens the cloud: the cloud is then the product
//! of the other columns' cloud with an interval, and has the same pieces, loops and voids. Such a column is noise.

use super::bulk::Bulk;
use super::product::{add_multiple, dot};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::random::Random;
use crate::data::cloud::{Cloud, gain};

/// The rows that are looked at.
pub(super) const ROWS: usize = 1024;
/// Structure above this is plain. Noise whose size varies from place to place has less.
pub(super) const STRONG: f64 = 0.5;
/// Each column is tested against this many that follow it, which gives every pair of up to 129 columns.
const PARTNERS: usize = 64;
/// Fewer bins than this would hardly show a ring.
const LEAST_BINS: usize = 4;
const MOST_BINS: usize = 8;
/// The rows that a cell of a contingency table is to hold, if there are enough.
const IN_CELL: usize = 12;
/// A dependence counts if it is this many standard deviations beyond the greatest that chance gives among the pairs.
const MARGIN: f64 = 3.0;
/// Twice the root of a count has variance 1. A valley counts if it is this deep on that scale.
const VALLEY: f64 = 6.0;
/// What is left of a column at this share of its spread is rounding error.
const ROUNDING: f64 = 1e-6;

/// Distinct rows of a cloud's bulk, drawn by weight.
#[derive(Clone)]
pub(super) struct Sample {
    /// Each with mean 0 and length 1, or all zeros.
    columns: Vec<Vec<f64>>,
    /// The standard deviations.
    pub spreads: Vec<f64>,
}

impl Sample {
    pub fn of(cloud: &Cloud) -> Result<Self> {
        let drawn = cloud.distinct_sample(ROWS);
        let far = Bulk::by_column(&drawn)?.far;
        let rows: Vec<usize> = (0..drawn.len()).filter(|row| far.binary_search(row).is_err()).collect();
        let column = |axis: usize| centred(rows.iter().map(|&row| drawn.point(row)[axis]).collect());
        let (columns, spreads) = (0..cloud.dimension()).map(column).unzip();
        Ok(Self { columns, spreads })
    }

    pub fn rows(&self) -> usize {
        self.columns[0].len()
    }

    /// With each of the `others` replaced by what a linear fit to the `given` columns leaves of it.
    pub fn residuals(&self, given: &[usize], others: &[usize]) -> Self {
        let (mut basis, mut sample) = (Vec::<Vec<f64>>::new(), self.clone());
        let residual = |axis: usize, basis: &[Vec<f64>]| {
            let mut column = self.columns[axis].clone();
            for unit in basis {
                let along = dot(&column, unit);
                add_multiple(&mut column, -along, unit);
            }
            let length = dot(&column, &column).sqrt();
            column.iter().map(|x| if length > ROUNDING { x / length } else { 0.0 }).collect()
        };
        for &axis in given {
            basis.push(residual(axis, &basis));
        }
        others.iter().for_each(|&axis| sample.columns[axis] = residual(axis, &basis));
        sample
    }

    /// For each column: infinity if it has several modes; otherwise its greatest dependence on another, as χ² for each
    /// row; or 0 if it is noise. The columns of a ring have more than 1.
    pub fn structure(&self) -> Vec<f64> {
        let (width, bins) = (self.columns.len(), (self.rows() / IN_CELL).isqrt().clamp(LEAST_BINS, MOST_BINS));
        let (binned, has_modes): (Vec<Vec<u8>>, Vec<bool>) = parallel::map(width, |axis| {
            let mut sorted = self.columns[axis].clone();
            sorted.sort_unstable_by(f64::total_cmp);
            let edges: Vec<f64> = (1..bins).map(|bin| sorted[bin * sorted.len() / bins]).collect();
            // Ties with the least value go to the first bin, so that a column of mostly zeros has two.
            let bin = |&x: &f64| if x == sorted[0] { 0 } else { edges.iter().filter(|&&edge| edge <= x).count() as u8 };
            (self.columns[axis].iter().map(bin).collect(), has_valley(&sorted))
        })
        .into_iter()
        .unzip();
        let partners = PARTNERS.min(width / 2);
        let needed = MARGIN + (2.0 * libm::log((width * partners / 2).max(1) as f64)).sqrt();
        let partner = |axis: usize, step: usize| (axis + step + 1) % width;
        let pairs = parallel::map(width, |axis| {
            Vec::from_iter((0..partners).map(|step| dependence(&binned[axis], &binned[partner(axis, step)], needed)))
        });
        let mut structure: Vec<f64> = has_modes.iter().map(|&has| if has { f64::INFINITY } else { 0.0 }).collect();
        for (axis, strengths) in pairs.iter().enumerate() {
            for (step, &strength) in strengths.iter().enumerate() {
                [axis, partner(axis, step)].into_iter().for_each(|end| structure[end] = structure[end].max(strength));
            }
        }
        structure
    }
}

/// The values with mean 0 and length 1, and their standard deviation.
fn centred(mut values: Vec<f64>) -> (Vec<f64>, f64) {
    let (count, gain) = (values.len() as f64, gain(values.iter().fold(0.0, |size, x| x.abs().max(size))));
    let first = values[0] * gain;
    values.iter_mut().for_each(|x| *x = *x * gain - first);
    let mean = values.iter().sum::<f64>() / count;
    values.iter_mut().for_each(|x| *x -= mean);
    let length = dot(&values, &values).sqrt();
    if length <= 4.0 * f64::EPSILON * count.sqrt() {
        return (vec![0.0; values.len()], 0.0);
    }
    (values.iter().map(|x| x / length).collect(), length / count.sqrt() / gain)
}

/// Pearson's χ² for each row, beyond its mean under independence; or 0 unless it or the bins' correlation is `needed`
/// standard deviations from chance.
fn dependence(a: &[u8], b: &[u8], needed: f64) -> f64 {
    let (mut cells, rows) = ([[0u32; MOST_BINS]; MOST_BINS], a.len() as f64);
    a.iter().zip(b).for_each(|(&a, &b)| cells[usize::from(a)][usize::from(b)] += 1);
    let of_a = cells.map(|row| f64::from(row.iter().sum::<u32>()));
    let of_b: [f64; MOST_BINS] = std::array::from_fn(|bin| f64::from(cells.iter().map(|row| row[bin]).sum::<u32>()));
    // A nearly empty bin would make one row look like a dependence.
    let least = (rows / 6.0).clamp(4.0, IN_CELL as f64);
    let used = |counts: [f64; MOST_BINS]| (0..MOST_BINS).filter(move |&bin| counts[bin] >= least);
    let freedom = (used(of_a).count().saturating_sub(1) * used(of_b).count().saturating_sub(1)) as f64;
    if freedom == 0.0 {
        return 0.0;
    }
    let (mut chi_squared, mut covariance) = (0.0, 0.0);
    for (i, j) in used(of_a).flat_map(|i| used(of_b).map(move |j| (i, j))) {
        let expected = of_a[i] * of_b[j] / rows;
        let excess = f64::from(cells[i][j]) - expected;
        chi_squared += excess * excess / expected;
        covariance += excess * (i * j) as f64;
    }
    let variance = |counts: [f64; MOST_BINS]| {
        let moment = |power| (0..MOST_BINS).map(|bin| counts[bin] * bin.pow(power) as f64).sum::<f64>() / rows;
        moment(2) - moment(1) * moment(1)
    };
    let linear = covariance.abs() / (rows * variance(of_a) * variance(of_b)).sqrt();
    // Wilson and Hilferty's cube root makes χ² normal.
    let general = (libm::cbrt(chi_squared / freedom) - 1.0 + 2.0 / (9.0 * freedom)) * (4.5 * freedom).sqrt();
    if general.max(linear) > needed { (chi_squared - freedom).max(1.0) / rows } else { 0.0 }
}

/// Whether a histogram falls to half its height and rises again, by more than chance. Values on a lattice, such as
/// whole numbers, are first spread over its step.
fn has_valley(sorted: &[f64]) -> bool {
    let mut steps: Vec<f64> = sorted.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0).collect();
    let Some(last) = steps.len().checked_sub(1) else { return false };
    let step = *steps.select_nth_unstable_by(last / 2, f64::total_cmp).1;
    let (ends, mut random) = (sorted.len() / 100, Random::new(0));
    let (low, length) = (sorted[ends], sorted[sorted.len() - 1 - ends] - sorted[ends] + step);
    let places: Vec<f64> = sorted.iter().map(|x| (x - low + random.uniform(0.0, step)) / length).collect();
    [8, 16, 32].into_iter().any(|bins| {
        let mut counts = vec![0.0; bins];
        places.iter().filter(|x| (0.0..1.0).contains(*x)).for_each(|x| counts[(x * bins as f64) as usize] += 1.0);
        let peak = |counts: &[f64]| counts.iter().copied().fold(0.0, f64::max);
        (1..bins - 1).any(|bin| {
            let lower_peak = peak(&counts[..bin]).min(peak(&counts[bin + 1..]));
            2.0 * counts[bin] < lower_peak && 2.0 * (lower_peak.sqrt() - counts[bin].sqrt()) > VALLEY
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn structure(rows: usize, seed: u64, row: impl Fn(&mut Random) -> Vec<f64>) -> Vec<bool> {
        let mut random = Random::new(seed);
        let values: Vec<f64> = (0..rows).flat_map(|_| row(&mut random)).collect();
        let width = values.len() / rows;
        let sample = Sample::of(&Cloud::new(values, width).unwrap()).unwrap();
        sample.structure().into_iter().map(|strength| strength > 0.0).collect()
    }

    #[test]
    fn a_ring_and_two_modes_have_structure_whatever_their_units() {
        for rows in [120, 5000] {
            let found = structure(rows, 1, |random| {
                let ([x, y], [a, b]) = (random.circle(), random.normals());
                vec![1e200 * x, 1e-200 * y, a, b + 10.0 * random.below(2) as f64]
            });
            assert_eq!(found, [true, true, false, true], "{rows}");
        }
    }

    #[test]
    fn independent_columns_have_none_even_if_discrete_skewed_or_constant() {
        let noise = |random: &mut Random| {
            let ([a, b], c) = (random.normals(), random.uniform(0.0, 1.0));
            vec![
                a,
                libm::exp(b),
                c,
                random.below(2) as f64,
                random.below(11) as f64,
                f64::from(random.below(50) == 0),
                7.0,
            ]
        };
        let false_alarms = (0..60).filter(|&seed| structure(50 + 20 * seed as usize, seed, noise).contains(&true));
        assert!(false_alarms.count() <= 1);
    }
}
