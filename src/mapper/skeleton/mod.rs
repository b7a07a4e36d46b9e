//! Reduces a mapper graph to its branches and lasting loops.
//!
//! `cells` weighs the graph's edges, `threshold` chooses which to keep, and each `piece` that is left gets a `reeb`
//! graph. `prune` and `sections` simplify that, and `outline` numbers its nodes and branches.

mod assemble;
mod cells;
mod outline;
mod piece;
mod prune;
mod reduce;
mod reeb;
mod sections;
mod threshold;

pub(super) use assemble::assemble;
pub(super) use reduce::{Function, MAX_CLUSTERS, reduce};

pub(super) fn tune(name: &str, default: f64) -> f64 {
    static ALL: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_owned(), v.parse().ok()?))).collect()
    });
    ALL.iter().find(|(k, _)| k == name).map_or(default, |(_, v)| *v)
}
