//! Carries out a test's fault plan on a real device.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::device::{Device, Limits};
use super::records::Size;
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
        if self.fault.is_none() && self.miscompiles.is_none() {
            return self
                .binding_bytes
                .map(|bytes| TINY.lock().unwrap().entry(bytes).or_insert_with(|| tiny(bytes)).clone());
        }
        let mut device = Device::open(adapter, adapter.limits()).unwrap();
        device.miscompiles = self.miscompiles;
        Some(Arc::new(device))
    }

    /// A submission's commands, after any fault that is due.
    pub(super) fn strike(&self, device: &Device, sizes: &[Size], encode: &Encode) -> wgpu::CommandBuffer {
        let (number, mut sizes) = (self.submissions.fetch_add(1, Relaxed), sizes.to_vec());
        match self.fault.filter(|&(_, due)| number == due).map(|(fault, _)| fault) {
            Some(Fault::Dropped) => return device.device.create_command_encoder(&Default::default()).finish(),
            Some(Fault::Lost) => device.device.destroy(),
            Some(Fault::Reset) => panic!("Error in Device::poll: Parent device is lost"),
            Some(Fault::Allocation) => drop(device.device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size: 1 << 42,
                usage: wgpu::BufferUsages::STORAGE,
                mapped_at_creation: false,
            })),
            Some(Fault::Unfinished) => sizes.iter_mut().for_each(|size| size.x.0 -= 1),
            None => {}
        }
        encode(&sizes)
    }
}

type Encode<'a> = dyn Fn(&[Size]) -> wgpu::CommandBuffer + 'a;
