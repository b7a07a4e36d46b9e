//! Options that change how a computation runs, and never its result.

use super::choices::Backend;
use super::common::SOLVER;
use super::setting::{Group, Kind, Setting};

pub const MAX_THREADS: usize = 1024;

pub const BACKEND: Setting = Setting::new(
    "backend",
    Kind::Choice(Backend::NAMES),
    "BACKEND",
    "gpu takes any adapter, software ones too; auto takes a hardware GPU for large jobs",
)
.or("auto");
pub const THREADS: Setting =
    Setting::new("threads", Kind::Whole(1, MAX_THREADS as u64), "N", "Worker threads [default: all cores]");
pub const MAX_MEMORY: Setting = Setting::new(
    "max_memory",
    Kind::Size,
    "SIZE",
    "Refuse a run estimated to need more, such as 4G or 500MB [default: most of the free memory]",
);

pub const MACHINE: Group = Group { title: "Machine", settings: &[BACKEND, SOLVER, THREADS, MAX_MEMORY] };
