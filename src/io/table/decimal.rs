//! Correctly rounded parsing of the numbers that programs usually write, eight digits at a time.
//!
//! Signs and lengths vary at random in real data, and fast-float2 branches on both; that is most of the cost of a
//! table. It still takes every other form, and every value too close to a tie to settle here.

/// Enough for a sign, one word of digits, the point, three more words and an exponent.
const WINDOW: usize = 48;
const TENS: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// For each k, `(r, s)` where r has 64 bits and r ≤ 2^(63 + s) / 10^k < r + 1.
const RECIPROCALS: [(u64, u32); 28] = {
    let mut table = [(0, 0); 28];
    let mut k = 0;
    while k < table.len() {
        let five = 5_u128.pow(k as u32);
        let bits = five.next_power_of_two().trailing_zeros();
        table[k] = (((1 << (63 + bits)) / five) as u64, bits + k as u32);
        k += 1;
    }
    table
};

/// The finite number at the start of the text, and its length.
#[inline(always)]
pub(super) fn prefix(text: &[u8]) -> Option<(f64, usize)> {
    text.first_chunk().and_then(usual).or_else(|| unusual(text))
}

#[inline(never)]
fn unusual(text: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial(text).ok().filter(|(value, _): &(f64, usize)| value.is_finite())
}

#[inline(always)]
fn usual(text: &[u8; WINDOW]) -> Option<(f64, usize)> {
    let negative = text[0] == b'-';
    let (mut mantissa, whole) = digits(text, usize::from(negative))?;
    if !(1..8).contains(&whole) {
        return None;
    }
    let (mut end, mut places) = (usize::from(negative) + whole, 0);
    if text[end] == b'.' {
        end += 1;
        for _ in 0..3 {
            let (value, count) = digits(text, end + places)?;
            mantissa = mantissa.wrapping_mul(TENS[count]).wrapping_add(value);
            places += count;
            if count < 8 {
                break;
            }
        }
        end += places;
    }
    if whole + places > 19 {
        return None;
    }
    if text[end].eq_ignore_ascii_case(&b'e') {
        let (exponent, count @ 1..=3) = digits(text, end + 2)? else { return None };
        let sign = text[end + 1];
        if sign != b'+' && sign != b'-' {
            return None;
        }
        places = places.checked_add_signed(if sign == b'-' { exponent as isize } else { -(exponent as isize) })?;
        end += 2 + count;
    }
    let size = if mantissa == 0 { 0.0 } else { divide(mantissa, places)? };
    Some((f64::from_bits(size.to_bits() | u64::from(negative) << 63), end))
}

/// The value and the number of the digits at `at`, up to eight.
#[inline(always)]
fn digits(text: &[u8; WINDOW], at: usize) -> Option<(u64, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let word = u64::from_le_bytes(*text.get(at..)?.first_chunk()?) ^ (EACH * 0x30);
    // The top bit of each byte above 9. Carries reach only bytes after the first such.
    let others = (word.wrapping_add(EACH * 0x76) | word) & (EACH * 0x80);
    let count = others.trailing_zeros() / 8;
    // Neighbours merge into pairs, then fours, then all eight.
    let ones = word.unbounded_shl(64 - 8 * count);
    let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize))
}

/// `mantissa / 10^places`, for a mantissa above zero.
#[inline(always)]
fn divide(mantissa: u64, places: usize) -> Option<f64> {
    let &(reciprocal, shift) = RECIPROCALS.get(places)?;
    let zeros = mantissa.leading_zeros();
    let low = ((u128::from(mantissa << zeros) * u128::from(reciprocal)) >> 65) as i64;
    // The scaled quotient lies in [low, low + 2). Rounding is monotone, so it is settled if both ends agree.
    let rounded = low as f64;
    let scale = f64::from_bits(u64::from(1023 + 2 - zeros - shift) << 52);
    (rounded == (low + 2) as f64).then_some(rounded * scale)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[track_caller]
    fn assert_exact(number: &str) {
        let (value, length) = prefix(format!("{number},{}", "9".repeat(WINDOW)).as_bytes()).unwrap();
        assert_eq!((value.to_bits(), length), (number.parse::<f64>().unwrap().to_bits(), number.len()), "{number}");
    }

    #[test]
    fn edges() {
        for number in ["0", "-0.0", "1.", ".5", "+1", "1e5", "1e-27", "1e-28", "9999999.999999999999", "12345678.5"] {
            assert_exact(number);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn agrees_with_the_standard_library(value in -1.0..1.0_f64, power in -12..9, places in 0..26_usize) {
            let value = value * 10_f64.powi(power);
            assert_exact(&format!("{value:.places$}"));
            assert_exact(&format!("{value:.0$}E{power:+03}", places.min(18)));
        }

        /// Odd numbers of 54 bits, and their halves and quarters, lie midway between two doubles.
        #[test]
        fn ties_and_their_neighbours(half in 1_u64 << 52..1 << 53, nudge in -1..=1_i64, scale in 0..3_u32) {
            let digits = ((2 * half + 1) * 5_u64.pow(scale)).wrapping_add_signed(nudge).to_string();
            assert_exact(&format!("{}.{}e+{}", &digits[..1], &digits[1..], digits.len() - 1 - scale as usize));
        }
    }
}
