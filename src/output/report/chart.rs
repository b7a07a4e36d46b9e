//! A diagram as it is drawn: equal bars together, the longest first, and what the reading says of them.

use super::words::{count, counted, homology, rounded};
use crate::analysis::filtration::{Feature, Run};
use crate::base::options::Filtration;
use crate::topology::diagram::{Bar, Diagram};

/// Equal bars of one dimension.
pub(super) struct Stack {
    pub dimension: usize,
    pub bar: Bar,
    pub count: usize,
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
        let of_dimension = |dimension| {
            let mut runs: Vec<&[Bar]> = diagram.bars(dimension).chunk_by(|a, b| a == b).collect();
            runs.sort_by(|a, b| b[0].persistence().total_cmp(&a[0].persistence()));
            let (standing_out, open) = (diagram.reading(dimension).standing_out(), cut_short(run, dimension) > 0);
            runs.into_iter().take(most).scan(0, move |longer, same| {
                let (bar, count, stands_out) = (same[0], same.len(), *longer < standing_out);
                *longer += count;
                Some(Stack { dimension, bar, count, stands_out, cut_short: open && bar.death().is_infinite() })
            })
        };
        Self { run, stacks: (0..diagram.dimensions()).flat_map(of_dimension).collect(), low, top }
    }

    fn diagram(&self) -> &Diagram {
        self.run.diagram()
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
            let (bars, reading) = (self.diagram().bars(dimension).len(), self.diagram().reading(dimension));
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
            (stack.stands_out && !trivial, stack.dimension > 0, length.max(0.0).to_bits(), std::cmp::Reverse(*place))
        };
        self.stacks.iter().enumerate().max_by_key(rank).map(|(place, _)| place)
    }
}

/// How many endless bars of a dimension may end after the step at which the run was stopped.
fn cut_short(run: &Run, dimension: usize) -> usize {
    let endless = run.diagram().bars(dimension).iter().filter(|bar| bar.death().is_infinite()).count();
    if run.is_complete() { 0 } else { endless.saturating_sub(usize::from(dimension == 0)) }
}
