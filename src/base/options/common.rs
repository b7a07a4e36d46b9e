//! Options that several computations share.

use super::choices::Solver;
use super::setting::{Kind, Setting};

pub const SEED: Setting =
    Setting::new("seed", Kind::Whole(0, u64::MAX), "N", "Seed of built-in clouds, k-means and subsamples").or("0");
pub const MAX_DIM: Setting = Setting::new("max_dim", Kind::COUNT, "D", "Highest homology dimension").or("1");
pub const SOLVER: Setting = Setting::new(
    "solver",
    Kind::Choice(Solver::NAMES),
    "SOLVER",
    "lp: simplex and bisection on the candidates; direct: integer ascent; the boxes are the same",
)
.or("auto");
pub const K_OPTIMAL: Setting = Setting::new(
    "k_optimal",
    Kind::STEPS,
    "K",
    "Stop the LP solver's search for the largest box after K rounds; implies {solver=lp}",
);
