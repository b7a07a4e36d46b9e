//! A list of dispatches that is prepared once, submitted as often as needed, and checked to have run in full.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;
use std::time::Duration;

use bytemuck::{Pod, bytes_of, cast_slice};
use wgpu::{Buffer, BufferUsages as Usage};

use super::device::fault;
use super::records::{Atomic, Launch, Size, Tally, words};
use super::session::Session;
use super::shader::{Shader, WORKGROUP};
use crate::base::error::Result;

/// Far longer than any bounded submission takes, even in software.
const PATIENCE: Duration = Duration::from_secs(120);
/// The bytes between two dispatches' uniform blocks. No adapter asks for a wider alignment.
const UNIFORM_STRIDE: usize = 256;
/// After the most buffers that a kernel has.
const TEXTURE_BINDING: u32 = 9;

/// The workgroups of a dispatch. An indirect one finds its `Size` in a buffer, at its own number.
#[derive(Clone, Copy)]
pub(super) enum Groups<'a> {
    Fixed(usize),
    /// This many, or none, as an earlier dispatch decides. Until one does, the flag says.
    Gated(usize, &'a Buffer, bool),
    /// As many as an earlier dispatch asks for.
    Queued(&'a Buffer),
}

impl Groups<'_> {
    pub fn for_items(items: usize) -> Self {
        Self::Fixed(items.div_ceil(WORKGROUP))
    }
}

struct Dispatch {
    shader: Shader,
    buffers: Vec<Buffer>,
    texture: Option<wgpu::TextureView>,
    size: Size,
    indirect: Option<Buffer>,
}

pub(super) struct Recorder<'a> {
    session: &'a Session<'a>,
    dispatches: Vec<Dispatch>,
    uniforms: Vec<u8>,
}

impl<'a> Recorder<'a> {
    pub fn new(session: &'a Session<'a>) -> Self {
        Self { session, dispatches: Vec::new(), uniforms: Vec::new() }
    }

    /// `buffers` are bound in order, from binding 2.
    pub fn dispatch(&mut self, shader: Shader, params: impl Pod, buffers: &[&Buffer], groups: Groups) -> &mut Self {
        let limits = self.session.limits();
        let (count, indirect, open) = match groups {
            Groups::Fixed(count) => (count, None, true),
            Groups::Gated(count, gates, open) => (count, Some(gates), open),
            Groups::Queued(sizes) => (0, Some(sizes), true),
        };
        let rows = count.div_ceil(limits.row).max(1);
        let size = Size { x: Atomic(count.div_ceil(rows) as i32), y: rows as i32, z: open.into(), entries: Atomic(0) };
        let launch = Launch {
            number: self.dispatches.len() as i32,
            groups: if let Groups::Queued(_) = groups { i32::MAX } else { count as i32 },
            allowance: (limits.reads / 64) as i32,
            rows: rows as i32,
        };
        self.uniforms.extend(bytes_of(&launch).iter().chain(bytes_of(&params)));
        let buffers = buffers.iter().map(|&buffer| buffer.clone()).collect();
        self.dispatches.push(Dispatch { shader, buffers, texture: None, size, indirect: indirect.cloned() });
        self.uniforms.resize(self.dispatches.len() * UNIFORM_STRIDE, 0);
        self
    }

    /// Gives the last dispatch a texture, at `TEXTURE_BINDING`.
    pub fn with_texture(&mut self, texture: &wgpu::TextureView) {
        self.dispatches.last_mut().expect("a dispatch was recorded").texture = Some(texture.clone());
    }

    /// `reads` are the buffers to read back after each submission, each with its number of words.
    pub fn prepare(&mut self, reads: &[(&Buffer, usize)]) -> Result<Submission<'a>> {
        let (session, dispatches) = (self.session, std::mem::take(&mut self.dispatches));
        let (device, count) = (&session.device, dispatches.len());
        let uniforms = device.allocate(self.uniforms.len() / 4, Usage::UNIFORM | Usage::COPY_DST)?;
        session.write(&uniforms, &std::mem::take(&mut self.uniforms))?;
        let tally = session.zeros(words::<Tally>() + count)?;
        let bind = |(number, dispatch): (usize, &Dispatch)| {
            let pipeline = device.pipeline(dispatch.shader)?;
            let (offset, size) = ((number * UNIFORM_STRIDE) as u64, (UNIFORM_STRIDE as u64).try_into().ok());
            let own = wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &uniforms, offset, size });
            let shared = [&tally].into_iter().chain(&dispatch.buffers).map(Buffer::as_entire_binding);
            let texture =
                dispatch.texture.as_ref().map(|view| (TEXTURE_BINDING, wgpu::BindingResource::TextureView(view)));
            let entries = (0..).zip([own].into_iter().chain(shared)).chain(texture);
            let entries: Vec<_> =
                entries.map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
            let (label, layout) = (Some(dispatch.shader.0.name()), &pipeline.get_bind_group_layout(0));
            let bindings =
                device.device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout, entries: &entries });
            Ok((pipeline, bindings))
        };
        let bound = device.guarded(|| dispatches.iter().enumerate().map(bind).collect())?;

        let mut indirect: Vec<Buffer> = Vec::new();
        for buffer in dispatches.iter().filter_map(|dispatch| dispatch.indirect.as_ref()) {
            indirect.extend((!indirect.contains(buffer)).then(|| buffer.clone()));
        }
        let mut copies = vec![(tally, words::<Tally>() + count)];
        copies.extend(indirect.iter().map(|buffer| (buffer.clone(), count * words::<Size>())));
        copies.extend(reads.iter().map(|&(buffer, words)| (buffer.clone(), words)));
        let has_clock = device.device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        let clock = (has_clock && count > 0 && session.context.resources.time_shaders).then(|| {
            let descriptor = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
            copies.push((device.allocate(4, Usage::QUERY_RESOLVE | Usage::COPY_SRC)?, 4));
            device.guarded(|| Ok(device.device.create_query_set(&descriptor)))
        });
        let clock = clock.transpose()?;
        let staging = device.allocate(copies.iter().map(|copy| copy.1).sum(), Usage::MAP_READ | Usage::COPY_DST)?;
        Ok(Submission { session, dispatches, bound, indirect, copies, clock, staging })
    }

    /// Submits once, and returns what `reads` asks for.
    pub fn submit(&mut self, reads: &[(&Buffer, usize)]) -> Result<Vec<Vec<i32>>> {
        Ok(self.prepare(reads)?.submit()?.reads)
    }
}

pub(super) struct Submission<'a> {
    session: &'a Session<'a>,
    dispatches: Vec<Dispatch>,
    bound: Vec<(wgpu::ComputePipeline, wgpu::BindGroup)>,
    indirect: Vec<Buffer>,
    /// What is read back: the tally, the indirect sizes, the caller's buffers, and any timestamps.
    copies: Vec<(Buffer, usize)>,
    clock: Option<wgpu::QuerySet>,
    staging: Buffer,
}

pub(super) struct Reply {
    pub reads: Vec<Vec<i32>>,
    /// Whether some item needs another submission.
    pub unfinished: bool,
}

impl Submission<'_> {
    /// Waits for the dispatches. It fails unless every workgroup that was launched is seen to have finished.
    pub fn submit(&self) -> Result<Reply> {
        let Session { device, context } = self.session;
        context.check()?;
        let sizes: Vec<Size> = self.dispatches.iter().map(|dispatch| dispatch.size).collect();
        self.indirect.iter().try_for_each(|buffer| self.session.write(buffer, &sizes))?;
        #[cfg(test)]
        let sizes = context.resources.faults.strike(device, sizes)?;
        let index = device.guarded(|| Ok(device.queue.submit([self.encode(&sizes)])))?;
        let mut reads = device.guarded(|| self.read(index))?;

        let mut used = context.adapter_use();
        used.submissions += 1;
        used.bytes_downloaded += self.staging.size();
        if let Some(ticks) = self.clock.as_ref().and_then(|_| reads.pop()) {
            let [start, end]: [u64; 2] = bytemuck::pod_read_unaligned(cast_slice(&ticks));
            used.shader_nanoseconds +=
                (end.saturating_sub(start) as f64 * f64::from(device.queue.get_timestamp_period())) as u64;
        }
        let own: Vec<Vec<i32>> = reads.drain(..=self.indirect.len()).collect();
        let (tally, finished) = own[0].split_at(words::<Tally>());
        for (number, (dispatch, &finished)) in self.dispatches.iter().zip(finished).enumerate() {
            let source = self.indirect.iter().position(|buffer| Some(buffer) == dispatch.indirect.as_ref());
            let Size { x, y, z, .. } = source.map_or(dispatch.size, |at| cast_slice(&own[1 + at])[number]);
            let name = dispatch.shader.0.name();
            if finished != x.0 * y * z {
                return Err(fault(format!("a dispatch of the {name} kernel ended before its work was done")));
            }
            if finished > 0 {
                used.adapter = Some(device.adapter.clone());
                used.count_dispatch(name, finished as u64);
            }
        }
        let tally: Tally = cast_slice(tally)[0];
        context.boxes.fetch_add(tally.solves.0 as u64, Relaxed);
        Ok(Reply { reads, unfinished: tally.unfinished.0 > 0 })
    }

    fn encode(&self, sizes: &[Size]) -> wgpu::CommandBuffer {
        let mut encoder = self.session.device.device.create_command_encoder(&Default::default());
        encoder.clear_buffer(&self.copies[0].0, 0, None);
        let timestamp_writes = self.clock.as_ref().map(|query_set| wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        });
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        for (number, (dispatch, (pipeline, bindings))) in self.dispatches.iter().zip(&self.bound).enumerate() {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, bindings, &[]);
            match &dispatch.indirect {
                Some(buffer) => pass.dispatch_workgroups_indirect(buffer, (number * size_of::<Size>()) as u64),
                None => pass.dispatch_workgroups(sizes[number].x.0 as u32, sizes[number].y as u32, 1),
            }
        }
        drop(pass);
        if let Some((queries, (resolved, _))) = self.clock.as_ref().zip(self.copies.last()) {
            encoder.resolve_query_set(queries, 0..2, resolved, 0);
        }
        let mut at = 0;
        for (buffer, words) in &self.copies {
            encoder.copy_buffer_to_buffer(buffer, 0, &self.staging, at, 4 * *words as u64);
            at += 4 * *words as u64;
        }
        encoder.finish()
    }

    fn read(&self, index: Option<wgpu::SubmissionIndex>) -> Result<Vec<Vec<i32>>> {
        let (sender, mapped) = mpsc::channel();
        self.staging.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        let wait = wgpu::PollType::Wait { submission_index: index, timeout: Some(PATIENCE) };
        self.session.device.device.poll(wait).map_err(fault)?;
        // Another thread's poll may be the one that delivers the callback.
        mapped.recv_timeout(PATIENCE).map_err(fault)?.map_err(fault)?;
        let bytes = self.staging.get_mapped_range(..).map_err(fault)?;
        let mut all = bytes.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word));
        let reads = self.copies.iter().map(|&(_, words)| all.by_ref().take(words).collect()).collect();
        drop(bytes);
        self.staging.unmap();
        Ok(reads)
    }
}
