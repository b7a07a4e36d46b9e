//! Puts weights on a grid, so that they become counts whose total fits the kernels' integers.

use crate::base::decimal::Decimal;

/// Weights as whole multiples of one unit.
#[derive(Debug)]
pub(super) struct WholeWeights {
    pub unit: Decimal,
    pub counts: Vec<u32>,
    /// What rounding changed, as a share of the total weight.
    pub error: f64,
}

impl WholeWeights {
    /// Whole weights keep a unit of 1, and decimal ones stay exact, if their counts then add up to at most `limit`.
    /// Others are rounded to the finest unit of 1, 2 or 5 × 10ᵏ that fits. `total` is their sum.
    pub fn new(weights: &[f64], total: f64, limit: usize) -> Self {
        let fits = |unit: &Decimal| {
            let unit = unit.value();
            weights.iter().map(|weight| u64::from(rounded(weight / unit) as u32)).sum::<u64>() <= limit as u64
        };
        let on = |unit: Decimal| {
            let size = unit.value();
            Self { unit, counts: weights.iter().map(|weight| rounded(weight / size) as u32).collect(), error: 0.0 }
        };
        if let Some(unit) = exact_units(weights, total).into_iter().flatten().find(fits) {
            return on(unit);
        }
        let first = libm::log10(total / limit as f64).floor().max(-307.0) as i32;
        let mut round = (first..).flat_map(|exponent| [1, 2, 5].map(|digits| Decimal { digits, exponent }));
        let grid =
            on(round.find(|unit| unit.value() >= total / limit as f64 && fits(unit)).expect("a large unit fits"));
        let size = grid.unit.value();
        let changes = weights.iter().zip(&grid.counts).map(|(weight, &count)| (weight - f64::from(count) * size).abs());
        Self { error: changes.sum::<f64>() / total, ..grid }
    }
}

/// The greatest power of ten, up to 1, that divides every weight; and its greatest multiple that does.
fn exact_units(weights: &[f64], total: f64) -> Option<[Decimal; 2]> {
    let in_range = |exponent: &i32| total / Decimal::power_of_ten(*exponent).value() < 1e14;
    (-300..=0).rev().take_while(in_range).find_map(|exponent| {
        let unit = Decimal::power_of_ten(exponent);
        let size = unit.value();
        let digits = weights.iter().try_fold(0, |divisor, weight| {
            let (quotient, whole) = (weight / size, rounded(weight / size));
            ((quotient - whole).abs() <= 4.0 * f64::EPSILON * whole).then(|| gcd(whole as u64, divisor))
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
        let WholeWeights { unit, counts, error } = WholeWeights::new(weights, weights.iter().sum(), 1000);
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
