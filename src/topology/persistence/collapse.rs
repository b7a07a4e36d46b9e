//! Edge collapse: delays or removes edges of a flag filtration without changing its persistence.
//!
//! An edge is *dominated* while one vertex is adjacent to all the common neighbours of its ends. It then adds nothing,
//! and can wait. Edges are taken last to first, after Glisse and Pritam, so that the later ones are already few.

use std::cmp::Reverse;

use super::step_matrix::{Age, LANES, StepMatrix, lanes_where, with_age};
use crate::base::error::Result;
use crate::base::options::Stage;
use crate::base::resources::Context;
use crate::base::vector::{lanes, widest};
use crate::boxes::geometry::{Edge, NEVER};
use crate::topology::meter::Meter;

/// Edges between looks at the progress callback.
const BATCH: usize = 1 << 12;

/// `edges` rise by step. So do those returned.
pub(super) fn collapse(vertices: usize, mut edges: Vec<Edge>, mut meter: Meter) -> Result<Vec<Edge>> {
    loop {
        let before = edges.len();
        edges = with_age!(edges, pass(vertices, &edges, meter.part(0.0, 0.6)))?;
        meter = meter.part(0.6, 1.0);
        if is_spent(before, edges.len()) {
            return Ok(edges);
        }
    }
}

fn pass<A: Age>(vertices: usize, edges: &[Edge], meter: Meter) -> Result<Vec<Edge>> {
    let mut graph = Graph::new(vertices, StepMatrix::<A>::new(vertices, edges, meter.context)?);
    let mut kept = Vec::new();
    for (index, batch) in edges.rchunks(BATCH).enumerate() {
        meter.at(index * BATCH, edges.len())?;
        widest(
            #[inline(always)]
            || {
                for &edge in batch.iter().rev() {
                    let age = graph.needed_age(edge.u, edge.v);
                    graph.matrix.set(edge.u, edge.v, age);
                    if age != A::ABSENT {
                        kept.push(Edge { step: graph.matrix.step(age.into()), ..edge });
                    }
                }
            },
        );
    }
    kept.sort_unstable_by_key(|edge| (edge.step, edge.u, edge.v));
    Ok(kept)
}

/// An edge of several nested filtrations, with its step in each: `NEVER`, or no later than in the one before.
pub(crate) type NestedEdge = ([u32; 2], Vec<u32>);

/// Collapses nested filtrations together. An edge waits no longer in one than in those inside it, so they stay nested,
/// and the maps between their homologies are kept too. Steps are below 2¹⁶ − 1.
pub(crate) fn collapse_nested(
    vertices: usize,
    mut edges: Vec<NestedEdge>,
    context: &Context,
) -> Result<Vec<NestedEdge>> {
    let layers = edges.first().map_or(0, |(_, steps)| steps.len());
    let mut meter = Meter::new(context, Stage::Persistence);
    let last = edges.iter().flat_map(|(_, steps)| steps).copied().filter(|&step| step != NEVER).max().unwrap_or(0);
    loop {
        let graph = |layer: usize| {
            let present = edges.iter().filter(|(_, steps)| steps[layer] != NEVER);
            let present: Vec<Edge> = present.map(|&([u, v], ref steps)| Edge { u, v, step: steps[layer] }).collect();
            Ok(Graph::new(vertices, StepMatrix::<u16>::of_all_steps(vertices, &present, last, context)?))
        };
        let mut graphs = (0..layers).map(graph).collect::<Result<Vec<_>>>()?;
        edges.sort_by_cached_key(|(_, steps)| Reverse(steps.iter().map(|&step| step.min(last + 1)).sum::<u32>()));
        let before = edges.len();
        for (index, batch) in edges.chunks_mut(BATCH).enumerate() {
            meter.part(0.0, 0.6).at(index * BATCH, before)?;
            widest(
                #[inline(always)]
                || {
                    for &mut ([u, v], ref mut steps) in &mut *batch {
                        let mut age = 0;
                        for (graph, step) in graphs.iter_mut().zip(steps) {
                            if graph.matrix.get(u, v) > age {
                                age = age.max(graph.needed_age(u, v));
                                graph.matrix.set(u, v, age);
                            }
                            *step = if age == 0 { NEVER } else { graph.matrix.step(age.into()) };
                        }
                    }
                },
            );
        }
        edges.retain(|(_, steps)| steps[layers - 1] != NEVER);
        meter = meter.part(0.6, 1.0);
        if is_spent(before, edges.len()) {
            return Ok(edges);
        }
    }
}

/// Each pass uncovers more dominated edges, and costs less than the cohomology of those that it removes, until it
/// removes only a twentieth.
fn is_spent(before: usize, after: usize) -> bool {
    20 * (before - after) <= before
}

struct Graph<A> {
    matrix: StepMatrix<A>,
    /// The last dominator of an edge at each vertex, which often serves again.
    hints: Vec<u32>,
    /// The age of each vertex as a common neighbour of the edge in hand.
    link: Vec<[A; LANES]>,
    /// A vertex can still dominate only while its entry is at least the edge's age.
    candidates: Vec<[A; LANES]>,
}

impl<A: Age> Graph<A> {
    fn new(vertices: usize, matrix: StepMatrix<A>) -> Self {
        let vectors = vec![[A::ABSENT; LANES]; vertices.div_ceil(LANES)];
        Self { matrix, hints: (0..vertices as u32).collect(), link: vectors.clone(), candidates: vectors }
    }

    /// The edge's age once it is delayed to the first step at which it is not dominated.
    #[inline(always)]
    fn needed_age(&mut self, u: u32, v: u32) -> A {
        let (matrix, vectors) = (&self.matrix, self.matrix.shared(&[u, v]));
        let (link, candidates) = (&mut self.link[..vectors.len()], &mut self.candidates[..vectors.len()]);
        let (first, mut age) = (vectors.start * LANES, matrix.get(u, v));
        for (link, (a, b)) in
            link.iter_mut().zip(matrix.row(u, vectors.clone()).iter().zip(matrix.row(v, vectors.clone())))
        {
            *link = lanes(|i| a[i].min(b[i]));
        }
        for end in [u, v] {
            link.as_flattened_mut()[end as usize - first] = A::ABSENT;
        }
        let is_common = |&w: &u32| w != u && w != v && matrix.get(u, w).min(matrix.get(v, w)) >= age;
        let mut hint = [self.hints[u as usize], self.hints[v as usize]].into_iter().find(is_common);
        candidates.copy_from_slice(link);
        loop {
            // Code in a closure would lose the vector instructions.
            if hint.is_none() {
                hint = first_lane(candidates, candidates, |candidate, _| candidate >= age).map(|w| (first + w) as u32);
            }
            let Some(w) = hint.take() else { return age };
            // w dominates until the oldest common neighbour arrives that w is not yet adjacent to.
            let (row, mut failures) = (matrix.row(w, vectors.clone()), [A::ABSENT; LANES]);
            for (link, row) in link.iter().zip(row) {
                failures = lanes(|i| {
                    let needed = link[i].min(age);
                    failures[i].max(if row[i] < needed { needed } else { A::ABSENT })
                });
            }
            let failure = failures.iter().fold(A::ABSENT, |oldest, &failure| oldest.max(failure));
            if failure < age {
                (self.hints[u as usize], self.hints[v as usize], age) = (w, w, failure);
                if age == A::ABSENT {
                    return age;
                }
                candidates.copy_from_slice(link);
            }
            // Any dominator must be adjacent to the neighbour that w misses, which rules out many at once.
            let missed = first_lane(link, row, |common, adjacent| (common >= age) & (adjacent < age));
            let missed = (first + missed.expect("w fails at this age")) as u32;
            for (candidates, row) in candidates.iter_mut().zip(matrix.row(missed, vectors.clone())) {
                *candidates = lanes(|i| candidates[i].min(row[i]));
            }
        }
    }
}

/// The first place where two rows pass a test.
#[inline(always)]
fn first_lane<A: Age>(a: &[[A; LANES]], b: &[[A; LANES]], test: impl Fn(A, A) -> bool) -> Option<usize> {
    for (vector, (a, b)) in a.iter().zip(b).enumerate() {
        if (0..LANES).fold(false, |any, i| any | test(a[i], b[i])) {
            return Some(vector * LANES + lanes_where(|i| test(a[i], b[i])).trailing_zeros() as usize);
        }
    }
    None
}
