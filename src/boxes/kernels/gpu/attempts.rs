//! Tries a piece of work on one adapter after another.

use std::sync::Arc;

use super::adapter::{listed, shared};
use super::device::{Device, describe};
use super::kernels::Gpu;
use super::preference;
use super::session::Session;
use crate::base::error::{ErrorKind, Result};
use crate::base::message::{Notes, message};
use crate::base::options::Stage;
use crate::base::resources::{Adapter, Context};
use crate::boxes::cover::Sites;
use crate::boxes::kernels::interface::Kernels;

/// The result from the first adapter that does not fail, or else the first fault. None where `auto` finds only
/// software adapters.
pub(in crate::boxes::kernels) fn on_adapters<T>(
    sites: &Sites,
    context: &Context,
    notes: &mut Notes,
    mut work: impl FnMut(&dyn Kernels) -> Result<T>,
) -> Result<Option<T>> {
    let (adapters, resources) = (context.time(Stage::StartUp, listed)?, &context.resources);
    #[cfg(test)]
    let adapters = vec![adapters; 1 + usize::from(resources.faults.twin)].concat();
    let described: Vec<Adapter> = adapters.iter().map(describe).collect();
    // One card can be listed once for each API, so equals share theirs.
    let kinds: Vec<_> =
        adapters.iter().map(|adapter| adapter.get_info()).map(|it| (it.device_type, it.backend)).collect();
    let equals = kinds.iter().take_while(|&kind| *kind == kinds[0]).count();
    let mut order = preference::order(&described, equals, resources.adapter.as_deref())?;
    order.retain(|&position| resources.takes_any_adapter() || !described[position].software);

    let (mut faults, before) = (Vec::new(), context.adapter_use().adapter.clone());
    for position in order {
        let device = context.time(Stage::StartUp, || open(&adapters, position, context));
        match device.and_then(|device| work(&Gpu::new(Session { device, context }, sites))) {
            Err(fault) if fault.kind() == ErrorKind::Gpu => faults.push((&described[position].name, fault)),
            result => {
                let next = &described[position];
                for (name, fault) in faults {
                    notes.push(message!["on {name}, ", fault.message().clone(), "; the work went to {next}"]);
                }
                return result.map(Some);
            }
        }
        context.adapter_use().adapter.clone_from(&before);
    }
    faults.into_iter().next().map_or(Ok(None), |(_, fault)| Err(fault))
}

#[cfg_attr(not(test), expect(unused_variables))]
fn open(adapters: &[wgpu::Adapter], position: usize, context: &Context) -> Result<Arc<Device>> {
    #[cfg(test)]
    if let Some(device) = context.resources.faults.open(&adapters[position]) {
        return Ok(device);
    }
    shared(adapters, position)
}
