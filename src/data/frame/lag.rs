//! The lag of a delay embedding, from the mean square difference between a series and itself shifted.

/// Longer periods are not looked for.
const MAX_SHIFT: usize = 1 << 16;
/// The samples that each mean is taken over: enough for an error of about 3%.
const STARTS: usize = 2048;
/// A series that neither repeats nor forgets its past this many times within its length is taken to drift.
const STRETCHES: usize = 50;

/// How a series follows on from its past. Lengths are in rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rhythm {
    /// At `rise` its difference is half way up, which is a quarter of a sine's period.
    Repeats { period: usize, rise: usize },
    /// At `rise` its autocorrelation has fallen to 1/e.
    Forgets { rise: usize },
    /// As a random walk does: any lag long enough to open it would make loops by chance.
    Drifts,
}

impl Rhythm {
    pub fn of(series: &[f64]) -> Self {
        let size = series.iter().fold(f64::MIN_POSITIVE, |size, x| size.max(x.abs()));
        let series: Vec<f64> = series.iter().map(|x| x / size).collect();
        let differences = differences(&series);
        let first_at = |level: f64| differences.iter().position(|&difference| difference >= level).map(|at| at + 1);
        let Some(shift) = first_return(&differences, series.len()) else {
            let mean = series.iter().sum::<f64>() / series.len() as f64;
            let variance = series.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>() / series.len() as f64;
            let rise = first_at(2.0 * variance * (1.0 - 1.0 / std::f64::consts::E));
            let rise = rise.filter(|&shift| shift == 1 || shift * STRETCHES <= series.len());
            return rise.map_or(Self::Drifts, |rise| Self::Forgets { rise });
        };
        // Noise raises every difference alike, so the rise is measured from the least.
        let within = differences[..shift].iter().copied();
        let half = within.clone().fold(f64::INFINITY, f64::min).midpoint(within.fold(0.0, f64::max));
        let Some(after) = first_at(half) else { return Self::Drifts };
        let rise = after - usize::from(after > 1 && differences[after - 2].midpoint(differences[after - 1]) > half);
        let dip = shift..=(shift + shift / 2).min(differences.len());
        let period = dip.min_by(|a, b| differences[a - 1].total_cmp(&differences[b - 1])).unwrap_or(shift);
        Self::Repeats { period, rise }
    }

    /// The lag that keeps the whole window within one period.
    pub fn lag(self, dimension: usize) -> Option<usize> {
        let (Self::Repeats { rise, .. } | Self::Forgets { rise }) = self else { return None };
        Some((4 * rise / dimension.max(4)).max(1))
    }
}

/// For each shift from 1 to half the length.
fn differences(series: &[f64]) -> Vec<f64> {
    let (length, shifts) = (series.len(), (series.len() / 2).min(MAX_SHIFT));
    let (mut sums, mut counts) = (vec![0.0; shifts], vec![0.0; shifts]);
    for index in 0..length.min(STARTS) {
        // Multiples of the golden ratio fall in step with no period.
        let spread = (index as f64 * 0.618_033_988_749_895).fract() * length as f64;
        let start = if length <= STARTS { index } else { spread as usize };
        for ((sum, count), later) in sums.iter_mut().zip(&mut counts).zip(&series[start + 1..]) {
            *sum += (later - series[start]) * (later - series[start]);
            *count += 1.0;
        }
    }
    sums.iter().zip(counts).map(|(sum, count)| sum / count).collect()
}

/// The first shift whose difference is well below the mean of those before it, as in de Cheveigné and Kawahara's YIN.
/// The fewer times that a shift fits in the series, the deeper a dip can be by chance.
fn first_return(differences: &[f64], length: usize) -> Option<usize> {
    let mut sum = 0.0;
    (1..).zip(differences).find_map(|(shift, difference)| {
        sum += difference;
        let depth = (length as f64 / shift as f64 / 25.0).min(0.75);
        (*difference < depth * sum / shift as f64).then_some(shift)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    fn chosen_lag(series: &[f64], dimension: usize) -> Option<usize> {
        Rhythm::of(series).lag(dimension)
    }

    fn sine(length: usize, period: f64, noise: f64, random: &mut Random) -> Vec<f64> {
        (0..length).map(|t| (t as f64 / period * std::f64::consts::TAU).sin() + noise * random.normals()[0]).collect()
    }

    #[test]
    fn a_sine_gets_a_quarter_of_its_period() {
        let mut random = Random::new(1);
        for (length, period, noise) in [(300, 100.0, 0.05), (2000, 40.0, 0.6), (50_000, 1000.0, 0.3), (500, 12.0, 0.1)]
        {
            let series = sine(length, period, noise, &mut random);
            let share = |dimension| chosen_lag(&series, dimension).unwrap() as f64 / period;
            assert!((0.2..0.3).contains(&share(2)), "{period}: {}", share(2));
            assert!((0.06..0.15).contains(&share(8)), "{period}: {}", share(8));
        }
    }

    #[test]
    fn noise_gets_1_and_a_walk_seldom_gets_any() {
        let mut lags = 0;
        for seed in 0..40 {
            let mut random = Random::new(seed);
            let noise: Vec<f64> = (0..1000).map(|_| 1e300 * random.normals()[0]).collect();
            assert_eq!(chosen_lag(&noise, 3), Some(1));
            let walk: Vec<f64> = noise.iter().scan(0.0, |sum, step| Some((*sum += step, *sum).1)).collect();
            lags += usize::from(chosen_lag(&walk, 3).is_some());
        }
        assert!(lags <= 2, "{lags}");
    }
}
