//! Results in a few lines, for people.

use std::fmt::Write;

use boxfilt_gpu::front_end::counted;
use boxfilt_gpu::{Backend, Bar, Diagram, Persistence, Reading, Statistics};

/// Bars shown for each dimension, and the columns that they are drawn in.
const BARS: usize = 5;
const COLUMNS: usize = 44;

/// At most five significant digits.
pub fn short(x: f64) -> String {
    let rounded: f64 = format!("{x:.4e}").parse().unwrap_or(x);
    if x == 0.0 || x.is_infinite() || (1e-4..1e9).contains(&x.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// Left-aligned columns, two spaces apart.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}

pub fn backend(backend: Backend, statistics: &Statistics) -> String {
    let seconds: f64 = statistics.times().iter().map(|(_, time)| time.as_secs_f64()).sum();
    format!("back end: {backend}, {seconds:.3} s")
}

pub fn longest(bars: &[Bar]) -> Vec<Bar> {
    let mut bars = bars.to_vec();
    bars.sort_by(|a, b| b.persistence().total_cmp(&a.persistence()));
    bars
}

pub fn interval(bar: Bar) -> String {
    format!("[{}, {})", short(bar.birth()), short(bar.death()))
}

fn reading(reading: Reading) -> String {
    let count = match reading.standing_out() {
        0 => "none stands out".to_owned(),
        1 => "1 stands out".to_owned(),
        count => format!("{count} stand out"),
    };
    let ratio = reading.ratio().map(|ratio| format!(" by {ratio:.1}×")).unwrap_or_default();
    format!("{count}{ratio}; entropy {:.2}", reading.entropy())
}

fn barcode(diagram: &Diagram) -> String {
    let dimensions = 0..diagram.dimensions();
    let ends = dimensions.clone().flat_map(|k| diagram.bars(k)).flat_map(|bar| [bar.birth(), bar.death()]);
    let end = ends.filter(|x| x.is_finite()).fold(f64::MIN_POSITIVE, f64::max);
    let column = |x: f64| (x / end * (COLUMNS - 2) as f64).round().min(COLUMNS as f64) as usize;
    let mut text = String::new();
    for dimension in dimensions {
        let bars = longest(diagram.bars(dimension));
        let verdict =
            if bars.is_empty() { String::new() } else { format!("; {}", reading(diagram.reading(dimension))) };
        let _ = writeln!(text, "  H{dimension}: {}{verdict}", counted(bars.len(), "bar"));
        for same in bars.chunk_by(|a, b| a == b).take(BARS) {
            let (from, endless) = (column(same[0].birth()), same[0].death().is_infinite());
            let length = (column(same[0].death()) - from).max(1) - usize::from(endless);
            let drawn = format!("{:from$}{}{}", "", "━".repeat(length), if endless { "▶" } else { "" });
            let times = if same.len() > 1 { format!(" ×{}", same.len()) } else { String::new() };
            let _ = writeln!(text, "    {drawn:COLUMNS$}  {}{times}", interval(same[0]));
        }
    }
    text
}

pub fn run(input: &str, result: &Persistence) -> String {
    let mut text = format!("{input}\n{}\n{}\n", result.description(), backend(result.backend(), result.statistics()));
    for run in result.runs() {
        let stopped = if run.is_complete() { String::new() } else { format!(" ({STOPPED})") };
        let _ = write!(text, "\n{}{stopped}\n{}", run.label(), barcode(run.diagram()));
    }
    text + "\n" + &consensus(result) + HEURISTIC
}

pub const STOPPED: &str = "stopped by --steps before the diagram was final";
pub const HEURISTIC: &str =
    "Which bars stand out is a heuristic: those before the widest gap in length, if it is 2× or more.\n";

/// For a sweep, how often its commonest reading holds.
pub fn consensus(result: &Persistence) -> String {
    let (runs, first) = (result.runs().len(), &result.runs()[0]);
    let line = |dimension| {
        let (count, holds) = result.consensus(dimension);
        format!(
            "{} H{dimension}: {} standing out at {holds} of {runs} values\n",
            first.filtration(),
            counted(count, "bar")
        )
    };
    (0..first.diagram().dimensions()).filter(|_| runs > 1).map(line).collect()
}
