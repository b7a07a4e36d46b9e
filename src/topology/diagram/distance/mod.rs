//! Exact distances between diagrams.

mod bottleneck;
mod line;
mod norm;
mod simplex;
mod sites;
mod wasserstein;

use rayon::prelude::*;

use super::Bar;
use super::memory::afford;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::distance::{METRIC, ORDER};
use crate::base::options::frame::SCALE;
use crate::base::options::{FromOptions, Options};
use norm::norm;
use sites::Sites;

const WORK: &str = "the distance between these diagrams";
/// The most bytes for each bar while it is sorted into a tree, and for each distinct one in a flow and in the simplex
/// method.
const BAR_BYTES: usize = 112;
const FLOW_BYTES: usize = 250;
const SIMPLEX_BYTES: usize = 1500;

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
        distance(&prepared[0], &prepared[1], order)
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
        let order = self.order()?;
        let bars: usize = diagrams.iter().map(|bars| bars.len()).sum();
        afford(WORK, BAR_BYTES * bars + 2 * size_of::<f64>() * diagrams.len().pow(2))?;
        let prepared: Vec<Prepared> = diagrams.par_iter().map(|bars| Prepared::new(bars)).collect();
        afford_matchings(&prepared, order)?;
        let row = |(i, a)| prepared[..i].par_iter().map(|b| distance(a, b, order)).collect();
        let lower: Vec<Vec<f64>> = prepared.par_iter().enumerate().map(row).collect::<Result<_>>()?;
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

fn distance(a: &Prepared, b: &Prepared, order: f64) -> Result<f64> {
    if a.endless_births.len() != b.endless_births.len() {
        return Ok(f64::INFINITY);
    }
    // On a line, matching in order is best for every convex cost.
    let mut costs: Vec<(f64, u64)> =
        a.endless_births.iter().zip(&b.endless_births).map(|(a, b)| ((a - b).abs(), 1)).collect();
    // Tied matchings can round differently, so the pair is always solved the same way round.
    let (a, b) = if a.finite.precedes(&b.finite) { (&a.finite, &b.finite) } else { (&b.finite, &a.finite) };
    let bottleneck = bottleneck::distance(a, b);
    if order.is_infinite() || bottleneck == 0.0 {
        costs.push((bottleneck, 1));
    } else if let Some(distance) = line::distance(a, b, order, bottleneck) {
        costs.push((distance, 1));
    } else {
        costs.extend(wasserstein::matching(a, b, order, bottleneck));
    }
    let distance = norm(&costs, order);
    if distance.is_infinite() {
        return Err(Error::limit(message!["the distance overflows; compute the diagrams with a smaller ", SCALE]));
    }
    Ok(distance)
}
