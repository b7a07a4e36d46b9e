//! What a computation may use, and how it is watched and stopped.

use std::fmt;
use std::sync::Arc;

use crate::base::error::Result;
use crate::base::message::message;
use crate::base::options::machine::{ADAPTER, BACKEND, MAX_MEMORY};
use crate::base::options::{Backend, FromOptions, Options, Stage};

type Progress = Arc<dyn Fn(Stage, f64) + Send + Sync>;
type Cancel = Arc<dyn Fn() -> bool + Send + Sync>;

/// The back end, threads and memory of a computation, and its callbacks. None of them changes a result.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, ErrorKind, Example, Resources};
///
/// let cloud = Example::NoisyCircle.generate(None, None, 0)?;
/// let resources = Resources::new().threads(1).cancel_when(|| true);
/// let error = BoxFiltration::new().resources(resources).run(&cloud).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Cancelled);
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone)]
pub struct Resources {
    pub(crate) backend: Backend,
    pub(crate) adapter: Option<String>,
    pub(crate) time_shaders: bool,
    pub(super) threads: Option<usize>,
    pub(super) max_memory: Option<u64>,
    pub(super) progress: Option<Progress>,
    pub(super) cancel: Option<Cancel>,
    #[cfg(all(test, feature = "gpu"))]
    pub(crate) faults: super::fault_plan::FaultPlan,
}

impl Resources {
    /// The automatic back end, every core, and four fifths of the free memory.
    pub fn new() -> Self {
        Self {
            backend: BACKEND.default_value(),
            adapter: None,
            time_shaders: false,
            threads: None,
            max_memory: None,
            progress: None,
            cancel: None,
            #[cfg(all(test, feature = "gpu"))]
            faults: Default::default(),
        }
    }

    /// Where the kernels run.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        self
    }

    /// Which adapter the GPU back end takes: a position among the adapters, a part of a name in any case, or
    /// `spread`, which gives the processes of one machine its best adapters in turn.
    ///
    /// Without this, `WGPU_ADAPTER_NAME` gives a part of a name. Without either, the best adapter that works is taken.
    /// [`Backend::Auto`] tries a software adapter only if this names it.
    pub fn adapter(mut self, choice: impl ToString) -> Self {
        self.adapter = Some(choice.to_string());
        self
    }

    /// Whether to read the adapter's clock for [`Statistics::shader_time`](crate::Statistics::shader_time). It is
    /// off by default, as some drivers have few timestamp queries to give.
    pub fn time_shaders(mut self, on: bool) -> Self {
        self.time_shaders = on;
        self
    }

    /// Works on this many threads of its own, in place of the current rayon pool.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Refuses work whose estimated memory passes this many bytes.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.max_memory = Some(bytes);
        self
    }

    /// Reports the current stage and the share of it that is done, from any thread. Growth may end early.
    pub fn on_progress(mut self, callback: impl Fn(Stage, f64) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(callback));
        self
    }

    /// Stops with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) soon after this returns true. It is called often, from any thread.
    pub fn cancel_when(mut self, callback: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.cancel = Some(Arc::new(callback));
        self
    }
}

/// Threads are left to the front end, which owns the pool.
impl FromOptions for Resources {
    fn from_options(options: &Options) -> Result<Self> {
        let backend = options.value(BACKEND);
        if backend == Backend::Cpu {
            options.refuse_unused(&[ADAPTER], message!["with ", BACKEND.at(backend)])?;
        }
        Ok(Self { backend, adapter: options.get(ADAPTER), max_memory: options.get(MAX_MEMORY), ..Self::new() })
    }
}

impl Default for Resources {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Resources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Resources").field("backend", &self.backend).field("threads", &self.threads))
            .field("adapter", &self.adapter)
            .field("max_memory", &self.max_memory)
            .finish_non_exhaustive()
    }
}
