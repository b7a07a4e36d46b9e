//! The first step at which two chains of boxes meet.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::base::parallel;
use crate::base::vector::{lanes, widest};
use crate::boxes::geometry::Edge;
use crate::boxes::geometry::{NEVER, RADIUS, meet};
use crate::boxes::kernels::PackedHistories;

/// Pairs to a task: enough to hide the cost of handing it to a thread.
const PAIRS: usize = 1 << 14;

/// In 2D and 3D, up to this many steps, comparing two chains at every step is faster than bisecting them.
const FEW_STEPS: usize = 256;
const LANES: usize = 16;

pub(super) fn run(chains: &PackedHistories, rows: Range<usize>) -> Vec<Edge> {
    let steps = chains.last_change as usize + 1;
    if steps <= FEW_STEPS && matches!(chains.faces, 4 | 6) {
        let by_steps = if chains.faces == 4 { by_steps::<4> } else { by_steps::<6> };
        let tile = |first: usize| by_steps(chains, first..rows.end.min(first + PackedHistories::BLOCK), steps);
        let tiles = parallel::tasks(rows.clone().step_by(PackedHistories::BLOCK), tile);
        return tiles.into_iter().flatten().collect::<Vec<_>>().concat();
    }
    let row = |u: usize| {
        widest(
            #[inline(always)]
            || match chains.faces {
                4 => row(chains, u, 4),
                6 => row(chains, u, 6),
                faces => row(chains, u, faces),
            },
        )
    };
    let together = PAIRS / rows.end.max(1) + 1;
    let batch = |first: usize| (first..rows.end.min(first + together)).map(row).collect::<Vec<_>>();
    parallel::tasks(rows.clone().step_by(together), batch).into_iter().flatten().collect::<Vec<_>>().concat()
}

/// Each face of a box at `LANES` steps in a row.
type Span<const F: usize> = [[i32; LANES]; F];

/// The edges of each row. Boxes only grow, so two first meet after as many steps as they are apart.
fn by_steps<const F: usize>(chains: &PackedHistories, rows: Range<usize>, steps: usize) -> Vec<Vec<Edge>> {
    let (hull, spans) = (chains.hull(rows.clone()), steps.div_ceil(LANES));
    let (mut column, mut all) = (vec![[[0; LANES]; F]; spans], vec![[[0; LANES]; F]; spans * rows.len()]);
    let mut edges = vec![Vec::new(); rows.len()];
    widest(
        #[inline(always)]
        || {
            for (u, row) in rows.clone().zip(all.chunks_exact_mut(spans)) {
                spell_out(chains, u, row);
            }
            for v in chains.near(&hull, rows.end).flatten() {
                if !chains.last(v).is_some_and(|last| meet(last, &hull)) {
                    continue;
                }
                spell_out(chains, v, &mut column);
                for u in rows.start.max(v + 1)..rows.end {
                    let mut step = 0;
                    for (a, b) in all[(u - rows.start) * spans..].iter().zip(&column) {
                        let mut signs = [0; LANES];
                        for f in 0..F {
                            signs = lanes(|i| signs[i] | (a[f][i] + b[(f + F / 2) % F][i]));
                        }
                        step += signs.iter().map(|&signs| signs as u32 >> 31).sum::<u32>();
                        // Leaving early also keeps the compiler from vectorising across spans, which is far slower.
                        if signs[LANES - 1] >= 0 {
                            edges[u - rows.start].push(Edge { u: u as u32, v: v as u32, step });
                            break;
                        }
                    }
                }
            }
        },
    );
    edges
}

/// Writes a chain's box at every step. Until it is born, a box meets nothing.
#[inline(always)]
fn spell_out<const F: usize>(chains: &PackedHistories, pivot: usize, spans: &mut [Span<F>]) {
    let (mut links, mut latest) = (chains.history(pivot).peekable(), [-2 * RADIUS; F]);
    for (first, span) in (0..).step_by(LANES).zip(spans) {
        *span = lanes(|f| [latest[f]; LANES]);
        while let Some((step, faces)) = links.next_if(|&(step, _)| step < first + LANES as u32) {
            latest.copy_from_slice(faces);
            let since: [i32; LANES] = lanes(|i| -i32::from(i as u32 >= step - first));
            for f in 0..F {
                span[f] = lanes(|i| latest[f] & since[i] | span[f][i] & !since[i]);
            }
        }
    }
}

#[inline(always)]
fn row(chains: &PackedHistories, u: usize, faces: usize) -> Vec<Edge> {
    let mut edges = Vec::new();
    let Some(last) = chains.last(u) else { return edges };
    for block in chains.near(last, u) {
        for v in block {
            if chains.last(v).is_some_and(|other| meet(&last[..faces], &other[..faces])) {
                edges.push(Edge { u: u as u32, v: v as u32, step: first_meeting(chains.get(u), chains.get(v), faces) });
            }
        }
    }
    edges
}

/// Bisects both chains at once. If two links meet, the later one and all after it can do no better. If they do not,
/// the one that is replaced first, and all before it, cannot take part.
#[inline(always)]
fn first_meeting(a: &[i32], b: &[i32], faces: usize) -> u32 {
    let width = faces + 1;
    let (mut a_low, mut a_high, mut b_low, mut b_high) = (0, a.len() / width, 0, b.len() / width);
    let mut first = NEVER as i32;
    while a_low < a_high && b_low < b_high {
        let (i, k) = ((a_low + a_high) / 2, (b_low + b_high) / 2);
        let (x, y) = (&a[i * width..][..width], &b[k * width..][..width]);
        let replaced = |chain: &[i32], link: usize| chain.get((link + 1) * width).copied().unwrap_or(i32::MAX);
        let (x_ends, y_ends, met) = (replaced(a, i), replaced(b, k), meet(&x[1..], &y[1..]));
        first = select_unpredictable(met, first.min(x[0].max(y[0])), first);
        a_high = select_unpredictable(met & (x[0] >= y[0]), i, a_high);
        b_high = select_unpredictable(met & (y[0] >= x[0]), k, b_high);
        a_low = select_unpredictable(!met & (x_ends <= y_ends), i + 1, a_low);
        b_low = select_unpredictable(!met & (y_ends <= x_ends), k + 1, b_low);
    }
    first as u32
}
