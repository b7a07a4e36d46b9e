//! What a computation may use, and how it is watched and stopped.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result};
use crate::options::{Backend, Stage};

type Progress = Arc<dyn Fn(Stage, f64) + Send + Sync>;
type Cancel = Arc<dyn Fn() -> bool + Send + Sync>;

const MAX_THREADS: usize = 1024;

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
    threads: Option<usize>,
    max_memory: Option<u64>,
    progress: Option<Progress>,
    cancel: Option<Cancel>,
    #[cfg(all(test, feature = "gpu"))]
    pub(crate) rig: crate::kernels::Rig,
}

impl Resources {
    /// The automatic back end, every core, and four fifths of the free memory.
    pub fn new() -> Self {
        Self {
            backend: Backend::Auto,
            threads: None,
            max_memory: None,
            progress: None,
            cancel: None,
            #[cfg(all(test, feature = "gpu"))]
            rig: Default::default(),
        }
    }

    /// Where the kernels run.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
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

    /// Stops with [`ErrorKind::Cancelled`] soon after this returns true. It is called often, from any thread.
    pub fn cancel_when(mut self, callback: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.cancel = Some(Arc::new(callback));
        self
    }

    /// Runs `work` on a worker thread, where starting each parallel loop is cheap.
    pub(crate) fn run<T: Send>(&self, work: impl FnOnce(&Context) -> Result<T> + Send) -> Result<T> {
        let context = Context::new(self.clone());
        match self.threads {
            None => rayon::scope(|_| work(&context)),
            Some(threads @ 1..=MAX_THREADS) => (rayon::ThreadPoolBuilder::new().num_threads(threads).build())
                .map_err(|e| Error::new(ErrorKind::Internal, format!("cannot start threads ({e}); lower --threads")))?
                .install(|| work(&context)),
            Some(threads) => Err(Error::usage(format!("--threads is {threads}; use 1 to {MAX_THREADS}"))),
        }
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
            .field("max_memory", &self.max_memory)
            .finish_non_exhaustive()
    }
}

/// What a computation spent.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    times: Vec<(Stage, Duration)>,
    boxes: u64,
    lp_solves: u64,
    bytes_moved: u64,
    shader_nanoseconds: u64,
}

impl Statistics {
    /// The wall time of each stage that ran.
    pub fn times(&self) -> &[(Stage, Duration)] {
        &self.times
    }

    /// The boxes solved for: one for each pivot and step that could not be skipped.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    /// The calls of the simplex method.
    pub fn lp_solves(&self) -> u64 {
        self.lp_solves
    }

    /// The bytes sent to the adapter and read back.
    pub fn bytes_moved(&self) -> u64 {
        self.bytes_moved
    }

    /// The time in shaders by the adapter's own clock, where it has timestamp queries.
    pub fn shader_time(&self) -> Option<Duration> {
        (self.shader_nanoseconds > 0).then(|| Duration::from_nanos(self.shader_nanoseconds))
    }
}

/// The resources and the counters of one computation.
#[derive(Default)]
pub(crate) struct Context {
    pub resources: Resources,
    pub boxes: AtomicU64,
    pub lp_solves: AtomicU64,
    pub bytes_moved: AtomicU64,
    pub shader_nanoseconds: AtomicU64,
    times: Mutex<Vec<(Stage, Duration)>>,
    free_memory: OnceLock<u64>,
}

impl Context {
    pub fn new(resources: Resources) -> Self {
        Self { resources, ..Self::default() }
    }

    pub fn is_cancelled(&self) -> bool {
        self.resources.cancel.as_ref().is_some_and(|cancelled| cancelled())
    }

    pub fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::new(ErrorKind::Cancelled, "cancelled")) } else { Ok(()) }
    }

    pub fn progress(&self, stage: Stage, done: f64) -> Result<()> {
        if let Some(progress) = &self.resources.progress {
            progress(stage, done.clamp(0.0, 1.0));
        }
        self.check()
    }

    pub fn time<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        let mut times = self.times.lock().expect("no panic while timing");
        match times.iter_mut().find(|(known, _)| *known == stage) {
            Some((_, time)) => *time += start.elapsed(),
            None => times.push((stage, start.elapsed())),
        }
        result
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            times: self.times.lock().expect("no panic while timing").clone(),
            boxes: self.boxes.load(Relaxed),
            lp_solves: self.lp_solves.load(Relaxed),
            bytes_moved: self.bytes_moved.load(Relaxed),
            shader_nanoseconds: self.shader_nanoseconds.load(Relaxed),
        }
    }

    fn memory(&self) -> f64 {
        self.resources.max_memory.unwrap_or_else(|| *self.free_memory.get_or_init(free_memory) / 5 * 4) as f64
    }

    pub fn fits(&self, bytes: f64) -> bool {
        // Asking the system takes longer than a small run.
        (bytes < 32e6 && self.resources.max_memory.is_none()) || bytes <= self.memory()
    }

    /// Refuses `what` before it is allocated.
    pub fn afford(&self, what: &str, bytes: f64, fix: &str) -> Result<()> {
        if self.fits(bytes) {
            return Ok(());
        }
        let (needed, allowed) = (size(bytes), size(self.memory()));
        Err(Error::limit(format!("{what} needs about {needed} of memory, and --max-memory allows {allowed}; {fix}")))
    }
}

fn size(bytes: f64) -> String {
    match bytes {
        ..1e6 => format!("{:.1} kB", bytes / 1e3),
        ..1e9 => format!("{:.1} MB", bytes / 1e6),
        ..1e15 => format!("{:.1} GB", bytes / 1e9),
        _ => format!("{:.1e} GB", bytes / 1e9),
    }
}

/// The least of the machine's free memory, a container's limit and the process's own limits.
fn free_memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let process = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let process = (process.lines())
        .filter_map(|line| line.strip_prefix("Max address space").or(line.strip_prefix("Max data size")))
        .filter_map(|limits| limits.split_whitespace().next()?.parse().ok());
    let container = system.cgroup_limits().map(|limits| limits.total_memory);
    process.chain(container).chain([system.available_memory()]).filter(|&bytes| bytes > 0).min().unwrap_or(4 << 30)
}
