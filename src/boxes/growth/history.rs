//! Grows every pivot through the steps, and keeps the steps at which its box changes.

use super::grower::Grower;
use super::pivot_states::PivotStates;
use super::stream::stream;
use crate::base::error::Result;
use crate::base::options::{Backend, Birth, Solver, Stage};
use crate::boxes::geometry::{self, Cone, NEVER, meet};
use crate::boxes::kernels::{Extend, Links, PackedHistories, Trajectory};
use crate::boxes::solver::transport::with_lanes;

#[derive(Clone, Copy)]
pub(crate) enum Until {
    Step(u32),
    /// That step, or the first at which the nerve is a cone.
    Cone(u32),
}

pub(crate) struct Histories {
    faces: usize,
    birth: Birth,
    links: Links,
    pub cone: Option<Cone>,
}

impl Histories {
    /// From the links that an adapter grew as far as a step.
    pub(super) fn of_run(run: &Trajectory, (links, reached): (Links, u32)) -> Self {
        let histories = Self { faces: run.sites.faces(), birth: run.birth, links, cone: None };
        Self { cone: (run.exact_from != NEVER).then(|| histories.first_cone(0, reached)).flatten(), ..histories }
    }

    /// The links of a pivot up to a step.
    fn until(&self, pivot: usize, step: u32) -> &[i32] {
        let (links, width) = (&self.links[pivot], self.faces + 1);
        let later = links.rchunks_exact(width).take_while(|link| link[0] as u32 > step).count();
        &links[..links.len() - later * width]
    }

    /// Those of them that are in the nerve.
    fn born(&self, pivot: usize, step: u32) -> &[i32] {
        &self.until(pivot, step)[if self.birth == Birth::Grown { self.faces + 1 } else { 0 }..]
    }

    pub fn get(&self, pivot: usize) -> impl Iterator<Item = (u32, &[i32])> {
        self.links[pivot].chunks_exact(self.faces + 1).map(|link| (link[0] as u32, &link[1..]))
    }

    pub fn boxes_at(&self, step: u32) -> Vec<i32> {
        let last = |pivot| self.until(pivot, step).rchunks_exact(self.faces).next().expect("step 0 is always kept");
        (0..self.links.len()).map(last).collect::<Vec<_>>().concat()
    }

    /// The step at which each box enters the nerve, or `NEVER` if that is after `step`.
    pub fn births(&self, step: u32) -> Vec<u32> {
        (0..self.links.len()).map(|pivot| self.born(pivot, step).first().map_or(NEVER, |&birth| birth as u32)).collect()
    }

    /// The boxes that are in the nerve by a step.
    pub fn chains(&self, step: u32) -> PackedHistories {
        PackedHistories::new(self.faces, (0..self.links.len()).map(|pivot| self.born(pivot, step)))
    }

    fn cone_at(&self, step: u32) -> Option<Cone> {
        let apex = apex(&self.boxes_at(step), self.faces, |pivot| !self.born(pivot, step).is_empty())?;
        Some(Cone { step, apex })
    }

    /// The first cone in a range of steps.
    fn first_cone(&self, mut low: u32, high: u32) -> Option<Cone> {
        let mut cone = self.cone_at(high)?;
        while low < cone.step {
            let middle = low.midpoint(cone.step);
            match self.cone_at(middle) {
                Some(earlier) => cone = earlier,
                None => low = middle + 1,
            }
        }
        Some(cone)
    }
}

/// The first box in the nerve that meets every box, those that are yet to be born too.
pub(super) fn apex(boxes: &[i32], faces: usize, born: impl Fn(usize) -> bool) -> Option<usize> {
    let core = geometry::core(faces, boxes.chunks_exact(faces));
    boxes.chunks_exact(faces).enumerate().position(|(pivot, faces)| meet(faces, &core) && born(pivot))
}

impl Grower<'_> {
    /// The boxes of some pivots at one step.
    pub fn boxes_at(&self, pivots: &[i32], step: u32) -> Result<Vec<i32>> {
        let faces = self.sites.faces();
        if self.rule.k_optimal.is_some() {
            // These boxes depend on the steps before.
            return Ok(self.histories(pivots, Until::Step(step))?.boxes_at(step));
        }
        let mut states = PivotStates::new(pivots.to_vec(), faces);
        states.whole().advance(self, (0..(pivots.len() / faces) as u32).collect(), Some(step))?;
        Ok(states.boxes)
    }

    pub fn histories(&self, pivots: &[i32], until: Until) -> Result<Histories> {
        let run = match until {
            Until::Step(last) => self.rule.run(self.sites, pivots, last),
            Until::Cone(last) => self.rule.nerve_run(self.sites, pivots, last),
        };
        let mut found = None;
        if let Some(adapter) = self.whole_runs() {
            adapter.histories(&[run], &mut |mut batch| {
                found = batch.pop();
                Ok(())
            })?;
        }
        self.context.time(Stage::Growth, || match found {
            Some((_, links)) => Ok(Histories::of_run(&run, links)),
            None => self.grow(&run, until),
        })
    }

    fn grow(&self, run: &Trajectory, until: Until) -> Result<Histories> {
        let (faces, pivots, last) = (self.sites.faces(), run.pivots, run.last);
        let first_link = |pivot: &[i32]| {
            let mut links = Vec::with_capacity(8 * (faces + 1));
            links.push(0);
            links.extend_from_slice(pivot);
            links
        };
        let links = pivots.chunks_exact(faces).map(first_link).collect();
        let mut histories = Histories { faces, birth: self.rule.birth, links, cone: None };
        let whole = self.rule.last_step(self.sites);

        // A stream looks at every site once a round, so it takes few. No box meets all others before the
        // neighbourhoods reach a quarter of the way across.
        let (mut extend, mut horizon, stride) = match (self.streams(pivots.len() / faces), until) {
            (true, Until::Cone(_)) => (with_lanes!(faces, stream(self, pivots, last))?, whole / 4, whole / 24),
            (true, Until::Step(_)) => (with_lanes!(faces, stream(self, pivots, last))?, whole / 8, whole / 8),
            (false, _) => (self.batches(pivots), 0, whole / 64),
        };
        let mut unchecked = 0;
        loop {
            horizon = horizon.min(last);
            extend(&mut histories.links, horizon)?;
            if let Until::Cone(_) = until {
                histories.cone = histories.first_cone(unchecked, horizon);
            }
            if horizon == last || histories.cone.is_some() {
                return Ok(histories);
            }
            PackedHistories::afford(histories.links.iter().map(Vec::len).sum(), self.context)?;
            self.context.progress(Stage::Growth, f64::from(horizon) / f64::from(last))?;
            (unchecked, horizon) = (horizon + 1, horizon + stride.max(1));
        }
    }

    /// Whether to keep a transport problem for each pivot, in place of solving each step afresh.
    fn streams(&self, pivots: usize) -> bool {
        let sparse = !self.sites.layers.gapless && pivots * self.sites.len() <= 1 << 24;
        self.kernels.backend() == Backend::Cpu
            && self.rule.solver == Solver::Direct
            && (sparse || !self.kernels.has_table())
    }

    /// Sends each pivot's next due step to the kernels, all pivots at once.
    fn batches(&self, pivots: &[i32]) -> Extend<'_> {
        let mut states = PivotStates::new(pivots.to_vec(), self.sites.faces());
        Box::new(move |links, horizon| {
            let mut chosen: Vec<u32> = (0..links.len() as u32).collect();
            let mut steps = vec![0; links.len()];
            loop {
                chosen.retain(|&pivot| states.due[pivot as usize] <= horizon);
                if chosen.is_empty() {
                    return Ok(());
                }
                chosen.iter().for_each(|&pivot| steps[pivot as usize] = states.due[pivot as usize]);
                for pivot in states.whole().advance(self, chosen.clone(), None)? {
                    links[pivot as usize].push(steps[pivot as usize] as i32);
                    links[pivot as usize].extend_from_slice(states.get(pivot));
                }
            }
        })
    }
}
