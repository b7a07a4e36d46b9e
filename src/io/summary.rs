//! Rows of totals and averages at the end of a table.

use super::points::Points;
use super::wording::list;

/// More labelled rows than this are a category of the data.
const MOST_ROWS: usize = 10;
/// A longer table is not a spreadsheet's, and is not searched for a row of means.
const MOST_AVERAGED: usize = 100_000;

/// Whether a text is how a row of totals, averages or the like is labelled.
pub(super) fn is_label(text: &str) -> bool {
    const WORDS: [&str; 24] = [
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
        "summe",
        "gesamt",
        "mittelwert",
        "somme",
        "moyenne",
    ];
    let words = || text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_known = |word: &str| WORDS.iter().any(|known| word.eq_ignore_ascii_case(known));
    ["all", "25%", "50%", "75%"].iter().any(|label| text.eq_ignore_ascii_case(label))
        || (words().count() <= 3 && words().any(is_known))
}

/// Drops the last rows if both their labels and their values say that they are a summary. One sign alone gets a note.
pub(super) fn check(points: &mut Points) {
    let count = points.len();
    let label =
        |row: usize| points.attributes.iter().find_map(|(_, column)| column.text(row).filter(|text| is_label(text)));
    let labels: Vec<&str> = (0..count).rev().take(MOST_ROWS + 1).map_while(label).collect();
    let body = count - labels.len();
    if labels.is_empty() {
        let note = (count.saturating_sub(4).max(4)..count).find_map(|row| unlabelled(points, row));
        points.notes.extend(note);
    } else if labels.len() <= MOST_ROWS && body > 0 && !(0..body).filter_map(label).any(|text| labels.contains(&text)) {
        let shown = list(labels.iter().rev().map(|label| format!("{label:?}")));
        let agrees =
            |row: usize| [1.0, body as f64].iter().any(|&divisor| summarises(points, body, row, divisor, 5e-3));
        if (body..count).any(agrees) {
            points.truncate(body);
            points.notes.push(format!("skipped the summary below the data: {shown}"));
        } else {
            points.notes.push(format!("read the last rows, {shown}, as points; delete them if they are a summary"));
        }
    }
}

/// A note, if a row without a label is the total or the mean of those above.
fn unlabelled(points: &Points, row: usize) -> Option<String> {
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
    let what = if (0..point.len()).any(is_extreme) && summarises(points, row, row, 1.0, 1e-5) {
        "total"
    } else if may_be_mean && varying() > 1 && (0..point.len()).all(is_mean) {
        "mean"
    } else {
        return None;
    };
    let which = match points.len() - 1 - row {
        0 => "the last row".to_owned(),
        below => format!("the last row but {below}"),
    };
    Some(format!("{which} is the {what} of those above, and was read as a point; delete it if it is a summary"))
}

/// Whether a row is the sum of the first `body` over `divisor`, on every axis, within a share of the values' size.
fn summarises(points: &Points, body: usize, row: usize, divisor: f64, tolerance: f64) -> bool {
    (0..points.dimension).all(|axis| {
        let values = (0..body).map(|above| points.point(above)[axis]);
        let (sum, size) = values.fold((0.0, 0.0), |(sum, size), value| (sum + value, size + value.abs()));
        (points.point(row)[axis] * divisor - sum).abs() <= tolerance * size
    })
}
