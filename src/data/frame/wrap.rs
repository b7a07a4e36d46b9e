//! Cuts coordinates that wrap at a place where the cloud is empty, so that what lay across the edge is whole.

use super::periods::Periods;
use super::product::dot;
use crate::base::error::Result;
use crate::base::message::message;
use crate::base::options::frame::PERIOD;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::data::cloud::{Cloud, Cut, Cuts, FilledAxis, Period, main_axis};
use crate::data::quantile::at_share;

/// Gaps are found to within a period over this.
const BINS: usize = 4096;
/// A gap is empty if it is this many times as wide as the steps between neighbours, which a crystal's gaps are not;
/// and if points strewn at random would leave it only this often.
const WIDER: f64 = 1.5;
const CHANCE: f64 = 0.01;
const NEIGHBOURS: usize = 6;
/// The steps are measured from a few points to their neighbours among many.
const PROBES: usize = 32;
const AMONG: usize = 32_768;
/// The points among which a sparse background is looked for. Its neighbours are `SPARSE` times as far as those of the
/// densest quarter, and a gap that holds only background has at most `THIN` times the mean density.
const SAMPLE: usize = 1024;
const SPARSE: f64 = 2.0;
const THIN: f64 = 0.25;

/// The cloud with the points on one side of each cut moved by a period. One that has been cut stays as it is.
pub(super) fn cut(mut cloud: Cloud, periods: &Periods, context: &Context) -> Result<Cloud> {
    if cloud.is_cut() || !cloud.has_input_axes() {
        return Ok(cloud);
    }
    let all = periods.of_cloud(&cloud)?;
    if all.is_empty() {
        return Ok(if *periods == Periods::Declared { cloud } else { cloud.cut(Cuts::default(), None) });
    }
    let bytes = size_of_val(cloud.coordinates()) + 8 * cloud.len();
    context.afford("cutting the coordinates that wrap", bytes as f64, "take a sample of the points")?;
    let among = cloud.distinct_sample(AMONG);
    let steps = Neighbourhoods::of(&among, &among.drawn(PROBES, 0), &all);
    let (mut cuts, mut names, mut dense) = (Cuts::default(), Vec::new(), None);
    for (at, period) in all.iter().enumerate() {
        context.check()?;
        let turns: Vec<f64> = (0..cloud.len()).map(|point| period.turns(cloud.point(point))).collect();
        let name = cloud.axes()[main_axis(&period.vector)].clone();
        let start = match Gap::widest(&turns, steps.usual_step(at, |_| true)) {
            Some(gap) => Some(gap.start(&turns)),
            None => dense.get_or_insert_with(|| DensePart::of(&cloud, &all)).start(period, at, &turns),
        };
        match start {
            None => cuts
                .filled
                .push(FilledAxis { name, period: dot(&period.vector, &period.vector).sqrt() / cloud.scale() }),
            Some(None) => {}
            Some(Some(start)) => {
                cuts.moved.push(Cut { period: period.clone(), start, input_start: own_start(&turns) });
                names.push(name);
            }
        }
    }
    if !cuts.filled.is_empty() {
        let names = Vec::from_iter(cuts.filled.iter().map(|axis| axis.name.as_str())).join(", ");
        cloud.add_note(message![
            "the cloud goes all the way round in {names}, so whatever crosses the edge is cut there"
        ]);
    }
    if cuts.moved.is_empty() {
        return Ok(cloud.cut(cuts, None));
    }
    let (names, mut coordinates) = (names.join(", "), cloud.coordinates().to_vec());
    for point in coordinates.chunks_exact_mut(cloud.dimension()) {
        cuts.moved.iter().for_each(|cut| cut.period.wrap(point, cut.start));
    }
    cloud.add_note(message![
        "joined the cloud across the edge in {names}, where its coordinates wrap; ",
        PERIOD.at("none"),
        " overrides this"
    ]);
    Ok(cloud.cut(cuts, Some(coordinates)))
}

/// Where the input's own range of one period starts: at 0, half a period below, or else at its least value.
fn own_start(turns: &[f64]) -> f64 {
    let outside = |start: f64| turns.iter().filter(|&&turn| !(start..=start + 1.0).contains(&turn)).count();
    // A simulation lets a few atoms stray beyond its box.
    let usual = [0.0, -0.5].into_iter().find(|&start| 20 * outside(start) <= turns.len());
    usual.unwrap_or_else(|| turns.iter().copied().fold(f64::INFINITY, f64::min))
}

/// An arc of the circle, in periods.
struct Gap {
    middle: f64,
    width: f64,
}

impl Gap {
    /// The widest gap between the points, if it is empty of more than chance and the `step` between neighbours explain.
    fn widest(turns: &[f64], step: f64) -> Option<Self> {
        let mut is_held = vec![false; BINS];
        turns.iter().for_each(|turn| is_held[((turn - turn.floor()) * BINS as f64) as usize % BINS] = true);
        let held: Vec<usize> = (0..BINS).filter(|&bin| is_held[bin]).collect();
        let after = |at: usize| held.get(at + 1).map_or(held[0] + BINS, |&next| next) - held[at];
        let widest = (0..held.len()).max_by_key(|&at| after(at))?;
        let (width, count) = ((after(widest) - 1) as f64 / BINS as f64, held.len() as f64);
        // Values on a lattice, such as the hours of a day, leave equal gaps.
        let step = step.max(median((0..held.len()).map(|at| after(at) as f64 / BINS as f64)));
        let is_empty = width > 0.5 || (width > WIDER * step && count * libm::pow(1.0 - width, count - 1.0) < CHANCE);
        is_empty.then(|| Self { middle: (held[widest] + 1) as f64 / BINS as f64 + width / 2.0, width })
    }

    /// The start of the period that holds most of the points, or none if it holds them all.
    fn start(&self, turns: &[f64]) -> Option<f64> {
        let start = self.middle + median(turns.iter().map(|turn| (turn - self.middle).floor()));
        turns.iter().any(|turn| !(start..start + 1.0).contains(turn)).then_some(start)
    }

    fn holds(&self, turn: f64) -> bool {
        let offset = turn - self.middle;
        2.0 * (offset - offset.round()).abs() < self.width
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    at_share(values, 0.5)
}

/// For some points: how far their nearest neighbours reach, and how far along each period.
struct Neighbourhoods(Vec<(f64, Vec<f64>)>);

impl Neighbourhoods {
    fn of(cloud: &Cloud, probes: &[usize], periods: &[Period]) -> Self {
        Self(parallel::tasks(probes, |&probe| {
            let mut offset = vec![0.0; cloud.dimension()];
            let measure = |other: usize, offset: &mut [f64]| {
                offset.iter_mut().zip(cloud.point(other)).zip(cloud.point(probe)).for_each(|((d, x), y)| *d = x - y);
                periods.iter().for_each(|period| period.wrap(offset, -0.5));
                dot(offset, offset)
            };
            let mut others = Vec::from_iter((0..cloud.len()).map(|other| (measure(other, &mut offset), other)));
            let last = NEIGHBOURS.min(others.len() - 1);
            let reach = others.select_nth_unstable_by(last, |a, b| a.0.total_cmp(&b.0)).1.0;
            let mut steps = vec![0.0; periods.len()];
            // Those of a lattice tie, and all count.
            for &(_, other) in others.iter().filter(|other| other.0 <= 1.01 * reach) {
                measure(other, &mut offset);
                steps.iter_mut().zip(periods).for_each(|(step, period)| *step = period.turns(&offset).abs().max(*step));
            }
            (reach.sqrt(), steps)
        }))
    }

    fn usual_step(&self, period: usize, is_used: impl Fn(f64) -> bool) -> f64 {
        median(self.0.iter().filter(|(reach, _)| is_used(*reach)).map(|(_, steps)| steps[period]))
    }
}

/// A sample of a cloud without its sparse background, such as the vapour round a droplet.
struct DensePart {
    sample: Cloud,
    neighbourhoods: Neighbourhoods,
    greatest_reach: f64,
}

impl DensePart {
    fn of(cloud: &Cloud, periods: &[Period]) -> Self {
        let sample = cloud.distinct_sample(SAMPLE);
        let neighbourhoods = Neighbourhoods::of(&sample, &Vec::from_iter(0..sample.len()), periods);
        let greatest_reach = SPARSE * at_share(neighbourhoods.0.iter().map(|&(reach, _)| reach), 0.25);
        Self { sample, neighbourhoods, greatest_reach }
    }

    /// As [`Gap::start`], or none if the dense part fills the period too.
    fn start(&self, period: &Period, at: usize, all: &[f64]) -> Option<Option<f64>> {
        let is_dense = |reach: f64| reach <= self.greatest_reach;
        let dense = (0..self.sample.len()).filter(|&point| is_dense(self.neighbourhoods.0[point].0));
        let turns: Vec<f64> = dense.map(|point| period.turns(self.sample.point(point))).collect();
        let gap = Gap::widest(&turns, self.neighbourhoods.usual_step(at, is_dense))?;
        let within = all.iter().filter(|&&turn| gap.holds(turn)).count();
        (within as f64 <= THIN * gap.width * all.len() as f64).then(|| gap.start(&turns))
    }
}

#[cfg(test)]
mod tests;
