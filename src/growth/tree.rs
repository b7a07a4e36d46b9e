//! Groups neighbouring pixels into blocks, and blocks into larger ones.

use std::ops::Range;

use rayon::prelude::*;

use super::pivot_states::PivotStates;
use crate::cover::{Pivots, Sites};
use crate::geometry;

/// Each level has at most this share of the blocks of the one below.
const FAN_OUT: usize = 6;
/// A level this small is solved whole: one more above it would cost a round trip and save little.
const TOP: usize = 96;

pub(super) struct BlockLevel {
    /// The hull of each block, as a pivot.
    pub states: PivotStates,
    /// Each block's members in the level below.
    pub members: Vec<Range<u32>>,
}

/// The pixels in Z order, and the levels above them from the bottom up.
pub(super) fn build(sites: &Sites, pivots: &Pivots) -> (PivotStates, Vec<BlockLevel>) {
    let (n, faces) = (sites.dimension(), sites.faces());
    let bits = (sites.diameter() as u32 | 1).ilog2() as usize + 1;
    let spread_bytes: [u128; 256] =
        std::array::from_fn(|byte| (0..8).map(|b| (byte as u128 >> b & 1) << (b * n)).sum());
    let code = |pivot: usize| {
        let offsets = pivots.get(pivot)[..n].iter().zip(&sites.hull).map(|(y, hull)| (hull - y) as u32);
        let spread = |x: u32| {
            (0..bits.div_ceil(8)).map(move |byte| spread_bytes[(x >> (8 * byte)) as usize & 255] << (8 * byte * n))
        };
        offsets.enumerate().fold(0, |code, (axis, x)| code | spread(x).sum::<u128>() << axis)
    };
    let mut order: Vec<(u128, usize)> =
        (0..pivots.len()).into_par_iter().with_min_len(1024).map(|s| (code(s), s)).collect();
    order.par_sort_unstable();
    let leaves = PivotStates::new(order.iter().flat_map(|&(_, pivot)| pivots.get(pivot)).copied().collect(), faces);

    let mut codes: Vec<u128> = order.into_iter().map(|(code, _)| code).collect();
    let mut levels: Vec<BlockLevel> = Vec::new();
    while codes.len() > TOP {
        while codes.chunk_by(|a, b| a == b).count() * FAN_OUT > codes.len() {
            codes.iter_mut().for_each(|code| *code >>= n);
        }
        let below = levels.last().map_or(&leaves, |level| &level.states);
        let (mut hulls, mut members, mut first) = (Vec::new(), Vec::new(), 0);
        for block in codes.chunk_by(|a, b| a == b) {
            let range = first..first + block.len() as u32;
            hulls.extend(geometry::hull(faces, range.clone().map(|member| below.get(member))));
            first = range.end;
            members.push(range);
        }
        codes.dedup();
        levels.push(BlockLevel { states: PivotStates::new(hulls, faces), members });
    }
    (leaves, levels)
}
