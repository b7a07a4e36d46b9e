//! Loops of a flag filtration, from the link of each edge: the common neighbours of its ends when it arrives.
//!
//! An edge with an empty link makes a loop, unless it joins two components. One with a connected link changes
//! nothing, as nearly all do. Each further component of a link fills a square, which may end a loop. So only those
//! squares are reduced, and no triangle is listed.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::bits::{Bits, Words, and, find_outside, without};
use super::cycles::Reduction;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::vector::widest;
use crate::boxes::geometry::Edge;
use crate::topology::meter::Meter;

/// Edges between looks at the progress callback, and the fewest that repay a thread's own copy of the graph.
const BATCH: usize = 1 << 14;
const MAX_COPIES: usize = 8;

pub(super) struct Loop {
    /// The rank of the edge that makes it.
    pub creator: u32,
    /// The rank of the edge that ends it, and the third corner of the triangle that does.
    pub destroyer: Option<(u32, u32)>,
}

/// What the edge of some rank does.
enum Event {
    EmptyLink(u32),
    /// With a vertex from each of two components of its link.
    Square(u32, [u32; 2]),
}

/// `edges` are in filtration order, and `forest` has the rising ranks of those that join two components.
pub(super) fn loops(vertices: usize, edges: &[Edge], forest: &[u32], meter: Meter) -> Result<(Vec<Loop>, Reduction)> {
    // The further copies of the graph take no more memory than the edges.
    let affordable = |&copies: &usize| {
        let bytes = (vertices as f64).powi(2) / 8.0;
        (copies - 1) as f64 * bytes <= size_of_val(edges) as f64 && meter.context.fits(2.0 * copies as f64 * bytes)
    };
    let copies = (2..=rayon::current_num_threads().min(MAX_COPIES)).rfind(affordable).unwrap_or(1);
    let share = edges.len().div_ceil(copies).max(BATCH);
    let scan = |first: usize| events(vertices, edges, first..edges.len().min(first + share), meter.part(0.0, 0.9));
    let events = parallel::try_tasks((0..edges.len()).step_by(share), scan)?;

    let (mut stars, mut reduction) = (Stars::new(vertices, edges), Reduction::new(edges.len()));
    let (mut alive, mut loops) = (BTreeSet::new(), Vec::new());
    let count = meter.part(0.9, 1.0).counter(events.iter().map(Vec::len).sum());
    for event in events.into_iter().flatten() {
        match (event, alive.first()) {
            (Event::EmptyLink(rank), _) => alive.extend(forest.binary_search(&rank).is_err().then_some(rank)),
            (Event::Square(rank, corners), Some(&eldest)) => {
                count()?;
                let Edge { u, v, .. } = edges[rank as usize];
                let sides = corners.map(|corner| [stars.rank(u, corner), stars.rank(v, corner)]);
                if let Some(creator) = reduction.reduce(sides.as_flattened(), eldest, |rank| stars.detour(rank)) {
                    alive.remove(&creator);
                    loops.push(Loop { creator, destroyer: Some((rank, corners[1])) });
                }
            }
            (Event::Square(..), None) => {}
        }
    }
    loops.extend(alive.into_iter().map(|creator| Loop { creator, destroyer: None }));
    Ok((loops, reduction))
}

fn events(vertices: usize, edges: &[Edge], ranks: Range<usize>, meter: Meter) -> Result<Vec<Event>> {
    let mut graph = Bits::new(vertices);
    edges[..ranks.start].iter().for_each(|edge| graph.join(edge.u, edge.v));
    let mut events = Vec::new();
    let (mut link, mut apart, nothing) = (graph.blank_row(), graph.blank_row(), graph.blank_row());
    for first in ranks.clone().step_by(BATCH) {
        // The shares take about as long as each other, so the first speaks for all.
        match ranks.start {
            0 => meter.at(first, ranks.end)?,
            _ => meter.context.check()?,
        }
        widest(
            #[inline(always)]
            || {
                for (rank, &Edge { u, v, .. }) in (first as u32..).zip(&edges[first..ranks.end.min(first + BATCH)]) {
                    let blocks = graph.shared_blocks(u, v);
                    let (link, apart) = (&mut link[..blocks.1 - blocks.0], &mut apart[..blocks.1 - blocks.0]);
                    let rows = graph.row(u, blocks).iter().zip(graph.row(v, blocks));
                    for ((link, apart), (a, b)) in link.iter_mut().zip(&mut *apart).zip(rows) {
                        (*link, *apart) = (and(a, b), and(a, b));
                    }
                    let mut first_corner = None;
                    while let Some(corner) = find_outside(apart, &nothing, blocks.0, |_| true) {
                        events.extend(first_corner.map(|first| Event::Square(rank, [first, corner])));
                        first_corner = first_corner.or(Some(corner));
                        remove_component(&graph, blocks, link, apart, &nothing, corner);
                    }
                    if first_corner.is_none() {
                        events.push(Event::EmptyLink(rank));
                    }
                    graph.join(u, v);
                }
            },
        );
    }
    Ok(events)
}

/// Takes a vertex's component of the link out of `apart`. It searches from the few vertices that are left, and each
/// one found takes its neighbours with it.
#[inline(always)]
fn remove_component(
    graph: &Bits,
    blocks: (usize, usize),
    link: &[Words],
    apart: &mut [Words],
    nothing: &[Words],
    start: u32,
) {
    let mut next = Some(start);
    while let Some(vertex) = next {
        for (apart, row) in apart.iter_mut().zip(graph.row(vertex, blocks)) {
            *apart = without(apart, row);
        }
        next = find_outside(
            apart,
            nothing,
            blocks.0,
            #[inline(always)]
            |other| {
                let mut reached = 0;
                for ((link, apart), row) in link.iter().zip(&*apart).zip(graph.row(other, blocks)) {
                    reached |= and(&without(link, apart), row).iter().fold(0, |any, word| any | word);
                }
                reached != 0
            },
        );
    }
}

/// The ranks of each vertex's edges, rising.
struct Stars<'a> {
    edges: &'a [Edge],
    ranks: Vec<Vec<u32>>,
    /// For each vertex, the last edge that it was seen next to, and the rank of the edge that it was seen by.
    seen: Vec<(u32, u32)>,
    detours: FxHashMap<u32, Option<[u32; 2]>>,
}

impl<'a> Stars<'a> {
    fn new(vertices: usize, edges: &'a [Edge]) -> Self {
        let mut degrees = vec![0; vertices];
        edges.iter().flat_map(|edge| [edge.u, edge.v]).for_each(|end| degrees[end as usize] += 1);
        let mut ranks: Vec<_> = degrees.into_iter().map(Vec::with_capacity).collect();
        for (rank, edge) in (0..).zip(edges) {
            ranks[edge.u as usize].push(rank);
            ranks[edge.v as usize].push(rank);
        }
        Self { edges, ranks, seen: vec![(u32::MAX, 0); vertices], detours: FxHashMap::default() }
    }

    fn rank(&self, a: u32, b: u32) -> u32 {
        let joins = |&&rank: &&u32| self.edges[rank as usize].u ^ self.edges[rank as usize].v == a ^ b;
        *self.ranks[a as usize].iter().find(joins).expect("the vertices are neighbours")
    }

    /// The earliest two edges that make a triangle with this one, if both come before it. They are about half as
    /// long, so a cycle soon comes down to the edges that made loops.
    fn detour(&mut self, rank: u32) -> Option<[u32; 2]> {
        let Self { edges, ranks, seen, detours } = self;
        *detours.entry(rank).or_insert_with(|| {
            let ends = [edges[rank as usize].u, edges[rank as usize].v];
            let mut stars = ends.map(|end| &ranks[end as usize][..]);
            // Both stars hold this edge, so neither runs out.
            while stars[0][0] != stars[1][0] {
                let side = usize::from(stars[1][0] < stars[0][0]);
                let (next, Edge { u, v, .. }) = (stars[side][0], edges[stars[side][0] as usize]);
                let (by, other) = std::mem::replace(&mut seen[(u ^ v ^ ends[side]) as usize], (rank, next));
                if by == rank {
                    return Some([other, next]);
                }
                stars[side] = &stars[side][1..];
            }
            None
        })
    }
}
