//! Edge collapse: delays or removes edges of a flag filtration without changing its persistence.
//!
//! An edge is *dominated* while one vertex is adjacent to all the common neighbours of its ends. It then adds nothing,
//! and can wait. Edges are taken last to first, after Glisse and Pritam, so that the later ones are already few.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::kernels::Edge;
use crate::options::Stage;
use crate::resources::Context;

/// Words of a row that are handled as one vector.
const WIDTH: usize = 8;
type Block = [u64; WIDTH];
const BLOCK_BITS: usize = 64 * WIDTH;

/// `edges` rise by step. So do those returned.
pub(super) fn collapse(vertices: usize, edges: &[Edge], context: &Context) -> Result<Vec<Edge>> {
    let mut graph = Graph::new(vertices, edges);
    let (arch, mut kept, mut done) = (pulp::Arch::new(), Vec::new(), 0);
    for level in edges.chunk_by(|a, b| a.step == b.step).rev() {
        let first_kept = kept.len();
        for batch in level.rchunks(1 << 12) {
            if (done + batch.len()) >> 12 != done >> 12 {
                context.progress(Stage::Persistence, done as f64 / edges.len() as f64)?;
            }
            done += batch.len();
            arch.dispatch(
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

/// A square matrix of bits. Its pages stay untouched where the graph is sparse.
struct Bits {
    words: Vec<u64>,
    row_words: usize,
}

impl Bits {
    fn new(vertices: usize) -> Self {
        let row_words = vertices.div_ceil(BLOCK_BITS) * WIDTH;
        Self { words: vec![0; vertices * row_words], row_words }
    }

    #[inline(always)]
    fn row(&self, u: u32, blocks: (usize, usize)) -> &[Block] {
        &self.words[u as usize * self.row_words..][..self.row_words].as_chunks().0[blocks.0..blocks.1]
    }

    #[inline(always)]
    fn get(&self, u: u32, v: u32) -> bool {
        self.words[u as usize * self.row_words + v as usize / 64] >> (v % 64) & 1 == 1
    }

    #[inline(always)]
    fn set(&mut self, a: u32, b: u32, on: bool) {
        for (u, v) in [(a, b), (b, a)] {
            let word = &mut self.words[u as usize * self.row_words + v as usize / 64];
            *word = *word & !(1 << (v % 64)) | u64::from(on) << (v % 64);
        }
    }
}

#[inline(always)]
fn and(a: &Block, b: &Block) -> Block {
    std::array::from_fn(|i| a[i] & b[i])
}

/// The first vertex of `set` that is not in `other` and passes a test. Both start at block `first`.
#[inline(always)]
fn find_outside(set: &[Block], other: &[Block], first: usize, mut test: impl FnMut(u32) -> bool) -> Option<u32> {
    for (block, (set, other)) in set.iter().zip(other).enumerate() {
        let outside: Block = std::array::from_fn(|i| set[i] & !other[i]);
        if outside.iter().fold(0, |any, word| any | word) == 0 {
            continue;
        }
        for (i, mut word) in outside.into_iter().enumerate() {
            while word != 0 {
                let vertex = ((first + block) * BLOCK_BITS + i * 64) as u32 + word.trailing_zeros();
                if test(vertex) {
                    return Some(vertex);
                }
                word &= word - 1;
            }
        }
    }
    None
}

struct Graph {
    /// The edges up to the current step. Every vertex is its own neighbour.
    now: Bits,
    /// Those, and the later edges that were kept.
    ever: Bits,
    later: FxHashMap<(u32, u32), u32>,
    /// The blocks that each row can use.
    extents: Vec<(usize, usize)>,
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
        let mut extents: Vec<(u32, u32)> = (0..vertices as u32).map(|v| (v, v)).collect();
        for (u, v) in (0..vertices as u32).map(|v| (v, v)).chain(edges.iter().map(|edge| (edge.u, edge.v))) {
            now.set(u, v, true);
            extents[u as usize].0 = extents[u as usize].0.min(v);
            extents[v as usize].1 = extents[v as usize].1.max(u);
        }
        let blocks = |(low, high): (u32, u32)| (low as usize / BLOCK_BITS, high as usize / BLOCK_BITS + 1);
        let extents: Vec<_> = extents.into_iter().map(blocks).collect();
        for (u, &(low, high)) in extents.iter().enumerate() {
            let words = u * now.row_words + low * WIDTH..u * now.row_words + high * WIDTH;
            ever.words[words.clone()].copy_from_slice(&now.words[words]);
        }
        let zeros = vec![[0; WIDTH]; now.row_words / WIDTH];
        let (common, hopefuls, hints) = (zeros.clone(), zeros.clone(), (0..vertices as u32).collect());
        Self { now, ever, later: FxHashMap::default(), extents, hints, common, hopefuls, zeros, joiners: Vec::new() }
    }

    /// Takes an edge out of the present, until a step or for good.
    #[inline(always)]
    fn postpone(&mut self, Edge { u, v, .. }: Edge, until: Option<u32>) {
        self.now.set(u, v, false);
        match until {
            Some(step) => drop(self.later.insert((u, v), step)),
            None => self.ever.set(u, v, false),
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
        let (a, b) = (self.extents[u as usize], self.extents[v as usize]);
        let blocks = (a.0.max(b.0), a.1.min(b.1));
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
                self.common.as_flattened_mut()[x as usize / 64 - blocks.0 * WIDTH] |= 1 << (x % 64);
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
            self.hopefuls.as_flattened_mut()[w as usize / 64 - blocks.0 * WIDTH] &= !(1 << (w % 64));
        }
    }
}
