//! A bar of a box filtration, as pivots and a place.

use rayon::prelude::*;

use super::snapshot::{Snapshot, squared};
use crate::analysis::filtration::pipeline::Computed;
use crate::base::error::Result;
use crate::base::options::Birth;
use crate::boxes::geometry::{self, NEVER, contains};
use crate::boxes::growth::Grower;
use crate::topology::persistence::{Graph, Pair, tighten};

/// Edges of a loop whose candidates are listed at once.
const EDGES: usize = 256;

pub(super) struct Locator<'a> {
    grower: Grower<'a>,
    computed: &'a Computed,
    nerve: Snapshot<'a>,
    last: u32,
    complete: bool,
}

impl<'a> Locator<'a> {
    pub fn new(grower: Grower<'a>, computed: &'a Computed, last: u32, complete: bool) -> Self {
        let histories = if let Computed::Flag(_, histories) = computed { Some(histories) } else { None };
        Self { grower, computed, nerve: Snapshot::new(grower, histories), last, complete }
    }

    /// The centre of the cell that ends a bar, or of the common part of the boxes that do.
    pub fn location(&mut self, pair: &Pair) -> Result<Vec<f64>> {
        let sites = self.grower.sites;
        let place = match self.computed {
            Computed::Cubical(cubical) => cubical.destroyer(pair),
            Computed::Flag(flag, _) => {
                let pivots = flag.destroyer(pair);
                self.nerve.move_to(pair.death);
                self.nerve.load(pivots.iter().copied())?;
                geometry::core(sites.faces(), pivots.iter().map(|&pivot| self.nerve.get(pivot)))
            }
        };
        Ok(sites.lattice.bounds(&place).center())
    }

    /// Whether each pivot lies in a bar's component just before its death.
    pub fn component(&mut self, pair: &Pair) -> Result<Vec<bool>> {
        let sites = self.grower.sites;
        let connected = match self.computed {
            // The run may have stopped at a cone, which every later box joins.
            _ if pair.death == NEVER && self.complete && self.is_only_survivor() => vec![true; sites.len()],
            Computed::Flag(flag, _) => flag.component(pair),
            Computed::Cubical(cubical) => cubical.component(pair, sites.boxes.chunks_exact(sites.faces())),
        };
        if self.grower.rule.birth == Birth::Pivot {
            return Ok(connected);
        }
        self.nerve.move_to(self.last.min(pair.death - 1));
        self.nerve.load((0..sites.len() as u32).filter(|&pivot| connected[pivot as usize]))?;
        Ok((0..).zip(connected).map(|(pivot, connected)| connected && self.nerve.is_born(pivot)).collect())
    }

    fn is_only_survivor(&self) -> bool {
        self.computed.pairs().iter().filter(|pair| pair.dimension == 0 && pair.death == NEVER).count() == 1
    }

    /// A loop of the nerve: the flag complex's own, or one whose boxes cover the image's loop edge by edge.
    pub fn cycle(&mut self, pair: &Pair) -> Result<Vec<u32>> {
        self.nerve.move_to(pair.birth);
        let mut path = Vec::new();
        match self.computed {
            Computed::Flag(flag, _) => path = flag.loop_of(pair),
            Computed::Cubical(cubical) => {
                for edges in cubical.loop_of(pair).chunks(EDGES) {
                    path.extend(self.nearest_covers(edges, pair.birth)?);
                }
            }
        }
        path.dedup();
        tighten(path, &mut self.nerve)
    }

    /// For each edge of the image, the nearest pivot whose box covers it. The search widens only as far as it must,
    /// since each pivot that it meets costs a solve.
    fn nearest_covers(&mut self, edges: &[Vec<i32>], step: u32) -> Result<Vec<u32>> {
        let sites = self.grower.sites;
        let reach = self.grower.rule.schedule.reach(step).min(sites.diameter()) + 1;
        let (mut covers, mut margin) = (vec![None; edges.len()], 1);
        while covers.contains(&None) {
            let near = |(cover, edge): (&Option<u32>, &Vec<i32>)| match cover {
                Some(_) => Vec::new(),
                None => self.nerve.within(&edge.iter().map(|face| face + margin).collect::<Vec<_>>()),
            };
            let candidates: Vec<Vec<u32>> = covers.par_iter().zip(edges).map(near).collect();
            self.nerve.load(candidates.iter().flatten().copied())?;
            // No pivot beyond the margin is nearer than this, and none beyond the reach covers the edge.
            let beyond = if margin < reach { 2.0 * f64::from(margin) * f64::from(margin + 1) } else { f64::INFINITY };
            let nerve = &self.nerve;
            (&mut covers, edges, candidates).into_par_iter().for_each(|(cover, edge, candidates)| {
                let covering = candidates.into_iter().filter(|&p| contains(nerve.get(p), edge) && nerve.is_born(p));
                let nearest = covering.map(|p| (squared(sites.get(p as usize), edge).to_bits(), p)).min();
                *cover = cover.or(nearest.filter(|&(bits, _)| f64::from_bits(bits) <= beyond).map(|(_, p)| p));
            });
            assert!(margin < reach || !covers.contains(&None), "a box covers each edge of the union");
            margin = (margin + margin / 2 + 1).min(reach);
        }
        Ok(covers.into_iter().flatten().collect())
    }
}
