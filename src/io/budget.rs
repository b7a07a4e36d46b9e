//! The memory and the progress of one reading. Whatever grows with the input is counted here before it is allocated.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::base::error::{Error, Result};
use crate::base::options::Stage;
use crate::base::resources::{Context, Resources};

const FIX: &str = "take a sample of it, or allow more";

#[derive(Default)]
pub(super) struct Budget {
    context: Context,
    held: AtomicUsize,
}

impl Budget {
    pub(super) fn new(resources: &Resources) -> Self {
        Self { context: Context::new(resources.clone()), held: AtomicUsize::new(0) }
    }

    /// Runs `work` on the threads that the reader was given.
    pub(super) fn on_threads<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.context.resources.run(|_| work())
    }

    /// Fails once the reading is cancelled.
    pub(super) fn check(&self) -> Result<()> {
        self.context.check()
    }

    /// The same, after a report of how far it is.
    pub(super) fn progress(&self, done: usize, total: usize) -> Result<()> {
        self.context.progress(Stage::Reading, done as f64 / total.max(1) as f64)
    }

    /// Refuses at once a need that a header declares. Nothing is counted, as the header may be wrong.
    pub(super) fn foresee(&self, bytes: f64) -> Result<()> {
        self.context.afford("reading this input", self.held.load(Relaxed) as f64 + bytes, FIX)
    }

    /// Counts bytes that are about to be allocated.
    pub(super) fn charge(&self, bytes: usize) -> Result<()> {
        if !self.fits(bytes) {
            return Err(self.context.exceeded("reading this input", FIX));
        }
        self.held.fetch_add(bytes, Relaxed);
        Ok(())
    }

    /// Counts one text, with what the allocator adds to it.
    pub(super) fn charge_text(&self, text: &str) -> Result<()> {
        self.charge(text.len() + 24)
    }

    pub(super) fn release(&self, bytes: usize) {
        self.held.fetch_sub(bytes.min(self.held.load(Relaxed)), Relaxed);
    }

    fn fits(&self, bytes: usize) -> bool {
        self.context.fits(self.held.load(Relaxed) as f64 + bytes as f64)
    }

    /// Makes room for `more` items.
    #[inline]
    pub(super) fn reserve<T>(&self, items: &mut Vec<T>, more: usize) -> Result<()> {
        if more <= items.capacity() - items.len() { Ok(()) } else { self.grow(items, more) }
    }

    #[cold]
    fn grow<T>(&self, items: &mut Vec<T>, more: usize) -> Result<()> {
        let bytes = |count: usize| count.saturating_mul(size_of::<T>());
        let missing = more - (items.capacity() - items.len());
        // Spare room keeps growth linear, and shrinks near the limit so that it is never the cause of a refusal.
        let mut spare = items.capacity() / 4;
        while spare > 0 && !self.fits(bytes(missing.saturating_add(8 * spare))) {
            spare /= 2;
        }
        self.charge(bytes(missing.saturating_add(spare)))?;
        let refused = |_| Error::limit("the system has no more memory for reading this input; take a sample of it");
        items.try_reserve_exact(more + spare).map_err(refused)
    }

    #[inline]
    pub(super) fn push<T>(&self, items: &mut Vec<T>, item: T) -> Result<()> {
        self.reserve(items, 1)?;
        items.push(item);
        Ok(())
    }

    /// Moves `more` to the end of `items`, and leaves it its capacity.
    pub(super) fn append<T>(&self, items: &mut Vec<T>, more: &mut Vec<T>) -> Result<()> {
        self.reserve(items, more.len())?;
        items.append(more);
        Ok(())
    }

    /// An empty vector with room for `count` items.
    pub(super) fn room<T>(&self, count: usize) -> Result<Vec<T>> {
        self.foresee(count as f64 * size_of::<T>() as f64)?;
        let mut items = Vec::new();
        self.reserve(&mut items, count)?;
        Ok(items)
    }

    pub(super) fn filled<T: Clone>(&self, count: usize, item: T) -> Result<Vec<T>> {
        let mut items = self.room(count)?;
        items.resize(count, item);
        Ok(items)
    }

    /// Bytes for a decoder to fill. The system provides them only as they are written.
    #[cfg(feature = "formats")]
    pub(super) fn zeros(&self, count: usize) -> Result<Vec<u8>> {
        self.foresee(count as f64)?;
        self.charge(count).map(|()| vec![0; count])
    }

    /// Gives back a vector's spare room.
    pub(super) fn trim<T>(&self, items: &mut Vec<T>) {
        self.release((items.capacity() - items.len()) * size_of::<T>());
        items.shrink_to_fit();
    }
}
