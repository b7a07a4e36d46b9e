//! Rows of totals and averages at the end of a table.

use super::points::Points;
use super::wording::list;

/// More labelled rows than this are a category of the data.
const MOST_ROWS: usize = 10;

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
    text.eq_ignore_ascii_case("all") || (words().count() <= 3 && words().any(is_known))
}

/// Drops the last rows if both their labels and their values say that they are a summary. One sign alone gets a note.
pub(super) fn check(points: &mut Points) {
    let count = points.len();
    let label =
        |row: usize| points.attributes.iter().find_map(|(_, column)| column.text(row).filter(|text| is_label(text)));
    let labels: Vec<&str> = (0..count).rev().take(MOST_ROWS + 1).map_while(label).collect();
    let body = count - labels.len();
    if labels.is_empty() {
        if count >= 5 && is_extreme(points) && summarises(points, count - 1, count - 1, 1.0, 1e-5) {
            let note =
                "the last row is the total of those above, and was read as a point; delete it if it is a summary";
            points.notes.push(note);
        }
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

/// Whether the last point lies beyond the first ones on some axis, as a total does and a centre does not.
fn is_extreme(points: &Points) -> bool {
    let (last, sampled) = (points.point(points.len() - 1), (points.len() - 1).min(1000));
    (0..points.dimension).any(|axis| (0..sampled).all(|row| points.point(row)[axis].abs() < last[axis].abs()))
}

/// Whether a row is the sum of the first `body` over `divisor`, on every axis, within a share of the values' size.
fn summarises(points: &Points, body: usize, row: usize, divisor: f64, tolerance: f64) -> bool {
    (0..points.dimension).all(|axis| {
        let values = (0..body).map(|above| points.point(above)[axis]);
        let (sum, size) = values.fold((0.0, 0.0), |(sum, size), value| (sum + value, size + value.abs()));
        (points.point(row)[axis] * divisor - sum).abs() <= tolerance * size
    })
}
