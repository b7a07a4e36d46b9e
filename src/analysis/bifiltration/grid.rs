//! The unions of all the masses on one grid, in Freudenthal's triangulation.
//!
//! A simplex is a path from a corner that moves along each axis at most once. It enters with the smallest face of the
//! grid that holds it, and so with the first of the cells around that face.

use super::multicritical::{MAX_SIMPLICES, Multicritical, too_large};
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::NEVER;

/// For each path of at most `moves` moves, the set of axes moved along so far at each of its vertices, in
/// lexicographic order. The last axis is the lowest bit, so these sets rise as the vertices' numbers do.
fn paths(axes: usize, moves: usize) -> Vec<Vec<usize>> {
    let (mut paths, mut next) = (vec![vec![0]], 0);
    while let Some(path) = paths.get(next).cloned() {
        let last = path[path.len() - 1];
        let longer = (last + 1..1 << axes).filter(|&set| set & last == last && path.len() <= moves);
        paths.extend(longer.map(|set| [&path[..], &[set]].concat()));
        next += 1;
    }
    paths.sort();
    paths
}

/// The simplices for each cell.
pub(super) fn per_cell(axes: usize, top_dimension: usize) -> f64 {
    paths(axes, top_dimension).len() as f64
}

/// From its step in `ends`, a layer holds the whole grid.
pub(super) fn triangulate(
    images: &[CoverageImage],
    ends: &[u32],
    complex: &mut Multicritical,
    context: &Context,
) -> Result<()> {
    let n = images[0].cuts.len();
    let grid = LayeredCells::common(images, ends, per_cell(n, complex.dimensions() - 1))?;
    let paths = paths(n, complex.dimensions() - 1);
    let is_present = |steps: &[u32]| steps.last() != Some(&NEVER);
    let corners: Vec<usize> = (0..grid.len()).filter(|&corner| is_present(&grid.steps(corner, 0))).collect();
    let number = |corner: usize| corners.binary_search(&corner).expect("a face's corners are present") as u32;
    for &corner in &corners {
        context.check()?;
        for path in &paths {
            let steps = grid.steps(corner, path[path.len() - 1]);
            if is_present(&steps) {
                let vertices: Vec<u32> = path.iter().map(|&axes| number(corner + grid.offset(axes))).collect();
                complex.push(&vertices, &steps)?;
            }
        }
    }
    Ok(())
}

/// Cells inside a bare border. Each numbers its lowest corner.
struct LayeredCells {
    /// From the last axis to the first.
    strides: Vec<usize>,
    /// For each layer, the step of each cell.
    layers: Vec<Vec<u32>>,
}

impl LayeredCells {
    /// The grid with the cuts of all the images.
    fn common(images: &[CoverageImage], ends: &[u32], per_cell: f64) -> Result<Self> {
        let cuts_of = |axis: usize| {
            let mut cuts: Vec<i32> = images.iter().flat_map(|image| &image.cuts[axis]).copied().collect();
            cuts.sort_unstable();
            cuts.dedup();
            cuts
        };
        let cuts: Vec<Vec<i32>> = (0..images[0].cuts.len()).map(cuts_of).collect();
        let simplices = per_cell * cuts.iter().map(|cuts| cuts.len() as f64).product::<f64>();
        if simplices > 4.0 * MAX_SIMPLICES as f64 {
            return Err(too_large(format!("about {simplices:.0} simplices, against {MAX_SIMPLICES}")));
        }
        let mut layers: Vec<Vec<u32>> = Vec::new();
        for (image, &end) in images.iter().zip(ends) {
            // The image's cell that holds each cell, or none on the border.
            let mut sources = vec![Some(0)];
            for ((cuts, own), stride) in cuts.iter().zip(&image.cuts).zip(&image.strides) {
                let inner = cuts[1..].iter().map(|cut| Some(own.partition_point(|own| own < cut) * stride));
                let line: Vec<Option<usize>> = [None].into_iter().chain(inner).chain([None]).collect();
                sources = sources.iter().flat_map(|&a| line.iter().map(move |&b| Some(a? + b?))).collect();
            }
            let step = |source: usize| image.steps.get(image.cells[source] as usize).map_or(end, |&step| step.min(end));
            let mut steps: Vec<u32> = sources.iter().map(|source| source.map_or(NEVER, step)).collect();
            steps
                .iter_mut()
                .zip(layers.last().into_iter().flatten())
                .for_each(|(step, &inner)| *step = inner.min(*step));
            layers.push(steps);
        }
        let stride = |axis: usize| cuts[axis + 1..].iter().map(|cuts| cuts.len() + 1).product();
        Ok(Self { strides: (0..cuts.len()).rev().map(stride).collect(), layers })
    }

    fn len(&self) -> usize {
        self.layers[0].len()
    }

    fn offset(&self, axes: usize) -> usize {
        self.strides.iter().enumerate().map(|(bit, stride)| (axes >> bit & 1) * stride).sum()
    }

    /// The steps of the face that spans some axes at a corner. An offset that wraps lands on the border.
    fn steps(&self, corner: usize, axes: usize) -> Vec<u32> {
        let across = (0..1 << self.strides.len()).filter(|others| others & axes == 0);
        let around: Vec<usize> = across.filter_map(|others| corner.checked_sub(self.offset(others))).collect();
        self.layers.iter().map(|steps| around.iter().map(|&cell| steps[cell]).min().unwrap_or(NEVER)).collect()
    }
}
