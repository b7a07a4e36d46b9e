//! Choices that are made one at a time, each from the distances to all those before it.

use std::time::Instant;

use super::gpu;
use crate::base::error::Result;
use crate::base::message::Notes;
use crate::base::options::{Backend, Stage};
use crate::base::resources::gpu::{Contest, on_adapters};
use crate::base::resources::{Context, Pace};

/// The rows that may be nearer to a new choice than to any before it.
#[derive(Clone, Copy)]
pub(crate) enum Candidates<'a> {
    All,
    /// A bit for each row.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code))]
    Marked(&'a [u32]),
}

impl Candidates<'_> {
    #[inline]
    pub fn contains(self, row: usize) -> bool {
        match self {
            Self::All => true,
            Self::Marked(marks) => marks[row / 32] >> (row % 32) & 1 == 1,
        }
    }
}

/// Chooses rows, and keeps each row's Euclidean distance from the nearest that it has chosen.
pub(crate) trait Traversal {
    /// The row to choose next, or None at the end.
    fn next(&self) -> Option<usize>;

    /// Rows that are not candidates need not be measured.
    fn choose(&mut self, row: usize, candidates: Candidates);

    #[cfg_attr(not(feature = "gpu"), expect(dead_code))]
    fn distances(&self) -> Vec<f64>;
}

/// Takes a traversal to its end, in at most `choices` choices. If its `rows` are given, an adapter may help. That only
/// rules out rows, so the result has the same bits on every back end. After a fault the traversal starts again.
pub(crate) fn traverse<T: Traversal>(
    rows: Option<&[f64]>,
    dimension: usize,
    choices: usize,
    context: &Context,
    start: impl Fn() -> T,
) -> Result<T> {
    let (mut traversal, mut done) = (start(), 0);
    let choose = |traversal: &mut T, next, done: usize| {
        traversal.choose(next, Candidates::All);
        context.progress(Stage::Frame, done as f64 / choices as f64)
    };
    let Some(rows) = rows.map(|rows| (rows, dimension)) else {
        while let Some(next) = traversal.next() {
            done += 1;
            choose(&mut traversal, next, done)?;
        }
        return Ok(traversal);
    };
    // The callers have no notes for a fault that another back end made good.
    let (mut is_used, notes) = (false, &mut Notes::default());
    if context.resources.backend == Backend::Gpu {
        on_adapters(context, notes, &mut |session| {
            gpu::traverse(session, rows, &mut traversal, choices).map(drop).inspect_err(|_| traversal = start())
        })?;
    }
    let (contest, began) = (Contest::new(context), Instant::now());
    while let Some(next) = traversal.next() {
        done += 1;
        context.time_portable(|| choose(&mut traversal, next, done))?;
        let left = choices.saturating_sub(done);
        let pace = Pace::steady(began.elapsed().as_secs_f64(), done as f64, left as f64);
        contest.challenge(&pace, &|| vec![gpu::screen_program()], &mut |session| {
            is_used = true;
            gpu::traverse(session, rows, &mut traversal, left)
        })?;
        if is_used && contest.has_failed() {
            (traversal, done, is_used) = (start(), 0, false);
        }
    }
    contest.end(is_used, notes);
    Ok(traversal)
}
