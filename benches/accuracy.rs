//! How often each filtration finds the loops that a cloud is known to have. Prints the tables of docs/parameters.md.
//!
//! `cargo bench --bench accuracy` prints them all, and `-- rings jitter` only those named. Every draw is seeded and no
//! figure is a time, so the output is the same on any machine.

use boxfilt_gpu::{Backend, Baseline, Birth, BoxFiltration, Cloud, Diagram, Example, Metric, Resources, Result};
use rayon::prelude::*;

const DRAWS: u64 = 20;
/// The paper's clouds, each with its number of loops.
const CLOUDS: [(Example, usize); 4] = [
    (Example::NoisyCircle, 1),
    (Example::NoisyEllipse, 1),
    (Example::CentralCluster, 1),
    (Example::ConcentricCircles, 2),
];
/// Rips and DTM join every pair of points, so they see only this many.
const SUBSAMPLE: usize = 1000;

enum Method {
    Box(BoxFiltration),
    Baseline(Baseline),
}

/// A method and the name of its row or column.
type Named = (String, Method);

fn boxes(pixel: f64) -> BoxFiltration {
    BoxFiltration::new().pixel_size(pixel).resources(Resources::new().backend(Backend::Cpu))
}

fn alpha(alpha: &str, pixel: f64) -> Result<Named> {
    Ok((format!("Box, α = {alpha}"), Method::Box(boxes(pixel).alphas([alpha.parse()?]))))
}

fn mass(mass: &str, pixel: f64) -> Result<Named> {
    Ok((format!("Box, mass {mass}"), Method::Box(boxes(pixel).masses([mass.parse()?]))))
}

fn rips() -> Named {
    ("Rips".to_owned(), Method::Baseline(Baseline::rips().subsample(SUBSAMPLE)))
}

fn dtm(mass: &str) -> Result<Named> {
    Ok((format!("DTM, mass {mass}"), Method::Baseline(Baseline::dtm([mass.parse()?]).subsample(SUBSAMPLE))))
}

impl Method {
    fn diagram(&self, cloud: &Cloud) -> Result<Diagram> {
        let result = match self {
            Self::Box(builder) => builder.run(cloud)?,
            Self::Baseline(builder) => builder.run(cloud)?,
        };
        Ok(result.runs()[0].diagram().clone())
    }
}

/// The length of a bar of dimension 1 by its rank, from 0 for the longest. It is zero where there is none.
fn length(diagram: &Diagram, rank: usize) -> f64 {
    let mut lengths: Vec<f64> = diagram.bars(1).iter().map(|bar| bar.persistence()).collect();
    lengths.sort_by(|a, b| b.total_cmp(a));
    lengths.get(rank).copied().unwrap_or(0.0)
}

/// Whether the `loops` longest bars each live at least twice as long as any other.
fn separated(diagram: &Diagram, loops: usize) -> bool {
    // Lengths such as 0.7 − 0.3 are rounded.
    length(diagram, loops - 1) > 2.0 * length(diagram, loops) * (1.0 - 1e-9)
}

/// The diagrams of some draws.
fn diagrams(method: &Method, draws: u64, draw: impl Fn(u64) -> Result<Cloud> + Sync) -> Result<Vec<Diagram>> {
    (0..draws).into_par_iter().map(|seed| method.diagram(&draw(seed)?)).collect()
}

/// 150 points spread evenly over a square: the outliers of a noisy circle of three times that size.
fn no_loop(seed: u64) -> Result<Cloud> {
    let cloud = Example::NoisyCircle.generate(Some(450), None, DRAWS + seed)?;
    Cloud::new(cloud.coordinates()[2 * 300..].to_vec(), 2)
}

fn row(cells: impl IntoIterator<Item = impl ToString>) {
    println!("| {} |", cells.into_iter().map(|cell| cell.to_string()).collect::<Vec<_>>().join(" | "));
}

fn heading(title: &str, columns: &[impl ToString]) {
    println!("\n### {title}\n");
    row(columns.iter().map(ToString::to_string));
    println!("|---|{}", "--:|".repeat(columns.len() - 1));
}

/// For each method, how often `finds` is true of each cloud's loops, and how often `invents` is where there is none.
fn successes(
    title: &str,
    rows: Vec<Named>,
    finds: fn(&Diagram, usize) -> bool,
    invents: fn(&Diagram) -> bool,
) -> Result<()> {
    heading(title, &["Method", "Circle", "Ellipse", "Cluster", "Concentric", "All", "False"]);
    for (name, method) in rows {
        let mut counts = Vec::new();
        for (example, loops) in CLOUDS {
            let all = diagrams(&method, DRAWS, |seed| example.generate(None, None, seed))?;
            counts.push(all.iter().filter(|diagram| finds(diagram, loops)).count());
        }
        let controls = diagrams(&method, 4 * DRAWS, no_loop)?;
        counts.extend([counts.iter().sum(), controls.iter().filter(|diagram| invents(diagram)).count()]);
        row([name].into_iter().chain(counts.iter().map(usize::to_string)));
    }
    Ok(())
}

fn methods() -> Result<()> {
    let mut rows = Vec::new();
    for value in ["0.1", "0.2", "0.3", "0.5", "0.7"] {
        rows.push(alpha(value, 1.0)?);
    }
    rows.extend([mass("0.025", 1.0)?, mass("0.05", 1.0)?, rips()]);
    for value in ["0.02", "0.05", "0.1", "0.2", "0.3"] {
        rows.push(dtm(value)?);
    }
    successes("The paper's clouds, at pixel size 1", rows, separated, |diagram| separated(diagram, 1))
}

fn readings() -> Result<()> {
    let chosen = ("Box, with no options".to_owned(), Method::Box(BoxFiltration::new()));
    successes(
        "The same clouds, by the reading",
        vec![chosen, alpha("0.2", 1.0)?, rips(), dtm("0.05")?],
        |diagram, loops| diagram.reading(1).standing_out() == loops,
        |diagram| diagram.reading(1).standing_out() > 0,
    )
}

fn rings() -> Result<()> {
    heading("Rings with a third outliers", &["Method", "1,000 points", "10,000", "100,000", "1,000,000"]);
    let draw = |points| Example::Ring.generate(Some(points), None, 0);
    let clouds = [1_000, 10_000, 100_000, 1_000_000].into_iter().map(draw).collect::<Result<Vec<_>>>()?;
    let mut rows = vec![alpha("0.2", 2.0)?, alpha("0.01", 2.0)?];
    for value in ["0.005", "0.01", "0.025", "0.05", "0.1"] {
        rows.push(mass(value, 2.0)?);
    }
    let from_pivots = boxes(2.0).masses(["0.025".parse()?]).birth(Birth::Pivot);
    rows.extend([("Box, mass 0.025, birth pivot".to_owned(), Method::Box(from_pivots)), rips(), dtm("0.05")?]);
    for (name, method) in rows {
        let cell = |cloud| method.diagram(cloud).map(|d| format!("{:.0} / {:.0}", length(&d, 0), length(&d, 1)));
        row([name].into_iter().chain(clouds.iter().map(cell).collect::<Result<Vec<_>>>()?));
    }
    Ok(())
}

fn jitter() -> Result<()> {
    const DEVIATIONS: [f64; 5] = [0.5, 1.0, 2.0, 5.0, 10.0];
    let columns = ["Method".to_owned(), "Longest bar".to_owned()].into_iter();
    heading("Jitter", &columns.chain(DEVIATIONS.map(|sigma| format!("σ = {sigma}"))).collect::<Vec<_>>());
    for (name, method) in [alpha("0.2", 1.0)?, alpha("0.5", 1.0)?, rips(), dtm("0.1")?] {
        let draw = |index: u64, sigma| CLOUDS[(index / DRAWS) as usize].0.generate(None, Some(sigma), index % DRAWS);
        let jittered = |sigma: f64| diagrams(&method, 4 * DRAWS, |index| draw(index, sigma));
        let still = jittered(0.0)?;
        let longest = still.iter().map(|diagram| length(diagram, 0));
        let mut cells = vec![name, format!("{:.1}", median_and_greatest(longest.collect()).0)];
        for sigma in DEVIATIONS {
            let pairs = still.iter().zip(jittered(sigma)?);
            let distances = pairs.map(|(a, b)| Metric::Bottleneck.distance(a.bars(1), b.bars(1)));
            let (median, greatest) = median_and_greatest(distances.collect::<Result<_>>()?);
            cells.push(format!("{median:.1} ({greatest:.1})"));
        }
        row(cells);
    }
    Ok(())
}

fn median_and_greatest(mut values: Vec<f64>) -> (f64, f64) {
    values.sort_by(f64::total_cmp);
    let last = values.len() - 1;
    (values[last / 2].midpoint(values[last.div_ceil(2)]), values[last])
}

fn main() -> Result<()> {
    const NAMES: [&str; 4] = ["methods", "readings", "rings", "jitter"];
    let tables: [fn() -> Result<()>; 4] = [methods, readings, rings, jitter];
    let (flags, wanted): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|word| word.starts_with('-'));
    // `cargo test --all-targets` runs this too, without the flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|word| word == name);
    if !NAMES.into_iter().any(is_wanted) {
        eprintln!("no accuracy table has that name; they are {}", NAMES.join(", "));
    }
    NAMES.into_iter().zip(tables).filter(|(name, _)| is_wanted(name)).try_for_each(|(_, table)| table())
}
