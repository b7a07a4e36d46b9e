//! What the times of one job say about the adapter, in one row of a table.

use serde::Serialize;

use super::Timed;
use super::measure::Timings;
use crate::command::summary;

/// Times are in seconds, and None where there is no such back end or it passed the time limit.
#[derive(Debug, PartialEq, Serialize)]
pub struct Verdict {
    job: String,
    solver: String,
    /// The largest size that every back end finished, or else the smallest. The next three fields are of that size.
    size: String,
    cpu: Option<f64>,
    share_with_shader: Option<f64>,
    adapter: Option<f64>,
    /// At the smallest size, where the work itself varies least.
    cold_start: Option<f64>,
    /// The size from which the adapter is always the faster, once it is warm and in its first run.
    wins_from: Option<String>,
    wins_cold_from: Option<String>,
}

/// One size of a job.
struct Times<'a> {
    size: &'a str,
    is_complete: bool,
    /// With the share of it that has a shader.
    cpu: Option<(f64, f64)>,
    /// Warm, and then cold if that was timed apart.
    adapter: Option<(f64, Option<f64>)>,
}

/// One for each job and solver. The sizes of a job are consecutive.
pub fn verdicts(cases: &[Timed]) -> Vec<Verdict> {
    let mut verdicts = Vec::new();
    for sizes in cases.chunk_by(|a, b| a.name == b.name) {
        for same in sizes[0].results.chunk_by(|a, b| a.solver == b.solver) {
            let times: Vec<Times> = sizes.iter().map(|case| Times::of(case, &same[0].solver)).collect();
            verdicts.push(Verdict::new(&sizes[0].name, &same[0].solver, &times, same.len() > 1));
        }
    }
    verdicts
}

impl<'a> Times<'a> {
    fn of(case: &'a Timed, solver: &str) -> Self {
        let results = || case.results.iter().filter(|result| result.solver == solver);
        let on = |backend: &str| results().find(|result| result.backend == backend)?.timings.as_ref();
        let with_start = |timings: &Timings| (timings.total(), timings.cold_start.map(|start| start + timings.total()));
        Self {
            size: &case.size,
            is_complete: results().all(|result| result.timings.is_some()),
            cpu: on("cpu").map(|timings| (timings.total(), timings.share_with_shader)),
            adapter: on("gpu").map(with_start),
        }
    }
}

impl Verdict {
    fn new(job: &str, solver: &str, sizes: &[Times], has_both: bool) -> Self {
        let largest = sizes.iter().rfind(|times| times.is_complete).unwrap_or(&sizes[0]);
        let wins_from = |seconds: fn((f64, Option<f64>)) -> Option<f64>| {
            let wins = |times: &&Times| {
                let own = times.adapter.and_then(seconds);
                has_both && own.is_some_and(|own| times.cpu.is_none_or(|(cpu, _)| own < cpu))
            };
            let decided = sizes.iter().rev().filter(|times| times.cpu.is_some() || times.adapter.is_some());
            decided.take_while(wins).last().map(|times| times.size.to_owned())
        };
        Self {
            job: job.to_owned(),
            solver: solver.to_owned(),
            size: largest.size.to_owned(),
            cpu: largest.cpu.map(|cpu| cpu.0),
            share_with_shader: largest.cpu.map(|cpu| cpu.1),
            adapter: largest.adapter.map(|adapter| adapter.0),
            cold_start: sizes[0].adapter.and_then(|(warm, cold)| Some(cold? - warm)),
            wins_from: wins_from(|(warm, _)| Some(warm)),
            wins_cold_from: wins_from(|(_, cold)| cold),
        }
    }

    fn cells(&self) -> [String; 8] {
        let or_dash = |text: Option<String>| text.unwrap_or_else(|| "-".to_owned());
        let time = |seconds: Option<f64>| or_dash(seconds.map(|seconds| format!("{:.0} ms", seconds * 1e3)));
        [
            if self.solver == "direct" { self.job.clone() } else { format!("{}, {}", self.job, self.solver) },
            self.size.clone(),
            time(self.cpu),
            or_dash(self.share_with_shader.map(|share| format!("{:.0}%", 100.0 * share))),
            time(self.adapter),
            time(self.cold_start),
            or_dash(self.wins_from.clone()),
            or_dash(self.wins_cold_from.clone()),
        ]
    }
}

/// In Markdown, to paste into a report.
pub fn table(verdicts: &[Verdict]) -> String {
    let heading = ["Job", "Size", "CPU", "Has a shader", "Adapter", "Cold start", "Wins from", "Wins cold from"];
    let rule = heading.map(|title| "-".repeat(title.len()));
    let rows = [heading.map(str::to_owned), rule].into_iter().chain(verdicts.iter().map(Verdict::cells));
    let ruled = |cells: [String; 8]| cells.iter().map(|cell| format!("| {cell}")).chain(["|".to_owned()]).collect();
    summary::table(&rows.map(ruled).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_adapter_wins_from_the_size_after_its_last_loss() {
        let times = |size, cpu: Option<f64>, adapter: Option<f64>| Times {
            size,
            is_complete: cpu.and(adapter).is_some(),
            cpu: cpu.map(|cpu| (cpu, 0.5)),
            adapter: adapter.map(|warm| (warm, Some(warm + 2.0))),
        };
        let mut sizes = vec![
            times("a", Some(0.5), Some(0.25)),
            times("b", Some(1.0), Some(1.5)),
            times("c", Some(3.0), Some(2.0)),
            times("d", None, Some(3.0)),
        ];
        let verdict = Verdict::new("image", "direct", &sizes, true);
        assert_eq!(verdict.cells(), ["image", "c", "3000 ms", "50%", "2000 ms", "2000 ms", "c", "d"]);
        sizes[3] = times("d", Some(4.0), None);
        assert_eq!(Verdict::new("image", "direct", &sizes, true).wins_from, None);
    }
}
