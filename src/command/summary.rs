//! Results in a few lines, for people.

use std::fmt::Write;

use boxfilt_gpu::front_end::counted;
use boxfilt_gpu::{Backend, Bar, Batch, Cloud, Filtration, Persistence, Reading, Run, Statistics};

use crate::command::failure::spelled;

/// Bars shown for each dimension, and the columns that they are drawn in.
const BARS: usize = 5;
const COLUMNS: usize = 44;
/// The most columns of the input that are named.
const NAMED: usize = 12;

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
    let adapter = statistics.adapter().map(|adapter| format!(" on {adapter}")).unwrap_or_default();
    format!("back end: {backend}{adapter}, {seconds:.3} s")
}

/// The few longest of some sorted bars, each with its copies.
pub fn longest(bars: &[Bar]) -> Vec<&[Bar]> {
    let mut longest: Vec<&[Bar]> = Vec::new();
    for same in bars.chunk_by(|a, b| a == b) {
        longest.insert(longest.partition_point(|kept| kept[0].persistence() >= same[0].persistence()), same);
        longest.truncate(BARS);
    }
    longest
}

pub fn interval(bar: Bar) -> String {
    format!("[{}, {})", short(bar.birth()), short(bar.death()))
}

fn barcode(run: &Run) -> String {
    let diagram = run.diagram();
    let dimensions = 0..diagram.dimensions();
    // The bars of far rows run off the page.
    let bulk = run.bulk_diagram();
    let ends = dimensions
        .clone()
        .flat_map(|k| bulk.as_ref().unwrap_or(diagram).bars(k))
        .flat_map(|bar| [bar.birth(), bar.death()]);
    // Lengths start from 0, and an image's values from anywhere.
    let is_length = matches!(run.filtration(), Filtration::Box | Filtration::Rips | Filtration::Dtm);
    let start = if is_length { 0.0 } else { ends.clone().fold(f64::INFINITY, f64::min) };
    let span = ends.filter(|x| x.is_finite()).fold(f64::MIN_POSITIVE, |span, x| span.max(x.midpoint(-start)));
    let column = |x: f64| (x.midpoint(-start) / span * (COLUMNS - 2) as f64).round().min(COLUMNS as f64) as usize;
    let mut text = String::new();
    for dimension in dimensions {
        let bars = diagram.bars(dimension);
        let reading = diagram.reading(dimension);
        let verdict =
            if bars.is_empty() { String::new() } else { format!("; {reading}; entropy {:.2}", reading.entropy()) };
        let _ = writeln!(text, "  H{dimension}: {}{verdict}", counted(bars.len(), "bar"));
        text.extend(run.bulk_reading(dimension).map(|verdict| format!("      without the far rows, {verdict}\n")));
        for same in longest(bars) {
            let (from, endless) = (column(same[0].birth()).min(COLUMNS - 1), same[0].death().is_infinite());
            let length = (column(same[0].death()) - from).max(1) - usize::from(endless);
            let drawn = format!("{:from$}{}{}", "", "▬".repeat(length), if endless { "►" } else { "" });
            let times = if same.len() > 1 { format!(" ×{}", same.len()) } else { String::new() };
            let _ = writeln!(text, "    {drawn:COLUMNS$}  {}{times}", interval(same[0]));
        }
    }
    text
}

/// The flags that were chosen, as a line, if any were.
pub fn chosen(result: &Persistence) -> String {
    let flags = spelled(&result.chosen());
    if flags.is_empty() { flags } else { format!("chosen from the data: {flags}\n") }
}

/// What was computed, and on what.
pub fn heading(input: &str, result: &Persistence) -> String {
    let backend = backend(result.backend(), result.statistics());
    format!("{input}\n{}{}\n{backend}\n", chosen(result), result.description())
}

/// A row for each run of each cloud.
pub fn batch(batch: &Batch) -> String {
    let first = &batch.results()[0];
    let dimensions = 0..first.runs()[0].diagram().dimensions();
    let titles = ["cloud", "points", "run"].map(str::to_owned).into_iter();
    let mut rows = vec![titles.chain(dimensions.clone().map(|k| format!("H{k}"))).collect()];
    for (index, result) in batch.results().iter().enumerate() {
        rows.extend(result.runs().iter().map(|run| {
            let cells =
                [batch.name(index).replace(char::is_control, " "), result.cloud().len().to_string(), run.label()];
            let verdicts = dimensions.clone().map(|k| run.diagram().reading(k).to_string());
            cells.into_iter().chain(verdicts).chain((!run.is_complete()).then(|| STOPPED.to_owned())).collect()
        }));
    }
    let (clouds, backend) = (counted(batch.results().len(), "cloud"), backend(first.backend(), first.statistics()));
    format!("{clouds}\n{}{backend}\n\n{}\n{}", chosen(first), table(&rows), closing(first))
}

pub fn run(input: &str, result: &Persistence) -> String {
    let mut text = heading(input, result);
    for run in result.runs() {
        let stopped = if run.is_complete() { String::new() } else { format!(" ({STOPPED})") };
        let _ = write!(text, "\n{}{stopped}\n{}", run.label(), barcode(run));
    }
    text + "\n" + &consensus(result) + &closing(result)
}

pub const STOPPED: &str = "stopped by --steps before the diagram was final";

/// What a cloud is, and which columns it came from.
pub fn cloud(name: &str, cloud: &Cloud) -> String {
    let columns = cloud.input_axes();
    let mut named: Vec<String> = columns.iter().take(NAMED).map(|name| name.replace(char::is_control, " ")).collect();
    if columns.len() > NAMED {
        named.push(format!("and {}", counted(columns.len() - NAMED, "other")));
    }
    let columns = if named.is_empty() || cloud.pixels().is_some() {
        String::new()
    } else {
        format!("; columns {}", named.join(", "))
    };
    format!("{name}: {}{columns}", cloud.description())
}

/// How far to trust the reading, and what was not looked for.
pub fn closing(result: &Persistence) -> String {
    let mut text = format!("{}\n", Reading::RULE);
    if result.runs().len() > 1 {
        text += "The runs of a sweep share one cloud, so they repeat its accidents too.\n";
    }
    if result.cloud().dimension() >= 3 && result.runs()[0].diagram().dimensions() == 2 {
        text += "Voids were not looked for; --max-dim 2 adds them.\n";
    }
    text
}

/// For a sweep, what each value gave.
pub fn consensus(result: &Persistence) -> String {
    let (runs, first) = (result.runs(), &result.runs()[0]);
    let line = |dimension| {
        let counts: Vec<String> = runs.iter().map(|run| standing_out(run.diagram().reading(dimension))).collect();
        format!("{} H{dimension}, bars standing out at each value: {}\n", first.filtration(), counts.join(", "))
    };
    (0..first.diagram().dimensions()).filter(|_| runs.len() > 1).map(line).collect()
}

/// The count, unless there is no telling.
pub fn standing_out(reading: Reading) -> String {
    match (reading.standing_out(), reading.doubtful()) {
        _ if reading.is_too_coarse() => reading.to_string(),
        (count, 0) => count.to_string(),
        (count, doubtful) => format!("{count} to {}", count + doubtful),
    }
}
