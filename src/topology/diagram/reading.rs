//! A heuristic reading of a diagram: which bars stand out from the noise.

use std::fmt;

use super::{Bar, Diagram};

/// The least gap that sets bars apart, with room for rounding in lengths such as 0.7 − 0.3.
const LEAST_GAP: f64 = 2.0 * (1.0 - 1e-9);
/// The most finite bars that can stand out.
const LEADING: usize = 20;
/// Gaps among bars this many times shorter than the longest are gaps within the noise.
const RANGE: f64 = 10.0;
/// Birth and death are each rounded to a step, so bars of up to this many steps cannot be told from noise.
const NOISE_STEPS: f64 = 2.0;
/// Bars of up to this many steps are too short to tell whether one of them would stand out with finer steps.
const FEW_STEPS: f64 = 4.0 * (1.0 + 1e-9);

/// What stands out in one dimension of a diagram. See [`Diagram::reading`].
///
/// It displays as a verdict: `1 stands out by 7.5×`, `none stands out` or `too coarse to tell`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    standing_out: usize,
    ratio: Option<f64>,
    entropy: f64,
    too_coarse: bool,
}

impl Reading {
    /// How many bars stand out, endless ones included.
    pub fn standing_out(&self) -> usize {
        self.standing_out
    }

    /// The length of the shortest bar that stands out over that of the next. `None` if no finite bar stands out, or
    /// if there is no next.
    pub fn ratio(&self) -> Option<f64> {
        self.ratio
    }

    /// The persistence entropy of the finite bars: −Σ p ln p, where p is a bar's share of their total length.
    pub fn entropy(&self) -> f64 {
        self.entropy
    }

    /// Whether none stands out and the longest bar is at most four steps long, so that finer steps may tell more.
    pub fn is_too_coarse(&self) -> bool {
        self.too_coarse
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ratio = self.ratio.map(|ratio| format!(" by {ratio:.1}×")).unwrap_or_default();
        f.pad(&match self.standing_out {
            0 if self.too_coarse => "too coarse to tell".to_owned(),
            0 => "none stands out".to_owned(),
            1 => format!("1 stands out{ratio}"),
            count => format!("{count} stand out{ratio}"),
        })
    }
}

impl Diagram {
    /// A heuristic count of the features in one dimension. It is no test of significance.
    ///
    /// Endless bars always stand out. The gap after each of the 20 longest finite bars is its length over the next
    /// one's, or over the noise floor if that is greater. The bars before the widest gap stand out, if it is at
    /// least 2.
    ///
    /// The noise floor is a tenth of the longest finite bar, and for a box filtration at least two steps. Where there
    /// is no step, as in a Rips diagram or one loaded from a file, the last bar is compared with the median finite bar
    /// of dimension 0, which is about the spacing of the points.
    ///
    /// ```
    /// use boxfilt_gpu::{Bar, Diagram};
    ///
    /// let loops = vec![Bar::new(10.0, 40.0)?, Bar::new(5.0, 11.0)?, Bar::new(6.0, 10.0)?];
    /// let reading = Diagram::new(vec![vec![], loops]).reading(1);
    /// assert_eq!((reading.standing_out(), reading.ratio()), (1, Some(5.0)));
    /// # Ok::<(), boxfilt_gpu::Error>(())
    /// ```
    pub fn reading(&self, dimension: usize) -> Reading {
        let lengths = half_lengths(self.bars(dimension));
        let endless = self.bars(dimension).len() - lengths.len();
        let (floor, after_last) = match self.resolution {
            Some(step) => (NOISE_STEPS / 2.0 * step, 0.0),
            None if lengths.len() > LEADING => (0.0, 0.0),
            None => {
                let spacings = half_lengths(self.bars(0));
                (0.0, spacings.get(spacings.len() / 2).copied().unwrap_or(0.0))
            }
        };
        let (mut count, mut widest) = (0, 0.0);
        for (index, length) in lengths.iter().enumerate().take(LEADING) {
            let next = lengths.get(index + 1).copied().unwrap_or(after_last);
            let gap = length / next.max(floor).max(lengths[0] / RANGE);
            if gap >= LEAST_GAP && gap > widest * (1.0 + 1e-9) {
                (count, widest) = (index + 1, gap);
            }
        }
        let ratio = (count > 0 && count < lengths.len()).then(|| lengths[count - 1] / lengths[count]);
        let is_short = self.resolution.zip(lengths.first()).is_some_and(|(step, half)| *half <= FEW_STEPS / 2.0 * step);
        let standing_out = endless + count;
        Reading { standing_out, ratio, entropy: entropy(&lengths), too_coarse: standing_out == 0 && is_short }
    }

    /// Without the bars that are born or die after a value.
    pub(crate) fn settled_by(&self, value: f64) -> Self {
        let is_settled = |bar: &Bar| bar.birth <= value && (bar.death <= value || bar.death.is_infinite());
        let bars = |k| self.bars(k).iter().copied().filter(is_settled).collect();
        Self { resolution: self.resolution, ..Self::new((0..self.dimensions()).map(bars).collect()) }
    }
}

/// Of the finite bars, longest first.
fn half_lengths(bars: &[Bar]) -> Vec<f64> {
    let mut lengths: Vec<f64> = bars.iter().filter(|bar| bar.death.is_finite()).map(|bar| bar.half_length()).collect();
    lengths.sort_unstable_by_key(|length| !length.abs().to_bits());
    lengths
}

fn entropy(lengths: &[f64]) -> f64 {
    let total: f64 = lengths.iter().map(|length| length / lengths[0]).sum();
    let shares = lengths.iter().map(|length| length / lengths[0] / total).filter(|&share| share > 0.0);
    shares.fold(0.0, |sum, share| sum - share * libm::log(share))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bars(lengths: &[f64]) -> Vec<Bar> {
        lengths.iter().map(|length| Bar::new(0.0, *length).unwrap()).collect()
    }

    fn read(lengths: &[f64], step: Option<f64>) -> (usize, Option<f64>) {
        let diagram = Diagram::new(vec![bars(&[3.0, 4.0, 5.0, f64::INFINITY]), bars(lengths)]);
        let reading = step.map_or(diagram.clone(), |step| diagram.clone().with_resolution(step)).reading(1);
        (reading.standing_out(), reading.ratio())
    }

    #[test]
    fn the_widest_gap_among_long_bars_decides() {
        assert_eq!(read(&[100.0, 48.0, 12.0, 10.0], None), (2, Some(4.0)));
        assert_eq!(read(&[50.0, 8.0, 5.0, 3.0, 0.001], None), (1, Some(6.25)));
        assert_eq!(read(&[9.0, 7.0, 5.0, 4.0], None), (0, None));
        assert_eq!(read(&[f64::INFINITY, 20.0, 10.0, 7.0], None), (2, Some(2.0)));
        assert_eq!(read(&[f64::INFINITY], None), (1, None));
        assert_eq!(read(&[], None), (0, None));
    }

    #[test]
    fn bars_of_a_few_steps_are_noise() {
        let noise = [[4.0; 5].as_slice(), &[2.0; 60]].concat();
        assert_eq!(read(&noise, Some(2.0)), (0, None));
        assert_eq!(read(&[&[22.0], &noise[..]].concat(), Some(2.0)), (1, Some(5.5)));
        assert_eq!(read(&[[4.0; 40], [2.0; 40]].concat(), None), (0, None));
    }

    #[test]
    fn a_lone_bar_must_clear_the_floor() {
        assert_eq!(read(&[3.0], Some(1.0)), (0, None));
        assert_eq!(read(&[0.7 - 0.3], Some(0.1)), (1, None));
        assert_eq!(read(&[7.0], None), (0, None));
        assert_eq!(read(&[30.0, 28.0], None), (2, None));
    }

    #[test]
    fn entropy_is_that_of_the_shares() {
        let entropy = |bars: Vec<Bar>| Diagram::new(vec![bars]).reading(0).entropy();
        assert!((entropy(bars(&[1.0, 1.0, 2.0, f64::INFINITY])) - 1.5 * 2f64.ln()).abs() < 1e-15);
        assert!((entropy(vec![Bar::new(f64::MIN, f64::MAX).unwrap(); 3]) - 3f64.ln()).abs() < 1e-15);
        assert_eq!([entropy(bars(&[])), entropy(bars(&[5.0]))].map(f64::to_bits), [0, 0]);
    }
}
