//! Exact fractions from 0 to 1.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;

use crate::base::error::{Error, Result};

/// The longest text, and the largest exponent, of a share.
const MAX_DIGITS: usize = 400;

/// An exact number from 0 to 1: α, or a mass.
///
/// Optimal boxes tie at values such as α = 0.1, so a share is never a float. It is read from decimal text or a
/// fraction, and a float stands for the shortest decimal that reads back as it.
///
/// ```
/// use boxfilt_gpu::Share;
///
/// assert_eq!(Share::try_from(0.1)?, "1/10".parse()?);
/// assert!("1.5".parse::<Share>().is_err());
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Share {
    pub(crate) numerator: BigUint,
    pub(crate) denominator: BigUint,
    value: f64,
    text: String,
}

impl Share {
    /// The nearest float.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// ⌊share × count⌋.
    pub(crate) fn of(&self, count: usize) -> usize {
        usize::try_from(&self.numerator * count / &self.denominator).expect("a share is at most 1")
    }
}

fn integer(digits: &str) -> Option<BigUint> {
    digits.bytes().all(|b| b.is_ascii_digit()).then(|| digits.parse().ok())?
}

fn fraction(text: &str) -> Option<(BigUint, BigUint, f64)> {
    if let Some((top, bottom)) = text.split_once('/') {
        return Some((integer(top)?, integer(bottom)?, top.parse::<f64>().ok()? / bottom.parse::<f64>().ok()?));
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - decimals.len() as i64;
    if exponent.unsigned_abs() > 2 * MAX_DIGITS as u64 {
        return None;
    }
    let power = |exponent: i64| BigUint::from(10u8).pow(exponent.max(0) as u32);
    Some((integer(&format!("{whole}{decimals}"))? * power(exponent), power(-exponent), text.parse().ok()?))
}

impl FromStr for Share {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        if text.len() > MAX_DIGITS {
            return Err(Error::usage(format!("a share has at most {MAX_DIGITS} digits; round it")));
        }
        match fraction(text) {
            Some((numerator, denominator, value)) if numerator <= denominator && value.is_finite() => {
                Ok(Self { numerator, denominator, value, text: text.to_owned() })
            }
            _ => Err(Error::usage(format!("{text:?} is not a number from 0 to 1, such as 0.2 or 1/3"))),
        }
    }
}

impl TryFrom<f64> for Share {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self> {
        // Adding zero turns -0 into 0.
        (value + 0.0).to_string().parse()
    }
}

impl PartialEq for Share {
    fn eq(&self, other: &Self) -> bool {
        &self.numerator * &other.denominator == &other.numerator * &self.denominator
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_read_exactly() {
        let share = |text: &str| text.parse::<Share>().unwrap();
        assert_eq!(share("2.5e-2"), share("1/40"));
        assert_ne!(share("0.500000000000000000000000000001"), share(".5"));
        assert_eq!(share("0.29").of(100), 29);
        for bad in ["", "-0.1", "1.0000000000000000000001", "nan", "0/0", "1_0/20", "1e-999999", "0,5"] {
            assert!(bad.parse::<Share>().is_err(), "{bad}");
        }
    }
}
