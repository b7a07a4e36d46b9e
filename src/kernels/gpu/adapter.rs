//! Finding and choosing adapters.

use wgpu::DeviceType;

use crate::resources::Adapter;

pub(super) fn describe(adapter: &wgpu::Adapter) -> Adapter {
    let info = adapter.get_info();
    Adapter {
        name: info.name,
        api: info.backend.to_string(),
        driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
        software: info.device_type == DeviceType::Cpu,
    }
}

/// The adapters that can run the shaders, best first. [`Backend::Gpu`](crate::Backend::Gpu) takes the first, and
/// [`Backend::Auto`](crate::Backend::Auto) takes it unless it is software.
///
/// ```
/// for adapter in boxfilt_gpu::adapters() {
///     println!("{} on {}", adapter.name(), adapter.api());
/// }
/// ```
pub fn adapters() -> Vec<Adapter> {
    ranked().iter().map(describe).collect()
}

pub(super) fn ranked() -> Vec<wgpu::Adapter> {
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
    adapters.retain(|a| a.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS));
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    });
    adapters
}
