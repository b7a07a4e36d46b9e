//! The `key=value` pairs in the comment of extended XYZ.

use crate::io::cell;
use crate::io::encoding::decode;

/// The value of a key in any letter case, without its quotes or outer brackets.
fn value(comment: &[u8], key: &str) -> Option<String> {
    let comment = decode(comment);
    let lower = comment.to_ascii_lowercase();
    let starts_word = |&(at, _): &(usize, &str)| !lower[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
    lower.match_indices(key).filter(starts_word).find_map(|(at, _)| {
        let rest = comment[at + key.len()..].trim_start().strip_prefix('=')?.trim_start();
        let enclosed = |(open, close)| rest.strip_prefix(open)?.split(close).next();
        let pairs = [("\"", "\""), ("'", "'"), ("{", "}"), ("[[", "]]"), ("[", "]")];
        pairs.into_iter().find_map(enclosed).or_else(|| rest.split_whitespace().next()).map(str::to_owned)
    })
}

/// The declaration of the columns.
pub(super) fn properties(comment: &[u8]) -> Option<String> {
    value(comment, "properties").filter(|value| value.contains(':'))
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split([' ', '\t', ',', '[', ']']).filter(|item| !item.is_empty())
}

/// The edges of the `Lattice` that `pbc` marks, or all if there is no `pbc`. None if either is malformed.
pub(super) fn periodic_edges(comment: &[u8]) -> Option<Vec<[f64; 3]>> {
    // A plain comment may mention a lattice by its name or its constant.
    let lattice = value(comment, "lattice").filter(|list| items(list).count() > 3);
    let Some(lattice) = lattice else { return Some(Vec::new()) };
    let number = |item: &str| cell::number(item.as_bytes(), b'.').filter(|number| number.is_finite());
    let numbers: [f64; 9] = items(&lattice).map(number).collect::<Option<Vec<_>>>()?.try_into().ok()?;
    let mark = |item: &str| match item.trim_matches('.').to_ascii_lowercase().as_str() {
        "t" | "true" | "1" => Some(true),
        "f" | "false" | "0" => Some(false),
        _ => None,
    };
    let marks: Vec<bool> = items(value(comment, "pbc").as_deref().unwrap_or("T")).map(mark).collect::<Option<_>>()?;
    let edges = numbers.as_chunks::<3>().0.iter().zip(marks.iter().cycle());
    let periodic = edges.filter(|&(edge, &wraps)| wraps && *edge != [0.0; 3]).map(|(&edge, _)| edge);
    matches!(marks.len(), 1 | 3).then(|| periodic.collect())
}
