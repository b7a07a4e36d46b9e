//! The batch operations, with one implementation for the CPU and one for the GPU. Both give identical results.
//!
//! A *job* is a window and a box, in face coordinates. The window is the neighbourhood, clipped to the cloud's hull.
//! The box lies inside the answer, which is the largest optimum over the sites in the window.

mod cpu;
#[cfg(feature = "gpu")]
mod gpu;
mod packed_histories;

pub(crate) use cpu::Cpu;
pub(crate) use packed_histories::PackedHistories;
#[cfg(feature = "gpu")]
pub use {crate::resources::Adapter, gpu::adapters};

use std::ops::Range;

use crate::cover::Sites;
use crate::error::{ErrorKind, Result};
use crate::geometry::{Edge, Price};
use crate::message::{Notes, message};
use crate::options::Backend;
use crate::options::machine::BACKEND;
use crate::resources::Context;

/// The work, in boxes to solve, from which `auto` starts a GPU: about a second on one core, against a start-up of
/// up to 0.3 s.
const GPU_WORK: f64 = 5e6;

pub(crate) trait Kernels: Sync {
    /// `Cpu` or `Gpu`.
    fn backend(&self) -> Backend;

    /// Whether the sites' weights fit a summed-area table, which `grid_ascent` needs.
    fn has_table(&self) -> bool;

    /// Grows each box to its answer along the cost's gradient, read from the table.
    fn grid_ascent(&self, price: Price, windows: &[i32], boxes: &mut [i32]) -> Result<()>;

    /// For each job, in rising order, the sites that can matter: for each face, those farthest beyond it, up to and
    /// including the one that brings their weight to `depth`.
    fn candidates(&self, depth: u32, windows: &[i32], boxes: &[i32]) -> Result<Vec<Vec<u32>>>;

    /// For each listed site in turn, `mask_words` words with a bit for each face that attains the site's excess:
    /// the faces that must all move for its cost to fall.
    fn gradient(&self, lists: &[Vec<u32>], boxes: &[i32]) -> Result<Vec<u32>>;

    /// Grows each box to the largest optimum over its list.
    fn site_ascent(&self, price: Price, lists: &[Vec<u32>], boxes: &mut [i32]) -> Result<()>;

    /// The first step at which each chain in `rows` meets each earlier chain, by row and then by column.
    fn overlap(&self, chains: &PackedHistories, rows: Range<usize>) -> Result<Vec<Edge>>;
}

/// The strides of the summed-area table, which has a row of zeros before the layers of each axis.
#[derive(Clone, Copy)]
struct TableShape {
    strides: [usize; 3],
    cells: usize,
}

impl TableShape {
    /// None where the sites are not pixels in up to 3 dimensions, or are too sparse for a table to pay.
    fn of(sites: &Sites) -> Option<Self> {
        if !sites.are_pixels() || sites.dimension() > 3 {
            return None;
        }
        let mut shape = Self { strides: [0; 3], cells: 1 };
        for axis in (0..sites.dimension()).rev() {
            shape.strides[axis] = shape.cells;
            shape.cells = shape.cells.checked_mul(sites.layers.by_face[axis].len() + 1)?;
        }
        (shape.cells <= (1024 * sites.len() + (1 << 16)).min(1 << 30)).then_some(shape)
    }
}

/// Runs `work` on the back end that the resources ask for. `boxes` estimates the solves that a GPU would take over.
///
/// After a GPU fault, `auto` does all of `work` again on the CPU, so no partial result survives.
pub(crate) fn with_backend<T>(
    sites: &Sites,
    boxes: f64,
    context: &Context,
    notes: &mut Notes,
    mut work: impl FnMut(&dyn Kernels) -> Result<T>,
) -> Result<T> {
    let backend = context.resources.backend;
    #[cfg(all(test, feature = "gpu"))]
    let boxes = if context.resources.faults.eager { f64::INFINITY } else { boxes };
    if backend == Backend::Gpu || (backend == Backend::Auto && boxes >= GPU_WORK) {
        match on_gpu(sites, context, &mut work) {
            Ok(Some(result)) => return Ok(result),
            Ok(None) => {}
            Err(fault) if fault.kind() != ErrorKind::Gpu => return Err(fault),
            Err(fault) if backend == Backend::Auto => {
                notes.push(message![fault.message().clone(), "; the CPU did the work"])
            }
            Err(fault) => return Err(fault.reworded(|cause| message![cause, "; use ", BACKEND.at("cpu")])),
        }
    }
    context.adapter_use().adapter = None;
    work(&Cpu::new(sites, context))
}

/// None where `auto` finds only a software adapter.
#[cfg(feature = "gpu")]
fn on_gpu<T>(sites: &Sites, context: &Context, work: impl FnOnce(&dyn Kernels) -> Result<T>) -> Result<Option<T>> {
    gpu::Gpu::open(sites, context)?.map(|gpu| work(&gpu)).transpose()
}

#[cfg(not(feature = "gpu"))]
fn on_gpu<T>(_: &Sites, context: &Context, _: impl FnOnce(&dyn Kernels) -> Result<T>) -> Result<Option<T>> {
    match context.resources.backend {
        Backend::Gpu => Err(crate::Error::new(ErrorKind::Gpu, "this build leaves out the `gpu` feature")),
        _ => Ok(None),
    }
}
