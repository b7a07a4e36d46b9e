//! Loops: the reduction that pairs edges with the 2-cells that fill them, and paths that represent them.

use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::error::Result;
use crate::base::parallel;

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

/// The edges of a flag complex whose vertices have places. Only the parts that are loaded need be known.
pub(crate) trait Graph: Sync {
    /// The squared distance between two vertices, in any unit.
    fn squared(&self, a: u32, b: u32) -> f64;
    /// Rising vertices, among them all those inside the ball that has `a` and `b` at the ends of a diameter.
    fn between(&self, a: u32, b: u32) -> Vec<u32>;
    /// Makes the edges among these vertices and those loaded before known, unless the work is cancelled.
    fn load(&mut self, vertices: impl Iterator<Item = u32>) -> Result<()>;
    fn adjacent(&self, a: u32, b: u32) -> bool;
}

/// Moves a loop of a flag complex across triangles, which keeps its class, while that lowers the sum of its squared
/// edge lengths. The loop then runs from point to nearby point.
pub(crate) fn tighten(path: Vec<u32>, graph: &mut impl Graph) -> Result<Vec<u32>> {
    const PASSES: usize = 24;
    /// Edges whose detours are listed at once.
    const BATCH: usize = 256;

    graph.load(path.iter().copied())?;
    let mut path = straighten(path, graph);
    let mut direct_edges = FxHashSet::default();
    for _ in 0..PASSES {
        let edges: Vec<(u32, u32)> = path.iter().copied().zip(path.iter().copied().cycle().skip(1)).collect();
        let mut longer = Vec::with_capacity(2 * path.len());
        for edges in edges.chunks(BATCH) {
            let shorter = |&(a, b): &(u32, u32)| {
                let mut between = if direct_edges.contains(&(a, b)) { Vec::new() } else { graph.between(a, b) };
                // The margin keeps rounding from undoing what straightening did.
                let direct = 0.999 * graph.squared(a, b);
                between.retain(|&c| graph.squared(a, c) + graph.squared(c, b) < direct);
                between
            };
            let detours: Vec<Vec<u32>> = parallel::map(edges.len(), |edge| shorter(&edges[edge]));
            graph.load(detours.iter().flatten().copied())?;
            for (&(a, b), detours) in edges.iter().zip(detours) {
                let joined = detours.into_iter().filter(|&c| graph.adjacent(a, c) && graph.adjacent(c, b));
                longer.push(a);
                match joined.min_by_key(|&c| (graph.squared(a, c) + graph.squared(c, b)).to_bits()) {
                    Some(best) => longer.push(best),
                    None => drop(direct_edges.insert((a, b))),
                }
            }
        }
        if longer.len() == path.len() {
            break;
        }
        path = straighten(longer, graph);
    }
    Ok(path)
}

/// Drops each vertex at which the loop turns by more than a right angle, where its neighbours are joined.
fn straighten(path: Vec<u32>, graph: &impl Graph) -> Vec<u32> {
    // The loop is turned past its front, so that a removal costs the same anywhere. `first` follows its start.
    let (mut path, mut first, mut kept) = (VecDeque::from(path), 0, 0);
    while kept < path.len() && path.len() > 4 {
        let (a, b, c) = (path[0], path[1], path[2]);
        if a == b || (graph.adjacent(a, c) && graph.squared(a, c) < graph.squared(a, b) + graph.squared(b, c)) {
            path.remove(1);
            path.rotate_right(1);
            (first, kept) = ((first + usize::from(first <= 1)) % path.len(), 0);
        } else {
            path.rotate_left(1);
            (first, kept) = ((first + path.len() - 1) % path.len(), kept + 1);
        }
    }
    path.rotate_left(first);
    path.into()
}
