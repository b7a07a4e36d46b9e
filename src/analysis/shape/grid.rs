//! The bars of an image, as candidates.

use super::evidence::{Candidate, best};
use crate::data::neighbours::Points;
use crate::topology::persistence::{Cubical, Pair};

/// `place` gives the coordinates of a position on an axis of the image, and `reach` that of a loop's cycle.
pub(super) fn candidates(
    cubical: &Cubical,
    place: impl Fn(usize, f64) -> f64,
    score: impl Fn(&Pair) -> f64,
    reach: impl Fn(&Pair) -> f64,
) -> Vec<Candidate> {
    let centre = |faces: &[i32]| -> Vec<f64> {
        let (lows, highs) = faces.split_at(faces.len() / 2);
        (0..lows.len()).map(|axis| place(axis, f64::from(highs[axis] - lows[axis]) / 2.0)).collect()
    };
    let candidate = |(dimension, score, pair): (usize, f64, &Pair)| {
        let cell = if dimension == 0 { cubical.cell(pair.creator as usize, 0) } else { cubical.destroyer(pair) };
        let place = centre(&cell);
        let cycle = || (Points::of(cubical.loop_of(pair).iter().map(|edge| centre(edge)), place.len()), reach(pair));
        Candidate { dimension, score, cycle: (dimension == 1).then(cycle), place }
    };
    best(cubical.pairs.iter().map(|pair| (pair.dimension, score(pair), pair))).into_iter().map(candidate).collect()
}
