//! `boxfilt-gpu bench`.

mod measure;

use std::time::Duration;

use boxfilt_gpu::front_end::common::{K_OPTIMAL, MAX_DIM, SEED, SOLVER};
use boxfilt_gpu::front_end::filtration::{BOXES, MASS, PIXEL_SIZE};
use boxfilt_gpu::front_end::frame::FRAME;
use boxfilt_gpu::front_end::machine::{BACKEND, MACHINE};
use boxfilt_gpu::front_end::reading::READING;
use boxfilt_gpu::front_end::{Group, Options, Setting, counted};
use boxfilt_gpu::{Backend, Cloud, Example, Export, Reader, Solver};
use clap::Args;
use measure::{Answer, Case, Measurement, Protocol, STAGES, Spread};
use serde::Serialize;
use serde_json::json;

use crate::command::failure::{Failure, Outcome};
use crate::command::flags::{Flags, Groups};
use crate::command::input::{INPUT, Input};
use crate::command::output::Output;
use crate::command::{devices, example, summary};

/// Time each stage on each back end and solver, and check that they agree
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
With no input it runs a built-in suite. --backend and --solver narrow what is timed. -o writes .json.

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
    /// Give up on a back end and solver if one run takes longer than this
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
        let best = (backend != Backend::Cpu).then(|| devices::adapters().into_iter().next()).flatten();
        let backends = match backend {
            Backend::Auto if best.is_some() => vec![Backend::Cpu, Backend::Gpu],
            Backend::Auto => vec![Backend::Cpu],
            only => vec![only],
        };
        let timed = self.cases()?.iter().map(|case| self.time(case, &backends)).collect::<Outcome<Vec<_>>>()?;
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
            "cases": timed,
        });
        self.output.deliver(&[Export::Json], |_, out| Ok(writeln!(out, "{document}")?), || {
            let adapter = adapter.map_or("none".to_owned(), ToString::to_string);
            let tables: String = timed.iter().map(table).collect();
            let runs = counted(self.repeats as usize, "run");
            format!("adapter: {adapter}\n{threads} threads; milliseconds, as the median of {runs} ± half their range\n{tables}")
        })
    }

    fn cases(&self) -> Outcome<Vec<Case<'_>>> {
        let raw = || self.input.raw(Example::NoisyCircle, &self.flags);
        if self.input.is_given() {
            let (cloud, name) = raw()?;
            self.output.notes.relay(cloud.messages());
            let read: Box<dyn Fn() -> Outcome<Cloud>> =
                match self.input.file().filter(|file| file.is_file() && *file != "/dev/stdin") {
                    Some(_) => Box::new(move || Ok(raw()?.0)),
                    None => from_memory(&cloud)?,
                };
            return Ok(vec![Case { name, read, options: self.flags.clone() }]);
        }
        let unused = BOXES.settings.iter().chain(READING.settings).chain([&MAX_DIM]);
        self.flags.refuse_unused(unused, "on the built-in suite, without INPUT or --example")?;
        let suite: [(_, _, &[(Setting, &str)]); 4] = [
            (Example::NoisyCircle, 150, &[(PIXEL_SIZE, "1")]),
            (Example::Loop10d, 300, &[]),
            (Example::Quadruped, 40_000, &[(PIXEL_SIZE, "2"), (MAX_DIM, "2")]),
            (Example::Ring, 1_000_000, &[(PIXEL_SIZE, "1"), (MASS, "0.025")]),
        ];
        let case = |(example, points, given): (Example, _, &[(Setting, &str)])| {
            let mut options = Options::default();
            given.iter().try_for_each(|&(setting, text)| options.set(setting, [text]))?;
            let read = from_memory(&example.generate(Some(points), None, self.flags.value(SEED))?)?;
            Ok(Case { name: example.to_string(), read, options })
        };
        suite.into_iter().map(case).collect()
    }

    fn time(&self, case: &Case, backends: &[Backend]) -> Outcome<Timed> {
        let solvers = match self.flags.value(SOLVER) {
            Solver::Auto if case.options.has(K_OPTIMAL) => vec![Solver::Lp],
            Solver::Auto => vec![Solver::Direct, Solver::Lp],
            only => vec![only],
        };
        let cloud = (case.read)()?;
        let (points, dimension) = (cloud.len(), cloud.dimension());
        let mut timed =
            Timed { name: case.name.clone(), points, dimension, parameters: json!(null), results: Vec::new() };
        drop(cloud);
        let mut first: Option<(String, Answer)> = None;
        for (&solver, &backend) in
            solvers.iter().flat_map(|solver| backends.iter().map(move |backend| (solver, backend)))
        {
            let label = format!("{backend} with the {solver} solver");
            self.output.notes.say([format!("timing {} on {label}", case.name)]);
            let Self { warm_up, repeats, time_limit, .. } = *self;
            let protocol = Protocol { flags: &self.flags, warm_up, repeats, time_limit };
            let (measurement, answer) = protocol.measure(case, backend, solver)?;
            timed.results.push(measurement);
            let Some(answer) = answer else { continue };
            timed.parameters = answer.parameters.clone();
            agree(&case.name, first.get_or_insert_with(|| (label.clone(), answer.clone())), &label, &answer)?;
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

/// Reading is timed on the cloud's CSV text, where there is no file to read again.
fn from_memory(cloud: &Cloud) -> Outcome<Box<dyn Fn() -> Outcome<Cloud>>> {
    let mut text = Vec::new();
    example::write_csv(cloud, &mut text)?;
    Ok(Box::new(move || Ok(Reader::new().header(false).read_from(&text[..], "memory")?)))
}

fn megabytes(bytes: u64) -> String {
    format!("{:.1}", bytes as f64 / 1e6)
}

/// What one back end and solver asked of the adapter, if anything.
fn dispatches(result: &Measurement) -> Option<String> {
    let t = result.timings.as_ref().filter(|timings| timings.adapter.is_some())?;
    let mut rows =
        vec![["kernel", "dispatches", "workgroups", "in dispatches of 500 or more"].map(str::to_owned).to_vec()];
    for kernel in &t.kernels {
        let counts = [kernel.dispatches, kernel.workgroups, kernel.wide_workgroups].map(|count| count.to_string());
        rows.push([kernel.name.clone()].into_iter().chain(counts).collect());
    }
    let (up, down) = (megabytes(t.bytes_uploaded), megabytes(t.bytes_downloaded));
    let (solver, submissions) = (&result.solver, counted(t.submissions as usize, "submission"));
    Some(format!(
        "\ngpu with the {solver} solver: {submissions}, {up} MB sent, {down} MB read back\n{}",
        summary::table(&rows)
    ))
}

fn table(case: &Timed) -> String {
    let time = |t: &Spread| format!("{:.1} ±{:.1}", t.median * 1e3, (t.max - t.min) * 500.0);
    let heading = ["back end", "solver"].into_iter().chain(STAGES);
    let heading = heading.chain(["shaders", "boxes/s", "LP solves", "MB moved", "peak MB"]);
    let mut rows = vec![heading.map(str::to_owned).collect::<Vec<_>>()];
    for result in &case.results {
        let is_software =
            result.timings.as_ref().and_then(|t| t.adapter.as_ref()).is_some_and(|adapter| adapter.software);
        let mut row =
            vec![result.backend.clone() + if is_software { " (software)" } else { "" }, result.solver.clone()];
        match &result.timings {
            None => row.push("too slow".to_owned()),
            Some(t) => {
                row.extend(STAGES.iter().map(|stage| time(&t.seconds[stage])));
                row.push(t.shader_seconds.as_ref().map_or("-".to_owned(), time));
                row.extend([format!("{:.2e}", t.boxes_per_second), t.lp_solves.to_string(), megabytes(t.bytes_moved)]);
                row.push(t.peak_memory.map_or("-".to_owned(), megabytes));
            }
        }
        rows.push(row);
    }
    let slow = case.results.iter().any(|result| result.timings.is_none());
    let hint = if slow { "A run that is too slow passed --time-limit, and was not compared.\n" } else { "" };
    let counts: String = case.results.iter().filter_map(dispatches).collect();
    format!("\n{}: {} points in {}D\n{}{hint}{counts}", case.name, case.points, case.dimension, summary::table(&rows))
}

#[cfg(test)]
mod tests {
    use boxfilt_gpu::BoxFiltration;

    use super::*;

    #[test]
    fn a_different_answer_fails_the_benchmark() {
        let cloud = Example::NoisyCircle.generate(None, None, 0).unwrap();
        let answer = |alpha: &str| {
            Answer::of(&BoxFiltration::new().alphas([alpha.parse().unwrap()]).run(&cloud).unwrap()).unwrap()
        };
        let first = ("cpu".to_owned(), answer("0.2"));
        assert!(agree("circle", &first, "gpu", &answer("0.2")).is_ok());
        assert!(agree("circle", &first, "gpu", &answer("0.3")).is_err_and(|failure| failure.code == 1));
    }
}
