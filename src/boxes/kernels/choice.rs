//! Which back end does a piece of work, and what follows a fault.

use super::cpu::Cpu;
#[cfg(feature = "gpu")]
use super::gpu::on_adapters;
use super::interface::Kernels;
use crate::base::error::{ErrorKind, Result};
use crate::base::message::{Notes, message};
use crate::base::options::Backend;
use crate::base::options::machine::BACKEND;
use crate::base::resources::Context;
use crate::boxes::cover::Sites;

/// The work, in boxes to solve, from which `auto` starts a GPU: about a second on one core, against a start-up of
/// up to 0.3 s.
const GPU_WORK: f64 = 5e6;

/// Runs `work` on the back end that the resources ask for. `boxes` estimates the solves that a GPU would take over.
///
/// After a fault all of `work` is done again, on the next adapter or the CPU, so no partial result survives.
pub(crate) fn with_backend<T>(
    sites: &Sites,
    boxes: f64,
    context: &Context,
    notes: &mut Notes,
    mut work: impl FnMut(&dyn Kernels) -> Result<T>,
) -> Result<T> {
    let backend = context.resources.backend;
    if context.resources.takes_any_adapter() || (backend == Backend::Auto && boxes >= GPU_WORK) {
        match on_adapters(sites, context, notes, &mut work) {
            Ok(Some(result)) => return Ok(result),
            Ok(None) => {}
            Err(fault) if fault.kind() != ErrorKind::Gpu => return Err(fault),
            Err(fault) if backend == Backend::Auto => {
                notes.push(message![fault.message().clone(), "; the CPU did the work"])
            }
            Err(fault) => return Err(fault.reworded(|cause| message![cause, "; use ", BACKEND.at("cpu")])),
        }
    }
    work(&Cpu::new(sites, context))
}

#[cfg(not(feature = "gpu"))]
fn on_adapters<T>(
    _: &Sites,
    context: &Context,
    _: &mut Notes,
    _: impl FnMut(&dyn Kernels) -> Result<T>,
) -> Result<Option<T>> {
    match context.resources.backend {
        Backend::Gpu => Err(crate::base::error::Error::new(ErrorKind::Gpu, "this build leaves out the `gpu` feature")),
        _ => Ok(None),
    }
}
