//! The rows and the entries of a table of Betti numbers.

use crate::analysis::filtration::{Method, Persistence, Run};
use crate::topology::diagram::Bar;

/// The mass of each run of a sweep of boxes. An α stands for (1 − α)/α over the total weight.
pub(super) fn masses(sweep: &Persistence) -> Vec<f64> {
    let total = sweep.cloud().total_weight() as f64 * sweep.cloud().weight_unit().value();
    let mass = |run: &Run| match &run.method {
        Method::Mass(mass) => mass.value(),
        Method::Alpha(alpha) => ((1.0 - alpha.value()) / alpha.value() / total).min(f64::MAX),
        _ => unreachable!("the sweep is of boxes"),
    };
    sweep.runs().iter().map(mass).collect()
}

/// How many bars are alive at each of some rising values.
pub(super) fn betti_numbers(bars: &[Bar], values: &[f64]) -> Vec<usize> {
    let mut changes = vec![0; values.len() + 1];
    for bar in bars {
        changes[values.partition_point(|&value| value < bar.birth())] += 1;
        changes[values.partition_point(|&value| value < bar.death())] -= 1;
    }
    let living = changes[..values.len()].iter().scan(0isize, |living, change| {
        *living += change;
        Some(*living as usize)
    });
    living.collect()
}
