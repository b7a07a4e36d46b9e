//! The objects of an image: its pixels are merged from the highest down, as the points of a cloud are.

use super::super::constants::{ABOVE_NOISE, FAINTEST, FLOOR, OBJECT};
use super::super::evidence::Test;
use super::field::{Field, Height};
use crate::data::neighbours::Count;
use crate::topology::persistence::Components;

const LEVELS: usize = 256;

/// Pixels that drain to one peak.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Part {
    pub height: Height,
    sum: f64,
    /// Its evidence, once it has stayed apart from another part.
    pub score: f64,
}

impl Field {
    /// The evidence that so many pixels stand at `high` and not at `low`. It must be beyond the noise, and also beyond
    /// chance if a pixel of the usual height is one point, as a speck is.
    pub fn score(&self, test: Test, pixels: f64, [high, low]: [f64; 2], noise: f64) -> f64 {
        let (all, points) = (self.grid.values.len(), pixels * high / self.height);
        let window = (12.0 * self.width * self.width).max(1.0);
        let deviations = (high - low) / noise.max(f64::MIN_POSITIVE) * (pixels / window).max(1.0).sqrt();
        let as_points = test.score(Count { sum: points, variance: points }, pixels * low / self.height, all);
        as_points.min(ABOVE_NOISE.judge(deviations, f64::INFINITY, all as f64 / window))
    }
}

impl Part {
    fn score_above(&self, saddle: f64, field: &Field) -> f64 {
        let height = self.height.get();
        if height < OBJECT.depth * saddle {
            0.0
        } else {
            field.score(OBJECT, self.sum / height, [height, saddle], field.noise)
        }
    }
}

/// The part of each pixel, or 0 if it has none, and the parts. Only those with a score of 1 or more are objects.
pub(super) fn parts(field: &Field) -> (Vec<u32>, Vec<Part>) {
    let (grid, floor) = (&field.grid, (FLOOR * field.noise).max(FAINTEST * field.height));
    let mut levels: Vec<Vec<u32>> = vec![Vec::new(); LEVELS];
    let (least, scale) = (floor as f32, (0.5 * LEVELS as f64 / field.height) as f32);
    for (pixel, value) in (0..).zip(&grid.values).filter(|pair| *pair.1 > least) {
        levels[((value * scale) as usize).min(LEVELS - 1)].push(pixel);
    }
    levels[LEVELS - 1].sort_by(|&a, &b| grid.values[b as usize].total_cmp(&grid.values[a as usize]));
    let mut joined = Components::new(1 + levels.iter().map(Vec::len).sum::<usize>());
    let (mut labels, mut parts) = (vec![0u32; grid.values.len()], vec![Part::default()]);
    for pixel in levels.iter().rev().flatten().map(|&pixel| pixel as usize) {
        let (value, only, mut last) = (grid.values[pixel], grid.only_label(pixel, &labels), 0);
        let mut own = only.map_or(0, |label| joined.root(label));
        let meet = |near: usize| {
            if labels[near] == 0 || std::mem::replace(&mut last, labels[near]) == labels[near] {
                return;
            }
            let other = joined.root(last);
            if own != 0 && own != other {
                let score =
                    |part: Part| if part.score >= 1.0 { part.score } else { part.score_above(value.into(), field) };
                let [a, b] =
                    [own, other].map(|part| Part { score: score(parts[part as usize]), ..parts[part as usize] });
                if a.score.min(b.score) >= 1.0 {
                    (parts[own as usize], parts[other as usize]) = (a, b);
                    return;
                }
                joined.join(own, other, |part| part);
                let score = parts[own as usize].score.max(parts[other as usize].score);
                parts[own.min(other) as usize] = Part { height: a.height.and(b.height), sum: a.sum + b.sum, score };
            }
            own = if own == 0 { other } else { own.min(other) };
        };
        if only.is_none() {
            grid.round(pixel, meet);
        }
        if own == 0 {
            own = parts.len() as u32;
            parts.push(Part::default());
        }
        let part = &mut parts[own as usize];
        (part.height, part.sum) = (part.height.with(value), part.sum + f64::from(value));
        labels[pixel] = own;
    }
    levels.iter().flatten().for_each(|&pixel| labels[pixel as usize] = joined.root(labels[pixel as usize]));
    for (index, part) in (0..).zip(&mut parts).skip(1) {
        part.score = if joined.root(index) == index { part.score.max(part.score_above(floor, field)) } else { 0.0 };
    }
    (labels, parts)
}
