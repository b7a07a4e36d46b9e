//! Reduces a mapper graph to its branches and lasting loops.
//!
//! `surface` or `density` links the clusters that the points connect, and `threshold` chooses which to keep. Each
//! `piece` that is left gets a `reeb` graph with its `holes` filled. `prune` and `sections` simplify that, and
//! `outline` numbers its nodes and branches.

mod assemble;
mod cells;
mod density;
mod holes;
mod levels;
mod outline;
mod piece;
mod prune;
mod reduce;
mod reeb;
mod samples;
mod sections;
mod sets;
mod shortcuts;
mod surface;
mod threshold;

pub(super) use assemble::assemble;
pub(super) use cells::quantile;
pub(super) use reduce::{Function, MAX_CLUSTERS, reduce, suited_clusters};
