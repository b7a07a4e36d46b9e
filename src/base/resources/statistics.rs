//! What a computation spent.

use std::time::Duration;

use serde_json::{Value, json};

use super::adapter::Adapter;
use crate::base::options::{Backend, Stage};

/// A dispatch of this many workgroups keeps a large GPU busy.
const WIDE: u64 = 500;

/// What a computation spent.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub(super) times: Vec<(Stage, Duration)>,
    pub(super) portable_time: Duration,
    pub(super) boxes: u64,
    pub(super) lp_solves: u64,
    pub(super) adapter_use: AdapterUse,
}

/// What was asked of an adapter.
#[derive(Clone, Debug, Default)]
pub(crate) struct AdapterUse {
    /// None until a shader has run.
    pub adapter: Option<Adapter>,
    pub submissions: u64,
    pub bytes_uploaded: u64,
    pub bytes_downloaded: u64,
    pub shader_nanoseconds: u64,
    kernels: Vec<KernelCounts>,
}

impl AdapterUse {
    #[cfg_attr(not(feature = "gpu"), expect(dead_code))]
    pub fn count_dispatch(&mut self, name: &'static str, workgroups: u64) {
        let at = self.kernels.iter().position(|kernel| kernel.name == name).unwrap_or_else(|| {
            self.kernels.push(KernelCounts { name, dispatches: 0, workgroups: 0, wide_workgroups: 0 });
            self.kernels.len() - 1
        });
        let counts = &mut self.kernels[at];
        counts.dispatches += 1;
        counts.workgroups += workgroups;
        counts.wide_workgroups += if workgroups >= WIDE { workgroups } else { 0 };
    }
}

/// How much one shader ran.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KernelCounts {
    name: &'static str,
    dispatches: u64,
    workgroups: u64,
    wide_workgroups: u64,
}

impl KernelCounts {
    /// The shader's name, such as `overlap`. Later releases may have other shaders.
    pub fn name(&self) -> &str {
        self.name
    }

    /// Its dispatches, without those that the adapter found it could skip.
    pub fn dispatches(&self) -> u64 {
        self.dispatches
    }

    /// The workgroups of all of them.
    pub fn workgroups(&self) -> u64 {
        self.workgroups
    }

    /// The workgroups of those that had 500 or more, enough to keep a large GPU busy.
    pub fn wide_workgroups(&self) -> u64 {
        self.wide_workgroups
    }
}

impl Statistics {
    /// The wall time of each stage that ran.
    pub fn times(&self) -> &[(Stage, Duration)] {
        &self.times
    }

    /// The wall time that the CPU spent on work for which there is a shader. It bounds what an adapter could save.
    pub fn portable_time(&self) -> Duration {
        self.portable_time
    }

    /// The boxes solved for: one for each pivot and step that could not be skipped.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    /// The calls of the simplex method.
    pub fn lp_solves(&self) -> u64 {
        self.lp_solves
    }

    /// The adapter whose shaders did work, if any did.
    pub fn adapter(&self) -> Option<&Adapter> {
        self.adapter_use.adapter.as_ref()
    }

    /// The batches of commands sent to the adapter's queue. The host waits for each.
    pub fn submissions(&self) -> u64 {
        self.adapter_use.submissions
    }

    /// The shaders that ran, in the order of their first dispatch.
    pub fn kernels(&self) -> &[KernelCounts] {
        &self.adapter_use.kernels
    }

    /// The bytes sent to the adapter.
    pub fn bytes_uploaded(&self) -> u64 {
        self.adapter_use.bytes_uploaded
    }

    /// The bytes read back from it.
    pub fn bytes_downloaded(&self) -> u64 {
        self.adapter_use.bytes_downloaded
    }

    /// The time in shaders by the adapter's own clock, where it has one and
    /// [`Resources::time_shaders`](crate::Resources::time_shaders) asked for it.
    pub fn shader_time(&self) -> Option<Duration> {
        let nanoseconds = self.adapter_use.shader_nanoseconds;
        (nanoseconds > 0).then(|| Duration::from_nanos(nanoseconds))
    }

    /// `Gpu` if shaders did work, and `Cpu` otherwise.
    pub(crate) fn backend(&self) -> Backend {
        if self.adapter().is_some() { Backend::Gpu } else { Backend::Cpu }
    }

    pub(crate) fn adapter_json(&self) -> Value {
        self.adapter().map_or(Value::Null, |Adapter { name, api, driver, software }| {
            json!({"name": name, "api": api, "driver": driver, "software": software})
        })
    }
}
