//! Numbers and names, as people read them.

use crate::base::message::Mention;
use crate::base::text::Number;
pub(super) use crate::base::text::{count, counted};

/// How the front end that asked for a picture names an option.
pub(super) type Spell = fn(&Mention) -> String;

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

/// `12 points`, or `10 of 12 points`.
pub(super) fn some_of(shown: usize, all: usize, noun: &str) -> String {
    if shown < all { format!("{} of {}", count(shown), counted(all, noun)) } else { counted(all, noun) }
}

/// A point's first coordinates.
pub(super) fn coordinates(point: &[f64]) -> String {
    const MOST: usize = 12;

    let shown = point.iter().take(MOST).map(|&x| rounded(x, 7));
    shown.chain((point.len() > MOST).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ")
}

/// `H₀`, `H₁` and so on.
pub(super) fn homology(dimension: usize) -> String {
    let lowered = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
    format!("H{}", dimension.to_string().chars().filter_map(lowered).collect::<String>())
}
