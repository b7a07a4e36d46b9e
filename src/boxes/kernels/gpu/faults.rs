//! Carries out a test's fault plan on a real device.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::device::{Device, Limits};
use super::records::Size;
use crate::base::error::Result;
use crate::base::resources::{Fault, FaultPlan};

impl FaultPlan {
    /// A device of the test's own, if it needs one.
    pub(super) fn open(&self, adapter: &wgpu::Adapter) -> Option<Arc<Device>> {
        static TINY: Mutex<BTreeMap<u64, Arc<Device>>> = Mutex::new(BTreeMap::new());
        let tiny = |bytes: u64| {
            let row = bytes.isqrt() as u32 / 8 + 2;
            let limits = wgpu::Limits {
                max_storage_buffer_binding_size: bytes,
                max_compute_workgroups_per_dimension: row,
                ..Default::default()
            };
            let mut device = Device::open(adapter, limits).unwrap();
            device.limits = Limits { iterations: 800, reads: 8 * bytes as usize + 20_000, ..device.limits };
            Arc::new(device)
        };
        match (self.fault, self.binding_bytes) {
            (Some(_), _) => Some(Arc::new(Device::open(adapter, adapter.limits()).unwrap())),
            (None, bytes) => {
                bytes.map(|bytes| TINY.lock().unwrap().entry(bytes).or_insert_with(|| tiny(bytes)).clone())
            }
        }
    }

    /// The sizes of a submission's dispatches, after any fault that is due.
    pub(super) fn strike(&self, device: &Device, mut sizes: Vec<Size>) -> Result<Vec<Size>> {
        match self.fault.filter(|&(_, due)| !sizes.is_empty() && self.submissions.fetch_add(1, Relaxed) == due) {
            Some((Fault::Lost, _)) => device.device.destroy(),
            Some((Fault::Reset, _)) => device.guarded(|| panic!("Error in Device::poll: Parent device is lost"))?,
            Some((Fault::Allocation, _)) => drop(device.allocate(1 << 40, wgpu::BufferUsages::STORAGE)?),
            Some((Fault::Unfinished, _)) => sizes.iter_mut().for_each(|size| size.x.0 -= 1),
            None => {}
        }
        Ok(sizes)
    }
}
