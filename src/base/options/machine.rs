//! Options that change how a computation runs, and never its result.

use super::choices::Backend;
use super::common::SOLVER;
use super::setting::{Group, Kind, Setting};

pub const MAX_THREADS: usize = 1024;

/// Names an adapter where [`ADAPTER`] does not.
pub const ADAPTER_VARIABLE: &str = "WGPU_ADAPTER_NAME";

/// What a machine that shows no GPU lacks.
pub const DRIVER_ADVICE: &str = "a GPU needs its Vulkan, Metal or DirectX 12 driver. In an NVIDIA container, add \
    `graphics` to NVIDIA_DRIVER_CAPABILITIES and install libvulkan1 and libegl1, as mesa-vulkan-drivers gives only a \
    software adapter there";

pub const BACKEND: Setting = Setting::new(
    "backend",
    Kind::Choice(Backend::NAMES),
    "BACKEND",
    "gpu takes any adapter, software ones too; auto times a hardware GPU on long jobs, and keeps it if it is faster",
)
.or("auto");
pub const ADAPTER: Setting = Setting::new(
    "adapter",
    Kind::NameOrPosition,
    "ADAPTER",
    "Which GPU: its number in the list of devices, a part of its name, or spread, for a different one in each process \
     [default: WGPU_ADAPTER_NAME, or the best that works]",
);
pub const THREADS: Setting =
    Setting::new("threads", Kind::Whole(1, MAX_THREADS as u64), "N", "Worker threads [default: all cores]");
pub const MAX_MEMORY: Setting = Setting::new(
    "max_memory",
    Kind::Size,
    "SIZE",
    "Refuse a run estimated to need more, such as 4G or 500MB [default: most of the free memory]",
);

pub const MACHINE: Group = Group { title: "Machine", settings: &[BACKEND, ADAPTER, SOLVER, THREADS, MAX_MEMORY] };
