//! What a test asks of the GPU: tiny limits, or a fault at a chosen submission.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    /// The submission does nothing, and the driver reports it as done.
    Dropped,
    Lost,
    /// Lost during a wait, which wgpu reports by panicking. No driver does this on request.
    Reset,
    Allocation,
    Unfinished,
}

#[derive(Clone, Default)]
pub(crate) struct FaultPlan {
    /// Makes `auto` try an adapter at its first chance, and says whether that keeps the work however slow it is.
    pub auto_at_once: Option<bool>,
    /// A piece of the shaders' text, and what a faulty compiler makes of it.
    pub miscompiles: Option<(&'static str, &'static str)>,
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
        Self { auto_at_once: Some(true), fault: Some((fault, submission)), ..Self::default() }
    }
}
