//! Puts weights on a grid, so that they become counts whose total fits the kernels' integers.

use super::points::MAX_POINTS;
use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::base::text::{counted, percent};
use crate::base::vector::widest;

/// Sums are taken in so many parts side by side.
const LANES: usize = 16;
/// Added to a whole number below it, this leaves that number in the low bits of the float.
const WHOLE: f64 = (1u64 << 52) as f64;

/// Weights as whole multiples of one unit.
#[derive(Debug)]
pub(super) struct WholeWeights {
    pub unit: Decimal,
    pub counts: Vec<u32>,
    /// What rounding changed, as a share of the total weight, and how many weights it made 0.
    error: f64,
    lost: usize,
}

impl WholeWeights {
    /// The weights are 0 or more.
    pub fn of(weights: &[f64]) -> Result<Self> {
        let mut sums = [0.0; LANES];
        weights.chunks(LANES).for_each(|run| sums.iter_mut().zip(run).for_each(|(sum, weight)| *sum += weight));
        let whole = match sums.iter().sum() {
            0.0 => return Err(Error::input("every weight is 0; give at least one row a weight above 0")),
            1e300.. => return Err(Error::limit("the weights add up to more than the limit of 1e300; divide them all")),
            total => Self::new(weights, total, MAX_POINTS),
        };
        if whole.counts.iter().all(|&count| count == 0) {
            return Err(Error::input("the weights are too small to tell from 0; multiply them all by a large number"));
        }
        Ok(whole)
    }

    /// Whole weights keep a unit of 1, and decimal ones stay exact, if their counts then add up to at most `limit`.
    /// Others are rounded to the finest unit of 1, 2 or 5 × 10ᵏ that fits. `total` is their sum.
    fn new(weights: &[f64], total: f64, limit: usize) -> Self {
        let least = total / limit as f64;
        let on = |unit: Decimal| Some(Self::on(unit, weights, total)).filter(|whole| whole.total() <= limit as u64);
        // The sum of exact weights is itself rounded.
        let exact = exact_units(weights, total, 0.999 * least).into_iter().flatten();
        if let Some(whole) = exact.filter(|unit| unit.value() >= 0.999 * least).find_map(on) {
            return Self { error: 0.0, ..whole };
        }
        let first = libm::log10(least).floor().max(-307.0) as i32;
        let round = (first..).flat_map(|exponent| [1, 2, 5].map(|digits| Decimal { digits, exponent }));
        round.filter(|unit| unit.value() >= least).find_map(on).expect("a large unit fits")
    }

    /// No weight is more than 2³² units.
    fn on(unit: Decimal, weights: &[f64], total: f64) -> Self {
        let (size, mut counts, mut changes, mut lost) = (unit.value(), vec![0; weights.len()], [0.0; LANES], 0);
        widest(
            #[inline(always)]
            || {
                for (count, weight) in counts.iter_mut().zip(weights) {
                    *count = ((weight / size + 0.5).floor() + WHOLE).to_bits() as u32;
                    lost += usize::from((*weight > 0.0) & (*count == 0));
                }
                for (counts, weights) in counts.chunks(LANES).zip(weights.chunks(LANES)) {
                    for (change, (&count, weight)) in changes.iter_mut().zip(counts.iter().zip(weights)) {
                        *change += (weight - f64::from(count) * size).abs();
                    }
                }
            },
        );
        Self { unit, counts, error: changes.iter().sum::<f64>() / total, lost }
    }

    fn total(&self) -> u64 {
        self.counts.iter().copied().map(u64::from).sum()
    }

    /// What rounding did, if anything.
    pub fn note(&self) -> Option<String> {
        let (unit, change, rows) = (self.unit, percent(self.error), counted(self.lost, "light row"));
        let lost = if self.lost > 0 { format!(" and leaves out {rows}") } else { String::new() };
        (self.error > 0.0).then(|| {
            format!("the weights were rounded to multiples of {unit}, which moves {change} of their total{lost}")
        })
    }
}

/// The greatest power of ten, up to 1, that divides every weight; and its greatest multiple that does, if that is not
/// below `least`.
fn exact_units(weights: &[f64], total: f64, least: f64) -> Option<[Decimal; 2]> {
    let in_range = |exponent: &i32| total / Decimal::power_of_ten(*exponent).value() < 1e14;
    (-300..=0).rev().take_while(in_range).find_map(|exponent| {
        let unit = Decimal::power_of_ten(exponent);
        let size = unit.value();
        let digits = weights.iter().try_fold(0, |divisor, weight| {
            let (quotient, whole) = (weight / size, rounded(weight / size));
            let divisor =
                ((quotient - whole).abs() <= 4.0 * f64::EPSILON * whole).then(|| gcd(whole as u64, divisor))?;
            (divisor == 0 || divisor as f64 * size >= least).then_some(divisor)
        })?;
        Some([unit, Decimal { digits, exponent }])
    })
}

/// The nearest whole number to one of 0 or more, up to 2⁶³. `round` is a call on most x86 targets, and far slower.
fn rounded(x: f64) -> f64 {
    (x + 0.5) as i64 as f64
}

fn gcd(a: u64, b: u64) -> u64 {
    if b <= 1 { if b == 0 { a } else { 1 } } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(weights: &[f64]) -> (f64, Vec<u32>, bool) {
        let WholeWeights { unit, counts, error, .. } = WholeWeights::new(weights, weights.iter().sum(), 1000);
        (unit.value(), counts, error > 0.0)
    }

    #[test]
    fn weights_stay_exact_while_they_fit() {
        assert_eq!(grid(&[20.0, 0.0, 40.0]), (1.0, vec![20, 0, 40], false));
        assert_eq!(grid(&[0.3, 1.25]), (0.01, vec![30, 125], false));
        assert_eq!(grid(&[65535.0, 131070.0]), (65535.0, vec![1, 2], false));
        assert_eq!(grid(&[3e-200, 1e-200]), (1e-200, vec![3, 1], false));
    }

    #[test]
    fn the_rest_are_rounded_to_the_finest_unit_that_fits() {
        assert_eq!(grid(&[1.0 / 3.0, 1.0, 1e-9]), (0.002, vec![167, 500, 0], true));
        assert_eq!(grid(&[65535.0, 65534.0]), (200.0, vec![328, 328], true));
    }
}
