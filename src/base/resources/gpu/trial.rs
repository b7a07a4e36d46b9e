//! An adapter's run against the CPU's pace.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::resources::Pace;

/// A submission cannot be stopped, so the first ones are this many halvings smaller than the limit.
const FIRST_HALVINGS: u32 = 10;

pub(super) struct Trial<'a> {
    pace: &'a Pace,
    /// When it first reported. What it needs before that, to set the work up, says nothing of its pace.
    start: OnceLock<Instant>,
    halvings: AtomicU32,
    /// Whether it has overtaken the CPU.
    is_over: AtomicBool,
}

impl<'a> Trial<'a> {
    pub fn new(pace: &'a Pace) -> Self {
        Self { pace, start: OnceLock::new(), halvings: FIRST_HALVINGS.into(), is_over: false.into() }
    }

    pub fn halvings(&self) -> u32 {
        if self.is_over.load(Relaxed) { 0 } else { self.halvings.load(Relaxed) }
    }

    /// Submissions grow for as long as they are quick.
    pub fn note_submission(&self, time: Duration) {
        if time.as_secs_f64() < self.pace.grace() / 8.0 {
            self.halvings.store(self.halvings().saturating_sub(2), Relaxed);
        }
    }

    /// Cancels the adapter's work if it has fallen behind at this share.
    pub fn judge(&self, done: f64) -> Result<()> {
        let Some(seconds) = self.start.get().map(|start| start.elapsed().as_secs_f64()) else {
            self.start.get_or_init(Instant::now);
            return Ok(());
        };
        if self.pace.is_beaten(done, seconds) {
            self.is_over.fetch_or(self.pace.is_passed(done), Relaxed);
        } else if seconds > self.pace.grace() && !self.is_over.load(Relaxed) {
            return Err(Error::new(ErrorKind::Cancelled, "the CPU is faster"));
        }
        Ok(())
    }
}
