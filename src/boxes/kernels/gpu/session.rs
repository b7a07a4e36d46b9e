//! One computation's use of a device, with every byte counted.

use std::sync::Arc;

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages as Usage};

use super::device::{Device, Limits};
use crate::base::error::Result;
use crate::base::resources::Context;

#[derive(Clone)]
pub(super) struct Session<'a> {
    pub device: Arc<Device>,
    pub context: &'a Context,
}

impl Session<'_> {
    pub fn limits(&self) -> Limits {
        self.device.limits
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
        self.context.adapter_use().bytes_uploaded += size_of_val(contents) as u64;
        self.device.guarded(|| {
            self.device.queue.write_buffer(buffer, 0, bytemuck::cast_slice(contents));
            Ok(())
        })
    }
}
