//! `boxfilt-gpu bench`.

mod measure;
mod stages;
mod suite;
mod verdict;

use std::time::{Duration, Instant};

use boxfilt_gpu::front_end::common::{K_OPTIMAL, MAX_DIM, SEED, SOLVER};
use boxfilt_gpu::front_end::filtration::BOXES;
use boxfilt_gpu::front_end::frame::FRAME;
use boxfilt_gpu::front_end::machine::{BACKEND, MACHINE};
use boxfilt_gpu::front_end::reading::READING;
use boxfilt_gpu::front_end::{FromOptions, Group, counted};
use boxfilt_gpu::{Backend, Cloud, Example, Export, Frame, Resources, Solver};
use clap::Args;
use measure::{Answer, Case, Measurement, Protocol};
use serde::Serialize;
use serde_json::json;
use suite::SUITE;

use crate::command::devices;
use crate::command::failure::{Failure, Outcome};
use crate::command::flags::{Flags, Groups};
use crate::command::input::{INPUT, Input};
use crate::command::output::Output;

/// About how many times as long a built-in job takes at its next size.
const GROWTH: f64 = 3.0;

#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
With no input it times built-in jobs at rising sizes, and prints one table to paste into a report. With one, it also
times each stage. --backend and --solver narrow what is timed. -o writes .json.

Examples:
  boxfilt-gpu bench
  boxfilt-gpu bench cloud.csv --pixel-size 2 --solver direct --json"
)]
pub struct Bench {
    /// Timed runs of each back end and solver
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// Untimed runs before them
    #[arg(long, value_name = "N", default_value_t = 1)]
    warm_up: u32,
    /// Give up on a run that takes longer than this, and try no size that would
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
    time_limit: Duration,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    output: Output,
}

impl Groups for Bench {
    const GROUPS: &[&[Group]] = &[&[Group { title: "Diagrams", settings: &[MAX_DIM] }, BOXES, FRAME, MACHINE], INPUT];
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse().ok().and_then(|s| Duration::try_from_secs_f64(s).ok()).ok_or("give a number of seconds, such as 30")
}

#[derive(Serialize)]
struct Timed {
    name: String,
    /// In words, such as `512²`.
    size: String,
    points: usize,
    dimension: usize,
    /// The settled parameters, as `run --json` gives them.
    parameters: serde_json::Value,
    results: Vec<Measurement>,
}

impl Bench {
    pub fn execute(self) -> Outcome {
        self.output.check(&[Export::Json], None, &[self.input.file()])?;
        self.flags.start()?;
        let backend: Backend = self.flags.value(BACKEND);
        let start = Instant::now();
        let best = (backend != Backend::Cpu).then(|| devices::adapters().into_iter().next()).flatten();
        let Self { warm_up, repeats, time_limit, .. } = self;
        let loading = start.elapsed();
        let backends = &match backend {
            Backend::Auto if best.is_some() => vec![Backend::Cpu, Backend::Gpu],
            Backend::Auto => vec![Backend::Cpu],
            only => vec![only],
        };
        let protocol = &Protocol { flags: &self.flags, backends, warm_up, repeats, time_limit, loading };
        let timed = if self.input.is_given() { vec![self.time_input(protocol)?] } else { self.time_suite(protocol)? };
        let verdicts = verdict::verdicts(&timed);
        let mut timings = timed.iter().flat_map(|case| &case.results).filter_map(|result| result.timings.as_ref());
        let adapter = timings.find_map(|timings| timings.adapter.as_ref()).or(best.as_ref());
        let threads = rayon::current_num_threads();
        let document = json!({
            "format": "boxfilt.bench/1",
            "version": env!("CARGO_PKG_VERSION"),
            "adapter": adapter,
            "parameters": {
                "threads": threads,
                "repeats": self.repeats,
                "warm_up": self.warm_up,
                "time_limit": self.time_limit.as_secs_f64(),
            },
            "jobs": verdicts,
            "cases": timed,
        });
        self.output.deliver(
            &[Export::Json],
            |_, out| Ok(writeln!(out, "{document}")?),
            || {
                let adapter = adapter.map_or("none".to_owned(), ToString::to_string);
                let stages = if self.input.is_given() { stages::table(&timed[0]) } else { String::new() };
                let (threads, runs) = (counted(threads, "thread"), counted(self.repeats as usize, "run"));
                let (version, table) = (env!("CARGO_PKG_VERSION"), verdict::table(&verdicts));
                format!("boxfilt-gpu {version}, {threads}, median of {runs}\nadapter: {adapter}\n{stages}\n{table}")
            },
        )
    }

    fn time_input(&self, protocol: &Protocol) -> Outcome<Timed> {
        let raw = || self.input.raw(Example::NoisyCircle, &self.flags);
        let (frame, resources) = (Frame::from_options(&self.flags)?, Resources::from_options(&self.flags)?);
        let (cloud, name) = raw()?;
        self.output.notes.relay(cloud.messages());
        let size = counted(cloud.len(), "point");
        // Only a file can be read again.
        let kept = self.input.file().is_none_or(|file| !file.is_file() || file == "/dev/stdin").then_some(cloud);
        let read = || {
            let cloud = kept.clone().map_or_else(|| raw().map(|raw| raw.0), Ok)?;
            Ok(vec![frame.apply(cloud, &resources)?])
        };
        let solvers: &[_] = if self.flags.has(K_OPTIMAL) { &[Solver::Lp] } else { &[Solver::Direct, Solver::Lp] };
        self.time(&Case { name: &name, size, read: &read, options: &self.flags, solvers }, protocol)
    }

    fn time_suite(&self, protocol: &Protocol) -> Outcome<Vec<Timed>> {
        let unused = BOXES.settings.iter().chain(FRAME.settings).chain(READING.settings).chain([&MAX_DIM]);
        self.flags.refuse_unused(unused, "on the built-in suite, without INPUT or --example")?;
        let mut cases = Vec::new();
        for job in SUITE {
            for &size in job.sizes {
                let (clouds, options) = ((job.draw)(size, self.flags.value(SEED))?, &job.options()?);
                let (size, read) = (format!("{size}{}", job.unit), &|| Ok(clouds.clone()));
                let timed = self.time(&Case { name: job.name, size, read, options, solvers: job.solvers }, protocol)?;
                let is_quick = |result: &Measurement| {
                    result.timings.as_ref().is_some_and(|t| GROWTH * t.total() < self.time_limit.as_secs_f64())
                };
                let goes_on = timed.results.iter().all(is_quick);
                cases.push(timed);
                if !goes_on {
                    break;
                }
            }
        }
        Ok(cases)
    }

    fn time(&self, case: &Case, protocol: &Protocol) -> Outcome<Timed> {
        let solvers = match self.flags.value(SOLVER) {
            Solver::Auto => case.solvers,
            only => &[only],
        };
        let clouds = (case.read)()?;
        let (points, dimension) = (clouds.iter().map(Cloud::len).sum(), clouds[0].dimension());
        let (name, size) = (case.name.to_owned(), case.size.clone());
        let mut timed = Timed { name, size, points, dimension, parameters: json!(null), results: Vec::new() };
        drop(clouds);
        let mut first: Option<(String, Answer)> = None;
        for (&solver, &backend) in
            solvers.iter().flat_map(|solver| protocol.backends.iter().map(move |backend| (solver, backend)))
        {
            let label = format!("{backend} with the {solver} solver");
            self.output.notes.say([format!("timing {}, {}, on {label}", case.name, case.size)]);
            let (measurement, answer) = protocol.measure(case, backend, solver)?;
            timed.results.push(measurement);
            let Some(answer) = answer else { continue };
            timed.parameters = answer.parameters.clone();
            agree(case.name, first.get_or_insert_with(|| (label.clone(), answer.clone())), &label, &answer)?;
        }
        Ok(timed)
    }
}

fn agree(case: &str, (first, expected): &(String, Answer), label: &str, answer: &Answer) -> Outcome {
    if answer == expected {
        return Ok(());
    }
    let message = format!("on {case}, {label} disagrees with {first}; use --backend cpu, and please report this");
    Err(Failure { code: 1, message })
}

#[cfg(test)]
mod tests {
    use boxfilt_gpu::BoxFiltration;

    use super::*;

    #[test]
    fn a_different_answer_fails_the_benchmark() {
        let cloud = Example::NoisyCircle.generate(None, None, 0).unwrap();
        let answer = |alpha: &str| {
            Answer::of(&[BoxFiltration::new().alphas([alpha.parse().unwrap()]).run(&cloud).unwrap()]).unwrap()
        };
        let first = ("cpu".to_owned(), answer("0.2"));
        assert!(agree("circle", &first, "gpu", &answer("0.2")).is_ok());
        assert!(agree("circle", &first, "gpu", &answer("0.3")).is_err_and(|failure| failure.code == 1));
    }
}
