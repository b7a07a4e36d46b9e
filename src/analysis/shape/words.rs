//! A shape in plain words.

use super::feature::ShapeFeature;
use super::result::Shape;
use crate::base::text::{Number, counted, percent};
use crate::data::cloud::Cloud;
use crate::data::quantile::at_share;

/// The most features of one kind that get a line, and the most coordinates in it.
const LINES: usize = 10;
const COORDINATES: usize = 3;

pub(super) fn noun(dimension: usize) -> &'static str {
    ["piece", "loop", "void"][dimension]
}

/// `1 piece, 2 loops and no voids`.
fn counts(betti: &[usize]) -> String {
    let words = |(dimension, &count): (usize, &usize)| match count {
        0 => format!("no {}s", noun(dimension)),
        _ => counted(count, noun(dimension)),
    };
    let mut parts: Vec<String> = betti.iter().enumerate().map(words).collect();
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) }
}

impl Shape {
    /// The answer in plain words: the counts, a line for each feature, and one for each reason to doubt the counts.
    pub fn summary(&self) -> Vec<String> {
        let counts = counts(self.betti());
        let mut lines = vec![match self.cannot_tell() {
            [] => format!("The dense part has {counts}."),
            _ => format!("Cannot tell for sure. What is clear: {counts}."),
        }];
        for same in self.features().chunk_by(|a, b| (a.dimension, a.verdict) == (b.dimension, b.verdict)) {
            let noun = noun(same[0].dimension);
            // The clear ones are numbered from 0 within their dimension, as in the table of rows.
            for (number, feature) in same.iter().enumerate().take(LINES) {
                let name = if feature.is_clear() { format!("{noun} {number}") } else { format!("a {noun}") };
                lines.push(format!("{name}: {}, {}", feature.verdict, self.details(feature)));
            }
            if same.len() > LINES {
                lines.push(format!("and {}", counted(same.len() - LINES, &format!("more {noun}"))));
            }
        }
        lines.extend(self.cannot_tell().iter().map(|doubt| format!("Cannot tell, as {doubt}.")));
        lines
    }

    /// A feature's place, size and evidence, as the summary gives them.
    pub(crate) fn details(&self, feature: &ShapeFeature) -> String {
        // A coordinate is worth giving to a hundredth of the feature's size, as that is in its own column.
        let coordinate = |(&x, share): (&f64, &f64)| rounded(x, feature.radius * share).to_string();
        let mut place: Vec<String> = feature.location.iter().zip(&self.column_shares).map(coordinate).collect();
        place.extend((feature.location.len() > place.len()).then(|| "…".to_owned()));
        let mut text = format!("around ({}), radius {}", place.join(", "), rounded(feature.radius, feature.radius));
        if let Some((size, dimension)) = feature.size {
            let noun = ["length", "area", "volume"]
                .get(dimension - 1)
                .map_or(format!("{dimension}D volume"), |&noun| noun.into());
            text += &format!(", {noun} {}", rounded(size, size));
        }
        if let Some(share) = feature.share {
            text += &format!(", {} of the points", percent(share));
        }
        if let Some(piece) = feature.piece.filter(|_| feature.dimension > 0 && self.betti()[0] > 1) {
            text += &format!(", in piece {piece}");
        }
        if feature.score.is_finite() {
            let score = (feature.score * 100.0).floor() / 100.0;
            text += &format!("; seen by {} with {score:.2}× the evidence needed", feature.witness);
        }
        if let Some(share) = feature.resampled {
            text += &format!("; found again in {} of the resamples", percent(share));
        }
        text
    }
}

/// The spread of each column that gets printed, as a share of the widest.
pub(super) fn column_shares(cloud: &Cloud) -> Vec<f64> {
    let places: Vec<Vec<f64>> =
        cloud.drawn(64, 0).into_iter().map(|point| cloud.unwrapped(cloud.point(point))).collect();
    let spread = |column: usize| {
        let [low, high] = [0.1, 0.9].map(|share| at_share(places.iter().map(|place| place[column]), share));
        high - low
    };
    let spreads: Vec<f64> = (0..places[0].len()).map(spread).collect();
    let widest = spreads.iter().copied().fold(0.0, f64::max);
    spreads.iter().take(COORDINATES).map(|spread| spread / widest).collect()
}

/// To the power of ten that lies between a hundredth and a tenth of a scale, or to six digits if there is no scale.
fn rounded(x: f64, scale: f64) -> Number {
    let power = |x: f64| libm::log10(x.abs()).floor();
    match if scale.is_normal() { power(x) - power(scale) + 1.0 } else { 5.0 } {
        digits if digits >= 0.0 => Number(format!("{x:.*e}", digits.min(15.0) as usize).parse().unwrap_or(x)),
        _ => Number(0.0),
    }
}
