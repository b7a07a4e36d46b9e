//! The Wasserstein matching, as a transport problem between distinct bars and the diagonal.
//!
//! The simplex method works on a short list of arcs, and a k-d tree finds the arcs that the list lacks, so memory is
//! linear. Costs are measured against the bottleneck distance. The optimum then lies between 1 and the number of bars
//! at any order, and fits a fixed point finer than an `f64` can show.

use super::Report;
use super::norm::power;
use super::simplex::{Arc, Basis};
use super::sites::{Search, Sites};
use crate::base::error::Result;
use crate::base::parallel;

const ONE: f64 = (1u64 << 60) as f64;
/// How many arcs each row may add in a round.
const OFFERS: usize = 6;
/// How many arcs to keep for each node.
const KEPT: usize = 4;
/// Rows to a task.
const BATCH: usize = 128;

struct Costs {
    order: f64,
    bottleneck: f64,
    /// More than the whole optimum, so an arc at the cap is never used.
    cap: f64,
}

impl Costs {
    fn of(&self, distance: f64) -> i128 {
        let cost = power(distance / self.bottleneck, self.order).min(self.cap) * ONE;
        // The narrow conversion is one instruction; the wide one is a library call.
        if cost < i64::MAX as f64 { i128::from(cost as i64) } else { cost as i128 }
    }
}

/// Finds the columns with the least cost plus potential, below a limit.
struct Cheapest<'a> {
    costs: &'a Costs,
    potentials: &'a [i128],
    least_potentials: &'a [i128],
    /// Values and columns, in order. Unfilled places hold the limit.
    best: [(i128, Option<usize>); OFFERS],
}

impl Search for Cheapest<'_> {
    fn enter(&mut self, subtree: usize, distance: f64) -> bool {
        self.costs.of(distance) + self.least_potentials[subtree] < self.best[OFFERS - 1].0
    }

    fn visit(&mut self, site: usize, distance: f64) {
        let value = self.costs.of(distance) + self.potentials[site];
        if value < self.best[OFFERS - 1].0 {
            let place = self.best.partition_point(|best| best.0 <= value);
            self.best[place..].rotate_right(1);
            self.best[place] = (value, Some(site));
        }
    }
}

/// The distances in an optimal matching, with their multiplicities. The bottleneck distance must be positive.
pub(super) fn matching(
    rows: &Sites,
    columns: &Sites,
    order: f64,
    bottleneck: f64,
    report: Report,
) -> Result<Vec<(f64, u64)>> {
    // The nodes are the rows, the columns and then the diagonal, through which everything flows at first.
    let sites = [rows.all(), columns.all()].concat();
    let (first_column, diagonal) = (rows.all().len(), sites.len());
    let costs = Costs { order, bottleneck, cap: sites.iter().map(|site| site.count).sum::<u64>() as f64 + 1.0 };
    let spoke = |node: usize| {
        let (from, to) = if node < first_column { (node, diagonal) } else { (diagonal, node) };
        Arc { from, to, cost: costs.of(sites[node].height) }
    };
    let mut arcs: Vec<Arc> = (0..diagonal).map(spoke).collect();
    let mut basis = Basis::star(&arcs, sites.iter().map(|site| site.count));

    let offers = |limits: &[i128], potentials: &[i128]| -> Vec<Arc> {
        let least_potentials = &columns.minima(potentials);
        let (costs, sites) = (&costs, &sites);
        let of_row = |from: usize| {
            let mut search = Cheapest { costs, potentials, least_potentials, best: [(limits[from], None); OFFERS] };
            columns.search(&sites[from], &mut search);
            search.best.into_iter().filter_map(move |(value, column)| {
                column.map(|column| Arc { from, to: first_column + column, cost: value - potentials[column] })
            })
        };
        let batch = |first: usize| Vec::from_iter((first..first_column.min(first + BATCH)).flat_map(of_row));
        parallel::tasks((0..first_column).step_by(BATCH), batch).concat()
    };

    // The first offers are simply the nearest columns.
    let mut new = offers(&vec![i128::MAX; first_column], &vec![0; columns.all().len()]);
    let mut left = 1.0;
    while !new.is_empty() {
        if arcs.len() > 2 * KEPT * diagonal {
            arcs[diagonal..].sort_by_cached_key(|arc| basis.reduced_cost(arc));
            arcs.truncate(KEPT * diagonal);
        }
        arcs.append(&mut new);
        // There is no telling how many rounds are still to come.
        left *= 0.85;
        basis.optimize(&arcs, &|| report(1.0 - left))?;
        new = offers(&basis.potentials()[..first_column], &basis.potentials()[first_column..diagonal]);
    }

    let length = |a: usize, b: usize| if b == diagonal { sites[a].height } else { sites[a].distance(&sites[b]) };
    Ok(basis.flows().map(|(a, b, flow)| (length(a, b), flow)).collect())
}
