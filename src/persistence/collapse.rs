//! Edge collapse: delays or removes edges of a flag filtration without changing its persistence.
//!
//! An edge is *dominated* while one vertex is adjacent to all the common neighbours of its ends. It then adds nothing,
//! and can wait. Edges are taken last to first, after Glisse and Pritam, so that the later ones are already few.

use rustc_hash::FxHashMap;

use super::bits::{Bits, Block, and, find_outside, flip};
use crate::error::Result;
use crate::geometry::Edge;
use crate::options::Stage;
use crate::resources::Context;
use crate::vector::widest;

/// `edges` rise by step. So do those returned.
pub(super) fn collapse(vertices: usize, mut edges: Vec<Edge>, context: &Context) -> Result<Vec<Edge>> {
    // Each pass uncovers more dominated edges, and costs far less than the cohomology of those that it removes.
    loop {
        let before = edges.len();
        edges = pass(vertices, &edges, context)?;
        if 20 * (before - edges.len()) <= before {
            return Ok(edges);
        }
    }
}

fn pass(vertices: usize, edges: &[Edge], context: &Context) -> Result<Vec<Edge>> {
    let mut graph = Graph::new(vertices, edges);
    let (mut kept, mut done) = (Vec::new(), 0);
    for level in edges.chunk_by(|a, b| a.step == b.step).rev() {
        let first_kept = kept.len();
        for batch in level.rchunks(1 << 12) {
            if (done + batch.len()) >> 12 != done >> 12 {
                context.progress(Stage::Persistence, done as f64 / edges.len() as f64)?;
            }
            done += batch.len();
            widest(
                #[inline(always)]
                || {
                    for &edge in batch.iter().rev() {
                        let needed = graph.needed_from(edge);
                        if needed != Some(edge.step) {
                            graph.postpone(edge, needed);
                        }
                        kept.extend(needed.map(|step| Edge { step, ..edge }));
                    }
                },
            );
        }
        for &edge in kept[first_kept..].iter().filter(|edge| edge.step == level[0].step) {
            graph.postpone(edge, Some(edge.step));
        }
    }
    kept.sort_unstable_by_key(|edge| (edge.step, edge.u, edge.v));
    Ok(kept)
}

struct Graph {
    /// The edges up to the current step.
    now: Bits,
    /// Those, and the later edges that were kept.
    ever: Bits,
    later: FxHashMap<(u32, u32), u32>,
    /// The last dominator of an edge at each vertex, which often serves again.
    hints: Vec<u32>,
    common: Vec<Block>,
    hopefuls: Vec<Block>,
    zeros: Vec<Block>,
    /// The common neighbours that come later, with their steps, last first.
    joiners: Vec<(u32, u32)>,
}

impl Graph {
    fn new(vertices: usize, edges: &[Edge]) -> Self {
        let (mut now, mut ever) = (Bits::new(vertices), Bits::new(vertices));
        for &Edge { u, v, .. } in edges {
            now.join(u, v);
            ever.join(u, v);
        }
        let zeros = now.blank_row();
        let (common, hopefuls, hints) = (zeros.clone(), zeros.clone(), (0..vertices as u32).collect());
        Self { now, ever, later: FxHashMap::default(), hints, common, hopefuls, zeros, joiners: Vec::new() }
    }

    /// Takes an edge out of the present, until a step or for good.
    #[inline(always)]
    fn postpone(&mut self, Edge { u, v, .. }: Edge, until: Option<u32>) {
        self.now.part(u, v);
        match until {
            Some(step) => drop(self.later.insert((u, v), step)),
            None => self.ever.part(u, v),
        }
    }

    /// The step of an edge: 0 if it is present now, and past every step if it never is.
    #[inline(always)]
    fn step(&self, a: u32, b: u32) -> u32 {
        match (self.now.get(a, b), self.ever.get(a, b)) {
            (true, _) => 0,
            (_, true) => self.later[&(a.max(b), a.min(b))],
            _ => u32::MAX,
        }
    }

    /// The first step at which an edge is not dominated.
    #[inline(always)]
    fn needed_from(&mut self, Edge { u, v, mut step }: Edge) -> Option<u32> {
        let blocks = self.ever.shared_blocks(u, v);
        let count = blocks.1 - blocks.0;
        for ((common, a), b) in self.common.iter_mut().zip(self.ever.row(u, blocks)).zip(self.ever.row(v, blocks)) {
            *common = and(a, b);
        }
        for w in [self.hints[u as usize], self.hints[v as usize]] {
            if w != u && w != v && self.now.get(u, w) && self.now.get(v, w) {
                let late = |x| self.step(w, x) > self.step(u, x).max(self.step(v, x));
                if find_outside(&self.common[..count], self.now.row(w, blocks), blocks.0, late).is_none() {
                    (self.hints[u as usize], self.hints[v as usize]) = (w, w);
                    return None;
                }
            }
        }

        // From here `common` holds the common neighbours at `step`, and the others wait in `joiners`.
        std::mem::swap(&mut self.common, &mut self.hopefuls);
        for ((common, a), b) in self.common.iter_mut().zip(self.now.row(u, blocks)).zip(self.now.row(v, blocks)) {
            *common = and(a, b);
        }
        let mut joiners = std::mem::take(&mut self.joiners);
        joiners.clear();
        find_outside(&self.hopefuls[..count], &self.common, blocks.0, |x| {
            joiners.push((self.step(u, x).max(self.step(v, x)), x));
            false
        });
        joiners.sort_unstable_by(|a, b| b.cmp(a));
        let needed = loop {
            let Some(w) = self.dominator(u, v, step, blocks) else { break Some(step) };
            (self.hints[u as usize], self.hints[v as usize]) = (w, w);
            let Some(&(failure, _)) = joiners.iter().rfind(|&&(joins, x)| self.step(w, x) > joins) else { break None };
            step = failure;
            while let Some((_, x)) = joiners.pop_if(|(joins, _)| *joins <= step) {
                flip(&mut self.common, blocks.0, x);
            }
        };
        self.joiners = joiners;
        needed
    }

    /// A common neighbour that is adjacent to all the others by `step`. Each failure names a vertex that any
    /// dominator must be adjacent to, which rules out many at once.
    #[inline(always)]
    fn dominator(&mut self, u: u32, v: u32, step: u32, blocks: (usize, usize)) -> Option<u32> {
        let count = blocks.1 - blocks.0;
        self.hopefuls[..count].copy_from_slice(&self.common[..count]);
        loop {
            let w = find_outside(&self.hopefuls[..count], &self.zeros, blocks.0, |w| w != u && w != v)?;
            let missed =
                find_outside(&self.common[..count], self.now.row(w, blocks), blocks.0, |x| self.step(w, x) > step);
            let Some(x) = missed else { return Some(w) };
            for (hopefuls, row) in self.hopefuls.iter_mut().zip(self.ever.row(x, blocks)) {
                *hopefuls = and(hopefuls, row);
            }
            if self.ever.get(w, x) {
                flip(&mut self.hopefuls, blocks.0, w);
            }
        }
    }
}
