//! A shape in plain words.

use super::feature::ShapeFeature;
use super::verdict::Verdict;
use crate::base::text::{Number, counted, percent};

/// The most clear features of one dimension that get a line, and the most coordinates in it.
const LINES: usize = 10;
const COORDINATES: usize = 3;

pub(super) fn noun(dimension: usize) -> &'static str {
    ["piece", "loop", "void"][dimension]
}

/// `1 piece, 2 loops and no voids`.
pub(super) fn counts(betti: &[usize]) -> String {
    let words = |(dimension, &count): (usize, &usize)| match count {
        0 => format!("no {}s", noun(dimension)),
        _ => counted(count, noun(dimension)),
    };
    let mut parts: Vec<String> = betti.iter().enumerate().map(words).collect();
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) }
}

/// A line for each feature. The clear ones are numbered from 0 within their dimension, as in the table of rows.
pub(super) fn lines(features: &[ShapeFeature]) -> Vec<String> {
    let mut lines = Vec::new();
    for same in features.chunk_by(|a, b| (a.dimension(), a.verdict()) == (b.dimension(), b.verdict())) {
        let noun = noun(same[0].dimension());
        for (number, feature) in same.iter().enumerate().take(LINES) {
            let name = match feature.verdict() {
                Verdict::Clear => format!("{noun} {number}: clear"),
                Verdict::Possible => format!("a {noun}: possible"),
            };
            lines.push(format!("{name}, {}", feature.details()));
        }
        if same.len() > LINES {
            lines.push(format!("and {}", counted(same.len() - LINES, &format!("more {noun}"))));
        }
    }
    lines
}

impl ShapeFeature {
    /// Its place, size and evidence, as the summary gives them.
    pub(crate) fn details(&self) -> String {
        // A place is worth giving to about a hundredth of the feature's size.
        let scale = self.radius().log10().floor();
        let rounded = |x: f64| match x.abs().log10().floor() - scale + 1.0 {
            digits if digits >= 0.0 => Number(format!("{x:.*e}", digits.min(15.0) as usize).parse().unwrap_or(x)),
            _ => Number(0.0),
        };
        let mut place: Vec<String> =
            self.location().iter().take(COORDINATES).map(|&x| rounded(x).to_string()).collect();
        place.extend((self.location().len() > COORDINATES).then(|| "…".to_owned()));
        let mut text = format!("around ({}), radius {}", place.join(", "), rounded(self.radius()));
        if let Some(share) = self.share() {
            text += &format!(", {} of the points", percent(share));
        }
        if self.score().is_finite() {
            text += &format!(
                "; seen by {} with {:.2}× the evidence needed",
                self.witness(),
                (self.score() * 100.0).floor() / 100.0
            );
        }
        if let Some(share) = self.resampled() {
            text += &format!("; found again in {} of the resamples", percent(share));
        }
        text
    }
}
