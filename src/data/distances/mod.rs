//! Distances by brute force, for many dimensions, where no tree prunes. Every back end gives the same bits.

mod exact;
#[cfg_attr(not(feature = "gpu"), path = "no_gpu.rs")]
mod gpu;
mod traversal;

use std::time::Instant;

pub(crate) use exact::Near;
use exact::Search;
#[cfg(all(test, feature = "gpu"))]
pub(crate) use gpu::{layouts, screen_program, shortlist_program};
pub(crate) use traversal::{Candidates, Traversal, traverse};

use crate::base::error::Result;
use crate::base::message::Notes;
use crate::base::options::Backend;
use crate::base::resources::gpu::{Contest, on_adapters};
use crate::base::resources::{Context, Pace};

/// The products that each thread makes between two looks at the adapter: about a twentieth of a second.
const PRODUCTS: usize = 1 << 27;

/// For each query in turn, the `count` nearest rows of `among`, or all if there are fewer: nearest first, and ties by
/// index. Distances are Euclidean, and rows are consecutive.
pub(crate) fn nearest(
    queries: &[f64],
    among: &[f64],
    dimension: usize,
    count: usize,
    context: &Context,
) -> Result<Vec<Near>> {
    let search = Search { among, dimension, count: count.min(among.len() / dimension), context };
    if search.count == 0 || queries.is_empty() {
        return Ok(Vec::new());
    }
    // No result depends on the back end, and the callers have no notes for a fault that another one made good.
    let (mut found, mut by_adapter, notes) = (Vec::new(), None, &mut Notes::default());
    if context.resources.backend == Backend::Gpu {
        on_adapters(context, notes, &mut |session| {
            gpu::nearest(session, &search, queries).map(|near| by_adapter = near)
        })?;
    }
    let (contest, start, mut left) = (Contest::new(context), Instant::now(), queries);
    while by_adapter.is_none() && !left.is_empty() {
        let pace = Pace::steady(start.elapsed().as_secs_f64(), (queries.len() - left.len()) as f64, left.len() as f64);
        let has_won = contest.challenge(&pace, &|| vec![gpu::shortlist_program()], &mut |session| {
            by_adapter = gpu::nearest(session, &search, left)?;
            Ok(by_adapter.is_some())
        })?;
        if !has_won {
            let rows = PRODUCTS.div_ceil(among.len()) * rayon::current_num_threads();
            let (now, later) = left.split_at(left.len().min(rows * dimension));
            found.append(&mut context.time_portable(|| search.nearest(now))?);
            left = later;
        }
    }
    contest.end(by_adapter.is_some(), notes);
    found.extend(by_adapter.into_iter().flatten());
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;
    use crate::data::neighbours::squared;

    #[test]
    fn the_nearest_rows_are_the_first_of_a_full_sort() {
        let mut random = Random::new(1);
        for (dimension, rows, count) in [(1, 3, 5), (4, 70, 1), (7, 301, 9), (50, 1203, 19)] {
            // Thirds make ties, and sums that depend on their order.
            let among: Vec<f64> = (0..rows * dimension).map(|_| random.below(7) as f64 / 3.0).collect();
            let queries = &among[..dimension * rows.min(40)];
            let found = nearest(queries, &among, dimension, count, &Context::default()).unwrap();
            let sorted = queries.chunks(dimension).flat_map(|query| {
                let mut all: Vec<(f64, u32)> =
                    among.chunks(dimension).map(|row| squared(query, row)).zip(0..).collect();
                all.sort_by(|a, b| a.partial_cmp(b).unwrap());
                all.into_iter().take(count).map(|(squared, index)| Near { squared, index })
            });
            assert_eq!(found, sorted.collect::<Vec<_>>());
        }
    }
}
