//! Some pivots, each with its latest box and the next step at which that can change.

use rayon::prelude::*;

use super::Grower;
use crate::error::Result;

/// Jobs to a task, for the light work around a kernel.
pub(super) const LIGHT: usize = 1024;

pub(super) struct Front {
    faces: usize,
    pivots: Vec<i32>,
    pub boxes: Vec<i32>,
    pub due: Vec<u32>,
}

impl Front {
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

    /// Brings the chosen pivots to a step, or each to the step at which it is due. Steps are independent, so any may
    /// be skipped. Returns the pivots whose boxes changed.
    pub fn advance(&mut self, grower: &Grower, chosen: &[u32], step: Option<u32>) -> Result<Vec<u32>> {
        let faces = self.faces;
        let (mut windows, mut boxes) = (vec![0; chosen.len() * faces], vec![0; chosen.len() * faces]);
        let dues: Vec<u32> = (chosen, windows.par_chunks_exact_mut(faces), boxes.par_chunks_exact_mut(faces))
            .into_par_iter()
            .with_min_len(LIGHT)
            .map(|(&pivot, window, start)| {
                start.copy_from_slice(self.get(pivot));
                let step = step.unwrap_or(self.due[pivot as usize]);
                grower.window(&self.pivots[pivot as usize * faces..][..faces], step, window)
            })
            .collect();
        grower.expand(&windows, &mut boxes)?;
        let mut changed = Vec::new();
        for ((&pivot, due), grown) in chosen.iter().zip(dues).zip(boxes.chunks_exact(faces)) {
            self.due[pivot as usize] = due;
            let latest = self.boxes[pivot as usize * faces..][..faces].iter_mut().zip(grown);
            if latest.fold(false, |moved, (old, &new)| moved | (std::mem::replace(old, new) != new)) {
                changed.push(pivot);
            }
        }
        Ok(changed)
    }
}
