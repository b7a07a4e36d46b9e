//! A heuristic reading of a diagram: which bars stand out from the noise.

use std::fmt;

use super::noise::Noise;
use super::{Bar, Diagram};
use crate::base::text::counted;

/// The least gap in length that sets bars apart, with room for rounding in lengths such as 0.7 − 0.3.
const LEAST_GAP: f64 = 2.0 * (1.0 - 1e-9);
/// Rounded values leave such gaps among the many short bars, so more than `FEW` bars need a wider one.
const FEW: usize = 20;
const WIDE_GAP: f64 = 3.5;
/// Gaps among bars this many times shorter than the longest are gaps within the noise.
const RANGE: f64 = 10.0;
/// Birth and death are each rounded to a step, so bars of up to this many steps cannot be told from noise.
const NOISE_STEPS: f64 = 2.0;
/// Bars of up to this many steps are too short to tell whether one of them would stand out with finer steps.
const FEW_STEPS: f64 = 4.0 * (1.0 + 1e-9);
/// A bar with this much [strength](Noise::strength) is doubtful. With 1 it stands out.
const DOUBTFUL: f64 = 0.8;

/// A literal, so that captions can be made of it.
macro_rules! rule_in_words {
    () => {
        "Which bars stand out is a heuristic: they outlive their birth by a larger factor than noise does, or, where \
         births set no scale, come before a gap in length of 2× or more."
    };
}
pub(crate) use rule_in_words;

/// What stands out in one dimension of a diagram. See [`Diagram::reading`].
///
/// It displays as a verdict, such as `1 stands out by 7.5×`, `none stands out` or `cannot tell: 1 bar is doubtful`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    standing_out: usize,
    doubtful: usize,
    ratio: Option<f64>,
    entropy: f64,
    too_coarse: bool,
}

/// How a diagram is read.
#[derive(Clone, Debug, Default)]
pub(super) struct Rule {
    noise: Noise,
    /// The readings of a stored result, which no rule may change.
    kept: Vec<Reading>,
    /// Whether it is read by the gaps among its first bars alone, as results were that kept no readings.
    is_by_first_gaps: bool,
}

impl Reading {
    /// The rule, in one sentence.
    pub const RULE: &str = rule_in_words!();

    /// How many bars stand out, endless ones included.
    pub fn standing_out(&self) -> usize {
        self.standing_out
    }

    /// How many other bars may be features, or may be noise.
    pub fn doubtful(&self) -> usize {
        self.doubtful
    }

    /// The length of the shortest finite bar that stands out over that of the longest other. `None` without both, or
    /// if the other is longer.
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

    /// Its fields, for a front end to store.
    #[doc(hidden)]
    pub fn parts(&self) -> (usize, usize, Option<f64>, f64, bool) {
        (self.standing_out, self.doubtful, self.ratio, self.entropy, self.too_coarse)
    }

    /// The reading with those fields.
    #[doc(hidden)]
    pub fn of_parts(
        (standing_out, doubtful, ratio, entropy, too_coarse): (usize, usize, Option<f64>, f64, bool),
    ) -> Self {
        Self { standing_out, doubtful, ratio, entropy, too_coarse }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ratio = self.ratio.map(|ratio| format!(" by {ratio:.1}×")).unwrap_or_default();
        let verb = if self.doubtful == 1 { "is" } else { "are" };
        let more =
            if self.doubtful > 0 { format!(", and {} more {verb} doubtful", self.doubtful) } else { String::new() };
        f.pad(&match self.standing_out {
            0 if self.doubtful > 0 => format!("cannot tell: {} {verb} doubtful", counted(self.doubtful, "bar")),
            0 if self.too_coarse => "too coarse to tell".to_owned(),
            0 => "none stands out".to_owned(),
            1 => format!("1 stands out{ratio}{more}"),
            count => format!("{count} stand out{ratio}{more}"),
        })
    }
}

impl Diagram {
    /// A heuristic count of the features in one dimension. It is no test of significance.
    ///
    /// Endless bars always stand out. Where a birth is the scale at which the points were dense enough, as in a run of
    /// boxes with a mass, each other bar stands out if it dies many times later than that. How many depends on how few
    /// points the filtration averages over.
    ///
    /// Pieces that are all born at 0, level sets and diagrams loaded from a file have no such scale. There the bars
    /// before the widest gap in length stand out, if it is at least 2.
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
        if let Some(&kept) = self.rule.kept.get(dimension) {
            return kept;
        }
        let (ranked, count, doubtful) = self.ranked(dimension);
        let lengths = |bars: &[Bar]| Vec::from_iter(bars.iter().map(|bar| bar.half_length()));
        let longest = |bars: &[Bar]| lengths(bars).into_iter().reduce(f64::max);
        let shortest = lengths(&ranked[..count]).into_iter().reduce(f64::min);
        let ratio = shortest.zip(longest(&ranked[count..])).map(|(standing, other)| standing / other);
        let standing_out = self.bars(dimension).len() - ranked.len() + count;
        let is_short =
            self.rule.noise.step.zip(longest(&ranked)).is_some_and(|(step, half)| half <= FEW_STEPS / 2.0 * step);
        Reading {
            standing_out,
            doubtful,
            ratio: ratio.filter(|&ratio| ratio >= 1.0),
            entropy: entropy(lengths(&ranked)),
            too_coarse: standing_out == 0 && is_short,
        }
    }

    /// The bars that its [`reading`](Self::reading) counts: the endless ones, and then the clearest first.
    pub fn standing_bars(&self, dimension: usize) -> Vec<Bar> {
        let endless = self.bars(dimension).iter().copied().filter(|bar| bar.death.is_infinite());
        endless.chain(self.ranked(dimension).0).take(self.reading(dimension).standing_out).collect()
    }

    /// The finite bars of a dimension with their strengths, the strongest first, if its births are a scale.
    pub(crate) fn strengths(&self, dimension: usize) -> Option<Vec<(f64, Bar)>> {
        let strength = self.rule.noise.strength(dimension).filter(|_| !self.rule.is_by_first_gaps)?;
        let bars = self.by_length(dimension);
        let apart = self.before_widest_gap(dimension, &bars);
        // A hole among pixels that touch from the start may be an accident of the grid, unless a gap sets it apart.
        let most = |rank: usize, bar: Bar| if bar.birth > 0.0 || rank < apart { f64::INFINITY } else { DOUBTFUL };
        let mut all =
            Vec::from_iter(bars.iter().zip(0..).map(|(&bar, rank)| (strength(bar).min(most(rank, bar)), bar)));
        // The bars before a gap are of one kind, so one that stands out settles the doubt about the others.
        if all[..apart].iter().any(|bar| bar.0 >= 1.0) {
            all[..apart].iter_mut().filter(|bar| bar.0 >= DOUBTFUL).for_each(|bar| bar.0 = bar.0.max(1.0));
        }
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        Some(all)
    }

    /// Records what a reading must allow for.
    pub(crate) fn with_noise(self, noise: Noise) -> Self {
        Self { rule: Rule { noise, ..Rule::default() }, ..self }
    }

    pub(crate) fn keep_readings(&mut self, readings: Vec<Reading>) {
        self.rule.kept = readings;
    }

    pub(crate) fn keep_readings_by_gaps(&mut self) {
        self.rule.is_by_first_gaps = true;
    }

    /// Without the bars that are born or die after a value.
    pub(crate) fn settled_by(&self, value: f64) -> Self {
        let is_settled = |bar: &Bar| bar.birth <= value && (bar.death <= value || bar.death.is_infinite());
        let bars = |k| self.bars(k).iter().copied().filter(is_settled).collect();
        let gone = self.bars(0).iter().filter(|bar| !is_settled(bar)).count();
        let noise = Noise { boxes: self.rule.noise.boxes.saturating_sub(gone), ..self.rule.noise };
        let rule = Rule { kept: Vec::new(), noise, ..self.rule };
        Self { rule, ..Self::new((0..self.dimensions()).map(bars).collect()) }
    }

    /// The finite bars, the clearest first; how many of them stand out; and how many more are doubtful.
    fn ranked(&self, dimension: usize) -> (Vec<Bar>, usize, usize) {
        let Some(strengths) = self.strengths(dimension) else {
            let bars = self.by_length(dimension);
            let count = self.before_widest_gap(dimension, &bars);
            return (bars, count, 0);
        };
        let [clear, doubtful] =
            [1.0, DOUBTFUL].map(|least| strengths.partition_point(|&(strength, _)| strength >= least));
        (strengths.into_iter().map(|(_, bar)| bar).collect(), clear, doubtful - clear)
    }

    /// The finite bars, the longest first.
    fn by_length(&self, dimension: usize) -> Vec<Bar> {
        let mut bars = Vec::from_iter(self.bars(dimension).iter().copied().filter(|bar| bar.death.is_finite()));
        bars.sort_unstable_by_key(|bar| !bar.half_length().abs().to_bits());
        bars
    }

    /// How many of some bars, longest first, come before the widest gap. A gap is a bar's length over the next one's, or
    /// over the floor of the noise if that is greater.
    fn before_widest_gap(&self, dimension: usize, bars: &[Bar]) -> usize {
        let Noise { step, boxes, .. } = self.rule.noise;
        // Many lone boxes are no pieces, however late they join.
        let are_lone = dimension == 0 && boxes > FEW && self.bars(0).len() == boxes && !self.rule.is_by_first_gaps;
        let floor =
            (NOISE_STEPS / 2.0 * step.unwrap_or(0.0)).max(bars.first().map_or(0.0, |bar| bar.half_length() / RANGE));
        let (mut count, mut widest) = (0, 0.0);
        for (index, bar) in bars.iter().enumerate().take(if self.rule.is_by_first_gaps { FEW } else { usize::MAX }) {
            let next = match bars.get(index + 1) {
                Some(next) => next.half_length(),
                None if step.is_none() || are_lone => self.half_spacing(),
                None => 0.0,
            };
            let gap = bar.half_length() / next.max(floor);
            if gap >= if index < FEW { LEAST_GAP } else { WIDE_GAP } && gap > widest * (1.0 + 1e-9) {
                (count, widest) = (index + 1, gap);
            }
        }
        count
    }

    /// Half the median finite bar of dimension 0, which is about the spacing of the points.
    fn half_spacing(&self) -> f64 {
        let pieces = self.by_length(0);
        pieces.get(pieces.len() / 2).map_or(0.0, |bar| bar.half_length())
    }
}

fn entropy(mut lengths: Vec<f64>) -> f64 {
    lengths.sort_unstable_by(|a, b| b.total_cmp(a));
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
        let reading = diagram.with_noise(Noise { step, ..Noise::default() }).reading(1);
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
    fn any_number_of_bars_may_come_before_a_wide_gap() {
        assert_eq!(read(&[[40.0; 64], [5.0; 64]].concat(), None), (64, Some(8.0)));
        assert_eq!(read(&[40.0; 64], None), (64, None));
        assert_eq!(read(&[[4.0; 40], [2.0; 40]].concat(), None), (0, None));
    }

    #[test]
    fn bars_of_a_few_steps_are_noise() {
        let noise = [[4.0; 5].as_slice(), &[2.0; 60]].concat();
        assert_eq!(read(&noise, Some(2.0)), (0, None));
        assert_eq!(read(&[&[22.0], &noise[..]].concat(), Some(2.0)), (1, Some(5.5)));
    }

    #[test]
    fn a_lone_bar_must_clear_the_floor() {
        assert_eq!(read(&[3.0], Some(1.0)), (0, None));
        assert_eq!(read(&[0.7 - 0.3], Some(0.1)), (1, None));
        assert_eq!(read(&[7.0], None), (0, None));
        assert_eq!(read(&[30.0, 28.0], None), (2, None));
    }

    #[test]
    fn a_bar_is_judged_by_its_own_birth_where_births_are_a_scale() {
        let bar = |birth, death| Bar::new(birth, death).unwrap();
        let rips = |loops: Vec<Bar>| Diagram::new(vec![Vec::new(), loops]).with_noise(Noise::of_dtm(1));
        let loops = vec![bar(1.0, 9.0), bar(1.0, 14.0), bar(1.0, 22.0), bar(100.0, 140.0), bar(4.0, 6.0)];
        assert_eq!(rips(loops.clone()).standing_bars(1), [loops[2], loops[1], loops[0]]);
        assert_eq!(rips(loops).reading(1).to_string(), "3 stand out");
        assert_eq!(rips(vec![bar(10.0, 18.0), bar(10.0, 11.0)]).reading(1).to_string(), "none stands out");
        assert_eq!(rips(vec![bar(10.0, 28.0)]).reading(1).to_string(), "cannot tell: 1 bar is doubtful");
    }

    #[test]
    fn entropy_is_that_of_the_shares() {
        let entropy = |bars: Vec<Bar>| Diagram::new(vec![bars]).reading(0).entropy();
        assert!((entropy(bars(&[1.0, 1.0, 2.0, f64::INFINITY])) - 1.5 * 2f64.ln()).abs() < 1e-15);
        assert!((entropy(vec![Bar::new(f64::MIN, f64::MAX).unwrap(); 3]) - 3f64.ln()).abs() < 1e-15);
        assert_eq!([entropy(bars(&[])), entropy(bars(&[5.0]))].map(f64::to_bits), [0, 0]);
    }
}
