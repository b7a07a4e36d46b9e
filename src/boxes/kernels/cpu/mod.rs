//! The kernels on the CPU.

mod candidates;
mod gradient;
mod grid_ascent;
mod grid_steps;
mod overlap;
mod planar;
mod site_ascent;
mod spatial;
mod weights;

use std::ops::Range;
use std::sync::OnceLock;

use grid_ascent::GridAscent;
use spatial::SpatialSums;
use weights::Table;

use super::interface::{Kernels, Part, Route, Stepper};
use super::packed_histories::PackedHistories;
use super::table_shape::TableShape;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::boxes::cover::Sites;
use crate::boxes::geometry::{Edge, Price, Schedule};

pub(crate) struct Cpu<'a> {
    sites: &'a Sites,
    context: &'a Context,
    shape: Option<TableShape>,
    table: OnceLock<Table>,
    space: OnceLock<Option<SpatialSums>>,
}

impl<'a> Cpu<'a> {
    pub fn new(sites: &'a Sites, context: &'a Context) -> Self {
        // The table takes at most half the memory: lists of sites give the same boxes without it.
        let shape = TableShape::of(sites).filter(|&shape| context.fits(2.0 * Table::bytes(sites, shape)));
        Self { sites, context, shape, table: OnceLock::new(), space: OnceLock::new() }
    }

    fn table(&self) -> &Table {
        self.table.get_or_init(|| Table::new(self.sites, self.shape.expect("the caller checked for a table")))
    }

    /// A volume's sums along diagonals, where boxes leave out many shells and the sites are enough to repay them.
    fn space(&self, price: Price) -> Option<&SpatialSums> {
        let (sites, table) = (self.sites, self.table());
        let sites_to_move = u64::from(price.weight_to_move(1)) * sites.len() as u64 / sites.total_weight as u64;
        let pays = sites_to_move >= 16 && table.sums.len() <= 64 * sites.len();
        if sites.dimension() != 3 || !sites.layers.gapless || !pays {
            return None;
        }
        let fits = || self.context.fits(4.0 * SpatialSums::bytes(table.sums.len()));
        self.space.get_or_init(|| fits().then(|| SpatialSums::new(&table.sums, table.strides))).as_ref()
    }
}

/// Evaluates `$work` with the table as a `GridAscent` of its dimension.
macro_rules! with_grid {
    ($cpu:expr, $price:expr, $grid:ident => $work:expr) => {
        match $cpu.sites.dimension() {
            1 => with_grid!(2, 4, $cpu, $price, $grid => $work),
            2 => with_grid!(4, 16, $cpu, $price, $grid => $work),
            _ => with_grid!(6, 64, $cpu, $price, $grid => $work),
        }
    };
    ($faces:literal, $sets:literal, $cpu:expr, $price:expr, $grid:ident => $work:expr) => {{
        let $grid = GridAscent::<$faces, $sets>::new($cpu.table(), $cpu.space($price), &$cpu.sites.layers, $price);
        $work
    }};
}

impl Stepper for Cpu<'_> {
    fn advance(&self, price: Price, schedule: &Schedule, step: Option<u32>, part: &mut Part, chosen: &mut Vec<u32>) {
        with_grid!(self, price, grid => grid_steps::run(&grid, &self.sites.hull, schedule, step, part, chosen));
    }
}

impl Kernels for Cpu<'_> {
    fn route(&self) -> Route<'_> {
        if self.has_table() && self.sites.layers.gapless { Route::InPlace(self) } else { Route::Listed }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::decimal::Decimal;
    use crate::base::random::Random;
    use crate::base::share::Share;
    use crate::boxes::cover::{Lattice, Pivots};
    use crate::data::cloud::Extent;
    use crate::data::example::Example;

    fn check_guesses<const F: usize, const SETS: usize>(example: Example, mass: f64) {
        let (cloud, context) = (example.generate(Some(3_000), None, 0).unwrap(), Context::default());
        let lattice = Lattice::pixels(&Extent::of(&cloud).unwrap(), Decimal { digits: 5, exponent: 0 }).unwrap();
        let sites = Sites::new(&cloud, lattice, &context).unwrap();
        let price = Price::from_mass(&Share::try_from(mass).unwrap(), sites.total_weight, F);
        let (cpu, mut random, mut grown) = (Cpu::new(&sites, &context), Random::new(0), 0);
        assert!(matches!(cpu.route(), Route::InPlace(_)));
        let grid = GridAscent::<F, SETS>::new(cpu.table(), None, &sites.layers, price);
        let space = (F == 6).then(|| SpatialSums::new(&cpu.table().sums, cpu.table().strides));
        let by_diagonals = GridAscent::<F, SETS>::new(cpu.table(), space.as_ref(), &sites.layers, price);
        for pivot in Pivots::of_sites(&sites).iter() {
            let (pivot, reach): ([i32; F], _) = (pivot.try_into().unwrap(), random.below(40) as i32);
            let window = std::array::from_fn(|f| sites.hull[f].min(pivot[f] + reach));
            let mut answer = pivot;
            grid.ascend(&window, &mut answer);
            grown += usize::from(answer != pivot);
            for beyond in 0..4 {
                let guess = std::array::from_fn(|f| window[f].min(answer[f] + beyond - random.below(5) as i32));
                let mut faces = pivot;
                by_diagonals.ascend_from(guess, &window, &mut faces);
                assert_eq!(faces, answer, "{guess:?}");
            }
        }
        assert!(grown > 200, "{grown}");
    }

    #[test]
    fn neither_a_guess_nor_the_sums_along_diagonals_change_a_box() {
        for mass in [0.001, 0.02] {
            check_guesses::<4, 16>(Example::Ring, mass);
            check_guesses::<6, 64>(Example::Torus, mass);
        }
    }
}
