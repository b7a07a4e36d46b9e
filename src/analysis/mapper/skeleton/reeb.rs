//! The Reeb graph of a function on a piece: one node for each connected part of each level.

use std::collections::BTreeSet;

use super::levels::LevelSets;
use super::piece::Piece;

/// A simple graph whose nodes part the piece's vertices among them. A node with no vertex has been merged away.
#[derive(Clone)]
pub(super) struct Reeb {
    pub vertices: Vec<Vec<usize>>,
    pub neighbours: Vec<BTreeSet<usize>>,
}

impl Reeb {
    pub fn new(piece: &Piece, sets: &mut LevelSets) -> Self {
        let mut reeb = Self { vertices: Vec::new(), neighbours: Vec::new() };
        let mut node_of_set = vec![None; sets.count()];
        for vertex in 0..piece.len() {
            let own = sets.levels[vertex];
            let span =
                |(low, high): (usize, usize), other: usize| (sets.levels[other].min(low), sets.levels[other].max(high));
            let (low, high) = piece.neighbours(vertex).fold((own, own), span);
            let mut below = None;
            for level in low..=high {
                let node = *node_of_set[sets.find(level, vertex)].get_or_insert_with(|| reeb.add_node());
                reeb.vertices[node].extend((level == own && piece.cells[vertex].share > 0.0).then_some(vertex));
                below.replace(node).into_iter().for_each(|below| reeb.connect(below, node));
            }
        }
        // Some nodes hold no cluster, but only links in passing.
        for node in 0..reeb.vertices.len() {
            let into = reeb.neighbours[node].iter().min_by_key(|&&other| reeb.degree(other) > 2);
            if let (true, Some(&into)) = (reeb.vertices[node].is_empty(), into) {
                reeb.merge(node, into);
            }
        }
        reeb
    }

    fn add_node(&mut self) -> usize {
        self.vertices.push(Vec::new());
        self.neighbours.push(BTreeSet::new());
        self.vertices.len() - 1
    }

    fn connect(&mut self, a: usize, b: usize) {
        self.neighbours[a].insert(b);
        self.neighbours[b].insert(a);
    }

    /// Contracts the edge between two nodes. `into` keeps its own vertices first.
    pub fn merge(&mut self, node: usize, into: usize) {
        let vertices = std::mem::take(&mut self.vertices[node]);
        self.vertices[into].extend(vertices);
        for other in std::mem::take(&mut self.neighbours[node]) {
            self.neighbours[other].remove(&node);
            if other != into {
                self.connect(other, into);
            }
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.vertices.len()).filter(|&node| !self.vertices[node].is_empty())
    }

    pub fn degree(&self, node: usize) -> usize {
        self.neighbours[node].len()
    }

    pub fn tips(&self) -> impl Iterator<Item = usize> {
        self.nodes().filter(|&node| self.degree(node) == 1)
    }

    pub fn loops(&self) -> usize {
        self.neighbours.iter().map(BTreeSet::len).sum::<usize>() / 2 + 1 - self.nodes().count()
    }

    /// The nodes from `start` through `next` to the first that does not have two neighbours, or round to `start`.
    pub fn chain(&self, start: usize, next: usize) -> Vec<usize> {
        let mut chain = vec![start, next];
        while let [.., before, last] = chain[..]
            && last != start
            && self.degree(last) == 2
        {
            chain.extend(self.neighbours[last].iter().find(|&&other| other != before));
        }
        chain
    }

    /// Every chain once, from its tip if it has one. A single node has none.
    pub fn chains(&self) -> Vec<Vec<usize>> {
        let mut ends: Vec<usize> = self.nodes().filter(|&node| self.degree(node) != 2).collect();
        if ends.is_empty() {
            ends.extend(self.nodes().next());
        }
        let from = |&end: &usize| self.neighbours[end].iter().map(move |&next| self.chain(end, next));
        let key = |end: usize, next: usize| (self.degree(end) > 1, end, next);
        let is_forward =
            |chain: &Vec<usize>| key(chain[0], chain[1]) < key(chain[chain.len() - 1], chain[chain.len() - 2]);
        ends.iter().flat_map(from).filter(is_forward).collect()
    }

    /// Whether a chain's ends stay connected without it.
    pub fn is_on_loop(&self, chain: &[usize]) -> bool {
        let mut seen = BTreeSet::from([chain[0]]);
        let mut stack: Vec<usize> =
            self.neighbours[chain[0]].iter().copied().filter(|&next| next != chain[1]).collect();
        while let Some(node) = stack.pop() {
            if seen.insert(node) {
                stack.extend(&self.neighbours[node]);
            }
        }
        seen.contains(&chain[1])
    }

    pub fn vertices_of(&self, nodes: &[usize]) -> Vec<usize> {
        nodes.iter().flat_map(|&node| &self.vertices[node]).copied().collect()
    }
}
