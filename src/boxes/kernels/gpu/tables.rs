//! Builds the summed-area tables of some grids on the adapter.

use wgpu::Buffer;

use super::records::{Array, DiagonalsParams, Grid, ItemsParams, Vec3, WeightedCell, words};
use super::scan::Scan;
use super::shader::{Kernel, Shader, Variant};
use crate::base::error::Result;
use crate::base::resources::gpu::{Groups, Limits, Recorder, Session, WORKGROUP};
use crate::boxes::cover::Sites;

/// The words of a cell's two records on its diagonals.
const DIAGONAL_WORDS: usize = 8;
/// The most gradients of a box in one dispatch: few need more, and the others would wait for them.
const GRADIENTS: usize = 256;

/// A table that fits the adapter.
#[derive(Clone, Copy)]
pub(super) struct Layout<'a> {
    pub sites: &'a Sites,
    pub variant: Variant,
    /// Without its offsets.
    pub grid: Grid,
    /// The most gradients of a box in one dispatch.
    pub gradients: usize,
}

impl<'a> Layout<'a> {
    /// For pixels in up to 3 dimensions. A `gapless` table has every layer of the hull, occupied or not.
    pub fn new(sites: &'a Sites, gapless: bool, session: &Session) -> Option<Self> {
        let (n, Limits { words: room, texels, iterations, .. }) = (sites.dimension(), session.limits());
        let (hull_lower, hull_upper) = Vec3::sides(&sites.hull);
        let (mut grid, mut cells) = (Grid { hull_lower, hull_upper, ..Grid::default() }, 1usize);
        for axis in (0..n).rev() {
            let (span, occupied) = (sites.hull[axis] + sites.hull[n + axis], sites.layers.by_face[axis].len());
            (grid.counts.0[axis], grid.strides.0[axis]) = (if gapless { span } else { occupied as i32 }, cells as i32);
            cells = cells.checked_mul(grid.counts.0[axis] as usize + 2).filter(|&cells| cells <= room)?;
        }
        grid.cells = cells as i32;
        let counts = grid.counts.0.map(|count| count as usize);
        let (longest, layers) = (counts.into_iter().max().unwrap_or(0), counts.iter().sum::<usize>());
        // One invocation walks a falling diagonal, which wraps around the rows.
        let planar = (n == 2 && gapless && cells / (counts[1] + 1) < iterations && 2 * cells <= texels)
            && (DIAGONAL_WORDS * cells <= room && session.context.fits((16 * DIAGONAL_WORDS * cells) as f64));
        // A gradient bisects for a leap and passes over the shells. With gaps it also bisects for ranks, and passes
        // over the shells again for a breakpoint.
        let bisection = (longest | 1).ilog2() as usize + 3;
        let each = 2 + match (planar, gapless) {
            (true, _) => 0,
            (_, true) => 2 * bisection + longest + 2,
            _ => 8 * bisection + 4 * layers + 4,
        };
        let gradients = (iterations / each).min(GRADIENTS);
        let layout = Self { sites, variant: Variant { dimension: n, gapless, planar }, grid, gradients };
        let fits = layout.words() <= room && session.context.fits(8.0 * layout.words() as f64);
        (fits && gradients > 0 && Scan::iterations(longest + 2) <= iterations).then_some(layout)
    }

    pub fn cells(&self) -> usize {
        self.grid.cells as usize
    }

    /// Its greatest share of any buffer.
    pub fn words(&self) -> usize {
        let layers = if self.variant.gapless { 0 } else { 2 * self.sites.layers.counts().sum::<usize>() };
        let table = if self.variant.planar { DIAGONAL_WORDS * self.cells() } else { self.cells() + layers };
        table.max(words::<WeightedCell>() * self.sites.len())
    }

    /// Arrays of the table's shape.
    pub fn array(&self, start: usize, copies: usize) -> Array {
        let sizes = Vec3(self.grid.counts.0.map(|count| count + 2));
        Array { sizes, strides: self.grid.strides, start: start as i32, copies: copies as i32 }
    }

    /// The cell at the upper corner of a box.
    pub fn cell(&self, site: &[i32]) -> i32 {
        let n = self.variant.dimension;
        let rank = |axis: usize| match self.variant.gapless {
            true => site[n + axis] + self.sites.hull[axis],
            false => self.sites.layers.rank(n + axis, site[n + axis]) as i32,
        };
        (0..n).map(|axis| rank(axis) * self.grid.strides.0[axis]).sum()
    }
}

pub(super) struct Tables {
    /// The caller's words, the layers, the tables, and then the caller's zeros from `spare`.
    pub sums: Buffer,
    pub spare: usize,
    pub diagonals: wgpu::TextureView,
    pub grids: Vec<Grid>,
}

impl Tables {
    /// The layouts are of one variant.
    pub fn new(session: &Session, layouts: &[Layout], mut start: Vec<i32>, spare: usize) -> Result<Self> {
        let Variant { dimension, gapless, planar } = layouts[0].variant;
        let mut grids: Vec<Grid> = layouts.iter().map(|layout| layout.grid).collect();
        for (grid, layout) in grids.iter_mut().zip(layouts).filter(|_| !gapless) {
            grid.layers = start.len() as i32;
            start.extend(layout.sites.layers.by_face.iter().flatten());
        }
        let (mut weighted, mut arrays, mut cells) = (Vec::new(), Vec::new(), 0);
        for (grid, layout) in grids.iter_mut().zip(layouts) {
            (grid.table, grid.diagonals) = ((start.len() + cells) as i32, 2 * cells as i32);
            let sites = layout.sites.boxes.chunks_exact(2 * dimension).zip(&layout.sites.weights);
            weighted.extend(
                sites.map(|(site, &weight)| WeightedCell {
                    cell: grid.table + layout.cell(site),
                    weight: weight as i32,
                }),
            );
            arrays.push(layout.array(grid.table as usize, 1));
            cells += layout.cells();
        }
        let sums = session.zeros(start.len() + cells + spare)?;
        session.write(&sums, &start)?;
        let diagonals = session.texture(if planar { 2 * cells } else { 1 })?;

        let (mut recorder, items) = (Recorder::new(session), weighted.len());
        let (weights, params) = (Shader(Kernel::Weights, Variant::ANY), ItemsParams { items: items as i32 });
        recorder.dispatch(weights, params, &[&session.upload(&weighted)?, &sums], Groups::for_items(items));
        let records = (&session.upload(&arrays)?, 0);
        Scan { kernel: Kernel::Scan, dimension, arrays: &arrays, records, values: &sums }
            .record(&mut recorder, Groups::Fixed);
        if planar {
            let each = grids.iter().map(|grid| 2 * grid.strides.0[0] as usize).max().unwrap_or(0).div_ceil(WORKGROUP);
            let (shader, params) =
                (Shader(Kernel::Diagonals, Variant::ANY), DiagonalsParams { groups_per_grid: each as i32 });
            recorder
                .dispatch(shader, params, &[&sums, &session.upload(&grids)?], Groups::Fixed(each * grids.len()))
                .with_texture(&diagonals);
        }
        recorder.submit(&[])?;
        Ok(Self { sums, spare: start.len() + cells, diagonals, grids })
    }
}
