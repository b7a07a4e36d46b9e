//! The union of all the boxes, as an image of the first step at which each cell is covered.

use std::ops::Range;

use super::raster::{Raster, Sample};
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::boxes::cover::Lattice;
use crate::boxes::coverage::CoverageImage;

/// The most cells a side, by dimension, of an image that is copied and of one that is painted.
const COPIED: [usize; 3] = [4096, 2048, 128];
const PAINTED: [usize; 3] = [4096, 640, 64];

/// A box as its cells on each axis, and its step.
type PaintedBox = ([Range<usize>; 3], u32);

fn positions(cuts: &[Vec<i32>], lattice: &Lattice) -> Vec<Vec<f64>> {
    let of_axis = |(axis, cuts): (usize, &Vec<i32>)| cuts.iter().map(|&cut| lattice.position(axis, cut)).collect();
    cuts.iter().enumerate().map(of_axis).collect()
}

/// Up to the step `last`, beyond which each back end paints as far as suits it.
pub(super) fn of_coverage(coverage: &CoverageImage, lattice: &Lattice, last: u32) -> Raster {
    Raster::sample(&positions(&coverage.cuts, lattice), COPIED[coverage.cuts.len() - 1], |indices| {
        // The coverage has a border of one cell.
        let cell: usize = indices.iter().zip(&coverage.strides).map(|(index, stride)| (index + 1) * stride).sum();
        coverage.steps.get(coverage.cells[cell] as usize).copied().filter(|&step| step <= last).unwrap_or(Raster::EMPTY)
    })
}

/// From each box with the step at which it appears. There is no image beyond 3 dimensions, or of boxes that all lie
/// in one plane across an axis.
pub(super) fn of_boxes(boxes: &[(u32, &[i32])], lattice: &Lattice, context: &Context) -> Result<Option<Raster>> {
    let n = lattice.dimension();
    let Some(&most) = PAINTED.get(n - 1) else { return Ok(None) };
    let cuts_of = |axis: usize| {
        let (low, high) = lattice.range[axis];
        let faces = boxes.iter().flat_map(|(_, faces)| [-faces[axis], faces[n + axis]]);
        let mut cuts: Vec<i32> = faces.chain([low, high + lattice.width]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        cuts
    };
    let cuts: Vec<Vec<i32>> = (0..n).map(cuts_of).collect();
    if cuts.iter().any(|cuts| cuts.len() < 2) {
        return Ok(None);
    }
    let samples: Vec<Sample> = cuts.iter().map(|cuts| Sample::new(cuts.len() - 1, most)).collect();
    let block = |&(step, faces): &(u32, &[i32])| {
        let before = |axis: usize, at: i32| samples[axis].middles.partition_point(|&cell| cuts[axis][cell] < at);
        let span = |axis| if axis < n { before(axis, -faces[axis])..before(axis, faces[n + axis]) } else { 0..1 };
        Some(([0, 1, 2].map(span), step)).filter(|(spans, _)| spans.iter().all(|span| !span.is_empty()))
    };
    let shape: Vec<usize> = samples.iter().map(|sample| sample.middles.len()).collect();
    let cells = paint(&shape, 0, boxes.iter().filter_map(block).collect(), context)?;
    Ok(Some(Raster::of_samples(&positions(&cuts, lattice), &samples, cells)))
}

/// The least step of the blocks over each cell, where a block stands for its first cell alone on axes before `axis`.
///
/// A span is the union of two whose length is a power of two. Each is marked at its first cell, and the marks are
/// split in halves from the longest down, so the cost depends on neither the blocks' sizes nor the number of steps.
fn paint(shape: &[usize], axis: usize, blocks: Vec<PaintedBox>, context: &Context) -> Result<Vec<u32>> {
    context.check()?;
    let mut by_power = vec![Vec::new(); shape[axis].ilog2() as usize + 1];
    for (spans, step) in blocks {
        let power = spans[axis].len().ilog2();
        for start in [spans[axis].start, spans[axis].end - (1 << power)] {
            let mut half = spans.clone();
            half[axis] = start..start + 1;
            by_power[power as usize].push((half, step));
        }
    }
    let stride: usize = shape[axis + 1..].iter().product();
    let mut cells = vec![Raster::EMPTY; shape.iter().product()];
    for (power, blocks) in by_power.into_iter().enumerate().rev().skip_while(|(_, blocks)| blocks.is_empty()) {
        // A mark's span lies within its line, so the shift carries no step into another.
        let shift = stride << power;
        (shift..cells.len()).rev().for_each(|cell| cells[cell] = cells[cell].min(cells[cell - shift]));
        if axis + 1 == shape.len() {
            for (spans, step) in blocks {
                let cell = shape.iter().zip(spans).fold(0, |cell, (size, span)| cell * size + span.start);
                cells[cell] = cells[cell].min(step);
            }
        } else if !blocks.is_empty() {
            let marks = paint(shape, axis + 1, blocks, context)?;
            cells.iter_mut().zip(marks).for_each(|(cell, step)| *cell = step.min(*cell));
        }
    }
    Ok(cells)
}
