//! What a test asks of the GPU: tiny limits, or a fault at a chosen submission.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Lost,
    /// Lost during a wait, which wgpu reports by panicking. No driver does this on request.
    Reset,
    Allocation,
    Unfinished,
}

#[derive(Clone, Default)]
pub(crate) struct FaultPlan {
    /// Makes `auto` take any adapter for any job.
    pub eager: bool,
    /// Makes `auto` take any adapter for jobs of any size, if they stay on it.
    pub any_size: bool,
    /// The largest binding. wgpu enforces it, so work that is not tiled to it fails. The other limits shrink too.
    pub binding_bytes: Option<u64>,
    /// A fault, and the submission at which it strikes.
    pub fault: Option<(Fault, usize)>,
    /// Whether the adapter is listed twice, so that there is a next one to try.
    pub twin: bool,
    pub submissions: Arc<AtomicUsize>,
}

impl FaultPlan {
    pub fn tiny(binding_bytes: u64) -> Self {
        Self { binding_bytes: Some(binding_bytes), ..Self::default() }
    }

    pub fn failing(fault: Fault, submission: usize) -> Self {
        Self { eager: true, fault: Some((fault, submission)), ..Self::default() }
    }
}
