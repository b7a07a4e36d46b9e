//! One running computation: its counters, its progress and its checks of memory.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use super::builder::Resources;
use super::memory::Allowance;
use super::statistics::{AdapterUse, Statistics};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::message::{Message, message};
use crate::base::options::Stage;
use crate::base::options::machine::{MAX_THREADS, THREADS};

impl Resources {
    /// Runs `work` on a worker thread, where starting each parallel loop is cheap.
    pub(crate) fn run<T: Send>(&self, work: impl FnOnce(&Context) -> Result<T> + Send) -> Result<T> {
        let context = Context::new(self.clone());
        match self.threads {
            None => rayon::scope(|_| work(&context)),
            Some(threads @ 1..=MAX_THREADS) => (rayon::ThreadPoolBuilder::new().num_threads(threads).build())
                .map_err(|e| Error::new(ErrorKind::Internal, message!["cannot start threads ({e}); lower ", THREADS]))?
                .install(|| work(&context)),
            Some(threads) => Err(Error::usage(message![THREADS, " is {threads}; use 1 to {MAX_THREADS}"])),
        }
    }
}

/// The resources and the counters of one computation.
#[derive(Default)]
pub(crate) struct Context {
    pub resources: Resources,
    pub boxes: Arc<AtomicU64>,
    pub lp_solves: Arc<AtomicU64>,
    adapter_use: Arc<Mutex<AdapterUse>>,
    clocks: Arc<Mutex<Vec<Clock>>>,
    memory: Arc<Allowance>,
    /// Takes the progress in place of the resources. It lives as long as this context, not for ever.
    watch: Option<&'static Watch<'static>>,
    is_untimed: bool,
}

type Watch<'a> = dyn Fn(Stage, f64) -> Result<()> + Sync + 'a;

/// The wall time during which any thread was in some work.
struct Clock {
    /// None for work that has a shader, in whichever stage.
    stage: Option<Stage>,
    total: Duration,
    running: usize,
    since: Instant,
}

impl Context {
    pub fn new(resources: Resources) -> Self {
        Self { memory: Allowance::new(resources.max_memory).into(), resources, ..Self::default() }
    }

    /// A context for a part of the work, with the same counters.
    fn part(&self, watch: &'static Watch<'static>, is_untimed: bool) -> Self {
        Self {
            resources: self.resources.clone(),
            boxes: self.boxes.clone(),
            lp_solves: self.lp_solves.clone(),
            adapter_use: self.adapter_use.clone(),
            clocks: self.clocks.clone(),
            memory: self.memory.clone(),
            watch: Some(watch),
            is_untimed,
        }
    }

    /// For many small parts side by side. It reports no progress and reads no clock, so their threads do not meet.
    pub fn quiet(&self) -> Self {
        self.part(&|_, _| Ok(()), true)
    }

    /// Runs `work` with its progress reported to `watch`, whose error stops it.
    pub fn watched<T>(&self, watch: &Watch, work: impl FnOnce(&Self) -> T) -> T {
        // SAFETY: only the new context holds the reference. It never hands it on, and it is dropped within this call.
        let watch = unsafe { std::mem::transmute::<&Watch, &'static Watch<'static>>(watch) };
        work(&self.part(watch, self.is_untimed))
    }

    pub fn is_cancelled(&self) -> bool {
        self.resources.cancel.as_ref().is_some_and(|cancelled| cancelled())
    }

    pub fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::new(ErrorKind::Cancelled, "cancelled")) } else { Ok(()) }
    }

    pub fn progress(&self, stage: Stage, done: f64) -> Result<()> {
        match (self.watch, &self.resources.progress) {
            (Some(watch), _) => watch(stage, done.clamp(0.0, 1.0))?,
            (None, Some(progress)) => progress(stage, done.clamp(0.0, 1.0)),
            (None, None) => {}
        }
        self.check()
    }

    pub fn time<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        self.timed(Some(stage), work)
    }

    /// Times work on the CPU that an adapter could do.
    pub fn time_portable<T>(&self, work: impl FnOnce() -> T) -> T {
        self.timed(None, work)
    }

    fn timed<T>(&self, stage: Option<Stage>, work: impl FnOnce() -> T) -> T {
        self.clock(stage, 1);
        let result = work();
        self.clock(stage, -1);
        result
    }

    fn clock(&self, stage: Option<Stage>, change: isize) {
        if self.is_untimed {
            return;
        }
        let mut clocks = self.clocks.lock().expect("no panic while timing");
        let now = Instant::now();
        let Some(clock) = clocks.iter_mut().find(|clock| clock.stage == stage) else {
            return clocks.push(Clock { stage, total: Duration::ZERO, running: 1, since: now });
        };
        if clock.running > 0 {
            clock.total += now - clock.since;
        }
        (clock.running, clock.since) = (clock.running.wrapping_add_signed(change), now);
    }

    pub fn adapter_use(&self) -> MutexGuard<'_, AdapterUse> {
        self.adapter_use.lock().expect("no panic while counting")
    }

    pub fn statistics(&self) -> Statistics {
        let clocks = self.clocks.lock().expect("no panic while timing");
        Statistics {
            times: clocks.iter().filter_map(|clock| Some((clock.stage?, clock.total))).collect(),
            portable_time: clocks.iter().filter(|clock| clock.stage.is_none()).map(|clock| clock.total).sum(),
            boxes: self.boxes.load(Relaxed),
            lp_solves: self.lp_solves.load(Relaxed),
            adapter_use: self.adapter_use().clone(),
        }
    }

    pub fn fits(&self, bytes: f64) -> bool {
        self.memory.fits(bytes)
    }

    /// Refuses `what` before it is allocated.
    pub fn afford(&self, what: &str, bytes: f64, fix: impl Into<Message>) -> Result<()> {
        self.memory.afford(what, bytes, fix)
    }

    /// The refusal of `what`, whose whole need is not known.
    pub fn exceeded(&self, what: &str, fix: impl Into<Message>) -> Error {
        self.memory.exceeded(what, fix)
    }
}
