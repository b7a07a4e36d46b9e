//! The kernels on rayon.

mod candidates;
mod gradient;
mod grid_ascent;
mod grid_steps;
mod overlap;
mod planar;
mod site_ascent;
mod weights;

use std::ops::Range;
use std::sync::OnceLock;

use grid_ascent::Grid;
use weights::Table;

use super::interface::{Kernels, Part, Stepper, WholeRuns};
use super::packed_histories::PackedHistories;
use super::table_shape::TableShape;
use crate::cover::Sites;
use crate::error::Result;
use crate::geometry::{Edge, Price, Schedule};
use crate::options::Backend;
use crate::resources::Context;

pub(crate) struct Cpu<'a> {
    sites: &'a Sites,
    context: &'a Context,
    shape: Option<TableShape>,
    table: OnceLock<Table>,
}

impl<'a> Cpu<'a> {
    pub fn new(sites: &'a Sites, context: &'a Context) -> Self {
        // The table takes at most half the memory: lists of sites give the same boxes without it.
        let shape = TableShape::of(sites).filter(|&shape| context.fits(2.0 * Table::bytes(sites, shape)));
        Self { sites, context, shape, table: OnceLock::new() }
    }

    fn table(&self) -> &Table {
        self.table.get_or_init(|| Table::new(self.sites, self.shape.expect("the caller checked for a table")))
    }
}

/// Evaluates `$work` with the table as a `Grid` of its dimension.
macro_rules! with_grid {
    ($cpu:expr, $price:expr, $grid:ident => $work:expr) => {
        match $cpu.sites.dimension() {
            1 => with_grid!(2, 4, $cpu, $price, $grid => $work),
            2 => with_grid!(4, 16, $cpu, $price, $grid => $work),
            _ => with_grid!(6, 64, $cpu, $price, $grid => $work),
        }
    };
    ($faces:literal, $sets:literal, $cpu:expr, $price:expr, $grid:ident => $work:expr) => {{
        let $grid = Grid::<$faces, $sets>::new($cpu.table(), &$cpu.sites.layers, $price);
        $work
    }};
}

impl Stepper for Cpu<'_> {
    fn advance(&self, price: Price, schedule: &Schedule, step: Option<u32>, part: &mut Part, chosen: &mut Vec<u32>) {
        with_grid!(self, price, grid => grid_steps::run(&grid, &self.sites.hull, schedule, step, part, chosen));
    }
}

impl Kernels for Cpu<'_> {
    fn backend(&self) -> Backend {
        Backend::Cpu
    }

    fn for_sites<'b>(&'b self, sites: &'b Sites) -> Box<dyn Kernels + 'b> {
        Box::new(Cpu::new(sites, self.context))
    }

    fn whole_runs(&self) -> Option<&dyn WholeRuns> {
        None
    }

    fn stepper(&self) -> Option<&dyn Stepper> {
        (self.has_table() && self.sites.layers.gapless).then_some(self)
    }

    fn has_table(&self) -> bool {
        self.shape.is_some()
    }

    fn grid_ascent(&self, price: Price, windows: &[i32], boxes: &mut [i32]) -> Result<()> {
        with_grid!(self, price, grid => grid_ascent::run(&grid, windows, boxes, self.context))
    }

    fn outside_weight(&self, windows: &[i32], boxes: &[i32]) -> Result<Vec<u32>> {
        let (table, faces) = (self.table(), self.sites.faces());
        let weights = |boxes| <[i32]>::chunks_exact(boxes, faces).map(|faces| table.weight(&self.sites.layers, faces));
        Ok(weights(windows).zip(weights(boxes)).map(|(total, inside)| total - inside).collect())
    }

    fn candidates(&self, depth: u32, windows: &[i32], boxes: &[i32]) -> Result<Vec<Vec<u32>>> {
        Ok(candidates::run(self.sites, depth, windows, boxes))
    }

    fn gradient(&self, lists: &[Vec<u32>], boxes: &[i32]) -> Result<Vec<u32>> {
        Ok(gradient::run(self.sites, lists, boxes))
    }

    fn site_ascent(&self, price: Price, windows: &[i32], boxes: &mut [i32]) -> Result<()> {
        let lists = candidates::run(self.sites, price.depth(), windows, boxes);
        site_ascent::run(self.sites, price, &lists, boxes, self.context)
    }

    fn overlap(&self, chains: &PackedHistories, rows: Range<usize>) -> Result<Vec<Edge>> {
        Ok(overlap::run(chains, rows))
    }
}
