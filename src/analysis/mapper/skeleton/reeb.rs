//! A Reeb graph, as it is simplified by contracting edges.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// A simple graph whose nodes share some members among them. A node may have none.
#[derive(Clone)]
pub(super) struct Reeb {
    pub members: Vec<Vec<usize>>,
    pub neighbours: Vec<BTreeSet<usize>>,
    is_gone: Vec<bool>,
}

/// A breadth-first search.
pub(super) struct Search {
    /// The nodes reached, nearest first.
    pub order: Vec<usize>,
    /// The number of edges back to a source from each of them, and the first node on the way.
    back: BTreeMap<usize, (usize, usize)>,
}

impl Search {
    pub fn depth(&self, node: usize) -> usize {
        self.back[&node].0
    }

    /// The nodes from one back to a source.
    pub fn path(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |node| Some(self.back[node].1).filter(|parent| parent != node))
    }
}

impl Reeb {
    /// With no edges yet.
    pub fn new(members: Vec<Vec<usize>>) -> Self {
        Self { neighbours: vec![BTreeSet::new(); members.len()], is_gone: vec![false; members.len()], members }
    }

    pub fn connect(&mut self, a: usize, b: usize) {
        self.neighbours[a].insert(b);
        self.neighbours[b].insert(a);
    }

    /// Contracts the edge between two nodes.
    pub fn merge(&mut self, node: usize, into: usize) {
        let members = std::mem::take(&mut self.members[node]);
        self.members[into].extend(members);
        for other in std::mem::take(&mut self.neighbours[node]) {
            self.neighbours[other].remove(&node);
            if other != into {
                self.connect(other, into);
            }
        }
        self.is_gone[node] = true;
    }

    /// Contracts an edge of each node that has no member. Forks are kept apart where that can be.
    pub fn dissolve_empty(&mut self) {
        for node in 0..self.members.len() {
            let into = self.neighbours[node].iter().min_by_key(|&&other| self.degree(other) != 2);
            if let Some(&into) = into.filter(|_| self.members[node].is_empty()) {
                self.merge(node, into);
            }
        }
    }

    /// Contracts every leaf that is not to be kept, and every node that then becomes such a leaf.
    pub fn strip(&mut self, is_kept: impl Fn(usize) -> bool) {
        let mut leaves: Vec<usize> = self.leaves().collect();
        while let Some(leaf) = leaves.pop() {
            if let Some(&into) = self.neighbours[leaf].first().filter(|_| self.degree(leaf) == 1 && !is_kept(leaf)) {
                self.merge(leaf, into);
                leaves.push(into);
            }
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.members.len()).filter(|&node| !self.is_gone[node])
    }

    pub fn degree(&self, node: usize) -> usize {
        self.neighbours[node].len()
    }

    pub fn leaves(&self) -> impl Iterator<Item = usize> {
        self.nodes().filter(|&node| self.degree(node) == 1)
    }

    pub fn loops(&self) -> usize {
        self.neighbours.iter().map(BTreeSet::len).sum::<usize>() / 2 + 1 - self.nodes().count()
    }

    /// Outward from some sources, until the `goal` if there is one.
    pub fn search(&self, sources: impl IntoIterator<Item = usize>, goal: Option<usize>) -> Search {
        let mut queue: VecDeque<usize> = sources.into_iter().collect();
        let mut search = Search { order: Vec::new(), back: queue.iter().map(|&node| (node, (0, node))).collect() };
        while let Some(node) = queue.pop_front().filter(|_| goal.is_none_or(|goal| !search.back.contains_key(&goal))) {
            search.order.push(node);
            for &next in &self.neighbours[node] {
                if !search.back.contains_key(&next) {
                    search.back.insert(next, (search.depth(node) + 1, node));
                    queue.push_back(next);
                }
            }
        }
        search
    }

    pub fn farthest(&self, from: usize) -> usize {
        self.search([from], None).order.pop().unwrap_or(from)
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

    pub fn members_of(&self, nodes: &[usize]) -> Vec<usize> {
        nodes.iter().flat_map(|&node| &self.members[node]).copied().collect()
    }
}
