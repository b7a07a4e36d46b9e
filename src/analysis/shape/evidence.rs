//! The one test of a feature: a place that should be dense against one that should be empty, in equal windows.

use super::constants::LUCK;
use crate::data::neighbours::Count;

/// What a feature of some kind must show.
#[derive(Clone, Copy, Debug)]
pub(super) struct Test {
    /// How much of what chance gives the emptiest window must be passed.
    chance: f64,
    /// The deviations needed beyond that.
    margin: f64,
    /// The least ratio of the two counts.
    pub depth: f64,
}

impl Test {
    pub const fn new(chance: f64, margin: f64, depth: f64) -> Self {
        Self { chance, margin, depth }
    }

    pub fn with_depth(self, depth: f64) -> Self {
        Self { depth, ..self }
    }

    /// The evidence that `low` falls short of the level `high` among this many points, as a multiple of what is needed.
    pub fn score(self, high: Count, low: f64, points: usize) -> f64 {
        self.score_over(1.0, high, low, points)
    }

    /// The same where `low` holds in several windows side by side.
    pub fn score_over(self, windows: f64, high: Count, low: f64, points: usize) -> f64 {
        let once = deviance(high, low);
        let all = once + (windows - 1.0).max(0.0) * (once - LUCK).max(0.0);
        self.score_of(all.sqrt(), high, low, points)
    }

    /// The same where `high` is one window's count too, and as uncertain as `low`.
    pub fn score_apart(self, high: Count, low: f64, points: usize) -> f64 {
        let middle = 0.5 * (high.sum + low);
        let term = |count: f64| if count > 0.0 { count * libm::log(count / middle) } else { 0.0 };
        let squares = if low < high.sum { 2.0 * (term(high.sum) + term(low)) * high.sum / high.variance } else { 0.0 };
        self.score_of(squares.max(0.0).sqrt(), high, low, points)
    }

    fn score_of(self, deviations: f64, high: Count, low: f64, points: usize) -> f64 {
        let held = high.sum * high.sum / high.variance.max(f64::MIN_POSITIVE);
        self.judge(deviations, high.sum / low.max(f64::MIN_POSITIVE), points as f64 / held.max(1.0))
    }

    /// The score of a difference of so many deviations, with this ratio, at the best of so many windows.
    pub fn judge(self, deviations: f64, ratio: f64, windows: f64) -> f64 {
        let needed = self.chance * (2.0 * libm::log(windows.max(6.0))).sqrt() + self.margin;
        (deviations / needed).min(libm::log(ratio.max(1.0)) / libm::log(self.depth))
    }
}

/// The Poisson deviance of a count `low` that falls short of the level `high`. Its root is in standard deviations.
pub(super) fn deviance(high: Count, low: f64) -> f64 {
    if low >= high.sum || high.variance <= 0.0 {
        return 0.0;
    }
    let excess = high.sum - low - if low > 0.0 { low * libm::log(high.sum / low) } else { 0.0 };
    2.0 * excess.max(0.0) * high.sum / high.variance
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEST: Test = Test::new(1.0, 1.0, 2.0);

    fn count(sum: f64) -> Count {
        Count { sum, variance: sum }
    }

    #[test]
    fn the_deviance_is_twice_the_log_ratio_of_the_likelihoods() {
        let likelihood = |mean: f64, seen: i32| mean.powi(seen) * (-mean).exp();
        for (mean, seen) in [(20.0, 5), (3.0, 0), (9.5, 9)] {
            let ratio = likelihood(f64::from(seen), seen) / likelihood(mean, seen);
            assert!((deviance(count(mean), f64::from(seen)) - 2.0 * ratio.ln()).abs() < 1e-9);
        }
        assert_eq!(deviance(count(4.0), 7.0), 0.0);
    }

    #[test]
    fn a_feature_must_be_both_deep_and_beyond_chance() {
        assert!(TEST.score(count(40.0), 4.0, 1_000) > 1.0);
        assert!(TEST.score(count(4.0), 0.4, 1_000) < 1.0, "too few points");
        assert!(TEST.score(count(40_000.0), 30_000.0, 1_000_000) < 1.0, "too shallow");
        assert_eq!(TEST.score(Count::default(), 0.0, 10), 0.0);
    }

    #[test]
    fn more_places_to_look_and_an_uncertain_level_ask_for_more() {
        let (high, low) = (count(20.0), 2.0);
        assert!(TEST.score(high, low, 1_000_000) < TEST.score(high, low, 1_000));
        assert!(TEST.score_apart(high, low, 1_000) < TEST.score(high, low, 1_000));
    }

    #[test]
    fn further_windows_count_only_if_each_is_beyond_luck() {
        assert!(TEST.score_over(4.0, count(5.0), 0.0, 1_000) > TEST.score(count(5.0), 0.0, 1_000));
        assert_eq!(TEST.score_over(4.0, count(2.0), 0.0, 1_000), TEST.score(count(2.0), 0.0, 1_000));
    }
}
