//! The connected parts of each level of a function on a piece: the nodes of its Reeb graph.

use super::piece::Piece;
use crate::topology::persistence::Components;

/// The steps from the least value to the greatest.
const LEVELS: f64 = 96.0;

/// A vertex has one level of its own, and is present at every level that one of its links crosses. So a level is about
/// two links thick, and chance seldom breaks it.
pub(super) struct LevelSets {
    own: Vec<usize>,
    /// For each vertex, its lowest level, and its node at each level from there.
    nodes: Vec<(usize, Vec<usize>)>,
    /// The level of each node, and the vertices that are present in it.
    pub levels: Vec<usize>,
    pub present: Vec<Vec<usize>>,
}

impl LevelSets {
    /// The values are 0 or more.
    pub fn new(piece: &Piece, values: &[f64]) -> Self {
        let highest = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let own: Vec<usize> = values.iter().map(|value| (value / highest * LEVELS) as usize).collect();
        let reach = |vertex: usize| {
            let levels = piece.neighbours(vertex).map(|other| own[other]);
            levels.fold((own[vertex], own[vertex]), |(low, high), level| (low.min(level), high.max(level)))
        };
        // The pairs of a vertex and a level are numbered vertex by vertex.
        let (reaches, mut starts): (Vec<_>, _) = ((0..piece.len()).map(reach).collect(), vec![0]);
        reaches.iter().for_each(|(low, high)| starts.push(starts[starts.len() - 1] + high + 1 - low));
        let pair = |level: usize, vertex: usize| (starts[vertex] + level - reaches[vertex].0) as u32;
        let mut joined = Components::new(starts[piece.len()]);
        for [a, b] in piece.pairs() {
            let both = reaches[a].0.max(reaches[b].0)..=reaches[a].1.min(reaches[b].1);
            both.for_each(|level| _ = joined.join(pair(level, a), pair(level, b), |pair| pair));
        }
        let mut sets = Self { own, nodes: Vec::new(), levels: Vec::new(), present: Vec::new() };
        let mut numbers = vec![None; starts[piece.len()]];
        for (vertex, &(low, high)) in reaches.iter().enumerate() {
            let node = |level: usize| {
                let node = *numbers[joined.root(pair(level, vertex)) as usize].get_or_insert(sets.levels.len());
                if node == sets.levels.len() {
                    sets.levels.push(level);
                    sets.present.push(Vec::new());
                }
                sets.present[node].push(vertex);
                node
            };
            let nodes = (low..=high).map(node).collect();
            sets.nodes.push((low, nodes));
        }
        sets
    }

    /// The node at a vertex's own level.
    pub fn home(&self, vertex: usize) -> usize {
        let (low, nodes) = &self.nodes[vertex];
        nodes[self.own[vertex] - low]
    }

    /// The nodes that a vertex is present in, upward.
    pub fn column(&self, vertex: usize) -> &[usize] {
        &self.nodes[vertex].1
    }

    /// The nodes that a link passes, upward.
    pub fn along(&self, a: usize, b: usize) -> &[usize] {
        let (low, nodes) = &self.nodes[a];
        &nodes[self.own[a].min(self.own[b]) - low..=self.own[a].max(self.own[b]) - low]
    }
}
