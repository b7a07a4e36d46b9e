//! Some pivots, each with its latest box and the next step at which that can change.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::grower::Grower;
use crate::base::error::Result;
use crate::base::options::Solver;
use crate::base::parallel;
use crate::boxes::kernels::{Part, Route, Stepper};

/// Jobs to a task, for the light work around a kernel.
pub(super) const LIGHT: usize = 1024;

/// Jobs to a task, for the kernel itself.
const HEAVY: usize = 384;

pub(super) struct PivotStates {
    faces: usize,
    pivots: Vec<i32>,
    pub boxes: Vec<i32>,
    pub due: Vec<u32>,
}

impl PivotStates {
    pub fn new(pivots: Vec<i32>, faces: usize) -> Self {
        Self { faces, due: vec![1; pivots.len() / faces], boxes: pivots.clone(), pivots }
    }

    #[inline]
    pub fn get(&self, pivot: u32) -> &[i32] {
        &self.boxes[pivot as usize * self.faces..][..self.faces]
    }

    #[inline]
    pub fn has_grown(&self, pivot: u32) -> bool {
        self.get(pivot).iter().ne(&self.pivots[pivot as usize * self.faces..][..self.faces])
    }

    pub fn whole(&mut self) -> Part<'_> {
        Part { faces: self.faces, first: 0, pivots: &self.pivots, boxes: &mut self.boxes, due: &mut self.due }
    }
}

impl Part<'_> {
    pub fn range(&self) -> Range<u32> {
        self.first..self.first + self.due.len() as u32
    }

    pub fn split_at(self, pivot: u32) -> (Self, Self) {
        let Self { faces, first, pivots, boxes, due } = self;
        let count = (pivot - first) as usize;
        let (pivots, boxes, due) =
            (pivots.split_at(count * faces), boxes.split_at_mut(count * faces), due.split_at_mut(count));
        (
            Self { faces, first, pivots: pivots.0, boxes: boxes.0, due: due.0 },
            Self { faces, first: pivot, pivots: pivots.1, boxes: boxes.1, due: due.1 },
        )
    }

    #[inline]
    fn words(&self, pivot: u32) -> Range<usize> {
        let start = (pivot - self.first) as usize * self.faces;
        start..start + self.faces
    }

    #[inline]
    pub fn get(&self, pivot: u32) -> &[i32] {
        &self.boxes[self.words(pivot)]
    }

    #[inline]
    pub fn due(&self, pivot: u32) -> u32 {
        self.due[(pivot - self.first) as usize]
    }

    /// Brings those of the chosen pivots that are due by a step to it, and returns the ones whose boxes changed.
    pub(super) fn refresh(&mut self, grower: &Grower, chosen: &[u32], step: u32) -> Result<Vec<u32>> {
        let mut due = chosen.to_vec();
        due.retain(|&pivot| self.due(pivot) <= step);
        if due.is_empty() { Ok(due) } else { self.advance(grower, due, Some(step)) }
    }

    /// Brings the chosen pivots to a step, or each to the step at which it is due. Steps are independent, so any may
    /// be skipped. Returns the pivots whose boxes changed.
    pub(super) fn advance(&mut self, grower: &Grower, mut chosen: Vec<u32>, step: Option<u32>) -> Result<Vec<u32>> {
        if let (Route::InPlace(stepper), Solver::Direct) = (grower.kernels.route(), grower.rule.solver) {
            return self.advance_in_place(grower, stepper, chosen, step);
        }
        let (faces, horizon) = (self.faces, step.map(|step| grower.horizon(step)));
        let (mut windows, mut boxes) = (vec![0; chosen.len() * faces], vec![0; chosen.len() * faces]);
        let jobs = chosen.chunks(LIGHT).zip(windows.chunks_mut(LIGHT * faces).zip(boxes.chunks_mut(LIGHT * faces)));
        let dues = parallel::tasks(jobs, |(chosen, (windows, boxes))| {
            let jobs = chosen.iter().zip(windows.chunks_exact_mut(faces).zip(boxes.chunks_exact_mut(faces)));
            Vec::from_iter(jobs.map(|(&pivot, (window, start))| {
                start.copy_from_slice(self.get(pivot));
                let horizon = horizon.unwrap_or_else(|| grower.horizon(self.due(pivot)));
                grower.window(&self.pivots[self.words(pivot)], horizon, window)
            }))
        });
        grower.expand(&windows, &mut boxes)?;
        let mut results = dues.into_iter().flatten().zip(boxes.chunks_exact(faces));
        chosen.retain(|&pivot| {
            let ((due, grown), words) = (results.next().expect("each pivot has a result"), self.words(pivot));
            self.due[(pivot - self.first) as usize] = due;
            let latest = self.boxes[words].iter_mut().zip(grown);
            latest.fold(false, |moved, (old, &new)| moved | (std::mem::replace(old, new) != new))
        });
        Ok(chosen)
    }

    /// Long lists of pivots rise, so that the halves of one lie in two halves of the part.
    fn advance_in_place(
        &mut self,
        grower: &Grower,
        stepper: &dyn Stepper,
        mut chosen: Vec<u32>,
        step: Option<u32>,
    ) -> Result<Vec<u32>> {
        if chosen.len() <= HEAVY {
            grower.context.boxes.fetch_add(chosen.len() as u64, Relaxed);
            stepper.advance(grower.rule.price, &grower.rule.schedule, step, self, &mut chosen);
            return grower.context.check().map(|()| chosen);
        }
        let later = chosen.split_off(chosen.len() / 2);
        let (mut low, mut high) = Part { boxes: self.boxes, due: self.due, ..*self }.split_at(later[0]);
        let (low, high) = parallel::join(
            || low.advance_in_place(grower, stepper, chosen, step),
            || high.advance_in_place(grower, stepper, later, step),
        );
        Ok([low?, high?].concat())
    }
}
