//! Records the prefix sums of arrays on the adapter.

use wgpu::Buffer;

use super::records::{Array, ScanParams};
use super::shader::{Kernel, Shader, Variant};
use crate::base::resources::gpu::{Groups, Recorder, WORKGROUP};

/// A line longer than this is shared among invocations.
const SPAN: usize = 128;

/// Some arrays of one dimension, with the most copies that each may have.
pub(super) struct Scan<'a> {
    pub kernel: Kernel,
    pub dimension: usize,
    pub arrays: &'a [Array],
    /// Where the adapter has their records, and from which position.
    pub records: (&'a Buffer, usize),
    pub values: &'a Buffer,
}

impl Scan<'_> {
    /// The most loop iterations for lines of this size.
    pub fn iterations(size: usize) -> usize {
        2 * SPAN.max(size.div_ceil(WORKGROUP)) + WORKGROUP + 8
    }

    /// One dispatch for each axis.
    pub fn record<'b>(&self, recorder: &mut Recorder, groups: impl Fn(usize) -> Groups<'b>) {
        let most = |measure: &dyn Fn(&Array) -> i32| self.arrays.iter().map(measure).max().unwrap_or(0) as usize;
        for axis in 0..self.dimension {
            let segments = most(&|array| array.sizes.0[axis]).div_ceil(SPAN).next_power_of_two().min(WORKGROUP);
            let lines = most(&|array| array.sizes.0[0] * array.strides.0[0] / array.sizes.0[axis] * array.copies);
            let each = lines.div_ceil(WORKGROUP / segments);
            let params = ScanParams {
                first_array: self.records.1 as i32,
                groups_per_array: each as i32,
                axis: axis as i32,
                segments: segments as i32,
            };
            let shader = Shader(self.kernel, Variant::ANY);
            recorder.dispatch(shader, params, &[self.records.0, self.values], groups(each * self.arrays.len()));
        }
    }
}
