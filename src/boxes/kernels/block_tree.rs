//! Groups neighbouring pixels into blocks, and blocks into larger ones.
//!
//! A box grows with its pivot and with its window. So the box of a block of pixels contains the boxes of all its
//! members, and while the union covers it, none of them needs solving.

use std::ops::Range;

use rayon::prelude::*;

use crate::boxes::cover::Sites;
use crate::boxes::geometry;

/// Each height has at most this share of the nodes of the one below.
const FAN_OUT: usize = 6;
/// This few nodes are solved whole: one more height above them would save little.
const TOP: usize = 96;

pub(crate) struct BlockTree {
    /// The pivots in Z order, and then the hulls of the blocks of each height.
    pub pivots: Vec<Vec<i32>>,
    /// For each height from 1, each block's members in the height below.
    pub members: Vec<Vec<Range<u32>>>,
}

impl BlockTree {
    /// The most nodes over this many pivots.
    #[cfg(feature = "gpu")]
    pub fn most_nodes(pivots: usize) -> usize {
        pivots + pivots / (FAN_OUT - 1)
    }

    pub fn new(sites: &Sites, pivots: &[i32]) -> Self {
        let (n, faces) = (sites.dimension(), sites.faces());
        let bits = (sites.diameter() as u32 | 1).ilog2() as usize + 1;
        let spread_bytes: [u128; 256] =
            std::array::from_fn(|byte| (0..8).map(|b| (byte as u128 >> b & 1) << (b * n)).sum());
        let code = |pivot: &[i32]| {
            let offsets = pivot[..n].iter().zip(&sites.hull).map(|(y, hull)| (hull - y) as u32);
            let spread = |x: u32| {
                (0..bits.div_ceil(8)).map(move |byte| spread_bytes[(x >> (8 * byte)) as usize & 255] << (8 * byte * n))
            };
            offsets.enumerate().fold(0, |code, (axis, x)| code | spread(x).sum::<u128>() << axis)
        };
        // A code has at most 90 bits, which leaves room for the pivot's number.
        let keyed = pivots.par_chunks_exact(faces).enumerate().with_min_len(1024);
        let mut codes: Vec<u128> = keyed.map(|(number, pivot)| code(pivot) << 32 | number as u128).collect();
        codes.par_sort_unstable();
        let mut leaves = Vec::with_capacity(pivots.len());
        for code in &mut codes {
            leaves.extend_from_slice(&pivots[*code as u32 as usize * faces..][..faces]);
            *code >>= 32;
        }

        let mut tree = Self { pivots: vec![leaves], members: Vec::new() };
        while codes.len() > TOP {
            while codes.chunk_by(|a, b| a == b).count() * FAN_OUT > codes.len() {
                codes.iter_mut().for_each(|code| *code >>= n);
            }
            let mut below = tree.pivots[tree.members.len()].chunks_exact(faces);
            let (mut hulls, mut members, mut first) = (Vec::new(), Vec::new(), 0);
            for block in codes.chunk_by(|a, b| a == b) {
                hulls.extend(geometry::hull(faces, below.by_ref().take(block.len())));
                members.push(first..first + block.len() as u32);
                first += block.len() as u32;
            }
            codes.dedup();
            tree.pivots.push(hulls);
            tree.members.push(members);
        }
        tree
    }
}
