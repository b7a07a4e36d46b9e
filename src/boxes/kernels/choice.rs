//! The back end for work that goes step by step.

use super::cpu::Cpu;
use super::gpu::on_adapter;
use super::interface::Kernels;
use crate::base::error::Result;
use crate::base::message::Notes;
use crate::base::options::Backend;
use crate::base::resources::Context;
use crate::base::resources::gpu::on_adapters;
use crate::boxes::cover::Sites;

/// Runs `work` on an adapter if the resources insist on one, and on the CPU otherwise.
///
/// After a fault all of `work` is done again on the next adapter, so no partial result survives.
pub(crate) fn with_backend<T>(
    sites: &Sites,
    context: &Context,
    notes: &mut Notes,
    mut work: impl FnMut(&dyn Kernels) -> Result<T>,
) -> Result<T> {
    if context.resources.backend != Backend::Gpu {
        return work(&Cpu::new(sites, context));
    }
    let mut result = None;
    on_adapters(context, notes, &mut |session| work(&*on_adapter(session, sites)).map(|done| result = Some(done)))?;
    Ok(result.expect("an adapter did the work"))
}
