//! The kernels on wgpu. The host tiles the work to the adapter's limits and resumes items that paused.

mod adapter;
mod ascent;
mod device;
#[cfg(test)]
mod faults;
mod lists;
mod overlap;
mod shader;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use adapter::adapters;
use device::{Device, Dispatch};
use shader::{Kernel, Params, Shader, WORKGROUP};

use super::{Edge, Kernels, PackedHistories, TableShape};
use crate::cover::Sites;
use crate::error::Result;
use crate::geometry::Price;
use crate::options::{Backend, Stage};
use crate::resources::Context;

/// The loop iterations of one invocation. Lavapipe silently ends loops after 65,535, shared by a group of lanes, so
/// each kernel is given counts that stay under this however its lanes diverge.
const ITERATIONS: usize = 60_000;
/// The loop iterations of a whole dispatch, which keeps it far from a driver's watchdog.
const DISPATCH_ITERATIONS: usize = 1 << 28;

pub(super) struct Gpu<'a> {
    device: Arc<Device>,
    sites: &'a Sites,
    context: &'a Context,
    shape: Option<TableShape>,
    table: OnceLock<Result<ascent::Table>>,
    tiles: OnceLock<Result<Vec<lists::Tile>>>,
}

impl<'a> Gpu<'a> {
    /// None where `auto` finds only a software adapter.
    pub fn open(sites: &'a Sites, context: &'a Context) -> Result<Option<Self>> {
        #[cfg(test)]
        let open = || context.resources.faults.open(context.resources.backend == Backend::Gpu);
        #[cfg(not(test))]
        let open = || Device::shared(context.resources.backend == Backend::Gpu);
        Ok(context.time(Stage::StartUp, open)?.map(|device| {
            let shape = TableShape::of(sites).filter(|&shape| ascent::table_fits(sites, shape, &device));
            Self { device, sites, context, shape, table: OnceLock::new(), tiles: OnceLock::new() }
        }))
    }

    /// The most items of one dispatch, from the words and the loop iterations that each needs.
    fn capacity(&self, words: usize, iterations: usize) -> usize {
        (self.device.words / words).min(self.device.invocations).min(DISPATCH_ITERATIONS / iterations).max(1)
    }

    fn dispatch(
        &self,
        kernel: Kernel,
        params: Params,
        input: &[i32],
        resident: &[&wgpu::Buffer],
        report: usize,
    ) -> Result<Vec<i32>> {
        self.context.check()?;
        let gapless = self.sites.layers.gapless && matches!(kernel, Kernel::Weights | Kernel::GridAscent);
        let shader = Shader { kernel, dimension: self.sites.dimension(), gapless };
        let groups = (params.items as usize).div_ceil(WORKGROUP);
        #[cfg(test)]
        let groups = self.context.resources.faults.strike(&self.device, groups, self.context)?;
        self.device.run(&Dispatch { shader, params, input, resident, report }, groups, self.context)
    }
}

impl Kernels for Gpu<'_> {
    fn backend(&self) -> Backend {
        Backend::Gpu
    }

    fn has_table(&self) -> bool {
        self.shape.is_some()
    }

    fn grid_ascent(&self, price: Price, windows: &[i32], boxes: &mut [i32]) -> Result<()> {
        ascent::on_grid(self, price, windows, boxes)
    }

    fn candidates(&self, depth: u32, windows: &[i32], boxes: &[i32]) -> Result<Vec<Vec<u32>>> {
        lists::candidates(self, depth, windows, boxes)
    }

    fn gradient(&self, lists: &[Vec<u32>], boxes: &[i32]) -> Result<Vec<u32>> {
        lists::gradient(self, lists, boxes)
    }

    fn site_ascent(&self, price: Price, lists: &[Vec<u32>], boxes: &mut [i32]) -> Result<()> {
        ascent::on_lists(self, price, lists, boxes)
    }

    fn overlap(&self, chains: &PackedHistories, rows: Range<usize>) -> Result<Vec<Edge>> {
        overlap::run(self, chains, rows)
    }
}
