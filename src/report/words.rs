//! Numbers and names, as people read them.

use crate::text::Number;
pub(super) use crate::text::{count, counted};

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
