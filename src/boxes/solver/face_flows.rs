//! The sites that one face of a transport problem has taken, and how far they let it move.

use super::supplies::Supplies;
use crate::base::vector::lanes;
use crate::boxes::geometry::RADIUS;

/// Flows to a block. A flow that ends costs a pass over its block and over the blocks, not over all γ flows.
const BLOCK: usize = 16;
const NO_HOLE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Bound<const L: usize> {
    /// The least `site[f] - site[g]`: how far face f can lead face g before a site changes sides.
    pub lead: [i32; L],
    /// The least `site[f]`: where the face would swallow a site.
    pub nearest: i32,
}

impl<const L: usize> Bound<L> {
    const NONE: Self = Self { lead: [2 * RADIUS; L], nearest: RADIUS };

    #[inline(always)]
    fn of(face: usize, row: &[i32; L]) -> Self {
        let own = row[face];
        Self { lead: lanes(|g| own - row[g]), nearest: own }
    }

    #[inline(always)]
    fn tighten(&mut self, other: &Self) {
        *self = Self { lead: lanes(|g| self.lead[g].min(other.lead[g])), nearest: self.nearest.min(other.nearest) };
    }

    #[inline(always)]
    fn towards(&self, face: Option<usize>) -> i32 {
        face.map_or(self.nearest, |g| self.lead[g])
    }
}

#[derive(Clone)]
pub(super) struct FaceFlows<const L: usize> {
    pub bound: Bound<L>,
    /// In units of 1/q, as are the flows.
    pub load: u64,
    /// Sites and amounts. An amount of 0 marks a hole, whose site is the entry of the next hole.
    flows: Vec<(u32, u64)>,
    hole: u32,
    /// The bound of each block, once there are two.
    blocks: Vec<Bound<L>>,
}

impl<const L: usize> FaceFlows<L> {
    pub const EMPTY: Self = Self { bound: Bound::NONE, load: 0, flows: Vec::new(), hole: NO_HOLE, blocks: Vec::new() };

    #[inline(always)]
    pub fn flow(&self, entry: usize) -> (u32, u64) {
        self.flows[entry]
    }

    #[inline(always)]
    pub fn add(&mut self, face: usize, site: u32, amount: u64, supplies: &Supplies<L>) {
        self.load += amount;
        if amount < supplies.supply(site)
            && let Some(flow) = self.flows.iter_mut().rfind(|flow| flow.0 == site && flow.1 > 0)
        {
            flow.1 += amount;
            return;
        }
        let entry = if self.hole == NO_HOLE { self.lengthen() } else { self.hole as usize };
        self.hole = std::mem::replace(&mut self.flows[entry], (site, amount)).0;
        let bound = Bound::of(face, &supplies.rows[site as usize]);
        self.bound.tighten(&bound);
        if let Some(block) = self.blocks.get_mut(entry / BLOCK) {
            block.tighten(&bound);
        }
    }

    fn lengthen(&mut self) -> usize {
        let entry = self.flows.len();
        self.flows.push((NO_HOLE, 0));
        if entry >= BLOCK {
            self.blocks.extend((entry == BLOCK).then_some(self.bound));
            self.blocks.resize(entry / BLOCK + 1, Bound::NONE);
        }
        entry
    }

    #[inline(always)]
    pub fn remove(&mut self, face: usize, entry: usize, amount: u64, supplies: &Supplies<L>) {
        self.load -= amount;
        self.flows[entry].1 -= amount;
        if self.flows[entry].1 > 0 {
            return;
        }
        self.flows[entry].0 = std::mem::replace(&mut self.hole, entry as u32);
        let mut bound = Bound::NONE;
        for &(site, amount) in self.flows[entry / BLOCK * BLOCK..].iter().take(BLOCK) {
            if amount > 0 {
                bound.tighten(&Bound::of(face, &supplies.rows[site as usize]));
            }
        }
        if let Some(block) = self.blocks.get_mut(entry / BLOCK) {
            *block = bound;
        }
        for block in &self.blocks {
            bound.tighten(block);
        }
        self.bound = bound;
    }

    /// The entry whose site is the first to leave for face `to`, or to be swallowed.
    #[inline(always)]
    pub fn leaving(&self, face: usize, to: Option<usize>, supplies: &Supplies<L>) -> usize {
        let least = self.bound.towards(to);
        let first = BLOCK * self.blocks.iter().position(|block| block.towards(to) == least).unwrap_or(0);
        let lead = |row: &[i32; L]| row[face] - to.map_or(0, |g| row[g]);
        let leaves = |&(site, amount): &(u32, u64)| amount > 0 && lead(&supplies.rows[site as usize]) == least;
        first + self.flows[first..].iter().position(leaves).expect("some site attains each bound")
    }
}
