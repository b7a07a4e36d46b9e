//! A diagram as it is drawn: equal bars together, the longest first, and what the reading says of them.

use std::cmp::Reverse;

use super::words::{count, counted, homology, rounded};
use crate::analysis::filtration::{Feature, Run};
use crate::base::options::Filtration;
use crate::topology::diagram::{Bar, Diagram, Reading};

/// Equal bars of one dimension.
pub(super) struct Stack {
    pub dimension: usize,
    pub bar: Bar,
    pub count: usize,
    /// How many of the longest bars must be located for all of these to be.
    pub rank: usize,
    /// Whether it begins or ends only as far rows are reached.
    pub is_far: bool,
    pub stands_out: bool,
    /// Endless only because the run was stopped.
    pub cut_short: bool,
}

impl Stack {
    /// `H₁ [2, 5) ×3`.
    pub fn interval(&self) -> String {
        let (birth, death) = (rounded(self.bar.birth(), 6), rounded(self.bar.death(), 6));
        format!("{} [{birth}, {death}) {}", homology(self.dimension), self.times()).trim_end().to_owned()
    }

    pub fn name(&self) -> String {
        self.interval() + if self.cut_short { ", cut short" } else { "" }
    }

    pub fn times(&self) -> String {
        if self.count > 1 { format!("×{}", count(self.count)) } else { String::new() }
    }

    pub fn holds(&self, feature: &Feature) -> bool {
        feature.dimension() == self.dimension && feature.bar() == self.bar
    }
}

pub(super) struct Chart<'a> {
    pub run: &'a Run,
    /// By dimension, and then longest first. A stack's place here names it in a page.
    pub stacks: Vec<Stack>,
    /// Where the axes start and end.
    pub low: f64,
    pub top: f64,
}

impl<'a> Chart<'a> {
    /// Keeps the `most` longest stacks of each dimension.
    pub fn new(run: &'a Run, most: usize, [low, top]: [f64; 2]) -> Self {
        let diagram = run.diagram();
        let bulk_end = run.bulk_diagram().map_or(f64::INFINITY, |bulk| ends(&bulk).fold(f64::MIN, f64::max));
        // As in locating them, bars of as many steps tie whatever the rounding, and the first born goes first.
        let length = |bar: Bar| run.boxes().map_or(bar.persistence(), |b| (bar.persistence() / b.value(1)).round());
        let of_dimension = |dimension| {
            let mut runs: Vec<&[Bar]> = diagram.bars(dimension).chunk_by(|a, b| a == b).collect();
            runs.sort_by(|a, b| length(b[0]).total_cmp(&length(a[0])).then(a[0].birth().total_cmp(&b[0].birth())));
            let (mut rank, ringed) = (0, run.bulk_diagram().as_ref().unwrap_or(diagram).standing_bars(dimension));
            let open = cut_short(run, dimension) > 0;
            runs.into_iter().take(most).map(move |same| {
                let (bar, count) = (same[0], same.len());
                let is_far = [bar.birth(), bar.death()].iter().any(|&end| end.is_finite() && end > bulk_end);
                let stands_out = !is_far && ringed.contains(&bar);
                rank += count;
                Stack { dimension, bar, count, rank, is_far, stands_out, cut_short: open && bar.death().is_infinite() }
            })
        };
        Self { run, stacks: (0..diagram.dimensions()).flat_map(of_dimension).collect(), low, top }
    }

    fn diagram(&self) -> &Diagram {
        self.run.diagram()
    }

    pub fn reading(&self, dimension: usize) -> Reading {
        reading(self.run, dimension)
    }

    /// Whether some bar lies beyond the axes.
    pub fn reaches_far(&self) -> bool {
        self.stacks.iter().any(|stack| stack.is_far)
    }

    /// `Box, α = 0.2`, `Rips` or `DTM, mass = 0.2`.
    pub fn title(&self) -> String {
        let label = self.run.label();
        let value = label.split_once('=').map_or("", |(_, value)| value);
        match self.run.filtration() {
            Filtration::Rips => "Rips".to_owned(),
            Filtration::Dtm => format!("DTM, mass = {value}"),
            Filtration::Box if label.starts_with("mass") => format!("Box, mass = {value}"),
            Filtration::Box => format!("Box, α = {value}"),
            Filtration::Sublevel => "Sublevel sets".to_owned(),
            Filtration::Superlevel => "Superlevel sets, negated".to_owned(),
        }
    }

    /// The dimensions that are listed: the first three, and any other with bars.
    pub fn dimensions(&self) -> impl Iterator<Item = usize> {
        (0..self.diagram().dimensions()).filter(|&k| k < 3 || !self.diagram().bars(k).is_empty())
    }

    pub fn of_dimension(&self, dimension: usize) -> impl Iterator<Item = (usize, &Stack)> {
        self.stacks.iter().enumerate().filter(move |(_, stack)| stack.dimension == dimension)
    }

    /// How many bars the longest `stacks` of a dimension hold: `H₁: 12`, or `H₁: 9 longest of 12`.
    pub fn tally(&self, dimension: usize, stacks: usize) -> String {
        let shown = self.of_dimension(dimension).take(stacks).map(|(_, stack)| stack.count).sum();
        let all = self.diagram().bars(dimension).len();
        let part = if shown < all { format!("{} longest of ", count(shown)) } else { String::new() };
        format!("{}: {part}{}", homology(dimension), count(all))
    }

    /// A line for each dimension, such as `H₁: 97 bars; 1 stands out by 7.5×`.
    pub fn verdicts(&self) -> Vec<String> {
        let verdict = |dimension| {
            let (bars, reading) = (self.diagram().bars(dimension).len(), self.reading(dimension));
            let mut parts = vec![format!("{}: {}", homology(dimension), counted(bars, "bar"))];
            parts.extend((bars > 0).then(|| reading.to_string()));
            let each = |(_, stack): (_, &Stack)| std::iter::repeat_n(stack.bar.persistence(), stack.count);
            if let [first, second] = self.of_dimension(dimension).flat_map(each).take(2).collect::<Vec<_>>()[..]
                && reading.standing_out() == 0
                && (first / second).is_finite()
            {
                parts.push(format!("the longest is {:.1}× the second", first / second));
            }
            let open = cut_short(self.run, dimension);
            parts.extend((open > 0).then(|| format!("{} only cut short", count(open))));
            parts.join("; ")
        };
        self.dimensions().map(verdict).collect()
    }

    /// The place of the stack that tells most: the longest that stands out, loops and voids before pieces, or else the
    /// longest loop. The component that never ends comes last, since every cloud has it.
    pub fn most_telling(&self) -> Option<usize> {
        let rank = |(place, stack): &(usize, &Stack)| {
            let trivial = *place == 0 && stack.count == 1 && stack.bar.death().is_infinite();
            let length = stack.bar.death().min(self.top) - stack.bar.birth();
            (
                stack.stands_out && !trivial,
                !stack.is_far,
                stack.dimension > 0,
                length.max(0.0).to_bits(),
                Reverse(*place),
            )
        };
        self.stacks.iter().enumerate().max_by_key(rank).map(|(place, _)| place)
    }
}

fn reading(run: &Run, dimension: usize) -> Reading {
    run.bulk_diagram().as_ref().unwrap_or(run.diagram()).reading(dimension)
}

/// The finite births and deaths.
pub(super) fn ends(diagram: &Diagram) -> impl Iterator<Item = f64> {
    let bars = (0..diagram.dimensions()).flat_map(|dimension| diagram.bars(dimension));
    bars.flat_map(|bar| [bar.birth(), bar.death()]).filter(|value| value.is_finite())
}

/// How many endless bars of a dimension may end after the step at which the run was stopped.
fn cut_short(run: &Run, dimension: usize) -> usize {
    let endless = run.diagram().bars(dimension).iter().filter(|bar| bar.death().is_infinite()).count();
    if run.is_complete() { 0 } else { endless.saturating_sub(usize::from(dimension == 0)) }
}
