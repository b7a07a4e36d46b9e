//! The time of each stage of one case, and what it asked of the adapter.

use boxfilt_gpu::front_end::counted;

use super::Timed;
use super::measure::{Measurement, STAGES, Spread};
use crate::command::summary;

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

pub fn table(case: &Timed) -> String {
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
    format!(
        "\n{}: {} points in {}D, in milliseconds ± half their range\n{}{hint}{counts}",
        case.name,
        case.points,
        case.dimension,
        summary::table(&rows)
    )
}
