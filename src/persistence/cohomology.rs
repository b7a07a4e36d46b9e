//! Persistent cohomology of a sparse flag complex, with clearing and coboundaries made on demand, after Bauer's
//! *Ripser*.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::geometry::Edge;
use crate::message::{Message, message};
use crate::options::common::MAX_DIM;
use crate::options::filtration::STEPS;
use crate::resources::Context;

/// Simplices of one dimension are filtered in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Simplex {
    pub step: u32,
    /// The vertices, packed with the lowest in the lowest bits.
    pub key: u128,
}

/// How the vertices of a simplex are packed into its key.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    bits: u32,
}

impl Packing {
    pub fn new(vertices: usize) -> Self {
        Self { bits: (vertices as u32 | 1).ilog2() + 1 }
    }

    pub fn key(self, vertices: &[u32]) -> u128 {
        vertices.iter().fold(0, |key, &vertex| key << self.bits | u128::from(vertex))
    }

    pub fn edge(self, edge: &Edge) -> Simplex {
        Simplex { step: edge.step, key: self.key(&[edge.u, edge.v]) }
    }

    pub fn vertices(self, key: u128, dimension: usize) -> impl Iterator<Item = u32> + Clone {
        (0..=dimension as u32).map(move |i| (key >> (i * self.bits)) as u32 & (u32::MAX >> (32 - self.bits)))
    }
}

pub(super) struct Skeleton {
    /// Each vertex's neighbours, rising, with the steps of their edges.
    neighbours: Vec<Vec<(u32, u32)>>,
    packing: Packing,
}

/// The memory of one simplex: in its list, and as a pivot.
const SIMPLEX_BYTES: f64 = 160.0;
fn smaller() -> Message {
    message!["lower ", MAX_DIM, ", or use fewer ", STEPS, " or points"]
}

impl Skeleton {
    pub fn new(vertices: usize, edges: &[Edge]) -> Self {
        let mut neighbours = vec![Vec::new(); vertices];
        for edge in edges {
            neighbours[edge.u as usize].push((edge.v, edge.step));
            neighbours[edge.v as usize].push((edge.u, edge.step));
        }
        neighbours.iter_mut().for_each(|list| list.sort_unstable());
        Self { neighbours, packing: Packing::new(vertices) }
    }

    /// Visits the cofacets that add a vertex from `lowest` on, by rising key.
    fn cofacets(
        &self,
        simplex: Simplex,
        dimension: usize,
        lowest: u32,
        mut visit: impl FnMut(Simplex) -> ControlFlow<()>,
    ) {
        let vertices = self.packing.vertices(simplex.key, dimension);
        let mut lists = [&[][..]; 32];
        let lists = &mut lists[..=dimension];
        lists.iter_mut().zip(vertices.clone()).for_each(|(list, v)| *list = &self.neighbours[v as usize][..]);
        lists.sort_unstable_by_key(|list| list.len());
        let (shortest, others) = lists.split_first_mut().expect("a simplex has a vertex");
        'candidates: for &(w, step) in &shortest[shortest.partition_point(|&(w, _)| w < lowest)..] {
            let mut step = step.max(simplex.step);
            for list in others.iter_mut() {
                while list.len() > 16 && list[16].0 <= w {
                    *list = &list[16..];
                }
                *list = &list[list.iter().take_while(|&&(x, _)| x < w).count()..];
                match list.first() {
                    Some(&(x, joined)) if x == w => step = step.max(joined),
                    _ => continue 'candidates,
                }
            }
            let below = vertices.clone().take_while(|&v| v < w).count() as u32 * self.packing.bits;
            let key = ((simplex.key >> below) << self.packing.bits | u128::from(w)) << below
                | simplex.key & ((1 << below) - 1);
            if visit(Simplex { step, key }).is_break() {
                return;
            }
        }
    }

    /// All the simplices one dimension above these.
    pub fn next_dimension(&self, simplices: &[Simplex], dimension: usize, context: &Context) -> Result<Vec<Simplex>> {
        let mut higher = Vec::new();
        for batch in simplices.chunks(1024) {
            for &simplex in batch {
                let highest = (simplex.key >> (dimension as u32 * self.packing.bits)) as u32;
                self.cofacets(simplex, dimension, highest + 1, |cofacet| {
                    higher.push(cofacet);
                    ControlFlow::Continue(())
                });
            }
            context.afford(&format!("dimension {}", dimension + 1), SIMPLEX_BYTES * higher.len() as f64, smaller())?;
            context.check()?;
        }
        Ok(higher)
    }

    /// Pairs each column, the latest first, with the cofacet that ends its class, if any.
    pub fn reduce(&self, columns: &[Simplex], dimension: usize, context: &Context) -> Result<Vec<Option<Simplex>>> {
        if !columns.is_empty() && (dimension as u32 + 2) * self.packing.bits.max(4) > u128::BITS {
            let vertices = self.neighbours.len();
            let cause = format!("dimension {dimension} is above the limit for {vertices} vertices; ");
            return Err(Error::limit(message![cause, smaller()]));
        }
        let mut owners: FxHashMap<u128, u32> = FxHashMap::with_capacity_and_hasher(columns.len(), Default::default());
        // The other columns that were added to each one that needed any.
        let mut sums: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        let (mut working, mut pivots) = (BinaryHeap::new(), Vec::with_capacity(columns.len()));
        for (column, &simplex) in (0u32..).zip(columns) {
            if column % 1024 == 0 {
                context.check()?;
            }
            let mut pivot: Option<Simplex> = None;
            self.cofacets(simplex, dimension, 0, |cofacet| {
                pivot = Some(pivot.map_or(cofacet, |least| least.min(cofacet)));
                // None comes before the first with the simplex's own step.
                if cofacet.step == simplex.step { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            let mut added = Vec::new();
            working.clear();
            while let Some(&owner) = pivot.and_then(|pivot| owners.get(&pivot.key)) {
                let (floor, first) = (pivot, added.len());
                added.extend([owner].iter().chain(sums.get(&owner).into_iter().flatten()));
                for &other in added[first..].iter().chain((first == 0).then_some(&column)) {
                    self.cofacets(columns[other as usize], dimension, 0, |cofacet| {
                        // Everything up to the pivot cancels.
                        working.extend((Some(cofacet) > floor).then_some(Reverse(cofacet)));
                        ControlFlow::Continue(())
                    });
                }
                pivot = pop_odd(&mut working);
                if first >> 10 != added.len() >> 10 {
                    context.afford("the reduction", 2.0 * (size_of::<Simplex>() * working.len()) as f64, smaller())?;
                    context.check()?;
                }
            }
            if let Some(pivot) = pivot {
                owners.insert(pivot.key, column);
                if !added.is_empty() {
                    added.sort_unstable();
                    sums.insert(
                        column,
                        added.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect(),
                    );
                }
            }
            pivots.push(pivot);
        }
        Ok(pivots)
    }
}

/// Removes entries up to and including the least one that does not cancel.
fn pop_odd(heap: &mut BinaryHeap<Reverse<Simplex>>) -> Option<Simplex> {
    loop {
        let least = heap.pop()?;
        if heap.peek() != Some(&least) {
            return Some(least.0);
        }
        heap.pop();
    }
}
