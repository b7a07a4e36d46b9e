//! Betti numbers as colours, with the value across and the mass falling upwards.

use std::ops::Range;

use crate::analysis::bifiltration::Bifiltration;
use crate::output::report::chart::Chart;
use crate::output::report::draw::{PANEL, PLOT, Svg, Text, add};
use crate::output::report::palette::{self, WASH};
use crate::output::report::ticks::Ticks;
use crate::output::report::words::{homology, rounded};

/// The least Betti number of each colour, and its name.
const CLASSES: [(usize, &str); 7] = [(0, "0"), (1, "1"), (2, "2"), (3, "3"), (4, "4"), (5, "5–9"), (10, "10 or more")];

fn class(betti: usize) -> usize {
    CLASSES.partition_point(|&(least, _)| least <= betti) - 1
}

/// Few features are bright, and many are dark.
fn colour(class: usize) -> String {
    if class == 0 { WASH.to_owned() } else { palette::ramp(1.0 - (class - 1) as f64 / (CLASSES.len() - 2) as f64) }
}

/// The stretches of a row that have one colour.
fn stretches(row: &[usize]) -> impl Iterator<Item = (usize, Range<usize>)> {
    row.chunk_by(|&a, &b| class(a) == class(b)).scan(0, |start, same| {
        *start += same.len();
        Some((class(same[0]), *start - same.len()..*start))
    })
}

/// The run and the step to open on: in the middle of the longest stretch of the Betti number that most runs read off
/// their diagrams, with loops and voids before pieces. Failing that, of the longest stretch of a few features.
pub(super) fn opening(result: &Bifiltration, charts: &[Chart]) -> (usize, usize) {
    let mut best = ((false, false, false, 0, 0), (0, 0));
    for dimension in 0..result.dimensions() {
        let readings: Vec<usize> = charts.iter().map(|chart| chart.reading(dimension).standing_out()).collect();
        for (run, row) in result.hilbert(dimension).iter().enumerate() {
            let mut start = 0;
            for same in row.chunk_by(|a, b| a == b) {
                let (betti, tells) = (same[0], same[0] > usize::from(dimension == 0));
                let votes = readings.iter().filter(|&&read| tells && read == betti && readings[run] == betti).count();
                let is_few = tells && class(betti) < CLASSES.len() - 1;
                let rank = (votes > 0, votes > 0 || is_few, dimension > 0, votes, same.len());
                best = std::cmp::max(best, (rank, (run, start + (same.len() - 1) / 2)));
                start += same.len();
            }
        }
    }
    best.1
}

pub(super) fn heat_map(result: &Bifiltration, dimension: usize) -> Svg {
    let (order, values, mut svg) = (result.by_falling_mass(), result.values(), Svg::new(PANEL));
    let labels: Vec<(f64, String)> = order.iter().map(|&run| (0.0, rounded(result.masses()[run], 3))).collect();
    let plot = PLOT.beside("mass", &labels);
    let (width, height) = (plot.side / values.len() as f64, plot.side / order.len() as f64);
    let top = |row: usize| plot.bottom() - height * (row + 1) as f64;
    plot.heading(&mut svg, &format!("Betti numbers of {}", homology(dimension)));
    add!(svg, "<g shape-rendering='crispEdges'>\n");
    for (row, &run) in order.iter().enumerate() {
        for (class, steps) in stretches(&result.hilbert(dimension)[run]) {
            let (x, wide) = (plot.left + width * steps.start as f64, width * steps.len() as f64);
            add!(svg, "<rect x='{x:.2}' y='{:.2}' width='{wide:.2}' height='{height:.2}' ", top(row));
            add!(svg, "fill='{}'/>\n", colour(class));
        }
    }
    // A page shapes this path to the chosen cell.
    add!(svg, "</g>\n<path class='cell' d='M0 0' fill='none' data-plot='{} {} {}'/>\n", plot.left, plot.top, plot.side);

    let (last, steps) = (values[values.len() - 1], (values.len() - 1) as f64);
    let half = if last > 0.0 { last / 2.0 } else { 0.5 };
    let ticks = Ticks::new(half, half);
    let place = |(at, label): &(f64, String)| (plot.left + width * (0.5 + steps * at.midpoint(1.0)), label.clone());
    let across = ticks.marks.iter().take(if last > 0.0 { usize::MAX } else { 1 }).map(place).collect();
    let up = labels.into_iter().enumerate().map(|(row, (_, label))| (top(row) + height / 2.0, label)).collect();
    plot.frame(&mut svg, (ticks.title("value"), across), Some(("mass".to_owned(), up)));
    svg
}

pub(super) fn legend() -> Svg {
    let mut svg = Svg::new([120.0, PLOT.top + 20.0 * CLASSES.len() as f64]);
    for (class, (_, name)) in CLASSES.iter().enumerate() {
        let y = PLOT.top + 8.0 + 20.0 * class as f64;
        svg.disc([18.0, y], 6.0, &colour(class));
        svg.text(name, [32.0, y], Text::starting(11.0));
    }
    svg
}
