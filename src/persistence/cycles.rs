//! Loops: the reduction that pairs edges with the 2-cells that fill them, and paths that represent them.

use std::collections::{BinaryHeap, VecDeque};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The standard column reduction of the boundaries of 2-cells. Edges are numbered in filtration order.
pub(super) struct Reduction {
    /// For each edge, 1 + the column that ends in it, or 0.
    owners: Vec<u32>,
    starts: Vec<usize>,
    /// Each column's edges, latest first.
    entries: Vec<u32>,
    working: BinaryHeap<u32>,
}

impl Reduction {
    pub fn new(edges: usize) -> Self {
        Self { owners: vec![0; edges], starts: vec![0], entries: Vec::new(), working: BinaryHeap::new() }
    }

    /// Adds the next 2-cell, and returns the edge whose loop it fills.
    #[inline]
    pub fn add(&mut self, boundary: &mut [u32]) -> Option<u32> {
        boundary.sort_unstable_by(|a, b| b.cmp(a));
        let latest = *boundary.first()?;
        if self.is_filled(latest) {
            return self.reduce(boundary, 0, |_| None);
        }
        self.entries.extend_from_slice(boundary);
        Some(self.close_column(latest))
    }

    /// The same, where no loop older than edge `eldest` is open, and `detour` gives the other sides of a triangle
    /// that fills an edge's loop as it arrives.
    pub fn reduce(
        &mut self,
        boundary: &[u32],
        eldest: u32,
        mut detour: impl FnMut(u32) -> Option<[u32; 2]>,
    ) -> Option<u32> {
        self.working.clear();
        self.working.extend(boundary);
        loop {
            let latest = self.pop().filter(|&edge| edge >= eldest)?;
            if let Some(column) = self.owners[latest as usize].checked_sub(1) {
                self.working.extend(&self.entries[self.starts[column as usize] + 1..self.starts[column as usize + 1]]);
            } else if let Some(sides) = detour(latest) {
                self.working.extend(sides);
            } else {
                self.entries.push(latest);
                while let Some(edge) = self.pop() {
                    self.entries.push(edge);
                }
                return Some(self.close_column(latest));
            }
        }
    }

    fn close_column(&mut self, latest: u32) -> u32 {
        self.owners[latest as usize] = self.starts.len() as u32;
        self.starts.push(self.entries.len());
        latest
    }

    /// The latest edge that does not cancel.
    fn pop(&mut self) -> Option<u32> {
        loop {
            let edge = self.working.pop()?;
            if self.working.peek() != Some(&edge) {
                return Some(edge);
            }
            self.working.pop();
        }
    }

    pub fn is_filled(&self, edge: u32) -> bool {
        self.owners[edge as usize] != 0
    }

    /// The vertices of a loop that an edge closes: within the cycle that was filled, if one was.
    ///
    /// Its other edges are earlier, so it exists at the bar's birth. The bar's cocycle is 1 on this edge and 0 on
    /// earlier ones, so the loop bounds nothing before the bar's death.
    pub fn loop_of(&self, edge: u32, ends: impl Fn(u32) -> [u32; 2]) -> Vec<u32> {
        let others: Vec<u32> = match self.owners[edge as usize] as usize {
            0 => (0..edge).collect(),
            owner => self.entries[self.starts[owner - 1] + 1..self.starts[owner]].to_vec(),
        };
        let mut arcs: Vec<[u32; 2]> = others.into_iter().map(&ends).flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        arcs.sort_unstable();
        let [start, goal] = ends(edge);
        let (mut previous, mut queue) = (FxHashMap::from_iter([(start, start)]), VecDeque::from([start]));
        while let Some(at) = queue.pop_front().filter(|&at| at != goal) {
            for &[_, next] in arcs[arcs.partition_point(|arc| arc[0] < at)..].iter().take_while(|arc| arc[0] == at) {
                previous.entry(next).or_insert_with(|| (queue.push_back(next), at).1);
            }
        }
        std::iter::successors(Some(goal), |at| (*at != start).then(|| previous[at])).collect()
    }
}

/// Moves a loop of a flag complex across triangles, which keeps its class, while that lowers the sum of its squared
/// edge lengths. The loop then runs from point to nearby point.
pub(crate) fn tighten(
    mut path: Vec<u32>,
    vertices: &[u32],
    adjacent: impl Fn(u32, u32) -> bool + Sync,
    squared: impl Fn(u32, u32) -> f64 + Sync,
) -> Vec<u32> {
    const PASSES: usize = 24;

    for pass in 0..=PASSES {
        // Drop each vertex at which the path turns by more than a right angle.
        let (mut at, mut kept) = (0, 0);
        while kept < path.len() && path.len() > 4 {
            let [a, b, c] = [0, 1, 2].map(|k| path[(at + k) % path.len()]);
            if a == b || (adjacent(a, c) && squared(a, c) < squared(a, b) + squared(b, c)) {
                path.remove((at + 1) % path.len());
                (at, kept) = ((at + path.len() - 1) % path.len(), 0);
            } else {
                (at, kept) = ((at + 1) % path.len(), kept + 1);
            }
        }
        if pass == PASSES {
            break;
        }
        let detour = |i: usize| {
            let (a, b) = (path[i], path[(i + 1) % path.len()]);
            // The margin keeps rounding from undoing what the other rule did.
            let direct = 0.999 * squared(a, b);
            let shorter = vertices.iter().map(|&c| (squared(a, c) + squared(c, b), c)).filter(|&(sum, _)| sum < direct);
            let best = shorter.filter(|&(_, c)| adjacent(a, c) && adjacent(c, b)).min_by(|x, y| x.0.total_cmp(&y.0));
            [a].into_iter().chain(best.map(|(_, c)| c))
        };
        let longer: Vec<u32> = (0..path.len()).into_par_iter().flat_map_iter(detour).collect();
        if longer.len() == path.len() {
            break;
        }
        path = longer;
    }
    path
}
