//! Paints the union of the boxes step by step, solving only those that can add to it.

use super::grower::Grower;
use super::history::{Until, apex};
use super::pivot_states::PivotStates;
use super::tree_descent::{self, Found, TreeDescent};
use crate::base::error::Result;
use crate::base::options::{Birth, Stage};
use crate::base::sorting::SharedSort;
use crate::boxes::cover::Pivots;
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::{self, meet};
use crate::boxes::kernels::BlockTree;

impl Grower<'_> {
    /// The union up to step `last`, and whether the nerve is a cone by then.
    pub fn union(&self, pivots: &Pivots, last: u32) -> Result<(CoverageImage, bool)> {
        let mut found = None;
        if let Some(adapter) = self.whole_runs() {
            let run = self.rule.union_run(self.sites, pivots.all(), last);
            adapter.unions(&[run], &mut |mut batch| {
                found = batch.pop();
                Ok(())
            })?;
        }
        found.map_or_else(|| self.union_by_steps(pivots, last), |(_, union)| Ok(union))
    }

    fn union_by_steps(&self, pivots: &Pivots, last: u32) -> Result<(CoverageImage, bool)> {
        let (sites, context) = (self.sites, self.context);
        let mut coverage = CoverageImage::new(sites, context)?;
        if self.rule.k_optimal.is_some() {
            return self.union_of_histories(pivots, coverage, last);
        }
        let (mut leaves, mut levels) =
            context.time(Stage::Growth, || tree_descent::states(BlockTree::new(sites, pivots.all()), sites.faces()));
        let all: Vec<u32> = (0..pivots.len() as u32).collect();
        if self.rule.birth == Birth::Pivot {
            let pixels: Vec<&[i32]> = pivots.iter().collect();
            context.time(Stage::Nerve, || coverage.paint(0, &pixels, pivots.len(), context))?;
        }
        let mut witnesses = least_grown_per_face(&leaves, sites.faces());
        context.progress(Stage::Growth, 0.0)?;
        let mut step = 1;
        while step <= last {
            let descent = TreeDescent { grower: self, coverage: &coverage, step };
            let Found { changed, adding, next, solved } =
                context.time(Stage::Growth, || descent.descend(&mut levels, &mut leaves))?;
            let boxes: Vec<&[i32]> = adding.iter().map(|&leaf| leaves.get(leaf)).collect();
            context.time(Stage::Nerve, || coverage.paint(step, &boxes, solved, context))?;
            if context.time(Stage::Growth, || self.finds_cone(&mut leaves, &changed, &mut witnesses, step))? {
                return Ok((coverage, true));
            }
            // Only once a step is done, since an adapter's trial is timed against these reports.
            context.progress(Stage::Growth, f64::from(step) / f64::from(last))?;
            step = next;
        }
        // The search above may be late, and whether a stopped run is complete must not depend on that.
        let stopped = last < self.rule.last_step(sites);
        if stopped {
            context.time(Stage::Growth, || leaves.whole().refresh(self, &all, last))?;
        }
        Ok((coverage, stopped && self.is_cone(&leaves)))
    }

    fn is_cone(&self, leaves: &PivotStates) -> bool {
        let born = |leaf: usize| self.rule.birth == Birth::Pivot || leaves.has_grown(leaf as u32);
        apex(&leaves.boxes, self.sites.faces(), born).is_some()
    }

    /// Most boxes are out of date, so a few that are hard to meet stand in for them. Only when a box that has just
    /// grown meets those are the others brought up to date.
    fn finds_cone(
        &self,
        leaves: &mut PivotStates,
        changed: &[u32],
        witnesses: &mut Vec<u32>,
        step: u32,
    ) -> Result<bool> {
        let faces = self.sites.faces();
        if changed.is_empty() || self.rule.schedule.reach(step) < self.sites.diameter() / 4 - 1 {
            return Ok(false);
        }
        leaves.whole().refresh(self, witnesses, step)?;
        let core = geometry::core(faces, witnesses.iter().map(|&leaf| leaves.get(leaf)));
        let Some(&apex_candidate) = changed.iter().find(|&&leaf| meet(leaves.get(leaf), &core)) else {
            return Ok(false);
        };
        let apart: Vec<u32> =
            (0..leaves.due.len() as u32).filter(|&l| !meet(leaves.get(l), leaves.get(apex_candidate))).collect();
        leaves.whole().refresh(self, &apart, step)?;
        let (reach, hardest) = (leaves.get(apex_candidate), least_grown_per_face(leaves, faces));
        witnesses.extend(hardest.into_iter().filter(|&leaf| !meet(leaves.get(leaf), reach)));
        witnesses.sort_unstable();
        witnesses.dedup();
        Ok(self.is_cone(leaves))
    }

    /// k-optimal boxes depend on every step before them, so none can be skipped.
    fn union_of_histories(
        &self,
        pivots: &Pivots,
        mut coverage: CoverageImage,
        last: u32,
    ) -> Result<(CoverageImage, bool)> {
        let histories = self.histories(pivots.all(), Until::Cone(last))?;
        let chains = histories.chains(last);
        let mut links: Vec<(u32, &[i32])> = (0..chains.len()).flat_map(|pivot| chains.history(pivot)).collect();
        links.shared_sort_by_key(|&(step, _)| step);
        for links in links.chunk_by(|a, b| a.0 == b.0) {
            let boxes: Vec<&[i32]> = links.iter().map(|&(_, faces)| faces).collect();
            self.context.time(Stage::Nerve, || coverage.paint(links[0].0, &boxes, 0, self.context))?;
        }
        Ok((coverage, histories.cone.is_some()))
    }
}

/// For each face, the box that has moved least that way.
fn least_grown_per_face(leaves: &PivotStates, faces: usize) -> Vec<u32> {
    let least = |f: usize| (0..leaves.due.len() as u32).min_by_key(|&leaf| leaves.get(leaf)[f]);
    (0..faces).filter_map(least).collect()
}
