//! A loop or a void that has been judged.

use std::cmp::Reverse;

use super::super::verdict::Witness;
use crate::data::neighbours::Points;
use crate::topology::persistence::Components;

/// A loop that has this many times more points in one piece than in another only grazes the second.
const GRAZES: usize = 20;

#[derive(Clone, Debug)]
pub(in super::super) struct Hole {
    pub dimension: usize,
    pub witness: Witness,
    pub score: f64,
    /// Whether it has the evidence, and is only possible for another reason.
    pub is_doubted: bool,
    /// Its emptiest place, which may have only the leading axes.
    pub centre: Vec<f64>,
    /// The points that a loop passes, in order, or those of a void's wall that are nearest to its centre.
    pub rim: Vec<usize>,
    /// A smooth curve along a loop's rim.
    pub trace: Option<Points>,
}

impl Hole {
    pub fn is_clear(&self) -> bool {
        self.score >= 1.0
    }

    /// Makes it possible at best.
    pub fn doubt(&mut self) {
        self.is_doubted |= self.is_clear();
        self.score = self.score.min(0.99);
    }

    /// The pieces that a loop runs through, its main one first, or the one that most of a void's wall is in.
    pub fn pieces(&self, of_points: &[Option<usize>]) -> Vec<usize> {
        let mut all: Vec<usize> = self.rim.iter().filter_map(|&point| of_points[point]).collect();
        all.sort_unstable();
        let mut runs: Vec<&[usize]> = all.chunk_by(|a, b| a == b).collect();
        runs.sort_by_key(|run| Reverse(run.len()));
        runs.truncate(if self.dimension == 1 { runs.len() } else { 1 });
        runs.iter().filter(|run| run.len() * GRAZES > runs[0].len()).map(|run| run[0]).collect()
    }
}

/// The pieces, of which there are `count`, with those that a clear loop runs through joined.
pub(in super::super) fn joined(holes: &[Hole], of_points: &[Option<usize>], count: usize) -> Components {
    let mut joined = Components::new(count);
    for pieces in holes.iter().filter(|hole| hole.is_clear()).map(|hole| hole.pieces(of_points)) {
        pieces.windows(2).for_each(|pair| _ = joined.join(pair[0] as u32, pair[1] as u32, |piece| piece));
    }
    joined
}
