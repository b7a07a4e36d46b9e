//! The kernels on rayon. Each file is the twin of the shader with its name.

mod candidates;
mod gradient;
mod grid_ascent;
mod overlap;
pub(super) mod site_ascent;
mod weights;

use std::ops::Range;
use std::sync::OnceLock;

use weights::Table;

use super::{Edge, Kernels, PackedHistories, TableShape};
use crate::cover::Sites;
use crate::error::Result;
use crate::geometry::Price;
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
}

impl Kernels for Cpu<'_> {
    fn backend(&self) -> Backend {
        Backend::Cpu
    }

    fn has_table(&self) -> bool {
        self.shape.is_some()
    }

    fn grid_ascent(&self, price: Price, windows: &[i32], boxes: &mut [i32]) -> Result<()> {
        let shape = self.shape.expect("the caller checked for a table");
        let table = self.table.get_or_init(|| Table::new(self.sites, shape));
        let run = match self.sites.dimension() {
            1 => grid_ascent::run::<2, 4>,
            2 => grid_ascent::run::<4, 16>,
            _ => grid_ascent::run::<6, 64>,
        };
        run(table, &self.sites.layers, price, windows, boxes, self.context)
    }

    fn candidates(&self, depth: u32, windows: &[i32], boxes: &[i32]) -> Result<Vec<Vec<u32>>> {
        Ok(candidates::run(self.sites, depth, windows, boxes))
    }

    fn gradient(&self, lists: &[Vec<u32>], boxes: &[i32]) -> Result<Vec<u32>> {
        Ok(gradient::run(self.sites, lists, boxes))
    }

    fn site_ascent(&self, price: Price, lists: &[Vec<u32>], boxes: &mut [i32]) -> Result<()> {
        site_ascent::run(self.sites, price, lists, boxes, self.context)
    }

    fn overlap(&self, chains: &PackedHistories, rows: Range<usize>) -> Result<Vec<Edge>> {
        Ok(overlap::run(chains, rows))
    }
}
