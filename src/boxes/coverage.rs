//! The union of the boxes, as an image of the first step at which each cell is covered.
//!
//! Where an axis is mostly empty, it is cut only at faces that occur, so empty space costs nothing.

use std::ops::Range;

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::filtration::PIXEL_SIZE;
use crate::base::resources::Context;
use crate::boxes::cover::Sites;
use crate::boxes::geometry::accumulate;

/// The level of a cell that no box covers.
pub(crate) const UNCOVERED: u32 = u32::MAX;
/// Cells are numbered in 32 bits, with room for their edges.
const MAX_CELLS: f64 = (1 << 30) as f64;
/// The time to solve one box, in cells swept.
const CELLS_PER_BOX: usize = 128;

pub(crate) struct CoverageImage {
    /// The rising coordinates of the cuts on each axis. Cell i lies between cuts i − 1 and i, and the first and the
    /// last cell are a bare border.
    pub cuts: Vec<Vec<i32>>,
    pub strides: Vec<usize>,
    /// The level of each cell.
    pub cells: Vec<u32>,
    /// The step of each level.
    pub steps: Vec<u32>,
    /// Prefix sums of the cells that were bare at some earlier time, or nothing.
    bare: Vec<u32>,
    /// The work, in cells, done since `bare` was brought up to date.
    debt: usize,
    /// Whether every axis has all its cuts.
    is_dense: bool,
}

impl CoverageImage {
    /// The cuts to start from: all the pixels' edges, or on a sparse axis those of the occupied pixels.
    fn first_cuts(sites: &Sites) -> Vec<Vec<i32>> {
        let cuts = |highs: &Vec<i32>| {
            let (low, high) = (highs[0] - 1, highs[highs.len() - 1]);
            let mut cuts: Vec<i32> = match (high - low) as usize <= 4 * highs.len() {
                true => (low..=high).collect(),
                false => highs.iter().flat_map(|&high| [high - 1, high]).collect(),
            };
            cuts.dedup();
            cuts
        };
        sites.layers.by_face[sites.dimension()..].iter().map(cuts).collect()
    }

    /// Whether every pixel of the sites' hull has a cell of its own.
    #[cfg(feature = "gpu")]
    pub fn is_dense(sites: &Sites) -> bool {
        Self::first_cuts(sites).iter().all(|cuts| Self::is_whole(cuts))
    }

    pub fn estimate(sites: &Sites) -> f64 {
        size(&Self::first_cuts(sites))
    }

    /// The memory of a coverage with its persistence.
    pub fn bytes(cells: f64, dimension: usize) -> f64 {
        cells * if dimension < 3 { 32.0 } else { 112.0 }
    }

    pub fn new(sites: &Sites, context: &Context) -> Result<Self> {
        Self::blank(Self::first_cuts(sites), context)
    }

    /// An image of unit cells from the origin. `levels` has the last axis fastest, and each is its own step.
    pub fn of_levels(sides: &[usize], levels: &[u32], context: &Context) -> Result<Self> {
        let mut image = Self::blank(sides.iter().map(|&side| (0..=side as i32).collect()).collect(), context)?;
        let width = sides[sides.len() - 1];
        for (mut line, levels) in levels.chunks_exact(width).enumerate() {
            let mut start = 1;
            for (side, stride) in sides.iter().zip(&image.strides).rev().skip(1) {
                (start, line) = (start + (line % side + 1) * stride, line / side);
            }
            image.cells[start..start + width].copy_from_slice(levels);
        }
        image.steps = (0..=levels.iter().copied().filter(|&level| level != UNCOVERED).max().unwrap_or(0)).collect();
        Ok(image)
    }

    fn blank(cuts: Vec<Vec<i32>>, context: &Context) -> Result<Self> {
        let cells = size(&cuts);
        let fix = message!["use a larger ", PIXEL_SIZE];
        context.afford(&format!("a grid of {cells:.3e} cells"), Self::bytes(cells, cuts.len()), fix)?;
        if cells > MAX_CELLS {
            return Err(Error::limit(message![
                "a grid of {cells:.3e} cells is above the limit of 2^30; use a larger ",
                PIXEL_SIZE
            ]));
        }
        let strides = (1..=cuts.len()).map(|axis| size(&cuts[axis..]) as usize).collect();
        let is_dense = cuts.iter().all(|cuts| Self::is_whole(cuts));
        Ok(Self {
            is_dense,
            cuts,
            strides,
            cells: vec![UNCOVERED; cells as usize],
            steps: Vec::new(),
            bare: Vec::new(),
            debt: 0,
        })
    }

    fn is_whole(cuts: &[i32]) -> bool {
        (cuts[cuts.len() - 1] - cuts[0]) as usize == cuts.len() - 1
    }

    /// The cuts around a box on one axis.
    #[inline(always)]
    pub fn span(&self, axis: usize, faces: &[i32]) -> Range<usize> {
        let (cuts, low, high) = (&self.cuts[axis], -faces[axis], faces[self.cuts.len() + axis]);
        if Self::is_whole(cuts) {
            (low - cuts[0]) as usize..(high - cuts[0]) as usize
        } else {
            cuts.partition_point(|&cut| cut <= low) - 1..cuts.partition_point(|&cut| cut < high)
        }
    }

    /// Visits the offset of each corner of a box, and whether it is the lower end on an odd number of axes.
    #[inline(always)]
    fn corners(&self, faces: &[i32], mut visit: impl FnMut(usize, bool)) {
        let mut ends = [[0; 2]; 3];
        for (axis, stride) in self.strides.iter().enumerate() {
            let span = self.span(axis, faces);
            ends[axis] = [span.end * stride, span.start * stride];
        }
        for corner in 0..1usize << self.strides.len() {
            visit(
                ends[0][corner & 1] + ends[1][corner >> 1 & 1] + ends[2][corner >> 2 & 1],
                corner.count_ones() % 2 == 1,
            );
        }
    }

    /// Whether a box is known to add nothing.
    #[inline]
    pub fn covers(&self, faces: &[i32]) -> bool {
        if self.bare.is_empty() {
            return false;
        }
        if let ([x_cuts, y_cuts], &[x_low, y_low, x_high, y_high], true) = (&self.cuts[..], faces, self.is_dense) {
            let row = |x: i32| &self.bare[(x - x_cuts[0]) as usize * self.strides[0]..];
            let strip = |row: &[u32]| row[(y_high - y_cuts[0]) as usize] - row[(-y_low - y_cuts[0]) as usize];
            return strip(row(x_high)) == strip(row(-x_low));
        }
        let mut bare = 0u32;
        self.corners(faces, |at, odd| {
            bare = bare.wrapping_add(if odd { self.bare[at].wrapping_neg() } else { self.bare[at] })
        });
        bare == 0
    }

    /// Covers the boxes' cells at a step later than any before. `solved` boxes were solved to find them.
    pub fn paint(&mut self, step: u32, boxes: &[&[i32]], solved: usize, context: &Context) -> Result<()> {
        if !boxes.is_empty() {
            self.refine(boxes, context)?;
            let level = self.steps.len() as u32;
            self.steps.push(step);
            let volume =
                |faces: &&[i32]| (0..self.cuts.len()).map(|axis| self.span(axis, faces).len()).product::<usize>();
            let mut volumes = boxes.iter().scan(0, |sum, faces| Some((*sum += volume(faces) + 16, *sum).1));
            if volumes.any(|sum| sum > 2 * self.cells.len()) {
                self.paint_by_differences(level, boxes);
            } else {
                boxes.iter().for_each(|faces| self.fill(0, 0, faces, level));
            }
        }
        // Knowing what is covered saves solves, so the sweep is made as often as the solves would pay for it.
        self.debt += CELLS_PER_BOX * solved;
        if !boxes.is_empty() && self.debt >= self.cells.len() {
            self.bare.clear();
            self.bare.extend(self.cells.iter().map(|&level| u32::from(level == UNCOVERED)));
            accumulate(&mut self.bare, &self.strides);
            self.debt = 0;
        }
        Ok(())
    }

    fn fill(&mut self, axis: usize, offset: usize, faces: &[i32], level: u32) {
        let span = self.span(axis, faces);
        if axis + 1 == self.cuts.len() {
            self.cells[offset + 1..][span].iter_mut().for_each(|cell| *cell = level.min(*cell));
        } else {
            span.for_each(|cut| self.fill(axis + 1, offset + (cut + 1) * self.strides[axis], faces, level));
        }
    }

    /// Marks the corners of each box and sums, at a cost that does not depend on the boxes' sizes.
    fn paint_by_differences(&mut self, level: u32, boxes: &[&[i32]]) {
        let (mut depth, diagonal) = (vec![0u32; self.cells.len()], self.strides.iter().sum::<usize>());
        for faces in boxes {
            // Only zero matters, so the sign of the whole box does not.
            self.corners(faces, |at, odd| {
                depth[at + diagonal] = depth[at + diagonal].wrapping_add(if odd { !0 } else { 1 })
            });
        }
        accumulate(&mut depth, &self.strides);
        self.cells
            .iter_mut()
            .zip(depth)
            .for_each(|(cell, depth)| *cell = (*cell).min(if depth == 0 { UNCOVERED } else { level }));
    }

    /// Adds the cuts that the boxes' faces need.
    fn refine(&mut self, boxes: &[&[i32]], context: &Context) -> Result<()> {
        let n = self.cuts.len();
        if self.is_dense {
            return Ok(());
        }
        let mut all = self.cuts.clone();
        for (axis, cuts) in all.iter_mut().enumerate() {
            let faces = boxes.iter().flat_map(|faces| [-faces[axis], faces[n + axis]]);
            cuts.extend(faces.filter(|at| self.cuts[axis].binary_search(at).is_err()));
            cuts.sort();
            cuts.dedup();
        }
        if all == self.cuts {
            return Ok(());
        }
        let mut finer = Self::blank(all, context)?;
        // For each axis, the offset of the old cell that holds each new one.
        let mut sources = vec![vec![0]; 3 - n];
        for ((old, new), stride) in self.cuts.iter().zip(&finer.cuts).zip(&self.strides) {
            let inner = new.iter().map(|cut| old.partition_point(|old| old < cut));
            sources.push(inner.chain([old.len()]).map(|cell| cell * stride).collect());
        }
        let lines = sources[0].iter().flat_map(|x| sources[1].iter().map(move |y| x + y));
        for (line, source) in finer.cells.chunks_exact_mut(sources[2].len()).zip(lines) {
            line.iter_mut().zip(&sources[2]).for_each(|(cell, z)| *cell = self.cells[source + z]);
        }
        *self = Self { steps: std::mem::take(&mut self.steps), debt: self.debt, ..finer };
        Ok(())
    }
}

fn size(cuts: &[Vec<i32>]) -> f64 {
    cuts.iter().map(|cuts| cuts.len() as f64 + 1.0).product()
}
