//! Lengths as the decimals that users type, so that three steps of 0.1 are 0.3.

use crate::base::error::{Error, Result};
use crate::base::message::{Message, message};
use crate::base::text::Number;

const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
    1e21, 1e22,
];

/// The positive number `digits × 10^exponent`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub digits: u64,
    pub exponent: i32,
}

impl Decimal {
    /// The shortest decimal that reads back as `value`, which `flag` supplied.
    pub fn length(value: f64, option: impl Into<Message>) -> Result<Self> {
        if !(value > 0.0 && value.is_normal()) {
            return Err(Error::usage(message![option, " is {value:?}, but must be a positive length, such as 0.5"]));
        }
        let text = format!("{value:e}");
        let (mantissa, exponent) = text.split_once('e').expect("scientific notation has an exponent");
        let digits = mantissa.replace('.', "");
        Ok(Self {
            digits: digits.parse().expect("a float has at most 17 digits"),
            exponent: exponent.parse::<i32>().expect("an exponent is an integer") + 1 - digits.len() as i32,
        })
    }

    pub fn power_of_ten(exponent: i32) -> Self {
        Self { digits: 1, exponent }
    }

    /// The nearest of 1, 2 and 5 × 10ᵏ, by ratio. The thresholds are irrational, so round data never sits on one.
    pub fn round_near(value: f64) -> Self {
        let value = value.clamp(1e-300, 1e306);
        let exponent = libm::log10(value).floor() as i32;
        let leading = value / Self::power_of_ten(exponent).value();
        match leading * leading {
            ..2.0 => Self { digits: 1, exponent },
            ..10.0 => Self { digits: 2, exponent },
            ..50.0 => Self { digits: 5, exponent },
            _ => Self { digits: 1, exponent: exponent + 1 },
        }
    }

    pub fn value(self) -> f64 {
        self.times(1)
    }

    /// The float nearest to the exact multiple.
    pub fn times(self, count: i64) -> f64 {
        let digits = i128::from(self.digits) * i128::from(count);
        match POWERS_OF_TEN.get(self.exponent.unsigned_abs() as usize) {
            // Both operands are exact, so the one operation rounds correctly.
            Some(power) if digits.abs() < 1 << 53 && self.exponent < 0 => digits as i64 as f64 / power,
            Some(power) if digits.abs() < 1 << 53 => digits as i64 as f64 * power,
            _ => format!("{digits}e{}", self.exponent).parse().expect("digits and an exponent make a float"),
        }
    }
}

impl std::fmt::Display for Decimal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Number(self.value()).fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn multiples_are_the_decimals_one_would_write() {
        assert_eq!(Decimal::length(0.1, "").unwrap().times(3), 0.3);
        assert_eq!(Decimal::length(1.1e-40, "").unwrap().times(-3), -3.3e-40);
        assert_eq!(Decimal::length(250.0, "").unwrap().times(7), 1750.0);
    }

    #[test]
    fn round_sizes_scale_with_the_data() {
        for (value, round) in [(0.01, 0.01), (0.009999999, 0.01), (1.9, 2.0), (4e-6, 5e-6), (8e7, 1e8)] {
            assert_eq!(Decimal::round_near(value).value(), round);
        }
    }
}
