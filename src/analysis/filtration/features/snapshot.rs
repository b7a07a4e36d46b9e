//! The nerve at one step, with only those boxes that are asked for.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::options::Birth;
use crate::boxes::geometry::{contains, meet};
use crate::boxes::growth::{Grower, Histories};
use crate::topology::persistence::Graph;

/// Boxes solved between two looks for a cancellation.
const BATCH: usize = 1 << 14;

/// The pivots are the sites, so those near a place can be found by their order.
pub(super) struct Snapshot<'a> {
    grower: Grower<'a>,
    /// Where these are kept, they hold every box up to their cone.
    histories: Option<&'a Histories>,
    step: u32,
    known: Vec<bool>,
    boxes: Vec<i32>,
}

impl<'a> Snapshot<'a> {
    pub fn new(grower: Grower<'a>, histories: Option<&'a Histories>) -> Self {
        let sites = grower.sites;
        Self { grower, histories, step: 0, known: vec![false; sites.len()], boxes: vec![0; sites.boxes.len()] }
    }

    pub fn move_to(&mut self, step: u32) {
        if std::mem::replace(&mut self.step, step) != step {
            self.known.fill(false);
        }
    }

    /// The box of a pivot that has been loaded.
    pub fn get(&self, pivot: u32) -> &[i32] {
        &self.boxes[self.words(pivot)]
    }

    pub fn is_born(&self, pivot: u32) -> bool {
        self.grower.rule.birth == Birth::Pivot || self.get(pivot) != self.grower.sites.get(pivot as usize)
    }

    fn words(&self, pivot: u32) -> Range<usize> {
        let faces = self.grower.sites.faces();
        pivot as usize * faces..(pivot as usize + 1) * faces
    }

    /// The pivots that lie within a box, rising.
    pub fn within(&self, window: &[i32]) -> Vec<u32> {
        let mut found = Vec::new();
        self.search(window, 0, 0..self.grower.sites.len(), &mut found);
        found
    }

    /// The pivots in `range` agree on the axes before `axis`, and so are sorted along it.
    fn search(&self, window: &[i32], axis: usize, range: Range<usize>, found: &mut Vec<u32>) {
        let (sites, n) = (self.grower.sites, self.grower.sites.dimension());
        let first_not = |Range { mut start, mut end }, before: &dyn Fn(&[i32]) -> bool| {
            while start < end {
                let middle = usize::midpoint(start, end);
                if before(sites.get(middle)) { start = middle + 1 } else { end = middle }
            }
            start
        };
        let mut start = first_not(range.clone(), &|site| site[axis] > window[axis]);
        let end = first_not(start..range.end, &|site| site[n + axis] <= window[n + axis]);
        if axis + 1 == n || !sites.are_pixels() || end - start < 64 {
            return found
                .extend((start..end).filter(|&site| contains(window, sites.get(site))).map(|site| site as u32));
        }
        while start < end {
            let layer = sites.get(start)[axis];
            let next = first_not(start..end, &|site| site[axis] == layer);
            self.search(window, axis + 1, start..next, found);
            start = next;
        }
    }
}

pub(super) fn squared(a: &[i32], b: &[i32]) -> f64 {
    a.iter().zip(b).map(|(a, b)| f64::from(a - b).powi(2)).sum()
}

impl Graph for Snapshot<'_> {
    /// Twice the squared distance, since each axis has two faces.
    fn squared(&self, a: u32, b: u32) -> f64 {
        squared(self.grower.sites.get(a as usize), self.grower.sites.get(b as usize))
    }

    fn between(&self, a: u32, b: u32) -> Vec<u32> {
        let (sites, radius) = (self.grower.sites, (self.squared(a, b) / 8.0).sqrt());
        let face = |(&a, &b): (&i32, &i32)| (f64::from(a + b) / 2.0 + radius).ceil() as i32;
        self.within(&sites.get(a as usize).iter().zip(sites.get(b as usize)).map(face).collect::<Vec<_>>())
    }

    fn load(&mut self, pivots: impl Iterator<Item = u32>) -> Result<()> {
        let new: Vec<u32> = pivots.filter(|&p| !std::mem::replace(&mut self.known[p as usize], true)).collect();
        let sites = self.grower.sites;
        let kept = self.histories.filter(|kept| kept.cone.is_none_or(|cone| self.step <= cone.step));
        for batch in new.chunks(BATCH) {
            self.grower.context.check()?;
            let latest = |kept: &'_ Histories, pivot: u32| {
                let links = kept.get(pivot as usize).take_while(|&(step, _)| step <= self.step);
                links.last().expect("step 0 is always kept").1.to_vec()
            };
            let boxes: Vec<i32> = match kept {
                Some(kept) => batch.iter().flat_map(|&pivot| latest(kept, pivot)).collect(),
                None => {
                    let starts: Vec<i32> = batch.iter().flat_map(|&p| sites.get(p as usize)).copied().collect();
                    self.grower.boxes_at(&starts, self.step)?
                }
            };
            for (&pivot, faces) in batch.iter().zip(boxes.chunks_exact(sites.faces())) {
                let words = self.words(pivot);
                self.boxes[words].copy_from_slice(faces);
            }
        }
        self.grower.context.check()
    }

    fn adjacent(&self, a: u32, b: u32) -> bool {
        meet(self.get(a), self.get(b)) && self.is_born(a) && self.is_born(b)
    }
}
