//! An open adapter: buffers, pipelines, and dispatches whose every failure becomes an error.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, mpsc};
use std::time::Duration;

use wgpu::BufferUsages as Usage;

use super::adapter;
use super::shader::{Kernel, Params, Shader, WORKGROUP};
use crate::error::{Error, ErrorKind, Result};
use crate::resources::{Adapter, Context};

/// Far longer than any bounded dispatch takes, even in software.
const PATIENCE: Duration = Duration::from_secs(120);

pub(super) fn fault(cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string();
    Error::new(ErrorKind::Gpu, format!("the GPU failed: {}", cause.split_whitespace().collect::<Vec<_>>().join(" ")))
}

pub(super) struct Device {
    pub device: wgpu::Device,
    queue: wgpu::Queue,
    pub software: bool,
    adapter: Adapter,
    /// The most 32-bit words in one binding.
    pub words: usize,
    /// The most invocations in one dispatch.
    pub invocations: usize,
    pipelines: Mutex<HashMap<Shader, wgpu::ComputePipeline>>,
    /// Why the device was lost, or the first error outside any scope.
    failure: Arc<OnceLock<String>>,
}

/// One round trip to the adapter.
pub(super) struct Dispatch<'a> {
    pub shader: Shader,
    pub params: Params,
    pub input: &'a [i32],
    /// Buffers that stay on the adapter, bound after the input and the output.
    pub resident: &'a [&'a wgpu::Buffer],
    /// The output words of each item. The first is never 0 once the item has run.
    pub report: usize,
}

impl Device {
    /// The process's device, opened on first use and again after a loss. None if only software is refused.
    pub fn shared(allow_software: bool) -> Result<Option<Arc<Self>>> {
        static OPEN: Mutex<Option<(u32, Arc<Device>)>> = Mutex::new(None);
        let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
        if open.as_ref().is_some_and(|(process, _)| *process != std::process::id()) {
            // The driver's threads did not survive the fork, so even dropping the device could hang.
            return Err(fault("it was opened before this process was forked; start workers by spawning"));
        }
        if open.as_ref().is_none_or(|(_, device)| device.failure.get().is_some()) {
            *open = Self::open(allow_software, wgpu::Limits::default())?.map(|d| (std::process::id(), Arc::new(d)));
        }
        Ok(open.as_ref().map(|(_, device)| device.clone()).filter(|device| allow_software || !device.software))
    }

    pub fn open(allow_software: bool, most: wgpu::Limits) -> Result<Option<Self>> {
        let Some(adapter) = adapter::ranked().into_iter().next() else {
            return Err(Error::new(
                ErrorKind::Gpu,
                "no GPU adapter was found (it needs a Vulkan, Metal or DirectX 12 driver, such as Debian's \
                 mesa-vulkan-drivers)",
            ));
        };
        let software = adapter::describe(&adapter).is_software();
        if software && !allow_software {
            return Ok(None);
        }
        let limits = most.or_worse_values_from(&adapter.limits());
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
        Ok(Some(Self {
            words: (limits.max_storage_buffer_binding_size.min(limits.max_buffer_size - 32) / 4) as usize,
            invocations: limits.max_compute_workgroups_per_dimension as usize * WORKGROUP,
            pipelines: Mutex::default(),
            device,
            queue,
            software,
            adapter: adapter::describe(&adapter),
            failure,
        }))
    }

    /// Runs `work` inside every kind of error scope. Scopes belong to a thread, so `work` must stay on this one.
    pub fn guarded<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let scopes = [Validation, Internal, OutOfMemory].map(|filter| self.device.push_error_scope(filter));
        // `Device::poll` panics when the driver fails during the wait, as it does on a watchdog's reset.
        let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
            Err(fault(self.failure.get_or_init(|| "its driver stopped during a dispatch".to_owned())))
        });
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        match self.failure.get().cloned().or(errors.first().map(wgpu::Error::to_string)) {
            Some(cause) => Err(fault(cause)),
            None => result,
        }
    }

    /// A zeroed buffer. Bindings cannot be empty, and wgpu's helper for filled ones panics when allocation fails.
    fn allocate(&self, words: usize, usage: Usage) -> wgpu::Buffer {
        let size = 4 * words.max(1) as u64;
        self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    }

    fn fill(&self, words: usize, contents: &[i32], usage: Usage) -> wgpu::Buffer {
        let buffer = self.allocate(words, usage | Usage::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(contents));
        buffer
    }

    /// A resident buffer that starts with `contents` and goes on with zeros.
    pub fn upload(&self, words: usize, contents: &[i32], context: &Context) -> Result<wgpu::Buffer> {
        context.adapter_use().bytes_uploaded += 4 * contents.len() as u64;
        self.guarded(|| Ok(self.fill(words, contents, Usage::STORAGE)))
    }

    pub fn pipeline(&self, shader: Shader) -> Result<wgpu::ComputePipeline> {
        let mut pipelines = self.pipelines.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(pipeline) = pipelines.get(&shader) {
            return Ok(pipeline.clone());
        }
        let pipeline = self.guarded(|| {
            let source = wgpu::ShaderSource::Wgsl(shader.source().into());
            Ok(self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: None,
                layout: None,
                module: &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
                entry_point: Some("main"),
                compilation_options: Default::default(),
                cache: None,
            }))
        })?;
        pipelines.insert(shader, pipeline.clone());
        Ok(pipeline)
    }

    /// Runs `groups` workgroups and returns the output, once every item is seen to have reported.
    pub fn run(&self, dispatch: &Dispatch, groups: usize, context: &Context) -> Result<Vec<i32>> {
        let pipeline = self.pipeline(dispatch.shader)?;
        let words = dispatch.params.items as usize * dispatch.report;
        // The two timestamps follow the output, aligned to their size.
        let clock = words.next_multiple_of(2);
        let staging = self.guarded(|| Ok(self.submit(dispatch, &pipeline, groups, clock)))?;
        let mut output = self.guarded(|| self.read(&staging))?;
        let tick = |at: usize| u64::from(output[at] as u32) | u64::from(output[at + 1] as u32) << 32;
        let ticks = tick(clock + 2).saturating_sub(tick(clock));
        let mut used = context.adapter_use();
        used.adapter.get_or_insert_with(|| self.adapter.clone());
        used.submissions += 1;
        used.count_dispatch("shader", groups as u64);
        used.shader_nanoseconds += (ticks as f64 * f64::from(self.queue.get_timestamp_period())) as u64;
        used.bytes_uploaded += 4 * dispatch.input.len() as u64;
        used.bytes_downloaded += 4 * words as u64;
        output.truncate(words);
        if output.iter().step_by(dispatch.report).any(|&status| status == 0) {
            let kernel: Kernel = dispatch.shader.kernel;
            return Err(fault(format!("a dispatch of the {kernel:?} kernel ended before its work was done")));
        }
        Ok(output)
    }

    /// Returns the buffer that the output and the timestamps are copied to.
    fn submit(
        &self,
        dispatch: &Dispatch,
        pipeline: &wgpu::ComputePipeline,
        groups: usize,
        clock: usize,
    ) -> wgpu::Buffer {
        let words: &[i32] = bytemuck::cast_slice(std::slice::from_ref(&dispatch.params));
        let params = self.fill(words.len(), words, Usage::UNIFORM);
        let input = self.fill(dispatch.input.len(), dispatch.input, Usage::STORAGE);
        let output = self.allocate(dispatch.params.items as usize * dispatch.report, Usage::STORAGE | Usage::COPY_SRC);
        let staging = self.allocate(clock + 4, Usage::MAP_READ | Usage::COPY_DST);
        let entries: Vec<_> = (0..)
            .zip([&params, &input, &output].iter().chain(dispatch.resident))
            .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() })
            .collect();
        let layout = &pipeline.get_bind_group_layout(0);
        let bindings =
            self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries });
        let queries = self.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            self.device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: 2,
            })
        });
        let timestamp_writes = queries.as_ref().map(|query_set| wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        });

        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(groups as u32, 1, 1);
        drop(pass);
        encoder.copy_buffer_to_buffer(&output, 0, &staging, 0, output.size());
        if let Some(queries) = &queries {
            let resolved = self.allocate(4, Usage::QUERY_RESOLVE | Usage::COPY_SRC);
            encoder.resolve_query_set(queries, 0..2, &resolved, 0);
            encoder.copy_buffer_to_buffer(&resolved, 0, &staging, 4 * clock as u64, 16);
        }
        self.queue.submit([encoder.finish()]);
        staging
    }

    fn read(&self, staging: &wgpu::Buffer) -> Result<Vec<i32>> {
        let (sender, mapped) = mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        self.device.poll(wgpu::PollType::Wait { submission_index: None, timeout: Some(PATIENCE) }).map_err(fault)?;
        // Another thread's poll may be the one that delivers the callback.
        mapped.recv_timeout(PATIENCE).map_err(fault)?.map_err(fault)?;
        let bytes = staging.get_mapped_range(..).map_err(fault)?;
        Ok(bytes.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word)).collect())
    }
}
