//! Carries out a test's fault plan on a real device.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::device::Device;
use crate::error::Result;
use crate::resources::{Context, Fault, FaultPlan};

impl FaultPlan {
    /// A fault may destroy its device, so it gets one of its own.
    pub(super) fn open(&self, allow_software: bool) -> Result<Option<Arc<Device>>> {
        static TINY: Mutex<BTreeMap<u64, Option<Arc<Device>>>> = Mutex::new(BTreeMap::new());
        let own = |limits| Device::open(true, limits).unwrap().map(Arc::new);
        let tiny = |bytes| wgpu::Limits {
            max_storage_buffer_binding_size: bytes,
            max_compute_workgroups_per_dimension: 1,
            ..Default::default()
        };
        match (self.fault, self.binding_bytes) {
            (Some(_), _) => Ok(own(Default::default())),
            (None, Some(bytes)) => Ok(TINY.lock().unwrap().entry(bytes).or_insert_with(|| own(tiny(bytes))).clone()),
            (None, None) => Device::shared(allow_software),
        }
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
