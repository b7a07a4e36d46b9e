//! Test equipment: a device with tiny limits, and real faults at a chosen dispatch.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Device;
use crate::error::Result;
use crate::resources::Context;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Lost,
    /// Lost during a wait, which wgpu reports by panicking. No driver does this on request.
    Reset,
    Allocation,
    Unfinished,
}

#[derive(Clone, Default)]
pub(crate) struct Rig {
    /// Makes `auto` take any adapter for any job.
    pub eager: bool,
    device: Option<Arc<Device>>,
    /// A fault, and the dispatch at which it strikes.
    fault: Option<(Fault, usize)>,
    dispatches: Arc<AtomicUsize>,
}

impl Rig {
    fn own(limits: wgpu::Limits) -> Self {
        Self { device: Device::open(true, limits).unwrap().map(Arc::new), ..Self::default() }
    }

    /// wgpu enforces these limits, so work that is not tiled to them fails.
    pub fn tiny(binding_bytes: u64) -> Self {
        Self::own(wgpu::Limits {
            max_storage_buffer_binding_size: binding_bytes,
            max_compute_workgroups_per_dimension: 1,
            ..Default::default()
        })
    }

    pub fn failing(fault: Fault, dispatch: usize) -> Self {
        Self { eager: true, fault: Some((fault, dispatch)), ..Self::own(Default::default()) }
    }

    pub(super) fn open(&self, allow_software: bool) -> Result<Option<Arc<Device>>> {
        self.device.clone().map_or_else(|| Device::shared(allow_software), |device| Ok(Some(device)))
    }

    /// The workgroups to launch, after any fault that is due.
    pub(super) fn strike(&self, device: &Device, groups: usize, context: &Context) -> Result<usize> {
        match self.fault.filter(|&(_, due)| self.dispatches.fetch_add(1, Relaxed) == due) {
            Some((Fault::Lost, _)) => device.device.destroy(),
            Some((Fault::Reset, _)) => device.guarded(|| panic!("Error in Device::poll: Parent device is lost"))?,
            Some((Fault::Allocation, _)) => drop(device.upload(1 << 40, &[1], context)?),
            Some((Fault::Unfinished, _)) => return Ok(groups - 1),
            None => {}
        }
        Ok(groups)
    }
}
