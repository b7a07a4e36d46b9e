//! The Reeb graph of a function on a piece: one node for each connected part of each level.

use std::collections::BTreeSet;

use super::piece::Piece;
use super::tune;

/// Vertices share levels once there are more of them than this.
const LEVELS: usize = 96;

/// A simple graph whose nodes part the piece's vertices among them. A node with no vertex has been merged away.
#[derive(Clone)]
pub(super) struct Reeb {
    pub vertices: Vec<Vec<usize>>,
    pub neighbours: Vec<BTreeSet<usize>>,
}

/// Disjoint sets of (level, vertex) pairs. A vertex is present at every level that one of its links crosses.
struct LevelSets {
    levels: Vec<usize>,
    parents: Vec<u32>,
}

impl LevelSets {
    /// Levels follow the values' ranks, since a Reeb graph depends on their order alone.
    fn new(values: &[f64]) -> Self {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let count = (tune("B", LEVELS as f64) as usize).min(values.len());
        let level = |value: &f64| sorted.partition_point(|other| other < value) * count / values.len();
        Self { levels: values.iter().map(level).collect(), parents: (0..(count * values.len()) as u32).collect() }
    }

    fn find(&mut self, level: usize, vertex: usize) -> usize {
        let mut at = level * self.levels.len() + vertex;
        while self.parents[at] as usize != at {
            self.parents[at] = self.parents[self.parents[at] as usize];
            at = self.parents[at] as usize;
        }
        at
    }

    fn join(&mut self, level: usize, a: usize, b: usize) {
        let (a, b) = (self.find(level, a), self.find(level, b));
        self.parents[a] = b as u32;
    }

    /// Spans a disc in a closed walk, which connects the walk at each level.
    fn fill(&mut self, walk: &[usize]) {
        let mut first = [None; 2 * LEVELS];
        for (&a, &b) in walk.iter().zip(walk.iter().cycle().skip(1)) {
            let (low, high) = (self.levels[a].min(self.levels[b]), self.levels[a].max(self.levels[b]));
            for (level, first) in (low..).zip(&mut first[low..=high]) {
                self.join(level, a, *first.get_or_insert(a));
            }
        }
    }

    /// Fills the cycles whose lowest-numbered vertex is `root`, up to a perimeter. They are sums of those made of two
    /// shortest paths and a link (Horton, 1987).
    fn fill_holes(&mut self, piece: &Piece, root: usize, perimeter: f64) {
        let paths = piece.paths(root, root, perimeter / 2.0);
        let to_root = |vertex| {
            std::iter::successors(Some(vertex), |&at| Some(paths.parent[at])).take_while(move |&at| at != root)
        };
        let mut walk = Vec::new();
        for &a in &paths.order[1..] {
            for &(b, length) in &piece.links[a] {
                let is_short = a < b && paths.distance[a] + length + paths.distance[b] <= perimeter;
                if is_short && to_root(a).last() != to_root(b).last() {
                    walk.clear();
                    walk.extend(to_root(a).chain([root]));
                    walk.reverse();
                    walk.extend(to_root(b));
                    self.fill(&walk);
                }
            }
        }
    }
}

impl Reeb {
    /// `hole` gives the longest perimeter of a cycle through a vertex that is no loop.
    pub fn new(piece: &Piece, values: &[f64], hole: impl Fn(usize) -> f64) -> Self {
        let mut sets = LevelSets::new(values);
        for vertex in 0..piece.len() {
            piece.neighbours(vertex).filter(|&other| vertex < other).for_each(|other| sets.fill(&[vertex, other]));
            sets.fill_holes(piece, vertex, hole(vertex));
        }
        let mut reeb = Self { vertices: Vec::new(), neighbours: Vec::new() };
        let mut node_of_set = vec![None; sets.parents.len()];
        for vertex in 0..piece.len() {
            let own = sets.levels[vertex];
            let span =
                |(low, high): (usize, usize), other: usize| (sets.levels[other].min(low), sets.levels[other].max(high));
            let (low, high) = piece.neighbours(vertex).fold((own, own), span);
            let mut below = None;
            for level in low..=high {
                let node = *node_of_set[sets.find(level, vertex)].get_or_insert_with(|| reeb.add_node());
                reeb.vertices[node].extend((level == own).then_some(vertex));
                below.replace(node).into_iter().for_each(|below| reeb.connect(below, node));
            }
        }
        // Some nodes hold only links in passing.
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
