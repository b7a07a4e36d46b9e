//! Paints the union of the boxes step by step, solving only those that can add to it.
//!
//! A box grows with its pivot and with its window. So the box of a block of pixels contains the boxes of all its
//! members, and while the union covers it, none of them needs solving.

use rayon::prelude::*;

use super::front::{Front, LIGHT};
use super::history::apex;
use super::{Canvas, Grower, Until, tree};
use crate::error::Result;
use crate::geometry::{self, NEVER, meet};
use crate::options::{Birth, Stage};

impl Grower<'_> {
    /// The union up to step `last`, and whether the nerve is a cone by then.
    pub fn union(&self, last: u32) -> Result<(Canvas, bool)> {
        let (sites, context) = (self.sites, self.context);
        let mut canvas = Canvas::new(sites, context)?;
        if self.rule.k_optimal.is_some() {
            return self.union_of_histories(canvas, last);
        }
        let (mut leaves, mut tiers) = context.time(Stage::Growth, || tree::build(sites));
        let all: Vec<u32> = (0..sites.len() as u32).collect();
        if self.rule.birth == Birth::Pivot {
            let pixels: Vec<&[i32]> = sites.boxes.chunks_exact(sites.faces()).collect();
            context.time(Stage::Nerve, || canvas.paint(0, &pixels, sites.len(), context))?;
        }
        let mut witnesses = stubborn(&leaves, sites.faces());
        let mut step = 1;
        while step <= last {
            context.progress(Stage::Growth, f64::from(step) / f64::from(last))?;
            let mut sweep = Sweep { grower: self, canvas: &canvas, step, next: NEVER, solved: 0 };
            let (changed, adding) = context.time(Stage::Growth, || sweep.descend(&mut tiers, &mut leaves))?;
            let Sweep { next, solved, .. } = sweep;
            let boxes: Vec<&[i32]> = adding.iter().map(|&leaf| leaves.get(leaf)).collect();
            context.time(Stage::Nerve, || canvas.paint(step, &boxes, solved, context))?;
            if context.time(Stage::Growth, || self.finds_cone(&mut leaves, &changed, &mut witnesses, step))? {
                return Ok((canvas, true));
            }
            step = next;
        }
        // The search above may be late, and whether a stopped run is complete must not depend on that.
        let stopped = last < self.rule.last_step(sites);
        if stopped {
            context.time(Stage::Growth, || self.refresh(&mut leaves, &all, last))?;
        }
        Ok((canvas, stopped && self.is_cone(&leaves)))
    }

    fn refresh(&self, front: &mut Front, chosen: &[u32], step: u32) -> Result<Vec<u32>> {
        let due: Vec<u32> = chosen.iter().copied().filter(|&pivot| front.due[pivot as usize] <= step).collect();
        if due.is_empty() { Ok(due) } else { front.advance(self, &due, Some(step)) }
    }

    fn is_cone(&self, leaves: &Front) -> bool {
        let born = |leaf: usize| self.rule.birth == Birth::Pivot || leaves.has_grown(leaf as u32);
        apex(&leaves.boxes, self.sites.faces(), born).is_some()
    }

    /// Most boxes are out of date, so a few that are hard to meet stand in for them. Only when a box that has just
    /// grown meets those are the others brought up to date.
    fn finds_cone(&self, leaves: &mut Front, changed: &[u32], witnesses: &mut Vec<u32>, step: u32) -> Result<bool> {
        let faces = self.sites.faces();
        if changed.is_empty() || self.rule.schedule.reach(step) < self.sites.diameter() / 4 - 1 {
            return Ok(false);
        }
        self.refresh(leaves, witnesses, step)?;
        let core = geometry::core(faces, witnesses.iter().map(|&leaf| leaves.get(leaf)));
        let Some(&hopeful) = changed.iter().find(|&&leaf| meet(leaves.get(leaf), &core)) else { return Ok(false) };
        let apart: Vec<u32> =
            (0..self.sites.len() as u32).filter(|&l| !meet(leaves.get(l), leaves.get(hopeful))).collect();
        self.refresh(leaves, &apart, step)?;
        let (reach, hardest) = (leaves.get(hopeful), stubborn(leaves, faces));
        witnesses.extend(hardest.into_iter().filter(|&leaf| !meet(leaves.get(leaf), reach)));
        witnesses.sort_unstable();
        witnesses.dedup();
        Ok(self.is_cone(leaves))
    }

    /// k-optimal boxes depend on every step before them, so none can be skipped.
    fn union_of_histories(&self, mut canvas: Canvas, last: u32) -> Result<(Canvas, bool)> {
        let histories = self.histories(&self.sites.boxes, Until::Cone(last))?;
        let chains = histories.chains(last);
        let mut links: Vec<(u32, &[i32])> = (0..chains.len()).flat_map(|pivot| chains.history(pivot)).collect();
        links.sort_by_key(|&(step, _)| step);
        for links in links.chunk_by(|a, b| a.0 == b.0) {
            let boxes: Vec<&[i32]> = links.iter().map(|&(_, faces)| faces).collect();
            self.context.time(Stage::Nerve, || canvas.paint(links[0].0, &boxes, 0, self.context))?;
        }
        Ok((canvas, histories.cone.is_some()))
    }
}

/// For each face, the box that has moved least that way.
fn stubborn(leaves: &Front, faces: usize) -> Vec<u32> {
    let least = |f: usize| (0..leaves.due.len() as u32).min_by_key(|&leaf| leaves.get(leaf)[f]);
    (0..faces).filter_map(least).collect()
}

/// One step's descent of the tree.
struct Sweep<'a> {
    grower: &'a Grower<'a>,
    canvas: &'a Canvas,
    step: u32,
    /// The next step at which anything visited can change.
    next: u32,
    solved: usize,
}

impl Sweep<'_> {
    /// The pixels whose boxes changed, and those of them that may add to the union.
    fn descend(&mut self, tiers: &mut [tree::Tier], leaves: &mut Front) -> Result<(Vec<u32>, Vec<u32>)> {
        let top = tiers.last().map_or(leaves.due.len(), |tier| tier.members.len());
        let mut visited: Vec<u32> = (0..top as u32).collect();
        for tier in tiers.iter_mut().rev() {
            self.solve(&mut tier.front, &visited)?;
            let open = self.uncovered(&tier.front, &visited);
            visited = open.into_iter().flat_map(|block| tier.members[block as usize].clone()).collect();
        }
        let changed = self.solve(leaves, &visited)?;
        let adding = self.uncovered(leaves, &changed);
        Ok((changed, adding))
    }

    fn solve(&mut self, front: &mut Front, visited: &[u32]) -> Result<Vec<u32>> {
        let changed = self.grower.refresh(front, visited, self.step)?;
        self.next = visited.iter().fold(self.next, |next, &pivot| next.min(front.due[pivot as usize]));
        self.solved += visited.len();
        Ok(changed)
    }

    fn uncovered(&self, front: &Front, chosen: &[u32]) -> Vec<u32> {
        chosen.par_iter().with_min_len(LIGHT).copied().filter(|&pivot| !self.canvas.covers(front.get(pivot))).collect()
    }
}
