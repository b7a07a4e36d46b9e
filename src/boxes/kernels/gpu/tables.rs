//! Builds the summed-area tables of some grids on the adapter.

use wgpu::Buffer;

use super::records::{Array, DiagonalsParams, Grid, ItemsParams, Vec3, WeightedCell, words};
use super::scan::Scan;
use super::shader::{DIRECTIONS, Kernel, Shader, Variant};
use crate::base::error::Result;
use crate::base::resources::gpu::{Groups, Limits, Recorder, Session, WORKGROUP};
use crate::boxes::cover::Sites;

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
        // One invocation walks a diagonal, which wraps around the lines and so takes up to twice as many steps.
        let words = diagonal_texels(n) * Variant::of(n).texel_words() * cells;
        let diagonals = (n > 1 && gapless && 2 * (longest + 2) < iterations && diagonal_texels(n) * cells <= texels)
            && (words + 2 * cells <= room && session.context.fits((16 * words) as f64));
        // A gradient bisects for a leap and passes over the shells. With gaps it also bisects for ranks, and passes
        // over the shells again for a breakpoint.
        let bisection = (longest | 1).ilog2() as usize + 3;
        let each = 2 + match (diagonals, gapless) {
            (true, _) if n == 2 => 0,
            // The corners of a volume's box take turns.
            (true, _) => 10,
            (_, true) => 2 * bisection + longest + 2,
            _ => 8 * bisection + 4 * layers + 4,
        };
        let gradients = (iterations / each).min(GRADIENTS);
        let layout = Self { sites, variant: Variant { dimension: n, gapless, diagonals }, grid, gradients };
        let fits = layout.words() <= room && session.context.fits(8.0 * layout.words() as f64);
        (fits && gradients > 0 && Scan::iterations(longest + 2) <= iterations).then_some(layout)
    }

    pub fn cells(&self) -> usize {
        self.grid.cells as usize
    }

    /// Its greatest share of any buffer.
    pub fn words(&self) -> usize {
        let layers = if self.variant.gapless { 0 } else { 2 * self.sites.layers.counts().sum::<usize>() };
        let table = (self.texels() * self.variant.texel_words()).max(self.cells() + layers);
        table.max(words::<WeightedCell>() * self.sites.len())
    }

    /// About the most reads of a gradient.
    pub fn most_reads(&self) -> usize {
        let shells = if self.variant.diagonals { 0 } else { self.grid.counts.0.into_iter().sum::<i32>() as usize };
        self.variant.gradient_reads() + (shells << self.sites.faces())
    }

    fn texels(&self) -> usize {
        if self.variant.diagonals { diagonal_texels(self.variant.dimension) * self.cells() } else { 0 }
    }

    /// The workgroups that give each diagonal an invocation.
    fn diagonal_groups(&self) -> usize {
        let [slab, row, _] = self.grid.strides.0.map(|stride| stride as usize);
        match self.variant.dimension {
            2 => (2 * slab).div_ceil(WORKGROUP),
            _ => DIRECTIONS * (slab + row + 1).max(self.cells() / slab * (row + 1)).div_ceil(WORKGROUP),
        }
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

/// The texels of one cell: one for each direction of the diagonals.
fn diagonal_texels(dimension: usize) -> usize {
    if dimension == 3 { DIRECTIONS } else { 2 }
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
        let variant @ Variant { dimension, gapless, .. } = layouts[0].variant;
        let mut grids: Vec<Grid> = layouts.iter().map(|layout| layout.grid).collect();
        for (grid, layout) in grids.iter_mut().zip(layouts).filter(|_| !gapless) {
            grid.layers = start.len() as i32;
            start.extend(layout.sites.layers.by_face.iter().flatten());
        }
        let (mut weighted, mut arrays, mut cells, mut texels) = (Vec::new(), Vec::new(), 0, 0);
        for (grid, layout) in grids.iter_mut().zip(layouts) {
            (grid.table, grid.diagonals) = ((start.len() + cells) as i32, texels as i32);
            let sites = layout.sites.boxes.chunks_exact(2 * dimension).zip(&layout.sites.weights);
            weighted.extend(
                sites.map(|(site, &weight)| WeightedCell {
                    cell: grid.table + layout.cell(site),
                    weight: weight as i32,
                }),
            );
            arrays.push(layout.array(grid.table as usize, 1));
            (cells, texels) = (cells + layout.cells(), texels + layout.texels());
        }
        let sums = session.zeros(start.len() + cells + spare)?;
        session.write(&sums, &start)?;
        let diagonals = session.texture(texels, variant.texel_words())?;

        let (mut recorder, items) = (Recorder::new(session), weighted.len());
        let (weights, params) = (Shader(Kernel::Weights, Variant::ANY), ItemsParams { items: items as i32 });
        recorder.dispatch(weights, params, &[&session.upload(&weighted)?, &sums], Groups::for_items(items));
        let records = (&session.upload(&arrays)?, 0);
        Scan { kernel: Kernel::Scan, arrays: &arrays, records, values: &sums }.record(
            &mut recorder,
            0..dimension,
            Groups::Fixed,
        );
        if let Some(shader) = variant.diagonals_shader() {
            let each = layouts.iter().map(Layout::diagonal_groups).max().unwrap_or(0);
            let params = DiagonalsParams { groups_per_grid: each as i32 };
            recorder
                .dispatch(shader, params, &[&sums, &session.upload(&grids)?], Groups::Fixed(each * grids.len()))
                .with_texture(&diagonals);
        }
        recorder.submit(&[])?;
        Ok(Self { sums, spare: start.len() + cells, diagonals, grids })
    }
}
