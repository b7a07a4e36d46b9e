//! Finding and choosing adapters.

use wgpu::DeviceType;

/// A GPU, or a program that stands in for one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adapter {
    name: String,
    api: String,
    driver: String,
    software: bool,
}

impl Adapter {
    pub(super) fn describe(adapter: &wgpu::Adapter) -> Self {
        let info = adapter.get_info();
        Self {
            name: info.name,
            api: info.backend.to_string(),
            driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
            software: info.device_type == DeviceType::Cpu,
        }
    }

    /// The name that its driver gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// `vulkan`, `metal` or `dx12`.
    pub fn api(&self) -> &str {
        &self.api
    }

    /// The driver's name and version.
    pub fn driver(&self) -> &str {
        &self.driver
    }

    /// Whether it runs on the CPU. Its results are exact, but its times say nothing about a GPU.
    pub fn is_software(&self) -> bool {
        self.software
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
    ranked().iter().map(Adapter::describe).collect()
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
