//! The first step at which two chains of boxes meet.

use std::hint::select_unpredictable;
use std::ops::Range;

use rayon::prelude::*;

use crate::geometry::{NEVER, meet};
use crate::kernels::{Chains, Edge};
use crate::vector::widest;

/// Pairs to a task: enough to hide the cost of handing it to a thread.
const PAIRS: usize = 1 << 14;

pub(super) fn run(chains: &Chains, rows: Range<usize>) -> Vec<Edge> {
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
    rows.into_par_iter().with_min_len(together).map(row).collect::<Vec<_>>().concat()
}

#[inline(always)]
fn row(chains: &Chains, u: usize, faces: usize) -> Vec<Edge> {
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
