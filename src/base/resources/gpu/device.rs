//! An open adapter: its limits, its pipelines, and calls whose every failure becomes an error.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::program::{Program, WORKGROUP};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::resources::Adapter;

/// The width of a texture, which every adapter allows.
pub(crate) const TEXTURE_ROW: usize = 2048;

pub(crate) fn fault(cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string();
    Error::new(ErrorKind::Gpu, format!("the GPU failed: {}", cause.split_whitespace().collect::<Vec<_>>().join(" ")))
}

pub(super) fn describe(adapter: &wgpu::Adapter) -> Adapter {
    let info = adapter.get_info();
    Adapter {
        name: info.name,
        api: info.backend.to_string(),
        driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
        software: info.device_type == wgpu::DeviceType::Cpu,
    }
}

/// What the work is tiled to.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// The most 32-bit words in one binding.
    pub words: usize,
    /// The most texels of a texture.
    pub texels: usize,
    /// The most workgroups along one axis of a dispatch.
    pub row: usize,
    /// The most loop iterations of one invocation. Lavapipe silently ends loops after 65,535, shared by a group of
    /// lanes, so each kernel is given counts that stay under this however its lanes diverge.
    pub iterations: usize,
    /// About the most reads of one submission, which keeps it far from a driver's watchdog.
    pub reads: usize,
}

impl Limits {
    /// The most items of one dispatch, from the words of the largest binding and the reads that each needs.
    pub fn items(&self, words: usize, reads: usize) -> usize {
        (self.words / words).min(self.row * WORKGROUP).min(self.reads / reads).max(1)
    }
}

type ProgramKey = (&'static str, Vec<(&'static str, usize)>);

pub(super) struct Device {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter: Adapter,
    pub limits: Limits,
    /// The number of the last submission. It is locked until that one has been checked, because a submission also
    /// carries the writes of other threads, and they must learn of its loss before they trust their own.
    pub serial: Mutex<i32>,
    /// A piece of the shaders' text, and what a test puts in its place.
    #[cfg(test)]
    pub miscompiles: Option<(&'static str, &'static str)>,
    pipelines: Mutex<HashMap<ProgramKey, wgpu::ComputePipeline>>,
    /// Why the device was lost, or the first error outside any scope.
    failure: Arc<OnceLock<String>>,
}

impl Device {
    pub fn open(adapter: &wgpu::Adapter, limits: wgpu::Limits) -> Result<Self> {
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: limits.clone(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        }))
        .map_err(fault)?;
        let failure = Arc::new(OnceLock::new());
        let (lost, uncaptured) = (failure.clone(), failure.clone());
        device.set_device_lost_callback(move |reason, text| drop(lost.set(format!("device lost ({reason:?}) {text}"))));
        device.on_uncaptured_error(Arc::new(move |error| drop(uncaptured.set(error.to_string()))));
        let adapter = describe(adapter);
        let limits = Limits {
            // A read-back holds a binding and a little more. Shaders count words in 32 bits, with a sign.
            words: (limits.max_storage_buffer_binding_size.min(limits.max_buffer_size / 8 * 7) / 4).min(1 << 29)
                as usize,
            texels: TEXTURE_ROW * limits.max_texture_dimension_2d as usize,
            row: limits.max_compute_workgroups_per_dimension.min(65_535) as usize,
            iterations: 60_000,
            reads: 1 << 30,
        };
        Ok(Self {
            device,
            queue,
            adapter,
            limits,
            serial: Mutex::new(0),
            #[cfg(test)]
            miscompiles: None,
            pipelines: Mutex::default(),
            failure,
        })
    }

    pub fn has_failed(&self) -> bool {
        self.failure.get().is_some()
    }

    /// Ends the device's use, by every thread.
    pub fn fail(&self, cause: &str) -> Error {
        fault(self.failure.get_or_init(|| cause.to_owned()))
    }

    /// Runs `work` inside every kind of error scope. Scopes belong to a thread, so `work` must stay on this one.
    pub fn guarded<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let scopes = [Validation, Internal, OutOfMemory].map(|filter| self.device.push_error_scope(filter));
        // `Device::poll` panics when the driver fails during the wait, as it does on a watchdog's reset.
        let result = catch_unwind(AssertUnwindSafe(work))
            .unwrap_or_else(|_| Err(self.fail("its driver stopped during a dispatch")));
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        match self.failure.get().cloned().or(errors.first().map(wgpu::Error::to_string)) {
            Some(cause) => Err(fault(cause)),
            None => result,
        }
    }

    /// A zeroed buffer. A binding holds at least one record, however few there are.
    pub fn allocate(&self, words: usize, usage: wgpu::BufferUsages) -> Result<wgpu::Buffer> {
        let size = 4 * words.max(1) as u64;
        self.guarded(|| {
            Ok(self.device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size,
                usage,
                mapped_at_creation: false,
            }))
        })
    }

    /// A texture of one or four words to a texel. Texels are numbered row by row.
    pub fn texture(&self, texels: usize, words: usize) -> Result<wgpu::TextureView> {
        // Lavapipe compiles a shader again for a height that is a power of two.
        let rows = texels.div_ceil(TEXTURE_ROW).max(3);
        let rows = (rows + usize::from(rows.is_power_of_two())).min(self.limits.texels / TEXTURE_ROW);
        let (width, height) = (TEXTURE_ROW as u32, rows as u32);
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: if words == 1 { wgpu::TextureFormat::R32Uint } else { wgpu::TextureFormat::Rgba32Uint },
            usage: wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
            texture_binding_view_dimension: None,
        };
        self.guarded(|| Ok(self.device.create_texture(&descriptor).create_view(&Default::default())))
    }

    pub fn has_compiled(&self, program: &Program) -> bool {
        let pipelines = self.pipelines.lock().unwrap_or_else(PoisonError::into_inner);
        pipelines.contains_key(&(program.name, program.constants.clone()))
    }

    pub fn pipeline(&self, program: &Program) -> Result<wgpu::ComputePipeline> {
        let mut pipelines = self.pipelines.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (program.name, program.constants.clone());
        if let Some(pipeline) = pipelines.get(&key) {
            return Ok(pipeline.clone());
        }
        let source = program.source();
        #[cfg(test)]
        let source = self.miscompiles.map_or(source.clone(), |(right, wrong)| source.replace(right, wrong));
        let pipeline = self.guarded(|| {
            let (label, source) = (Some(program.name), wgpu::ShaderSource::Wgsl(source.into()));
            let checks = wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..Default::default() };
            // SAFETY: bounds checks stay on. Only the guard against endless loops is off, and every loop has a bound.
            let module = unsafe {
                self.device.create_shader_module_trusted(wgpu::ShaderModuleDescriptor { label, source }, checks)
            };
            Ok(self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: None,
                module: &module,
                entry_point: Some("main"),
                compilation_options: Default::default(),
                cache: None,
            }))
        })?;
        pipelines.insert(key, pipeline.clone());
        Ok(pipeline)
    }
}
