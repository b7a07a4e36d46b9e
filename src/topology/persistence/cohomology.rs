//! Persistent cohomology of a flag complex, with clearing, apparent pairs and coboundaries made on demand, after
//! Bauer's *Ripser*.
//!
//! A pair is *apparent* when a simplex's first cofacet has the same step, and has that simplex as its last facet.
//! Nearly all pairs are. They are recognised where they are needed, and never stored.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::components::Components;
use super::simplex::{Packing, Simplex};
use super::step_matrix::{Age, LANES, StepMatrix, lanes_where, smaller, with_age};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::base::vector::{lanes, widest};
use crate::boxes::geometry::Edge;
use crate::topology::meter::Meter;

/// The most vertices of a simplex.
const CORNERS: usize = 32;
/// Simplices between reports of progress.
const BATCH: usize = 1 << 12;
/// The memory of one simplex: in its list, and as a pivot.
const SIMPLEX_BYTES: f64 = 160.0;

/// A dimension, a creator and its destroyer, if any.
type Pair = (usize, Simplex, Option<Simplex>);

/// The pairs of dimensions from 2 on that are not apparent. `edges` rise by step.
pub(super) fn pairs(vertices: usize, edges: &[Edge], max_dimension: usize, meter: Meter) -> Result<Vec<Pair>> {
    with_age!(edges, pairs_by_age(vertices, edges, max_dimension, meter))
}

/// Here a simplex's step is the complement of its age, which orders simplices alike.
fn pairs_by_age<A: Age>(vertices: usize, edges: &[Edge], max_dimension: usize, meter: Meter) -> Result<Vec<Pair>> {
    let context = meter.context;
    let complex =
        Complex::<A> { matrix: StepMatrix::new(vertices, edges, context)?, packing: Packing::new(vertices), context };
    let edge = |&Edge { u, v, .. }: &Edge| Simplex {
        step: !complex.matrix.get(u, v).into(),
        key: complex.packing.key(&[u, v]),
    };
    let mut simplices: Vec<Simplex> = edges.iter().map(edge).collect();
    simplices.sort_unstable();
    // Dimension 1 is reduced again, in this order, for the pivots that clear dimension 2.
    let mut components = Components::new(vertices);
    let mut closes_loop = |edge: &Simplex| {
        let ends = complex.corners(edge.key, 1);
        components.join(ends[0], ends[1], |v| v).is_none()
    };
    let mut columns: Vec<Simplex> = simplices.iter().copied().filter(&mut closes_loop).collect();
    let unpaired =
        |edges: &[Simplex]| Vec::from_iter(edges.iter().copied().filter(|&e| !complex.has_apparent_cofacet(e, 1)));
    columns = parallel::tasks(columns.chunks(256), unpaired).concat();
    let mut pairs = Vec::new();
    for dimension in 1..=max_dimension {
        if !simplices.is_empty() && (dimension as u32 + 2) * complex.packing.bits.max(4) > u128::BITS {
            let cause = format!("dimension {dimension} is above the limit for {vertices} vertices; ");
            return Err(Error::limit(message![cause, smaller()]));
        }
        columns.sort_unstable();
        columns.reverse();
        // Each dimension takes far longer than the one before.
        let share = |dimension: f64| libm::pow(0.2, max_dimension as f64 - dimension);
        let (start, middle, end) = (dimension as f64 - 0.5, dimension as f64, dimension as f64 + 0.5);
        let (pivots, owners) = complex.reduce(&columns, dimension, meter.part(share(start), share(middle)))?;
        if dimension > 1 {
            let dated = |simplex: Simplex| Simplex { step: complex.matrix.step(!simplex.step), ..simplex };
            pairs.extend(
                columns.iter().zip(pivots).map(|(&creator, pivot)| (dimension, dated(creator), pivot.map(dated))),
            );
        }
        if dimension < max_dimension {
            let (kept, meter) = (dimension + 1 < max_dimension, meter.part(share(middle), share(end)));
            (simplices, columns) = complex.assemble_columns(&simplices, dimension, &owners, kept, meter)?;
        }
    }
    Ok(pairs)
}

/// The column that ends in each pivot.
type Owners = FxHashMap<u128, u32>;

struct Complex<'a, A> {
    matrix: StepMatrix<A>,
    packing: Packing,
    context: &'a Context,
}

impl<A: Age> Complex<'_, A> {
    /// The vertices, rising.
    #[inline(always)]
    fn corners(&self, key: u128, dimension: usize) -> [u32; CORNERS] {
        let mut corners = [0; CORNERS];
        corners.iter_mut().zip(self.packing.vertices(key, dimension)).for_each(|(corner, vertex)| *corner = vertex);
        corners
    }

    /// Visits the cofacets that add a vertex from `lowest` on and are no later than `latest`, by rising key.
    #[inline(always)]
    fn cofacets(
        &self,
        simplex: Simplex,
        dimension: usize,
        (lowest, latest): (u32, u32),
        mut visit: impl FnMut(Simplex) -> ControlFlow<()>,
    ) {
        let corners = &self.corners(simplex.key, dimension)[..=dimension];
        let (vectors, least) =
            (self.matrix.shared(corners), A::try_from((!latest).max(1) as usize).unwrap_or(A::ALWAYS));
        for vector in vectors.start.max(lowest as usize / LANES)..vectors.end {
            let mut ages = [A::ALWAYS; LANES];
            for &corner in corners {
                let row = &self.matrix.row(corner, vector..vector + 1)[0];
                ages = lanes(|i| ages[i].min(row[i]));
            }
            let mut found = lanes_where(|i| ages[i] >= least);
            while found != 0 {
                let lane = found.trailing_zeros() as usize;
                found &= found - 1;
                let vertex = (vector * LANES + lane) as u32;
                let below = corners.iter().filter(|&&corner| corner < vertex).count();
                if vertex >= lowest && corners.get(below) != Some(&vertex) {
                    let step = simplex.step.max(!ages[lane].into());
                    if visit(Simplex { step, key: self.packing.with(simplex.key, below, vertex) }).is_break() {
                        return;
                    }
                }
            }
        }
    }

    /// The first cofacet, if it has the simplex's own step.
    #[inline(always)]
    fn simultaneous_cofacet(&self, simplex: Simplex, dimension: usize) -> Option<Simplex> {
        let mut first = None;
        self.cofacets(simplex, dimension, (0, simplex.step), |cofacet| {
            first = Some(cofacet);
            ControlFlow::Break(())
        });
        first
    }

    /// The last facet of a simplex from dimension 2 on: the first without a vertex that keeps one of the latest edges.
    #[inline(always)]
    fn last_facet(&self, simplex: Simplex, dimension: usize) -> Simplex {
        let corners = self.corners(simplex.key, dimension);
        let is_latest = |a: usize, b: usize| self.matrix.get(corners[a], corners[b]).into() == !simplex.step;
        let below = if (1..dimension).any(|a| (a + 1..=dimension).any(|b| is_latest(a, b))) {
            0
        } else if (2..=dimension).any(|b| is_latest(0, b)) {
            1
        } else {
            2
        };
        Simplex { step: simplex.step, key: self.packing.without(simplex.key, below) }
    }

    #[inline(always)]
    fn apparent_facet(&self, simplex: Simplex, dimension: usize) -> Option<Simplex> {
        let facet = self.last_facet(simplex, dimension);
        (self.simultaneous_cofacet(facet, dimension - 1) == Some(simplex)).then_some(facet)
    }

    #[inline(always)]
    fn has_apparent_cofacet(&self, simplex: Simplex, dimension: usize) -> bool {
        matches!(self.simultaneous_cofacet(simplex, dimension), Some(first) if self.last_facet(first, dimension + 1) == simplex)
    }

    /// The simplices one dimension above these, if they are `kept`, and those of them that are left to reduce.
    fn assemble_columns(
        &self,
        simplices: &[Simplex],
        dimension: usize,
        cleared: &Owners,
        kept: bool,
        meter: Meter,
    ) -> Result<(Vec<Simplex>, Vec<Simplex>)> {
        let above = |simplices: &[Simplex]| {
            let (mut all, mut columns) = (Vec::new(), Vec::new());
            widest(
                #[inline(always)]
                || {
                    for &simplex in simplices {
                        let highest = self.corners(simplex.key, dimension)[dimension];
                        self.cofacets(
                            simplex,
                            dimension,
                            (highest + 1, u32::MAX),
                            #[inline(always)]
                            |cofacet| {
                                all.extend(kept.then_some(cofacet));
                                let paired = self.has_apparent_cofacet(cofacet, dimension + 1)
                                    || self.apparent_facet(cofacet, dimension + 1).is_some()
                                    || cleared.contains_key(&cofacet.key);
                                columns.extend((!paired).then_some(cofacet));
                                ControlFlow::Continue(())
                            },
                        );
                    }
                },
            );
            (all, columns)
        };
        let (mut all, mut columns) = (Vec::new(), Vec::new());
        for (index, batch) in simplices.chunks(BATCH).enumerate() {
            meter.at(index * BATCH, simplices.len())?;
            for (mut more, mut unpaired) in parallel::tasks(batch.chunks(64), above) {
                all.append(&mut more);
                columns.append(&mut unpaired);
            }
            let bytes = SIMPLEX_BYTES * columns.len() as f64 + 2.0 * size_of_val(&all[..]) as f64;
            self.context.afford(&format!("dimension {}", dimension + 1), bytes, smaller())?;
        }
        Ok((all, columns))
    }

    /// Pairs each column, the latest first, with the cofacet that ends its class, if any.
    fn reduce(&self, columns: &[Simplex], dimension: usize, meter: Meter) -> Result<(Vec<Option<Simplex>>, Owners)> {
        let mut owners = Owners::with_capacity_and_hasher(columns.len(), Default::default());
        // The other simplices that were added to each column that needed any.
        let mut sums: FxHashMap<u32, Vec<Simplex>> = FxHashMap::default();
        let (mut working, mut pivots) = (Coboundary::default(), Vec::with_capacity(columns.len()));
        for (column, &simplex) in (0u32..).zip(columns) {
            if column % 64 == 0 {
                meter.at(column as usize, columns.len())?;
            }
            let mut added = Vec::new();
            working.start(simplex);
            let pivot = widest(
                #[inline(always)]
                || loop {
                    let Some(pivot) = self.next_pivot(&mut working, simplex, &added, dimension) else { break Ok(None) };
                    let first = added.len();
                    match owners.get(&pivot.key) {
                        Some(owner) => {
                            added.extend(sums.get(owner).into_iter().flatten().chain([&columns[*owner as usize]]))
                        }
                        None => added.extend(self.apparent_facet(pivot, dimension + 1)),
                    }
                    if first == added.len() {
                        break Ok::<_, Error>(Some(pivot));
                    }
                    working.passed = pivot;
                    for &other in &added[first..] {
                        self.add(&mut working, other, dimension);
                    }
                    if first >> 10 != added.len() >> 10 {
                        let bytes = 2 * size_of::<Simplex>() * (working.entries.len() + added.len());
                        self.context.afford("the reduction", bytes as f64, smaller())?;
                        self.context.check()?;
                    }
                },
            )?;
            if let Some(pivot) = pivot {
                owners.insert(pivot.key, column);
                if !added.is_empty() {
                    added.sort_unstable();
                    let odd = added.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1);
                    sums.insert(column, odd.map(|run| run[0]).collect());
                }
            }
            pivots.push(pivot);
        }
        Ok((pivots, owners))
    }

    /// Adds the cofacets of a simplex that lie between the last pivot and the horizon.
    #[inline(always)]
    fn add(&self, working: &mut Coboundary, simplex: Simplex, dimension: usize) {
        if simplex.step <= working.horizon {
            self.cofacets(simplex, dimension, (0, working.horizon), |cofacet| {
                working.entries.extend((cofacet > working.passed).then_some(Reverse(cofacet)));
                ControlFlow::Continue(())
            });
        }
    }

    /// The next entry that does not cancel. Where there is none, the horizon doubles its distance from the column.
    #[inline(always)]
    fn next_pivot(
        &self,
        working: &mut Coboundary,
        column: Simplex,
        added: &[Simplex],
        dimension: usize,
    ) -> Option<Simplex> {
        loop {
            if let Some(pivot) = working.pop() {
                return Some(pivot);
            }
            if working.horizon == u32::MAX {
                return None;
            }
            working.passed = Simplex { step: working.horizon, key: u128::MAX };
            working.horizon = working.horizon.saturating_add((working.horizon + 1 - column.step).max(1));
            for &simplex in added.iter().chain([&column]) {
                self.add(working, simplex, dimension);
            }
        }
    }
}

/// The part of a sum of coboundaries after the last pivot, up to a step. Most columns end soon after their own step,
/// so the rest is listed only when it is reached.
#[derive(Default)]
struct Coboundary {
    entries: BinaryHeap<Reverse<Simplex>>,
    /// Everything up to here cancels.
    passed: Simplex,
    horizon: u32,
}

impl Coboundary {
    fn start(&mut self, column: Simplex) {
        self.entries.clear();
        // Steps are complements of 32-bit ages, so they are far above zero.
        self.horizon = column.step - 1;
    }

    /// Removes entries up to and including the least one that does not cancel.
    #[inline(always)]
    fn pop(&mut self) -> Option<Simplex> {
        loop {
            let least = self.entries.pop()?;
            if self.entries.peek() != Some(&least) {
                return Some(least.0);
            }
            self.entries.pop();
        }
    }
}
