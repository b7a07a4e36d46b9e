//! What is taken out of a series before it is embedded: codes for missing values, and a linear trend.

use super::lag::Rhythm;

/// A shorter series shows neither.
const SHORTEST: usize = 32;
/// An extreme value is a code if it is repeated and lies this many ranges of the others beyond them. One that is
/// written with nines, such as −999, needs only the second share, and need not repeat.
const BEYOND: f64 = 2.0;
const NINES_BEYOND: f64 = 0.25;
/// A trend is removed if it rises by this many standard deviations of the rest. Chance gives a series that does not
/// repeat a greater slope.
const RISE_OF_PERIODIC: f64 = 1.0;
const RISE: f64 = 2.0;

/// Puts NaN in place of the codes for missing values, and gives each with its count.
pub(super) fn remove_codes(values: &mut [f64]) -> Vec<(f64, usize)> {
    let mut sorted: Vec<f64> = values.iter().copied().filter(|x| !x.is_nan()).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let runs: Vec<(f64, usize)> = sorted.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
    // Codes may lie at both ends, and each would hide the other, so up to two from each are judged together.
    let are_codes = |&(low, high): &(usize, usize)| {
        let Some(rest @ [(least, _), _, .., (most, _)]) = runs.get(low..runs.len().saturating_sub(high)) else {
            return false;
        };
        let is_code = |&(value, count): &(f64, usize)| {
            let beyond = (least - value).max(value - most) / (most - least);
            if is_nines(value) { beyond > NINES_BEYOND } else { count > 1 && beyond > BEYOND }
        };
        let kept: usize = rest.iter().map(|run| run.1).sum();
        kept >= SHORTEST && 2 * kept > sorted.len() && runs[..low].iter().chain(&runs[runs.len() - high..]).all(is_code)
    };
    let ends = (0..3).flat_map(|low| (0..3).map(move |high| (low, high)));
    let (low, high) = ends.filter(are_codes).max_by_key(|(low, high)| low + high).unwrap_or_default();
    let codes = [&runs[..low], &runs[runs.len() - high..]].concat();
    values.iter_mut().filter(|x| codes.iter().any(|code| code.0 == **x)).for_each(|x| *x = f64::NAN);
    codes
}

fn is_nines(value: f64) -> bool {
    value.abs() >= 99.0 && value.abs().to_string().bytes().all(|digit| matches!(digit, b'9' | b'.'))
}

/// The series with a straight line across each gap of at most `longest` rows. One at an end is level.
pub(super) fn bridged(values: &[f64], longest: usize) -> Vec<f64> {
    let (mut bridged, mut start) = (values.to_vec(), 0);
    for run in values.chunk_by(|a, b| a.is_nan() == b.is_nan()) {
        let end = start + run.len();
        let (before, after) = (values[..start].last(), values.get(end));
        if let Some((from, to)) = before.or(after).zip(after.or(before))
            && run[0].is_nan()
            && run.len() <= longest
        {
            for (step, x) in (1..).zip(&mut bridged[start..end]) {
                *x = from + (to - from) * (f64::from(step) / (run.len() + 1) as f64);
            }
        }
        start = end;
    }
    bridged
}

/// The rise in each row of a trend that would smear the series' shape. A series that still drifts without it has none.
pub(super) fn trend(series: &[f64]) -> Option<f64> {
    let (length, middle) = (series.len() as f64, (series.len() - 1) as f64 / 2.0);
    let mean = |values: &[f64]| values.iter().map(|x| x / values.len() as f64).sum::<f64>();
    let level = mean(series);
    let moment: f64 = series.iter().enumerate().map(|(at, x)| (at as f64 - middle) / length * (x - level)).sum();
    let slope = 12.0 * moment / (length * length - 1.0);
    let mut rest = series.to_vec();
    remove_trend(&mut rest, slope);
    let spread = rest.iter().fold(0.0, |sum, x| libm::hypot(sum, x - level)) / length.sqrt();
    let rise = |slope: f64| slope.abs() * length / spread;
    // Beyond this the series is a line, and the rest is rounding error.
    if series.len() < SHORTEST || !(RISE_OF_PERIODIC / 2.0..1e9).contains(&rise(slope)) {
        return None;
    }
    match Rhythm::of(&rest) {
        Rhythm::Repeats { period, .. } => {
            // A few cycles tilt a fitted line by themselves, but not the means of whole periods.
            let block = period * (series.len() / 3 / period).max(1);
            let slope = (mean(&series[series.len() - block..]) - mean(&series[..block])) / (length - block as f64);
            (rise(slope) > RISE_OF_PERIODIC).then_some(slope)
        }
        Rhythm::Forgets { .. } => (rise(slope) > RISE).then_some(slope),
        Rhythm::Drifts => None,
    }
}

/// The series keeps the level of its middle.
pub(super) fn remove_trend(values: &mut [f64], slope: f64) {
    let middle = (values.len() - 1) as f64 / 2.0;
    values.iter_mut().enumerate().for_each(|(at, x)| *x -= slope * (at as f64 - middle));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    fn sine(length: usize, period: f64, seed: u64) -> Vec<f64> {
        let mut random = Random::new(seed);
        (0..length).map(|t| libm::sin(t as f64 / period * std::f64::consts::TAU) + 0.1 * random.normals()[0]).collect()
    }

    #[test]
    fn codes_are_told_from_spikes_and_from_levels() {
        let codes = |offset: f64, size: f64, changes: &[(usize, f64)]| {
            let mut values: Vec<f64> = sine(400, 50.0, 0).iter().map(|x| offset + size * x).collect();
            changes.iter().for_each(|&(every, value)| values.iter_mut().step_by(every).for_each(|x| *x = value));
            remove_codes(&mut values)
        };
        assert_eq!(codes(0.0, 1.0, &[(5, -999.0), (401, 9999.0)]), [(-999.0, 79), (9999.0, 1)]);
        assert_eq!(codes(1000.0, 800.0, &[(100, -999.0)]), [(-999.0, 4)]);
        assert_eq!(codes(1013.0, 10.0, &[(100, 0.0)]), [(0.0, 4)]);
        // One spike, a value within the range, and a level at which the series is clipped.
        for (size, change) in [(1.0, (401, 50.0)), (2000.0, (7, -999.0)), (1.0, (3, 1.5))] {
            assert_eq!(codes(0.0, size, &[change]), []);
        }
    }

    #[test]
    fn gaps_are_bridged_by_lines() {
        let gap = f64::NAN;
        let values = [gap, 1.0, gap, gap, gap, 5.0, gap];
        assert_eq!(bridged(&values, 3), [1.0, 1.0, 2.0, 3.0, 4.0, 5.0, 5.0]);
        assert_eq!(bridged(&values, 2).iter().filter(|x| x.is_nan()).count(), 3);
    }

    #[test]
    fn a_trend_is_found_only_where_there_is_one() {
        for (length, period) in [(2000, 50.0), (300, 100.0), (250, 100.0)] {
            let mut series = sine(length, period, 1);
            assert_eq!(trend(&series), None);
            remove_trend(&mut series, -0.02);
            assert!(trend(&series).is_some_and(|slope| (slope - 0.02).abs() < 1e-3), "{length}: {:?}", trend(&series));
        }
        assert_eq!(trend(&Vec::from_iter((0..100).map(f64::from))), None);
    }
}
