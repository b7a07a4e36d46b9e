//! What each back end does.
//!
//! A *job* is a window and a box, in face coordinates. The window is the neighbourhood, clipped to the cloud's hull.
//! The box lies inside the answer, which is the largest optimum over the sites in the window.

use std::ops::Range;

use super::packed_histories::PackedHistories;
use crate::base::error::Result;
use crate::base::options::{Backend, Birth};
use crate::boxes::cover::Sites;
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::{Edge, Price, Schedule};

/// How a back end takes the direct solver through the steps.
#[derive(Clone, Copy)]
pub(crate) enum Route<'a> {
    /// The CPU moves each box in place, on a grid without gaps.
    InPlace(&'a dyn Stepper),
    /// The CPU solves the jobs that are listed for each step.
    Listed,
    /// An adapter takes whole runs, and listed jobs where a run does not fit it.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code))]
    Adapter(&'a dyn WholeRuns),
}

/// The operations on listed jobs, which every back end has.
pub(crate) trait Kernels: Sync {
    fn route(&self) -> Route<'_>;

    /// `Cpu` or `Gpu`.
    fn backend(&self) -> Backend {
        match self.route() {
            Route::InPlace(_) | Route::Listed => Backend::Cpu,
            Route::Adapter(_) => Backend::Gpu,
        }
    }

    /// Whether the sites' weights fit a summed-area table, which `grid_ascent` and `outside_weight` need.
    fn has_table(&self) -> bool;

    /// Grows each box to its answer along the cost's gradient, read from the table.
    fn grid_ascent(&self, price: Price, windows: &[i32], boxes: &mut [i32]) -> Result<()>;

    /// For each job, the weight in its window that lies outside its box.
    fn outside_weight(&self, windows: &[i32], boxes: &[i32]) -> Result<Vec<u32>>;

    /// For each job, in rising order, the sites that can matter: for each face, those farthest beyond it, up to and
    /// including the one that brings their weight to `depth`.
    fn candidates(&self, depth: u32, windows: &[i32], boxes: &[i32]) -> Result<Vec<Vec<u32>>>;

    /// For each listed site in turn, `mask_words` words with a bit for each face that attains the site's excess:
    /// the faces that must all move for its cost to fall.
    fn gradient(&self, lists: &[Vec<u32>], boxes: &[i32]) -> Result<Vec<u32>>;

    /// Grows each box to its answer from the sites themselves, in any dimension.
    fn site_ascent(&self, price: Price, windows: &[i32], boxes: &mut [i32]) -> Result<()>;

    /// The first step at which each chain in `rows` meets each earlier chain, by row and then by column.
    fn overlap(&self, chains: &PackedHistories, rows: Range<usize>) -> Result<Vec<Edge>>;
}

/// Some pivots, numbered from `first`, each with its latest box and the next step at which that can change.
pub(crate) struct Part<'a> {
    pub faces: usize,
    pub first: u32,
    pub pivots: &'a [i32],
    pub boxes: &'a mut [i32],
    pub due: &'a mut [u32],
}

/// The direct solver at work in place, on the calling thread.
pub(crate) trait Stepper: Sync {
    /// Brings the chosen pivots to a step, or each to the one at which it is due. Keeps those whose boxes changed.
    fn advance(&self, price: Price, schedule: &Schedule, step: Option<u32>, part: &mut Part, chosen: &mut Vec<u32>);
}

/// The direct solver's way from some pivots to a last step.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "gpu"), expect(dead_code))]
pub(crate) struct Trajectory<'a> {
    pub sites: &'a Sites,
    pub pivots: &'a [i32],
    pub price: Price,
    pub schedule: Schedule,
    pub birth: Birth,
    pub last: u32,
    /// From this step on no cone may be missed. Before it one may be found late.
    pub exact_from: u32,
}

/// For each pivot, `[step, faces…]` for step 0 and for each change of its box.
pub(crate) type Links = Vec<Vec<i32>>;

/// A way to bring every pivot's links up to a step.
pub(crate) type Extend<'a> = Box<dyn FnMut(&mut [Vec<i32>], u32) -> Result<()> + 'a>;

/// Takes the results of one batch, each with its run's position.
pub(crate) type Deliver<'a, T> = &'a mut dyn FnMut(Vec<(usize, T)>) -> Result<()>;

/// Growth that stays on an adapter. A run that does not fit it is left out.
pub(crate) trait WholeRuns {
    /// Each run's union on a grid, and whether it stopped at a cone.
    fn unions(&self, runs: &[Trajectory], deliver: Deliver<(CoverageImage, bool)>) -> Result<()>;

    /// Each run's links, in any dimension, and the step that they reach: the last, or one at which there is a cone.
    fn histories(&self, runs: &[Trajectory], deliver: Deliver<(Links, u32)>) -> Result<()>;
}
