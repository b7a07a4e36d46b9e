//! Rows of totals and averages at the end of a table.

use super::attribute::Attribute;
use super::points::Points;
use super::request::Request;
use super::wording::list;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::EXTRA_ROWS;

/// More labelled rows than this are a category of the data.
const MOST_ROWS: usize = 10;
/// A longer table is not a spreadsheet's, and is not searched for a row of means.
const MOST_AVERAGED: usize = 100_000;

/// Whether a text is how a row of totals, averages or the like is labelled.
pub(super) fn is_label(text: &str) -> bool {
    const WORDS: [&str; 31] = [
        "total",
        "totals",
        "subtotal",
        "sum",
        "mean",
        "means",
        "average",
        "avg",
        "median",
        "min",
        "minimum",
        "max",
        "maximum",
        "std",
        "stdev",
        "sd",
        "deviation",
        "variance",
        "count",
        "sem",
        "stderr",
        "stddev",
        "stdv",
        "iqr",
        "skewness",
        "kurtosis",
        "summe",
        "gesamt",
        "mittelwert",
        "somme",
        "moyenne",
    ];
    let words = || text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_known = |word: &str| WORDS.iter().any(|known| word.eq_ignore_ascii_case(known));
    ["all", "standard error", "s.e.m.", "s.d.", "25%", "50%", "75%"]
        .iter()
        .any(|label| text.eq_ignore_ascii_case(label))
        || (words().count() <= 3 && words().any(is_known))
}

/// Whether a text may label a summary, but may as well be a name, as N is of nitrogen.
fn is_short_label(text: &str) -> bool {
    ["n", "se", "s.e.", "var", "cv", "ci", "range", "mode", "q1", "q3"].iter().any(|own| text.eq_ignore_ascii_case(own))
}

/// Drops the last rows if they are surely a summary, and refuses them if they may be one.
pub(super) fn check(points: &mut Points, request: &Request) -> Result<()> {
    let Some(Summary { start, what, is_sure }) = find(points).filter(|_| request.extra_rows != Some(true)) else {
        return Ok(());
    };
    if !is_sure && request.extra_rows.is_none() {
        let fix = message![EXTRA_ROWS.at(false), " to leave them out, or ", EXTRA_ROWS.at(true), " if they are points"];
        return Err(Error::input(message!["the last rows may be a summary: {what}; pass ", fix]));
    }
    points.truncate(start);
    points.notes.push(message!["skipped the summary below the data: {what}; ", EXTRA_ROWS.at(true), " overrides this"]);
    Ok(())
}

struct Summary {
    start: usize,
    what: String,
    is_sure: bool,
}

fn find(points: &Points) -> Option<Summary> {
    let count = points.len();
    let label = |row: usize| {
        let mut texts = points.attributes.iter().filter_map(|(_, column)| column.text(row));
        texts.find(|text| is_label(text) || is_short_label(text))
    };
    let labelled = (0..count).rev().take(MOST_ROWS + 1).map_while(label).count();
    // A short label starts a summary only if its values agree.
    let starts = |&row: &usize| {
        label(row).is_some_and(is_label) || matches!(statistic(points, row, row), Some("count" | "spread"))
    };
    let body = (count - labelled..count).find(starts).unwrap_or(count);
    let labels: Vec<&str> = (body..count).filter_map(label).collect();
    let is_category = |text: &str| labels.contains(&text) && (is_label(text) || text == labels[0]);
    if labels.is_empty() {
        return (count.saturating_sub(4).max(4)..count).find_map(|row| unlabelled(points, row));
    }
    (labels.len() <= MOST_ROWS && body > 0 && !(0..body).filter_map(label).any(is_category)).then(|| Summary {
        start: body,
        what: list(labels.iter().map(|label| format!("{label:?}"))),
        is_sure: (body..count).any(|row| statistic(points, body, row).is_some() || is_bound(points, body, row)),
    })
}

/// Whether a row is the least of the first `body` on every axis, or the greatest.
fn is_bound(points: &Points, body: usize, row: usize) -> bool {
    let bounds: [fn(f64, f64) -> f64; 2] = [f64::min, f64::max];
    let agrees = |bound, axis: usize| points.column(axis).take(body).reduce(bound) == Some(points.point(row)[axis]);
    body >= 5 && bounds.iter().any(|&bound| (0..points.dimension).all(|axis| agrees(bound, axis)))
}

/// Which statistic of the first `body` rows a row is, on every axis, as rounded for print.
fn statistic(points: &Points, body: usize, row: usize) -> Option<&'static str> {
    let n = body as f64;
    let variance = |axis: usize| {
        let values = || (0..body).map(|above| points.point(above)[axis]);
        let mean = values().sum::<f64>() / n;
        values().map(|value| (value - mean).powi(2)).sum::<f64>() / (n - 1.0)
    };
    let spreads: [fn(f64, f64) -> f64; 3] = [|v, _| v, |v, _| v.sqrt(), |v, n| (v / n).sqrt()];
    // Programs divide by n or by n − 1.
    let is_spread = |spread: &fn(f64, f64) -> f64| {
        let agrees = |(axis, &x): (usize, &f64)| (spread(variance(axis), n) - x).abs() < (1e-2 + 1.0 / n) * x;
        points.point(row).iter().enumerate().all(agrees)
    };
    match body {
        0 => None,
        5.. if points.point(row).iter().all(|&x| x == n) => Some("count"),
        5.. if spreads.iter().any(is_spread) => Some("spread"),
        _ if summarises(points, body, row, 1.0, 5e-3) => Some("total"),
        _ => summarises(points, body, row, n, 5e-3).then_some("mean"),
    }
}

/// The summary that starts at a row without a label, if that is the total or the mean of those above.
fn unlabelled(points: &Points, row: usize) -> Option<Summary> {
    let (point, sampled) = (points.point(row), row.min(1000));
    // A total lies beyond the points on some axis. A centre that was put there on purpose is round.
    let is_extreme = |axis: usize| (0..sampled).all(|above| points.point(above)[axis].abs() < point[axis].abs());
    let may_be_mean =
        (8..MOST_AVERAGED).contains(&row) && point.len() > 1 && point.iter().any(|x| (2.0 * x).fract() != 0.0);
    let is_mean = |axis: usize| {
        let gaps = (0..row).map(|above| points.point(above)[axis] - point[axis]);
        let (sum, size) = gaps.fold((0.0, 0.0), |(sum, size), gap| (sum + gap, size + gap.abs()));
        sum.abs() <= 2e-3 * size
    };
    let varying = || (0..point.len()).filter(|&axis| points.point(0)[axis] != point[axis]).count();
    // A total of values of both signs may lie among them, so it must be exact.
    let is_total = |axis: usize| {
        let sum: f64 = (0..row).map(|above| points.point(above)[axis]).sum();
        (sum - point[axis]).abs() < 1e-3 * point[axis].abs()
    };
    let lacks_name = |(_, column): &(String, Attribute)| {
        column.text(row) == Some("")
            && (0..sampled).all(|above| column.text(above).is_some_and(|name| !name.is_empty()))
    };
    let what = if ((0..point.len()).any(is_extreme) && summarises(points, row, row, 1.0, 1e-5))
        || (may_be_mean && (0..point.len()).all(is_total))
    {
        "total"
    } else if may_be_mean && varying() > 1 && (0..point.len()).all(is_mean) {
        "mean"
    } else if points.attributes.iter().any(lacks_name) {
        statistic(points, row, row)?
    } else {
        return None;
    };
    // A centre may have been added on purpose, and a few numbers may add up to the next by chance.
    let is_sure = what != "mean" && row * point.len() >= 16;
    (is_sure || row >= 8).then(|| Summary {
        start: row,
        what: format!("row {row} is the {what} of those above"),
        is_sure,
    })
}

/// Whether a row is the sum of the first `body` over `divisor`, on every axis, within a share of the values' size.
fn summarises(points: &Points, body: usize, row: usize, divisor: f64, tolerance: f64) -> bool {
    (0..points.dimension).all(|axis| {
        let values = (0..body).map(|above| points.point(above)[axis]);
        let (sum, size) = values.fold((0.0, 0.0), |(sum, size), value| (sum + value, size + value.abs()));
        (points.point(row)[axis] * divisor - sum).abs() <= tolerance * size
    })
}
