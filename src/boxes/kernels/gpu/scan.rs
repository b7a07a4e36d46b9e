//! Records the prefix sums of arrays on the adapter.

use std::ops::Range;

use wgpu::Buffer;

use super::records::{Array, ScanParams};
use super::shader::{Kernel, Shader, Variant};
use crate::base::resources::gpu::{Groups, Recorder, WORKGROUP};

/// A line longer than this is shared among invocations.
const SPAN: usize = 128;

/// Some arrays of one dimension, with the most copies that each may have.
pub(super) struct Scan<'a> {
    pub kernel: Kernel,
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
    pub fn record<'b>(&self, recorder: &mut Recorder, axes: Range<usize>, groups: impl Fn(usize) -> Groups<'b>) {
        for axis in axes {
            let (params, count) = along(axis, self.arrays, self.records.1);
            recorder.dispatch(Shader(self.kernel, Variant::ANY), params, &[self.records.0, self.values], groups(count));
        }
    }
}

/// The parameters and the workgroups of a pass along one axis of some arrays, whose records start at `first`.
pub(super) fn along(axis: usize, arrays: &[Array], first: usize) -> (ScanParams, usize) {
    let most = |measure: &dyn Fn(&Array) -> i32| arrays.iter().map(measure).max().unwrap_or(0) as usize;
    let segments = most(&|array| array.sizes.0[axis]).div_ceil(SPAN).next_power_of_two().min(WORKGROUP);
    let lines = most(&|array| array.sizes.0[0] * array.strides.0[0] / array.sizes.0[axis] * array.copies);
    let each = lines.div_ceil(WORKGROUP / segments);
    let [first_array, groups_per_array, axis, segments] = [first, each, axis, segments].map(|count| count as i32);
    (ScanParams { first_array, groups_per_array, axis, segments }, each * arrays.len())
}
