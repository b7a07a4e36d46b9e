//! Round values along an axis, with labels that stay short at any magnitude.

use super::words::rounded;

pub(super) struct Ticks {
    /// Each label, at its place from −1 to 1.
    pub marks: Vec<(f64, String)>,
    offset: f64,
    exponent: i32,
}

/// Parsing gives the nearest float, where `powi` may differ between platforms.
fn decimal(digits: f64, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().unwrap_or(0.0)
}

impl Ticks {
    /// At most eight ticks within `half` of `middle`. A label has at most six digits.
    pub fn new(middle: f64, half: f64) -> Self {
        let least = (half / 3.5).max(1e-306);
        let power = libm::log10(least).floor() as i32;
        let round = [1.0, 2.0, 5.0].into_iter().find(|&digit| decimal(digit, power) >= least);
        let (digit, power) = round.map_or((1.0, power + 1), |digit| (digit, power));
        let step = decimal(digit, power);

        let far = middle.abs() / step > 2e3;
        let offset = if far { decimal((middle / decimal(1.0, power + 2)).trunc(), power + 2) } else { 0.0 };
        let offset = if offset.is_finite() { offset } else { middle };
        let plain = (-3..=3).contains(&power) && (middle - offset).abs() + half < 1e6;
        let exponent = if plain { 0 } else { power };
        let (centre, reach) = ((middle - offset) / step, half / step);
        let mark = |k: i64| ((k as f64 - centre) / reach, rounded(decimal(k as f64 * digit, power - exponent), 9));
        let marks = ((centre - reach).ceil() as i64..=(centre + reach).floor() as i64).take(8).map(mark);
        Self { marks: marks.filter(|(place, _)| place.abs() <= 1.001).collect(), offset, exponent }
    }

    /// The axis's name, with whatever was taken out of the labels.
    pub fn title(&self, name: &str) -> String {
        let mut title = name.to_owned();
        if self.offset != 0.0 {
            title += &format!(" {} {}", if self.offset > 0.0 { '−' } else { '+' }, rounded(self.offset.abs(), 17));
        }
        if self.exponent != 0 {
            title += &format!(" (×1e{})", self.exponent);
        }
        title
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(middle: f64, half: f64) -> (String, String) {
        let ticks = Ticks::new(middle, half);
        (ticks.marks.iter().map(|(_, label)| label.as_str()).collect::<Vec<_>>().join(" "), ticks.title("x"))
    }

    #[test]
    fn labels_are_round_and_short() {
        assert_eq!(labels(0.1, 0.25), ("−0.1 0 0.1 0.2 0.3".into(), "x".into()));
        assert_eq!(labels(1e9 + 5.0, 5.5), ("0 2 4 6 8 10".into(), "x − 1000000000".into()));
        assert_eq!(labels(0.0, 2.5e-200), ("−2 −1 0 1 2".into(), "x (×1e-200)".into()));
        assert_eq!(labels(0.0, f64::MAX).0, "−1 0 1");
    }
}
