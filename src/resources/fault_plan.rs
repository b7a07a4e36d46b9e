//! What a test asks of the GPU: tiny limits, or a fault at a chosen dispatch.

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
    /// The largest binding. wgpu enforces it, so work that is not tiled to it fails.
    pub binding_bytes: Option<u64>,
    /// A fault, and the dispatch at which it strikes.
    pub fault: Option<(Fault, usize)>,
    pub dispatches: Arc<AtomicUsize>,
}

impl FaultPlan {
    pub fn tiny(binding_bytes: u64) -> Self {
        Self { binding_bytes: Some(binding_bytes), ..Self::default() }
    }

    pub fn failing(fault: Fault, dispatch: usize) -> Self {
        Self { eager: true, fault: Some((fault, dispatch)), ..Self::default() }
    }
}
