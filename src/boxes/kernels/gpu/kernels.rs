//! The back end's operations on one device.

use std::ops::Range;
use std::sync::OnceLock;

use super::batch::{self, Output};
use super::candidates::{self, Tile};
use super::session::Session;
use super::tables::{Layout, Tables};
use super::transport::{self, Supplies};
use super::{ascent, overlap, rounds};
use crate::base::error::Result;
use crate::base::options::Stage;
use crate::boxes::cover::Sites;
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::{Edge, Price};
use crate::boxes::kernels::cpu::Cpu;
use crate::boxes::kernels::interface::{Deliver, Extend, Kernels, Links, Route, Trajectory, WholeRuns};
use crate::boxes::kernels::packed_histories::PackedHistories;
use crate::boxes::kernels::table_shape::TableShape;

pub(super) struct Gpu<'a> {
    session: Session<'a>,
    sites: &'a Sites,
    layout: Option<Layout<'a>>,
    table: OnceLock<Result<Tables>>,
    tiles: OnceLock<Result<Vec<Tile>>>,
}

impl<'a> Gpu<'a> {
    pub fn new(session: Session<'a>, sites: &'a Sites) -> Self {
        let layout = TableShape::of(sites).and_then(|_| Layout::new(sites, sites.layers.gapless, &session));
        Self { session, sites, layout, table: OnceLock::new(), tiles: OnceLock::new() }
    }

    fn table(&self) -> Result<(&Layout<'a>, &Tables)> {
        let layout = self.layout.as_ref().expect("the caller checked for a table");
        let table = self.table.get_or_init(|| Tables::new(&self.session, &[*layout], Vec::new(), 0));
        Ok((layout, table.as_ref().map_err(Clone::clone)?))
    }

    fn tiles(&self) -> Result<(&Sites, &[Tile])> {
        let tiles = self.tiles.get_or_init(|| candidates::tiles(&self.session, self.sites));
        Ok((self.sites, tiles.as_deref().map_err(Clone::clone)?))
    }
}

impl Kernels for Gpu<'_> {
    fn route(&self) -> Route<'_> {
        Route::Adapter(&self.session)
    }

    /// `auto` leaves to the CPU what would need a round trip at every step.
    fn for_sites<'b>(&'b self, sites: &'b Sites) -> Box<dyn Kernels + 'b> {
        match self.session.context.resources.insists_on_gpu() {
            true => Box::new(Gpu::new(self.session.clone(), sites)),
            false => Box::new(Cpu::new(sites, self.session.context)),
        }
    }

    fn has_table(&self) -> bool {
        self.layout.is_some()
    }

    fn grid_ascent(&self, price: Price, windows: &[i32], boxes: &mut [i32]) -> Result<()> {
        ascent::on_grid(&self.session, self.table()?, price, windows, boxes)
    }

    fn outside_weight(&self, windows: &[i32], boxes: &[i32]) -> Result<Vec<u32>> {
        ascent::outside_weight(&self.session, self.table()?, windows, boxes)
    }

    fn candidates(&self, depth: u32, windows: &[i32], boxes: &[i32]) -> Result<Vec<Vec<u32>>> {
        candidates::candidates(&self.session, self.tiles()?, depth, windows, boxes)
    }

    fn gradient(&self, lists: &[Vec<u32>], boxes: &[i32]) -> Result<Vec<u32>> {
        candidates::gradient(&self.session, self.tiles()?, lists, boxes)
    }

    fn site_ascent(&self, price: Price, windows: &[i32], boxes: &mut [i32]) -> Result<()> {
        match Supplies::new(&self.session, self.sites, price)? {
            Some(supplies) => supplies.ascend(&self.session, windows, boxes),
            None => Cpu::new(self.sites, self.session.context).site_ascent(price, windows, boxes),
        }
    }

    fn overlap(&self, chains: &PackedHistories, rows: Range<usize>) -> Result<Vec<Edge>> {
        overlap::run(&self.session, chains, rows)
    }
}

impl WholeRuns for Session<'_> {
    fn unions(&self, runs: &[Trajectory], deliver: Deliver<(CoverageImage, bool)>) -> Result<()> {
        (batch::plan(self, runs, Output::Union).iter())
            .try_for_each(|plans| deliver(self.context.time(Stage::Growth, || rounds::unions(self, plans))?))
    }

    fn histories(&self, runs: &[Trajectory], deliver: Deliver<(Links, u32)>) -> Result<()> {
        (batch::plan(self, runs, Output::Histories).iter())
            .try_for_each(|plans| deliver(self.context.time(Stage::Growth, || rounds::histories(self, plans))?))
    }

    fn stream<'b>(&'b self, run: &Trajectory) -> Result<Option<Extend<'b>>> {
        transport::stream(self, run)
    }
}
