//! Times one case on one back end and solver.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use boxfilt_gpu::front_end::{FromOptions, Options};
use boxfilt_gpu::{
    Backend, Bounds, BoxFiltration, Cloud, Diagram, ErrorKind, KernelCounts, Persistence, Resources, Result, Solver,
};
use serde::Serialize;

use crate::base::resources::gpu::close_adapters;
use crate::command::devices::Adapter;
use crate::command::failure::Outcome;

pub const STAGES: [&str; 6] = ["read", "cover", "growth", "nerve", "persistence", "total"];

/// What an adapter's first run may take beyond the time limit.
const START_UP: Duration = Duration::from_secs(20);
/// The boxes of more pivots than this take too long to compare, and their diagram must do.
const COMPARED_PIVOTS: usize = 20_000;

/// In seconds.
#[derive(Serialize)]
pub struct Spread {
    pub median: f64,
    pub min: f64,
    pub max: f64,
}

impl Spread {
    fn of(times: impl Iterator<Item = Duration>) -> Option<Self> {
        let mut times: Vec<f64> = times.map(|time| time.as_secs_f64()).collect();
        times.sort_by(f64::total_cmp);
        let (min, max) = (*times.first()?, *times.last()?);
        Some(Self { median: times[(times.len() - 1) / 2].midpoint(times[times.len() / 2]), min, max })
    }
}

#[derive(Serialize)]
pub struct Measurement {
    pub backend: String,
    pub solver: String,
    /// None if a run passed the time limit.
    pub timings: Option<Timings>,
}

#[derive(Serialize)]
pub struct Timings {
    pub seconds: BTreeMap<&'static str, Spread>,
    /// The share of the CPU's time that went on work for which there is a shader.
    pub share_with_shader: f64,
    /// The seconds by which the first run, which opens the adapter and compiles its shaders, passed the later ones.
    pub cold_start: Option<f64>,
    /// By the adapter's own clock.
    pub shader_seconds: Option<Spread>,
    boxes: u64,
    pub boxes_per_second: f64,
    pub lp_solves: u64,
    pub bytes_moved: u64,
    pub bytes_uploaded: u64,
    pub bytes_downloaded: u64,
    pub submissions: u64,
    pub kernels: Vec<Kernel>,
    /// None where no shader ran.
    pub adapter: Option<Adapter>,
    /// Of the whole process, on Linux.
    pub peak_memory: Option<u64>,
}

impl Timings {
    /// The median, in seconds.
    pub fn total(&self) -> f64 {
        self.seconds["total"].median
    }
}

#[derive(Serialize)]
pub struct Kernel {
    pub name: String,
    pub dispatches: u64,
    pub workgroups: u64,
    /// Of the dispatches that had 500 or more.
    pub wide_workgroups: u64,
}

/// What back ends and solvers must agree on: each diagram, and every box at the step where it last changes.
#[derive(Clone, PartialEq)]
pub struct Answer {
    pub parameters: serde_json::Value,
    runs: Vec<(Diagram, Option<Vec<Bounds>>)>,
}

impl Answer {
    /// From the results of one or more clouds.
    pub fn of(results: &[Persistence]) -> Result<Self> {
        let (result, mut runs) = (&results[0], Vec::new());
        for run in results.iter().flat_map(Persistence::runs) {
            let boxes = run.boxes().filter(|boxes| results.len() * boxes.pivots() <= COMPARED_PIVOTS);
            runs.push((run.diagram().clone(), boxes.map(|boxes| boxes.at(boxes.last_change())).transpose()?));
        }
        let mut parameters = result.parameters();
        parameters["runs"] = result.runs().iter().map(|run| run.label()).collect();
        Ok(Self { parameters, runs })
    }
}

/// Some clouds, and what to compute from them.
pub struct Case<'a> {
    pub name: &'a str,
    pub size: String,
    pub read: &'a dyn Fn() -> Outcome<Vec<Cloud>>,
    pub options: &'a Options,
    /// Those to time, unless the user names one.
    pub solvers: &'a [Solver],
}

/// How each case is timed.
pub struct Protocol<'a> {
    pub flags: &'a Options,
    pub backends: &'a [Backend],
    pub warm_up: u32,
    pub repeats: u32,
    pub time_limit: Duration,
    /// What it took to load the drivers. A process does that once, and every cold start counts it.
    pub loading: Duration,
}

impl Protocol<'_> {
    pub(super) fn measure(
        &self,
        case: &Case,
        backend: Backend,
        solver: Solver,
    ) -> Outcome<(Measurement, Option<Answer>)> {
        let measurement = |timings| Measurement { backend: backend.to_string(), solver: solver.to_string(), timings };
        let started = Arc::new(Mutex::new(None::<Instant>));
        let (clock, limit) = (started.clone(), self.time_limit);
        let overdue = move || clock.lock().is_ok_and(|started| started.is_some_and(|start| start.elapsed() > limit));
        let start_clock = |at| started.lock().map(|mut started| *started = at).ok();
        let resources = Resources::from_options(self.flags)?.backend(backend).time_shaders(true).cancel_when(overdue);
        let builder = BoxFiltration::from_options(case.options)?.solver(solver).resources(resources);
        close_adapters();

        // Writing 5 resets the peak.
        let tracks_memory = std::fs::write("/proc/self/clear_refs", "5").is_ok();
        let (mut samples, mut last) = (Vec::new(), None);
        for round in 0..u64::from(self.warm_up) + u64::from(self.repeats) {
            drop(last.take());
            start_clock(None);
            let start = Instant::now();
            let clouds = (case.read)()?;
            let read = start.elapsed();
            let grace = if round == 0 && backend == Backend::Gpu { START_UP } else { Duration::ZERO };
            start_clock(Some(Instant::now() + grace));
            let batch = match builder.run_all(&clouds) {
                Err(error) if error.kind() == ErrorKind::Cancelled => return Ok((measurement(None), None)),
                result => result?,
            };
            samples.push((read, start.elapsed(), batch.results()[0].statistics().clone()));
            last = Some(batch);
        }
        start_clock(None);

        let batch = last.expect("there is at least one repeat");
        let later = Spread::of(samples[1..].iter().map(|sample| sample.1)).filter(|_| backend == Backend::Gpu);
        let cold_start = later.map(|later| ((self.loading + samples[0].1).as_secs_f64() - later.median).max(0.0));
        let samples = &samples[self.warm_up as usize..];
        let portable: Duration = samples.iter().map(|sample| sample.2.portable_time()).sum();
        let spread = |name: &'static str| {
            let times = samples.iter().map(|(read, total, statistics)| match name {
                "read" => *read,
                "total" => *total,
                _ => {
                    statistics.times().iter().filter(|(stage, _)| stage.to_string() == name).map(|(_, time)| time).sum()
                }
            });
            Some((name, Spread::of(times)?))
        };
        let (seconds, statistics): (BTreeMap<_, _>, _) =
            (STAGES.into_iter().filter_map(spread).collect(), batch.results()[0].statistics());
        let kernel = |counts: &KernelCounts| Kernel {
            name: counts.name().to_owned(),
            dispatches: counts.dispatches(),
            workgroups: counts.workgroups(),
            wide_workgroups: counts.wide_workgroups(),
        };
        let timings = Timings {
            share_with_shader: portable.div_duration_f64(samples.iter().map(|sample| sample.1).sum()),
            cold_start,
            shader_seconds: Spread::of(samples.iter().filter_map(|(.., statistics)| statistics.shader_time())),
            boxes: statistics.boxes(),
            boxes_per_second: statistics.boxes() as f64 / seconds["growth"].median.max(1e-9),
            lp_solves: statistics.lp_solves(),
            bytes_moved: statistics.bytes_uploaded() + statistics.bytes_downloaded(),
            bytes_uploaded: statistics.bytes_uploaded(),
            bytes_downloaded: statistics.bytes_downloaded(),
            submissions: statistics.submissions(),
            kernels: statistics.kernels().iter().map(kernel).collect(),
            adapter: statistics.adapter().map(Adapter::from),
            peak_memory: peak_memory().filter(|_| tracks_memory),
            seconds,
        };
        Ok((measurement(Some(timings)), Some(Answer::of(batch.results())?)))
    }
}

fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<u64>().ok()? * 1024)
}
