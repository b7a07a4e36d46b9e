//! One running computation: its counters, its progress and its checks of memory.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock};
use std::time::{Duration, Instant};

use super::builder::Resources;
use super::memory::{free_memory, size};
use super::statistics::{AdapterUse, Statistics};
use crate::error::{Error, ErrorKind, Result};
use crate::message::{Message, message};
use crate::options::Stage;
use crate::options::machine::MAX_THREADS;
use crate::options::machine::{MAX_MEMORY, THREADS};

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
    pub boxes: AtomicU64,
    pub lp_solves: AtomicU64,
    adapter_use: Mutex<AdapterUse>,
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

    pub fn adapter_use(&self) -> MutexGuard<'_, AdapterUse> {
        self.adapter_use.lock().expect("no panic while counting")
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            times: self.times.lock().expect("no panic while timing").clone(),
            boxes: self.boxes.load(Relaxed),
            lp_solves: self.lp_solves.load(Relaxed),
            adapter_use: self.adapter_use().clone(),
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
    pub fn afford(&self, what: &str, bytes: f64, fix: impl Into<Message>) -> Result<()> {
        if self.fits(bytes) {
            return Ok(());
        }
        let (needed, allowed) = (size(bytes), size(self.memory()));
        Err(Error::limit(message![
            "{what} needs about {needed} of memory, and ",
            MAX_MEMORY,
            " allows {allowed}; ",
            fix
        ]))
    }
}
