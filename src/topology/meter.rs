//! Progress through one part of a stage.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::base::error::Result;
use crate::base::options::Stage;
use crate::base::resources::Context;

/// A stretch of a stage's progress, so that the parts of the work fill it in turn.
#[derive(Clone, Copy)]
pub(crate) struct Meter<'a> {
    pub context: &'a Context,
    stage: Stage,
    start: f64,
    length: f64,
}

impl<'a> Meter<'a> {
    pub fn new(context: &'a Context, stage: Stage) -> Self {
        Self { context, stage, start: 0.0, length: 1.0 }
    }

    /// The stretch between two shares of this one.
    pub fn part(self, from: f64, to: f64) -> Self {
        Self { start: self.start + from * self.length, length: (to - from) * self.length, ..self }
    }

    /// Reports that `done` of `total` items are done. Fails if the work is cancelled.
    pub fn at(self, done: usize, total: usize) -> Result<()> {
        self.context.progress(self.stage, self.start + self.length * done as f64 / total.max(1) as f64)
    }

    /// A function that any thread calls before each of `total` items.
    pub fn counter(self, total: usize) -> impl Fn() -> Result<()> + Sync + 'a {
        let (started, stride) = (AtomicUsize::new(0), total / 256 + 1);
        move || match started.fetch_add(1, Relaxed) {
            done if done % stride == 0 => self.at(done, total),
            _ => self.context.check(),
        }
    }
}
