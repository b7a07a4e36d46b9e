//! The nested boxes of each pivot, in the flat layout that both back ends read.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::message::message;
use crate::base::options::filtration::{STEP, STEPS};
use crate::base::resources::Context;
use crate::boxes::geometry::{self, meet};

/// For each pivot, its *links* `[step, faces…]`, one for each step at which its box changes. A pivot that never
/// enters the nerve has none.
#[derive(Debug, PartialEq)]
pub(crate) struct PackedHistories {
    pub faces: usize,
    /// Where each chain starts, counted in links, and where the last one ends.
    pub starts: Vec<usize>,
    pub links: Vec<i32>,
    /// The latest step of any link.
    pub last_change: u32,
    /// The hull of each `BLOCK` chains in turn.
    hulls: Vec<i32>,
}

impl PackedHistories {
    /// Pivots come sorted along an axis, so distant blocks of this many are passed over whole.
    pub const BLOCK: usize = 64;

    /// Refuses links of this many words. They are copied once into chains, and may double before the next look.
    pub fn afford(words: usize, context: &Context) -> Result<()> {
        context.afford("keeping the boxes", 16.0 * words as f64, message!["use a larger ", STEP, " or fewer ", STEPS])
    }

    pub fn new<'a>(faces: usize, chains: impl Iterator<Item = &'a [i32]>) -> Self {
        let mut all = Self { faces, starts: vec![0], links: Vec::new(), last_change: 0, hulls: Vec::new() };
        for chain in chains {
            all.links.extend_from_slice(chain);
            all.last_change = chain.rchunks(faces + 1).next().map_or(0, |link| link[0] as u32).max(all.last_change);
            all.starts.push(all.links.len() / (faces + 1));
        }
        let blocks = (0..all.len()).step_by(Self::BLOCK).map(|first| first..all.len().min(first + Self::BLOCK));
        all.hulls = blocks.flat_map(|block| all.hull(block)).collect();
        all
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn get(&self, pivot: usize) -> &[i32] {
        &self.links[self.starts[pivot] * (self.faces + 1)..self.starts[pivot + 1] * (self.faces + 1)]
    }

    /// The steps and boxes of a chain.
    pub fn history(&self, pivot: usize) -> impl DoubleEndedIterator<Item = (u32, &[i32])> {
        self.get(pivot).chunks_exact(self.faces + 1).map(|link| (link[0] as u32, &link[1..]))
    }

    #[inline(always)]
    pub fn last(&self, pivot: usize) -> Option<&[i32]> {
        let chain = self.get(pivot);
        (!chain.is_empty()).then(|| &chain[chain.len() - self.faces..])
    }

    pub fn hull(&self, pivots: Range<usize>) -> Vec<i32> {
        geometry::hull(self.faces, pivots.filter_map(|pivot| self.last(pivot)))
    }

    /// The blocks of chains before `end` that may meet a box.
    #[inline(always)]
    pub fn near<'a>(&'a self, faces: &'a [i32], end: usize) -> impl Iterator<Item = Range<usize>> + 'a {
        let blocks = (0..end).step_by(Self::BLOCK).zip(self.hulls.chunks_exact(self.faces));
        blocks.filter(move |(_, hull)| meet(hull, faces)).map(move |(first, _)| first..end.min(first + Self::BLOCK))
    }
}
