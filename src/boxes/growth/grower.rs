//! One step's work: each pivot's neighbourhood, and its box's growth to the optimum there.

use std::sync::atomic::Ordering::Relaxed;

use super::rule::Rule;
use crate::base::error::Result;
use crate::base::options::Solver;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::boxes::cover::Sites;
use crate::boxes::geometry::{NEVER, contains};
use crate::boxes::kernels::{Kernels, Route, WholeRuns};
use crate::boxes::solver::{lp::Program, optimality};

#[derive(Clone, Copy)]
pub(crate) struct Grower<'a> {
    pub sites: &'a Sites,
    pub kernels: &'a dyn Kernels,
    pub context: &'a Context,
    pub rule: Rule,
}

/// The sites of each job's program, or None where the gradient shows that the box stays.
type Programs = Vec<Option<Vec<u32>>>;

/// The most candidates listed at once.
const LISTED: usize = 1 << 22;

/// A step, with what all pivots share at it: its reach, and the next step that reaches further.
#[derive(Clone, Copy)]
pub(super) struct Horizon {
    step: u32,
    reach: i32,
    widens: u32,
}

impl Grower<'_> {
    /// The adapter's own way through the steps, which is the direct solver's.
    pub(super) fn whole_runs(&self) -> Option<&dyn WholeRuns> {
        match (self.kernels.route(), self.rule.solver) {
            (Route::Adapter(adapter), Solver::Direct) => Some(adapter),
            _ => None,
        }
    }

    pub(super) fn horizon(&self, step: u32) -> Horizon {
        let reach = self.rule.schedule.reach(step);
        Horizon { step, reach, widens: self.rule.schedule.arrival(reach + 1) }
    }

    /// Writes a pivot's neighbourhood at a step, and returns the next step at which it may gain a site.
    #[inline]
    pub(super) fn window(&self, pivot: &[i32], Horizon { step, reach, widens }: Horizon, window: &mut [i32]) -> u32 {
        let layers = &self.sites.layers;
        let mut nearest = i32::MAX;
        for (f, (window, &hull)) in window.iter_mut().zip(&self.sites.hull).enumerate() {
            *window = hull.min(pivot[f] + reach);
            if *window < hull {
                nearest = nearest.min(layers.by_face[f][layers.rank(f, *window)] - pivot[f]);
            }
        }
        match nearest {
            i32::MAX => NEVER,
            _ if self.rule.solver == Solver::FullLp => step + 1,
            _ if nearest == reach + 1 => widens,
            _ => self.rule.schedule.arrival(nearest),
        }
    }

    /// Grows each box to its optimum over its window.
    pub(super) fn expand(&self, windows: &[i32], boxes: &mut [i32]) -> Result<()> {
        let (faces, price) = (self.sites.faces(), self.rule.price);
        self.context.boxes.fetch_add((boxes.len() / faces) as u64, Relaxed);
        if self.rule.solver == Solver::Direct && self.kernels.has_table() {
            return self.kernels.grid_ascent(price, windows, boxes);
        }
        let listed = if self.rule.solver == Solver::FullLp { u32::MAX } else { price.depth() };
        let jobs = (LISTED / (faces * self.sites.len().min(listed as usize))).max(1);
        if self.rule.solver == Solver::Direct {
            return windows
                .chunks(jobs * faces)
                .zip(boxes.chunks_mut(jobs * faces))
                .try_for_each(|(windows, boxes)| self.kernels.site_ascent(price, windows, boxes));
        }
        // The kernels reduce the next batch while the simplex method works through this one.
        let batch = jobs.min(1024) * faces;
        let mut pending = None;
        for (windows, boxes) in windows.chunks(batch).zip(boxes.chunks_mut(batch)) {
            let (programs, solved) = parallel::join(|| self.programs(windows, boxes), || self.simplex(pending.take()));
            solved?;
            pending = Some((programs?, boxes));
        }
        self.simplex(pending)
    }

    fn programs(&self, windows: &[i32], boxes: &[i32]) -> Result<Programs> {
        let (sites, faces, price) = (self.sites, self.sites.faces(), self.rule.price);
        if self.rule.solver == Solver::FullLp {
            let within =
                |window| sites.slab(window, 0).filter(|&s| contains(window, sites.get(s))).map(|s| s as u32).collect();
            return Ok(windows.chunks_exact(faces).map(|window| Some(within(window))).collect());
        }
        let mut windows = windows.to_vec();
        if self.kernels.has_table() {
            // Too little weight outside a box moves no face. With the box for its window, a job has no candidates.
            let outside = self.kernels.outside_weight(&windows, boxes)?;
            let jobs = windows.chunks_exact_mut(faces).zip(boxes.chunks_exact(faces)).zip(outside);
            for ((window, faces), _) in jobs.filter(|&(_, weight)| weight < price.weight_to_move(1)) {
                window.copy_from_slice(faces);
            }
        }
        // The simplex method may stop at any optimum, so the candidates must have no false ones.
        let lists = self.kernels.candidates(price.strict_depth(), &windows, boxes)?;
        let masks = self.kernels.gradient(&lists, boxes)?;
        let mut masks = masks.chunks_exact(optimality::mask_words(faces));
        let program = |list: Vec<u32>| {
            let pulls = list.iter().map(|&site| sites.weights[site as usize]).zip(&mut masks);
            (!optimality::stays(pulls, faces, price)).then_some(list)
        };
        Ok(lists.into_iter().map(program).collect())
    }

    fn simplex(&self, batch: Option<(Programs, &mut [i32])>) -> Result<()> {
        let Some((programs, boxes)) = batch else { return Ok(()) };
        let Rule { price, solver, k_optimal, .. } = self.rule;
        let jobs = programs.iter().zip(boxes.chunks_exact_mut(self.sites.faces()));
        let solve = |(list, faces): (&Vec<u32>, &mut [i32])| {
            let program = Program { sites: self.sites, list, price, unreduced: solver == Solver::FullLp };
            self.context.lp_solves.fetch_add(program.expand(faces, k_optimal.unwrap_or(u32::MAX))?, Relaxed);
            self.context.check()
        };
        parallel::try_tasks(jobs.filter_map(|(list, faces)| Some((list.as_ref()?, faces))), solve)?;
        self.context.check()
    }
}
