//! A list of dispatches that is prepared once, submitted as often as needed, and checked to have run in full.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{PoisonError, mpsc};
use std::time::{Duration, Instant};

use bytemuck::{Pod, bytes_of, cast_slice};
use wgpu::{Buffer, BufferUsages as Usage};

use super::device::fault;
use super::program::{Program, WORKGROUP};
use super::records::{Atomic, Launch, Size, Tally, words};
use super::session::Session;
use crate::base::error::Result;
use crate::base::options::Stage;

/// Far longer than any bounded submission takes, even in software.
const PATIENCE: Duration = Duration::from_secs(120);
/// The bytes between two dispatches' uniform blocks. No adapter asks for a wider alignment.
const UNIFORM_STRIDE: usize = 256;
/// After the most buffers that a kernel has.
const TEXTURE_BINDING: u32 = 9;

/// The workgroups of a dispatch. An indirect one finds its `Size` in a buffer, at its own number.
#[derive(Clone, Copy)]
pub(crate) enum Groups<'a> {
    Fixed(usize),
    /// This many, or none, as an earlier dispatch decides. Until one does, the flag says.
    Gated(usize, &'a Buffer, bool),
    /// As many as an earlier dispatch asks for.
    Queued(&'a Buffer),
    /// One, which is given no work.
    Idle,
}

impl Groups<'_> {
    pub fn for_items(items: usize) -> Self {
        Self::Fixed(items.div_ceil(WORKGROUP))
    }
}

/// Some words of a buffer, to read back.
pub(crate) type Read<'a> = (&'a Buffer, Range<usize>);

struct Dispatch {
    program: Program,
    buffers: Vec<Buffer>,
    texture: Option<wgpu::TextureView>,
    size: Size,
    indirect: Option<Buffer>,
}

pub(crate) struct Recorder<'a> {
    session: &'a Session<'a>,
    dispatches: Vec<Dispatch>,
    /// The numbers of dispatches after which a submission may end.
    breaks: Vec<usize>,
    uniforms: Vec<u8>,
}

impl<'a> Recorder<'a> {
    pub fn new(session: &'a Session<'a>) -> Self {
        Self { session, dispatches: Vec::new(), breaks: Vec::new(), uniforms: Vec::new() }
    }

    /// `buffers` are bound in order, from binding 2.
    pub fn dispatch(
        &mut self,
        program: impl Into<Program>,
        params: impl Pod,
        buffers: &[&Buffer],
        groups: Groups,
    ) -> &mut Self {
        self.record(program.into(), bytes_of(&params), buffers, groups)
    }

    fn record(&mut self, program: Program, params: &[u8], buffers: &[&Buffer], groups: Groups) -> &mut Self {
        let limits = self.session.limits();
        let (count, indirect, open) = match groups {
            Groups::Fixed(count) => (count, None, true),
            Groups::Gated(count, gates, open) => (count, Some(gates), open),
            Groups::Queued(sizes) => (0, Some(sizes), true),
            Groups::Idle => (1, None, true),
        };
        let rows = count.div_ceil(limits.row).max(1);
        let size = Size { x: Atomic(count.div_ceil(rows) as i32), y: rows as i32, z: open.into(), entries: Atomic(0) };
        let launch = Launch {
            number: self.dispatches.len() as i32,
            groups: match groups {
                Groups::Queued(_) => i32::MAX,
                Groups::Idle => 0,
                _ => count as i32,
            },
            two: 2,
            rows: rows as i32,
        };
        self.uniforms.extend(bytes_of(&launch).iter().chain(params));
        let buffers = buffers.iter().map(|&buffer| buffer.clone()).collect();
        self.dispatches.push(Dispatch { program, buffers, texture: None, size, indirect: indirect.cloned() });
        self.uniforms.resize(self.dispatches.len() * UNIFORM_STRIDE, 0);
        self
    }

    /// Gives the last dispatch a texture, at `TEXTURE_BINDING`.
    pub fn with_texture(&mut self, texture: &wgpu::TextureView) {
        self.dispatches.last_mut().expect("a dispatch was recorded").texture = Some(texture.clone());
    }

    /// Lets a submission that must be short end here. The next one starts again from the first dispatch.
    pub fn allow_break(&mut self) {
        self.breaks.push(self.dispatches.len());
    }

    /// `reads` are read back after each submission.
    pub fn prepare(&mut self, reads: &[Read]) -> Result<Submission<'a>> {
        let (session, dispatches) = (self.session, std::mem::take(&mut self.dispatches));
        let (device, count) = (&session.device, dispatches.len());
        let uniforms = device.allocate(self.uniforms.len() / 4, Usage::UNIFORM | Usage::COPY_DST)?;
        session.write(&uniforms, &std::mem::take(&mut self.uniforms))?;
        let tally = session.zeros(words::<Tally>() + count)?;
        let compile = || dispatches.iter().map(|dispatch| device.pipeline(&dispatch.program)).collect::<Result<_>>();
        let pipelines: Vec<_> = session.context.time(Stage::StartUp, compile)?;
        let bind = |((number, dispatch), pipeline): ((usize, &Dispatch), wgpu::ComputePipeline)| {
            let (offset, size) = ((number * UNIFORM_STRIDE) as u64, (UNIFORM_STRIDE as u64).try_into().ok());
            let own = wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &uniforms, offset, size });
            let shared = [&tally].into_iter().chain(&dispatch.buffers).map(Buffer::as_entire_binding);
            let texture =
                dispatch.texture.as_ref().map(|view| (TEXTURE_BINDING, wgpu::BindingResource::TextureView(view)));
            let entries = (0..).zip([own].into_iter().chain(shared)).chain(texture);
            let entries: Vec<_> =
                entries.map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
            let (label, layout) = (Some(dispatch.program.name), &pipeline.get_bind_group_layout(0));
            let bindings =
                device.device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout, entries: &entries });
            Ok((pipeline, bindings))
        };
        let bound = device.guarded(|| dispatches.iter().enumerate().zip(pipelines).map(bind).collect())?;

        let mut indirect: Vec<Buffer> = Vec::new();
        for buffer in dispatches.iter().filter_map(|dispatch| dispatch.indirect.as_ref()) {
            indirect.extend((!indirect.contains(buffer)).then(|| buffer.clone()));
        }
        let mut copies = vec![(tally, 0..words::<Tally>() + count)];
        copies.extend(indirect.iter().map(|buffer| (buffer.clone(), 0..count * words::<Size>())));
        copies.extend(reads.iter().map(|(buffer, words)| ((*buffer).clone(), words.clone())));
        let has_clock = device.device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        let clock = (has_clock && count > 0 && session.context.resources.time_shaders).then(|| {
            let descriptor = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
            copies.push((device.allocate(4, Usage::QUERY_RESOLVE | Usage::COPY_SRC)?, 0..4));
            device.guarded(|| Ok(device.device.create_query_set(&descriptor)))
        });
        let clock = clock.transpose()?;
        let staging =
            device.allocate(copies.iter().map(|copy| copy.1.len()).sum(), Usage::MAP_READ | Usage::COPY_DST)?;
        let breaks = std::mem::take(&mut self.breaks);
        Ok(Submission { session, dispatches, breaks, bound, indirect, copies, clock, staging })
    }

    /// Submits once, and returns what `reads` asks for.
    pub fn submit(&mut self, reads: &[Read]) -> Result<Vec<Vec<i32>>> {
        self.prepare(reads)?.submit()
    }
}

pub(crate) struct Submission<'a> {
    session: &'a Session<'a>,
    dispatches: Vec<Dispatch>,
    breaks: Vec<usize>,
    bound: Vec<(wgpu::ComputePipeline, wgpu::BindGroup)>,
    indirect: Vec<Buffer>,
    /// What is read back: the tally, the indirect sizes, the caller's buffers, and any timestamps.
    copies: Vec<(Buffer, Range<usize>)>,
    clock: Option<wgpu::QuerySet>,
    staging: Buffer,
}

impl Submission<'_> {
    /// Waits for the dispatches, and returns the reads. It fails unless the submission is seen to have run, and every
    /// workgroup that was launched to have finished.
    pub fn submit(&self) -> Result<Vec<Vec<i32>>> {
        let Session { device, context, trial, .. } = self.session;
        context.check()?;
        let halvings = trial.map_or(0, |trial| trial.halvings());
        let count = self.breaks.get(self.breaks.len() >> halvings).copied().unwrap_or(self.dispatches.len());
        let start = Instant::now();
        let mut reads = self.exchange(count, self.session.reads())?;
        trial.iter().for_each(|trial| trial.note_submission(start.elapsed()));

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
        for (number, (dispatch, &finished)) in self.dispatches[..count].iter().zip(finished).enumerate() {
            let source = self.indirect.iter().position(|buffer| Some(buffer) == dispatch.indirect.as_ref());
            let Size { x, y, z, .. } = source.map_or(dispatch.size, |at| cast_slice(&own[1 + at])[number]);
            let name = dispatch.program.name;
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
        Ok(reads)
    }

    /// Runs the first `count` dispatches, with an allowance of reads. A driver can report a submission as done when it
    /// has dropped it, as Metal's does, so a serial number makes the whole way there and back.
    fn exchange(&self, count: usize, allowance: usize) -> Result<Vec<Vec<i32>>> {
        let Session { device, .. } = self.session;
        let mut serial = device.serial.lock().unwrap_or_else(PoisonError::into_inner);
        *serial = *serial % i32::MAX + 1;
        let tally = Tally { allowance: Atomic((allowance / 64) as i32), solves: Atomic(0), serial: *serial };
        self.session.write(&self.copies[0].0, &[cast_slice(&[tally]), &vec![0; self.dispatches.len()][..]].concat())?;
        let sizes: Vec<Size> = self.dispatches.iter().map(|dispatch| dispatch.size).collect();
        self.indirect.iter().try_for_each(|buffer| self.session.write(buffer, &sizes))?;

        let encode = |sizes: &[Size]| self.encode(&sizes[..count]);
        #[cfg(test)]
        let encode = |sizes: &[Size]| self.session.context.resources.faults.strike(device, sizes, &encode);
        let index = device.guarded(|| Ok(device.queue.submit([encode(&sizes)])))?;
        let reads = device.guarded(|| self.read(index))?;
        match cast_slice::<_, Tally>(&reads[0][..words::<Tally>()])[0].serial == *serial {
            true => Ok(reads),
            false => Err(device.fail("its driver lost a submission")),
        }
    }

    fn encode(&self, sizes: &[Size]) -> wgpu::CommandBuffer {
        let mut encoder = self.session.device.device.create_command_encoder(&Default::default());
        let timestamp_writes = self.clock.as_ref().map(|query_set| wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        });
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        for (number, (dispatch, (pipeline, bindings))) in
            self.dispatches.iter().zip(&self.bound).enumerate().take(sizes.len())
        {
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
        // The tally, with the serial number, is copied last.
        let mut at = 4 * self.copies.iter().map(|copy| copy.1.len() as u64).sum::<u64>();
        for (buffer, words) in self.copies.iter().rev() {
            at -= 4 * words.len() as u64;
            encoder.copy_buffer_to_buffer(buffer, 4 * words.start as u64, &self.staging, at, 4 * words.len() as u64);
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
        let reads = self.copies.iter().map(|(_, words)| all.by_ref().take(words.len()).collect()).collect();
        drop(bytes);
        self.staging.unmap();
        Ok(reads)
    }
}
