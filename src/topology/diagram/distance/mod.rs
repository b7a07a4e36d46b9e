//! Exact distances between diagrams.

mod auction;
mod bottleneck;
mod line;
mod norm;
mod prices;
mod simplex;
mod sites;
mod wasserstein;

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Bar;
use super::memory::afford;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::distance::{METRIC, ORDER};
use crate::base::options::frame::SCALE;
use crate::base::options::{FromOptions, Options, Stage};
use crate::base::parallel;
use crate::base::resources::{Context, Resources};
use norm::norm;
use sites::Sites;

const WORK: &str = "the distance between these diagrams";
/// The most bytes for each bar while it is sorted into a tree, and for each distinct one in a flow and in the simplex
/// method.
const BAR_BYTES: usize = 112;
const FLOW_BYTES: usize = 250;
const SIMPLEX_BYTES: usize = 1500;
/// Progress counts each pair of diagrams as this many parts.
const PARTS: f64 = 1000.0;

/// Takes the share of one distance that is done, and fails if the work is cancelled.
type Report<'a> = &'a dyn Fn(f64) -> Result<()>;

/// A distance between the bars of two diagrams.
///
/// Bars are matched with each other at their distance in the maximum norm, or left unmatched at half their length.
/// Endless bars match only each other, by birth; unequal counts of them give an infinite distance.
///
/// ```
/// use boxfilt_gpu::{Bar, Metric};
///
/// let a = [Bar::new(0.0, 10.0)?, Bar::new(4.0, 6.0)?];
/// let b = [Bar::new(1.0, 13.0)?];
/// assert_eq!(Metric::Bottleneck.distance(&a, &b)?, 3.0);
/// assert_eq!(Metric::Wasserstein(1.0).distance(&a, &b)?, 4.0);
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Metric {
    /// The greatest cost in the best matching.
    Bottleneck,
    /// The p-norm of the costs in the best matching, for an order p of at least 1. Infinity gives the bottleneck.
    Wasserstein(f64),
}

impl FromOptions for Metric {
    fn from_options(options: &Options) -> Result<Self> {
        if options.value::<String>(METRIC) == "wasserstein" {
            let metric = Self::Wasserstein(options.value(ORDER));
            return metric.order().map(|_| metric);
        }
        options.refuse_unused(&[ORDER], message!["without ", METRIC.at("wasserstein")]).map(|()| Self::Bottleneck)
    }
}

impl Metric {
    /// The distance between two sets of bars. Swapping or reordering them changes no bit of it.
    ///
    /// Fails if the order is below 1, if the memory that is free is too little, or if the distance is finite but too
    /// large for an `f64`.
    pub fn distance(self, a: &[Bar], b: &[Bar]) -> Result<f64> {
        let order = self.order()?;
        afford(WORK, BAR_BYTES * (a.len() + b.len()))?;
        let prepared = [a, b].map(Prepared::new);
        afford_matchings(&prepared, order)?;
        distance(&prepared[0], &prepared[1], order, &|_| Ok(()))
    }

    /// The distances between all pairs, computed in parallel.
    ///
    /// ```
    /// use boxfilt_gpu::{Bar, Metric};
    ///
    /// let matrix = Metric::Bottleneck.matrix(&[&[Bar::new(0.0, 4.0)?], &[]])?;
    /// assert_eq!(matrix, [[0.0, 2.0], [2.0, 0.0]]);
    /// # Ok::<(), boxfilt_gpu::Error>(())
    /// ```
    pub fn matrix(self, diagrams: &[&[Bar]]) -> Result<Vec<Vec<f64>>> {
        self.matrix_with(diagrams, &Resources::new())
    }

    /// The same, with the threads, the progress callback and the cancellation of some resources.
    pub fn matrix_with(self, diagrams: &[&[Bar]], resources: &Resources) -> Result<Vec<Vec<f64>>> {
        resources.run(|context| self.all_pairs(diagrams, context))
    }

    fn all_pairs(self, diagrams: &[&[Bar]], context: &Context) -> Result<Vec<Vec<f64>>> {
        let order = self.order()?;
        let bars: usize = diagrams.iter().map(|bars| bars.len()).sum();
        afford(WORK, BAR_BYTES * bars + 2 * size_of::<f64>() * diagrams.len().pow(2))?;
        let prepared = parallel::map(diagrams.len(), |diagram| Prepared::new(diagrams[diagram]));
        afford_matchings(&prepared, order)?;
        let (done, parts) = (AtomicU64::new(0), PARTS * (diagrams.len() * diagrams.len().saturating_sub(1) / 2) as f64);
        let pair = |a: &Prepared, b: &Prepared| {
            let counted = Cell::new(0);
            let count = |share: f64| {
                let more = ((share * PARTS) as u64).saturating_sub(counted.get());
                counted.set(counted.get() + more);
                context.progress(Stage::Distance, (done.fetch_add(more, Relaxed) + more) as f64 / parts)
            };
            // Small diagrams are done too soon for their parts to be worth a report.
            let is_small = a.finite.all().len() + b.finite.all().len() < 500;
            let distance = distance(a, b, order, if is_small { &|_| Ok(()) } else { &count })?;
            count(1.0).map(|()| distance)
        };
        let row = |i: usize| parallel::try_map(i, |j| pair(&prepared[i], &prepared[j]));
        let lower = parallel::try_tasks(0..diagrams.len(), row)?;
        let entry = |i: usize, j: usize| if i == j { 0.0 } else { lower[i.max(j)][i.min(j)] };
        Ok((0..lower.len()).map(|i| (0..lower.len()).map(|j| entry(i, j)).collect()).collect())
    }

    fn order(self) -> Result<f64> {
        match self {
            Self::Bottleneck => Ok(f64::INFINITY),
            Self::Wasserstein(order) if order >= 1.0 => Ok(order),
            Self::Wasserstein(order) => Err(Error::usage(message![ORDER, " is {order}; give a number of at least 1"])),
        }
    }
}

struct Prepared {
    finite: Sites,
    endless_births: Vec<f64>,
}

impl Prepared {
    fn new(bars: &[Bar]) -> Self {
        let (finite, endless): (Vec<Bar>, Vec<Bar>) = bars.iter().partition(|bar| bar.death.is_finite());
        let mut endless_births: Vec<f64> = endless.iter().map(|bar| bar.birth).collect();
        endless_births.sort_by(f64::total_cmp);
        Self { finite: Sites::new(finite), endless_births }
    }
}

/// Each thread may be at work on the two largest diagrams.
fn afford_matchings(diagrams: &[Prepared], order: f64) -> Result<()> {
    let mut sizes: Vec<usize> = diagrams.iter().map(|diagram| diagram.finite.all().len()).collect();
    sizes.sort_unstable();
    let pairs = sizes.len() * sizes.len().saturating_sub(1) / 2;
    let at_once = if pairs > 1 { pairs.min(rayon::current_num_threads()) } else { pairs };
    let each = if order.is_infinite() { FLOW_BYTES } else { SIMPLEX_BYTES };
    afford(WORK, at_once * each * sizes.iter().rev().take(2).sum::<usize>())
}

fn distance(a: &Prepared, b: &Prepared, order: f64, report: Report) -> Result<f64> {
    if a.endless_births.len() != b.endless_births.len() {
        return Ok(f64::INFINITY);
    }
    // On a line, matching in order is best for every convex cost.
    let mut costs: Vec<(f64, u64)> =
        a.endless_births.iter().zip(&b.endless_births).map(|(a, b)| ((a - b).abs(), 1)).collect();
    // Tied matchings can round differently, so the pair is always solved the same way round.
    let (a, b) = if a.finite.precedes(&b.finite) { (&a.finite, &b.finite) } else { (&b.finite, &a.finite) };
    costs.extend(finite_costs(a, b, order, report)?);
    let distance = norm(&costs, order);
    if distance.is_infinite() {
        return Err(Error::limit(message!["the distance overflows; compute the diagrams with a smaller ", SCALE]));
    }
    Ok(distance)
}

/// Costs with multiplicities, whose norm is the distance between the finite bars.
fn finite_costs(a: &Sites, b: &Sites, order: f64, report: Report) -> Result<Vec<(f64, u64)>> {
    if order.is_infinite() {
        return Ok(vec![(bottleneck::distance(a, b, report)?, 1)]);
    }
    let on_line = line::suits(a, b);
    if !on_line && let Some(matching) = auction::matching(a, b, order, report)? {
        return Ok(matching);
    }
    let (bottleneck, rest) = (bottleneck::distance(a, b, &|share| report(0.2 * share))?, |s| report(0.2 + 0.8 * s));
    match (bottleneck, on_line) {
        (0.0, _) => Ok(Vec::new()),
        (_, true) => Ok(vec![(line::distance(a, b, order, bottleneck, &rest)?, 1)]),
        (_, false) => wasserstein::matching(a, b, order, bottleneck, &rest),
    }
}
