//! What a filtration proposes.

use super::super::verdict::Witness;
use crate::data::neighbours::{Points, distance};
use crate::topology::persistence::{Cubical, Pair};

/// A bar that may be a loop or a void. Its places may have only the leading axes.
#[derive(Clone, Debug)]
pub(super) struct Proposal {
    pub dimension: usize,
    /// Where its rim closes, and where its hole is filled.
    pub gate: Vec<f64>,
    pub centre: Vec<f64>,
    /// For a loop, a cycle round the hole.
    pub cycle: Option<Points>,
    /// For a void, further places on its wall.
    pub wall: Points,
    /// How far from the gate and the cycle the points of the rim may lie.
    pub reach: f64,
    /// The radius of the windows that should show it.
    pub window: f64,
    /// The gate is not placed well enough for windows narrower than this.
    pub finest: f64,
}

/// What one filtration proposes at one scale. Its bars are independent; those of two views may be sums of each other.
pub(super) struct View {
    pub witness: Witness,
    /// Whether it sees the points through a window, and not as they are.
    pub is_blurred: bool,
    pub proposals: Vec<Proposal>,
}

impl Proposal {
    /// From a bar of an image. `place` gives the coordinate of a position on one of its axes. Without a `window`, it
    /// takes most of the hole.
    pub fn of_image(
        cubical: &Cubical,
        pair: &Pair,
        place: &dyn Fn(usize, f64) -> f64,
        reach: f64,
        window: Option<f64>,
    ) -> Self {
        let middle = |faces: &Vec<i32>| -> Vec<f64> {
            let (lows, highs) = faces.split_at(faces.len() / 2);
            (0..lows.len()).map(|axis| place(axis, f64::from(highs[axis] - lows[axis]) / 2.0)).collect()
        };
        let centre = middle(&cubical.destroyer(pair));
        let cycle = (pair.dimension == 1).then(|| Points::of(cubical.loop_of(pair).iter().map(middle), centre.len()));
        let gate = match &cycle {
            Some(cycle) => cycle.get(cycle.nearest(&centre).0).to_vec(),
            None => middle(&cubical.cell(pair.creator as usize / 3, 7 ^ 1 << (pair.creator % 3))),
        };
        let window = window.unwrap_or(0.75 * distance(&gate, &centre));
        let finest = if cycle.is_some() { 0.0 } else { 0.45 * reach };
        Self { dimension: pair.dimension, wall: Points::new(Vec::new(), 1), gate, centre, cycle, reach, window, finest }
    }
}
