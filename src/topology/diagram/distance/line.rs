//! The Wasserstein distance when all bars are born together, as they usually are in dimension 0.
//!
//! The bars then lie on a line, where some best matching keeps their order, so it is found like an edit distance.
//! This is also the case on which the simplex method is slowest.

use std::iter::repeat_n;

use super::Report;
use super::norm::power;
use super::sites::{Site, Sites};
use crate::base::error::Result;
use crate::base::sorting::SharedSort;

/// The table has a cell for each pair of bars. Where repeats make it this many times larger than the pairs of
/// distinct bars, the simplex method is faster.
const MAX_REPETITION: f64 = 100.0;

pub(super) fn suits(a: &Sites, b: &Sites) -> bool {
    let repetition = |sites: &[Site]| sites.iter().map(|site| site.count).sum::<u64>() as f64 / sites.len() as f64;
    let ([first, ..], [_, ..]) = (a.all(), b.all()) else { return false };
    a.all().iter().chain(b.all()).all(|site| site.point[0] == first.point[0])
        && repetition(a.all()) * repetition(b.all()) <= MAX_REPETITION
}

/// The bottleneck distance must be positive.
pub(super) fn distance(a: &Sites, b: &Sites, order: f64, bottleneck: f64, report: Report) -> Result<f64> {
    // In this unit the optimum is at least 1, so a cost that underflows or overflows does not matter.
    let unit = if order == 1.0 { 1.0 } else { bottleneck };
    let cost = |distance: f64| power(distance / unit, order);
    let [a, b] = [a, b].map(|sites| {
        let copies = |site: &Site| repeat_n((site.point[1], cost(site.height)), site.count as usize);
        let mut bars: Vec<(f64, f64)> = sites.all().iter().flat_map(copies).collect();
        bars.shared_sort_by(|x, y| x.0.total_cmp(&y.0));
        bars
    });

    // `best[j]` is the least cost of the bars of `a` so far against the first j of `b`.
    let mut best = vec![0.0; b.len() + 1];
    for (j, (_, unmatched)) in b.iter().enumerate() {
        best[j + 1] = best[j] + unmatched;
    }
    let least = |x: f64, y: f64| if x < y { x } else { y };
    for (done, &(death, unmatched)) in a.iter().enumerate() {
        if done % 64 == 0 {
            report(done as f64 / a.len() as f64)?;
        }
        let mut without_both = best[0];
        best[0] += unmatched;
        let mut previous = best[0];
        for (cell, (other_death, other_unmatched)) in best[1..].iter_mut().zip(&b) {
            let matched = without_both + cost((death - other_death).abs());
            previous = least(least(matched, *cell + unmatched), previous + other_unmatched);
            without_both = std::mem::replace(cell, previous);
        }
    }
    Ok(unit * power(best[b.len()], 1.0 / order))
}
