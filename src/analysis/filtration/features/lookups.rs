//! What locating a bar needs to know of every point.

use std::sync::OnceLock;

/// Points with their weights.
pub(super) type Pool = Vec<(usize, u32)>;

/// Each is found on first use. The runs of a sweep share them, for a pass over a large cloud costs more than a run.
#[derive(Debug, Default)]
pub(in crate::analysis::filtration) struct Lookups {
    /// The pivot of each point, and the first point of each pivot.
    pub(super) pivots: OnceLock<Vec<u32>>,
    pub(super) first_points: OnceLock<Vec<usize>>,
    pub(super) pool: OnceLock<Pool>,
}

/// Unlike `get_or_init`, it holds no lock while `find` runs, during which Rayon may hand this thread another run.
pub(super) fn kept<T>(cell: &OnceLock<T>, find: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let found = find();
        cell.get_or_init(|| found)
    })
}
