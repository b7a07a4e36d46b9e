//! One computation's use of a device, with every byte counted.

use std::sync::Arc;

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages as Usage};

use super::device::{Device, Limits};
use super::program::Program;
use super::submission::{Groups, Recorder};
use super::trial::Trial;
use crate::base::error::Result;
use crate::base::resources::Context;

/// No record has more words than this.
const LARGEST_RECORD: usize = 256;

#[derive(Clone)]
pub(crate) struct Session<'a> {
    pub(super) device: Arc<Device>,
    pub context: &'a Context,
    pub(super) trial: Option<&'a Trial<'a>>,
    /// Where this part of the work starts within the whole, and its share of that.
    part: (f64, f64),
}

impl<'a> Session<'a> {
    pub(super) fn new(device: Arc<Device>, context: &'a Context) -> Self {
        Self { device, context, trial: None, part: (0.0, 1.0) }
    }

    pub(super) fn on_trial(self, trial: &'a Trial) -> Self {
        Self { trial: Some(trial), ..self }
    }

    /// The session for `count` of this one's `total` items, after the first `before`.
    pub fn part(&self, before: usize, count: usize, total: usize) -> Self {
        let each = self.part.1 / total.max(1) as f64;
        Self { part: (self.part.0 + each * before as f64, each * count as f64), ..self.clone() }
    }

    /// Notes that a share of this part is done, and returns the share of the whole. It cancels a trial that is lost.
    pub fn advance(&self, done: f64) -> Result<f64> {
        let whole = self.part.0 + self.part.1 * done;
        self.trial.map_or(Ok(()), |trial| trial.judge(whole)).map(|()| whole)
    }

    pub fn limits(&self) -> Limits {
        self.device.limits
    }

    /// About the most reads of the next submission.
    pub fn reads(&self) -> usize {
        self.limits().reads >> self.trial.map_or(0, Trial::halvings)
    }

    pub fn texture(&self, texels: usize, words: usize) -> Result<wgpu::TextureView> {
        self.device.texture(texels, words)
    }

    /// Runs a program once with nothing to do, because some drivers compile a shader only at its first dispatch.
    pub(super) fn compile(&self, program: &Program) -> Result<()> {
        if self.device.has_compiled(program) {
            return Ok(());
        }
        let buffers = (0..program.buffers()).map(|_| self.zeros(LARGEST_RECORD)).collect::<Result<Vec<_>>>()?;
        let mut recorder = Recorder::new(self);
        recorder.dispatch(program.clone(), (), &buffers.iter().collect::<Vec<_>>(), Groups::Idle);
        if let Some(words) = program.texel_words {
            recorder.with_texture(&self.texture(0, words)?);
        }
        recorder.submit(&[]).map(drop)
    }

    pub fn zeros(&self, words: usize) -> Result<Buffer> {
        self.device.allocate(words, Usage::STORAGE | Usage::INDIRECT | Usage::COPY_SRC | Usage::COPY_DST)
    }

    pub fn upload<T: Pod>(&self, contents: &[T]) -> Result<Buffer> {
        let buffer = self.zeros(size_of::<T>().max(size_of_val(contents)) / 4)?;
        self.write(&buffer, contents).map(|()| buffer)
    }

    /// Replaces the start of a buffer, before the next submission.
    pub fn write<T: Pod>(&self, buffer: &Buffer, contents: &[T]) -> Result<()> {
        self.write_bytes(buffer, bytemuck::cast_slice(contents))
    }

    fn write_bytes(&self, buffer: &Buffer, bytes: &[u8]) -> Result<()> {
        self.context.adapter_use().bytes_uploaded += bytes.len() as u64;
        self.device.guarded(|| {
            self.device.queue.write_buffer(buffer, 0, bytes);
            Ok(())
        })
    }
}
