//! Tries a piece of work on one adapter after another.

use std::sync::Arc;

use super::adapter::{listed, shared};
use super::device::{Device, describe};
use super::preference;
use super::session::Session;
use crate::base::error::{ErrorKind, Result};
use crate::base::message::{Notes, message};
use crate::base::options::Stage;
use crate::base::options::machine::BACKEND;
use crate::base::resources::{Adapter, Context, Resources};

/// The adapters that some resources allow. There is at least one.
pub(super) struct Candidates {
    adapters: Vec<wgpu::Adapter>,
    described: Vec<Adapter>,
    order: Vec<usize>,
}

impl Candidates {
    pub fn new(resources: &Resources) -> Result<Self> {
        let adapters = listed()?;
        #[cfg(test)]
        let adapters = vec![adapters; 1 + usize::from(resources.faults.twin)].concat();
        let described: Vec<Adapter> = adapters.iter().map(describe).collect();
        // One card can be listed once for each API, so equals share theirs.
        let kinds: Vec<_> =
            adapters.iter().map(|adapter| adapter.get_info()).map(|it| (it.device_type, it.backend)).collect();
        let equals = kinds.iter().take_while(|&kind| *kind == kinds[0]).count();
        let order = preference::order(&described, equals, resources.adapter.as_deref())?;
        Ok(Self { adapters, described, order })
    }

    /// Best first, each with its position.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Adapter)> {
        self.order.iter().map(|&position| (position, &self.described[position]))
    }

    #[cfg_attr(not(test), expect(unused_variables))]
    pub fn open(&self, position: usize, resources: &Resources) -> Result<Arc<Device>> {
        #[cfg(test)]
        if let Some(device) = resources.faults.open(&self.adapters[position]) {
            return Ok(device);
        }
        shared(&self.adapters, position)
    }
}

/// Does `work` on the first adapter that does not fail, software ones too, or else returns the first fault.
///
/// After a fault all of `work` is done again, so no partial result may survive it.
pub(crate) fn on_adapters(
    context: &Context,
    notes: &mut Notes,
    work: &mut dyn FnMut(&Session) -> Result<()>,
) -> Result<()> {
    in_turn(context, notes, work).map_err(|error| match error.kind() {
        ErrorKind::Gpu => error.reworded(|cause| message![cause, "; use ", BACKEND.at("cpu")]),
        _ => error,
    })
}

fn in_turn(context: &Context, notes: &mut Notes, work: &mut dyn FnMut(&Session) -> Result<()>) -> Result<()> {
    let candidates = context.time(Stage::StartUp, || Candidates::new(&context.resources))?;
    let mut faults = Vec::new();
    for (position, adapter) in candidates.iter() {
        let device = context.time(Stage::StartUp, || candidates.open(position, &context.resources));
        match device.and_then(|device| work(&Session::new(device, context))) {
            Err(fault) if fault.kind() == ErrorKind::Gpu => faults.push((&adapter.name, fault)),
            result => {
                for (name, fault) in faults {
                    notes.push(message!["on {name}, ", fault.message().clone(), "; the work went to {adapter}"]);
                }
                return result;
            }
        }
    }
    Err(faults.swap_remove(0).1)
}
