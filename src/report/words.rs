//! Numbers and names, as people read them.

use crate::output::Number;

/// A count with its thousands marked.
pub(super) fn count(number: usize) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 point`, `2 points`.
pub(super) fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// A value to some significant digits, with a true minus sign.
pub(super) fn rounded(value: f64, digits: usize) -> String {
    if value == f64::INFINITY {
        return "∞".to_owned();
    }
    let near = format!("{value:.*e}", digits - 1).parse().ok().filter(|near: &f64| near.is_finite());
    // Adding zero turns −0 into 0.
    Number(near.unwrap_or(value) + 0.0).to_string().replace('-', "−")
}

/// A user's text on one line of at most `most` characters.
pub(super) fn clipped(text: &str, most: usize) -> String {
    let mut line: Vec<char> = text.chars().take(most + 1).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if line.len() > most {
        line.truncate(most - 1);
        line.push('…');
    }
    line.into_iter().collect()
}

/// `H₀`, `H₁` and so on.
pub(super) fn homology(dimension: usize) -> String {
    let lowered = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
    format!("H{}", dimension.to_string().chars().filter_map(lowered).collect::<String>())
}
