//! Numbers and counts in words.

/// The shortest text that reads back as a number, with an exponent only where it is very large or small.
pub(crate) struct Number(pub f64);

impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0 == 0.0 || (1e-5..1e16).contains(&self.0.abs()) {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}

/// A count with its thousands marked.
pub(crate) fn count(number: usize) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 point`, `2 points`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// A share in hundredths, with two significant digits. Only the whole is `100%`.
pub(crate) fn percent(share: f64) -> String {
    match 100.0 * share {
        0.0 => "0%".to_owned(),
        ..0.01 => "under 0.01%".to_owned(),
        small @ ..1.0 => format!("{small:.2}%"),
        small @ ..10.0 => format!("{small:.1}%"),
        99.5..99.999_999 => "over 99%".to_owned(),
        large => format!("{large:.0}%"),
    }
}
