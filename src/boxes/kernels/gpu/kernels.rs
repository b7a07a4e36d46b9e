//! The back end's operations on one device.

use std::ops::Range;
use std::sync::OnceLock;

use super::batch::{self, Output};
use super::candidates::{self, Tile};
use super::shader::{Kernel, Shader, Variant};
use super::tables::{Layout, Tables};
use super::transport;
use super::{ascent, overlap, rounds, spot_check};
use crate::base::error::Result;
use crate::base::options::{Birth, Stage};
use crate::base::resources::gpu::{Program, Session};
use crate::boxes::cover::Sites;
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::{Edge, Price};
use crate::boxes::kernels::cpu::Cpu;
use crate::boxes::kernels::interface::{Deliver, Kernels, Links, Route, Trajectory, WholeRuns};
use crate::boxes::kernels::packed_histories::PackedHistories;
use crate::boxes::kernels::table_shape::TableShape;

pub(crate) fn on_adapter<'a>(session: &Session<'a>, sites: &'a Sites) -> Box<dyn Kernels + 'a> {
    let layout = TableShape::of(sites).and_then(|_| Layout::new(sites, sites.layers.gapless, session));
    Box::new(Gpu { session: session.clone(), sites, layout, table: OnceLock::new(), tiles: OnceLock::new() })
}

/// The shaders that a whole run on these sites is likely to need, or none if no adapter takes it whole.
pub(crate) fn programs(sites: &Sites, is_union: bool, birth: Birth) -> Vec<Program> {
    let (dimension, gapless) = (sites.dimension(), is_union || sites.layers.gapless);
    let (table, plain) = (Variant { dimension, gapless, diagonals: gapless && dimension > 1 }, Variant::of(dimension));
    let (ascent, any): (_, &[_]) = match is_union {
        true if !CoverageImage::is_dense(sites) => return Vec::new(),
        true => (Kernel::UnionAscent, &[Kernel::ScanPlanes, Kernel::Paint]),
        false if TableShape::of(sites).is_none() => return vec![Shader(Kernel::Transport, plain).into()],
        false => (Kernel::HistoryAscent, &[]),
    };
    let any = [Kernel::Weights, Kernel::Scan, Kernel::EndRound].into_iter().chain(any.iter().copied());
    let on_table = [Kernel::Enqueue, ascent].into_iter().chain((birth == Birth::Grown).then_some(Kernel::Births));
    (any.map(|kernel| Shader(kernel, Variant::ANY)))
        .chain([Kernel::Witness, Kernel::Core, Kernel::Apex].map(|kernel| Shader(kernel, plain)))
        .chain(table.diagonals_shader())
        .chain(on_table.map(|kernel| Shader(kernel, table)))
        .map(Program::from)
        .collect()
}

struct Gpu<'a> {
    session: Session<'a>,
    sites: &'a Sites,
    layout: Option<Layout<'a>>,
    table: OnceLock<Result<Tables>>,
    tiles: OnceLock<Result<Vec<Tile>>>,
}

impl<'a> Gpu<'a> {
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
        match transport::ascend(&self.session, self.sites, price, windows, boxes)? {
            true => Ok(()),
            false => Cpu::new(self.sites, self.session.context).site_ascent(price, windows, boxes),
        }
    }

    fn overlap(&self, chains: &PackedHistories, rows: Range<usize>) -> Result<Vec<Edge>> {
        overlap::run(&self.session, chains, rows)
    }
}

/// Runs, each after its position among those that were asked for, with its links and the step that they reach.
pub(super) type GrownLinks = Vec<(usize, (Links, u32))>;

impl WholeRuns for Session<'_> {
    fn unions(&self, runs: &[Trajectory], deliver: Deliver<(CoverageImage, bool)>) -> Result<()> {
        let mut done = 0;
        for plans in batch::plan(self, runs, Output::Union) {
            let session = self.part(done, plans.len(), runs.len());
            deliver(self.context.time(Stage::Growth, || rounds::unions(&session, &plans))?)?;
            done += plans.len();
        }
        Ok(())
    }

    fn histories(&self, runs: &[Trajectory], deliver: Deliver<(Links, u32)>) -> Result<()> {
        let (mut done, mut is_left) = (0, vec![true; runs.len()]);
        let mut grow = |count, work: &dyn Fn(&Session) -> Result<GrownLinks>| {
            let session = self.part(done, count, runs.len());
            let histories = self.context.time(Stage::Growth, || work(&session))?;
            spot_check::histories(self, runs, &histories)?;
            done += count;
            deliver(histories)
        };
        for plans in batch::plan(self, runs, Output::Histories) {
            plans.iter().for_each(|plan| is_left[plan.position] = false);
            grow(plans.len(), &|session| rounds::histories(session, &plans))?;
        }
        let left = runs.iter().copied().enumerate().filter(|&(position, _)| is_left[position]);
        (transport::plan(self, left).iter())
            .try_for_each(|plans| grow(plans.len(), &|session| transport::histories(session, plans)))
    }
}
