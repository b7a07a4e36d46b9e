//! Finding adapters, and keeping those that the process has opened.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use wgpu::DeviceType;

use super::device::{Device, describe, fault};
use crate::base::error::Result;
use crate::base::resources::Adapter;

/// The adapters that can run the shaders, best first. Unless [`Resources::adapter`](crate::Resources::adapter) says
/// otherwise, [`Backend::Gpu`](crate::Backend::Gpu) takes the first that works, and
/// [`Backend::Auto`](crate::Backend::Auto) times the first that is hardware against the CPU.
///
/// ```
/// for adapter in boxfilt_gpu::adapters() {
///     println!("{} on {}", adapter.name(), adapter.api());
/// }
/// ```
pub fn adapters() -> Vec<Adapter> {
    static SEEN: OnceLock<Vec<Adapter>> = OnceLock::new();
    SEEN.get_or_init(|| ranked().iter().map(describe).collect()).clone()
}

/// Loads the drivers, until the adapters are dropped. NVIDIA's cannot be loaded more than about 30 times in one process.
fn ranked() -> Vec<wgpu::Adapter> {
    #[cfg(test)]
    tests::LOADS.set(tests::LOADS.get() + 1);
    // `Instance::new` panics on a system for which no API is compiled in.
    if wgpu::Instance::enabled_backend_features().is_empty() {
        return Vec::new();
    }
    let descriptor = wgpu::InstanceDescriptor {
        flags: wgpu::InstanceFlags::empty(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    };
    let instance = wgpu::Instance::new(descriptor.with_env());
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    let needed = wgpu::DownlevelFlags::COMPUTE_SHADERS | wgpu::DownlevelFlags::INDIRECT_EXECUTION;
    adapters.retain(|adapter| adapter.get_downlevel_capabilities().flags.contains(needed));
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    });
    adapters
}

struct Opened {
    process: u32,
    adapters: Vec<wgpu::Adapter>,
    devices: Vec<Option<Arc<Device>>>,
}

/// Nothing until a device is opened, so that a process that only looked can still fork.
fn opened() -> Result<MutexGuard<'static, Option<Opened>>> {
    static OPENED: Mutex<Option<Opened>> = Mutex::new(None);
    let opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
    if opened.as_ref().is_some_and(|opened| opened.process != std::process::id()) {
        // The driver's threads did not survive the fork, so even dropping the device could hang.
        return Err(fault("it was opened before this process was forked; start workers by spawning"));
    }
    Ok(opened)
}

/// Lets go of the process's devices, so that the next computation starts cold. The drivers stay loaded.
#[cfg(any(feature = "cli", test))]
pub(crate) fn close_adapters() {
    opened().iter_mut().flat_map(|opened| opened.as_mut()).for_each(|opened| opened.devices.fill(None));
}

/// The adapters, best first, in the order that `shared` numbers them.
pub(super) fn listed() -> Result<Vec<wgpu::Adapter>> {
    Ok(opened()?.as_ref().map_or_else(ranked, |opened| opened.adapters.clone()))
}

/// The process's device on a listed adapter, opened on first use and again after a loss.
pub(super) fn shared(adapters: &[wgpu::Adapter], position: usize) -> Result<Arc<Device>> {
    let mut opened = opened()?;
    let Opened { adapters, devices, .. } = opened.get_or_insert_with(|| Opened {
        process: std::process::id(),
        adapters: adapters.to_vec(),
        devices: vec![None; adapters.len()],
    });
    let (adapter, device) = adapters.get(position).zip(devices.get_mut(position)).ok_or(fault("it is gone"))?;
    match device {
        Some(device) if !device.has_failed() => Ok(device.clone()),
        _ => Ok(device.insert(Arc::new(Device::open(adapter, adapter.limits())?)).clone()),
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    thread_local!(pub static LOADS: Cell<u32> = const { Cell::new(0) });

    #[test]
    fn looking_and_starting_cold_do_not_load_the_drivers_again_and_again() {
        if crate::properties::gpu::no_adapter() {
            return;
        }
        for _ in 0..4 {
            assert!(!adapters().is_empty());
            shared(&listed().unwrap(), 0).unwrap();
            close_adapters();
        }
        assert!(LOADS.get() <= 2, "{} loads", LOADS.get());
    }
}
