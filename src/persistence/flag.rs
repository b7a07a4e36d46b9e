//! Persistence of a flag complex whose vertices have births.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::cohomology::{Simplex, Skeleton};
use super::collapse::collapse;
use super::cycles::Reduction;
use super::{Components, Pair};
use crate::error::Result;
use crate::geometry::NEVER;
use crate::growth::Cone;
use crate::kernels::Edge;
use crate::resources::Context;

pub(crate) struct Flag {
    /// Creators and destroyers are simplices.
    pub pairs: Vec<Pair>,
    vertices: usize,
    /// The edges left by the collapse, in filtration order.
    edges: Vec<Edge>,
    skeleton: Skeleton,
    /// The triangles that fill a loop.
    fillers: Vec<Simplex>,
}

impl Flag {
    /// A vertex that is never born has the birth `NEVER`. With a cone, only the edges before its step are needed.
    pub fn new(
        births: &[u32],
        mut edges: Vec<Edge>,
        cone: Option<Cone>,
        max_dimension: usize,
        context: &Context,
    ) -> Result<Self> {
        let vertices = births.len();
        edges.retain(|edge| cone.is_none_or(|cone| edge.step < cone.step));
        edges = by_step(edges);
        if max_dimension > 0 {
            edges = collapse(vertices, &edges, context)?;
        } else {
            let mut components = Components::new(vertices);
            edges.retain(|edge| components.join(edge.u, edge.v, |v| v).is_some());
        }
        let last = cone.map_or(NEVER - 1, |cone| cone.step);
        if let Some(Cone { step, apex }) = cone {
            // The apex's own edges are enough to make everything contractible.
            let apex = apex as u32;
            let joined: FxHashSet<u32> =
                edges.iter().filter(|e| e.u == apex || e.v == apex).map(|e| e.u ^ e.v ^ apex).collect();
            let others =
                (0..vertices as u32).filter(|&v| v != apex && births[v as usize] <= step && !joined.contains(&v));
            edges.extend(others.map(|v| Edge { u: v.max(apex), v: v.min(apex), step }));
        }
        let skeleton = Skeleton::new(vertices, &edges);
        let mut flag = Self { pairs: Vec::new(), vertices, edges, skeleton, fillers: Vec::new() };

        let mut paired = flag.components(births, last);
        let mut simplices: Vec<Simplex> = flag.edges.iter().map(|edge| flag.skeleton.edge(edge)).collect();
        for dimension in 1..=max_dimension {
            if dimension > 1 {
                simplices = flag.skeleton.next_dimension(&simplices, dimension - 1, context)?;
            }
            let mut columns: Vec<Simplex> = simplices.iter().copied().filter(|s| !paired.contains(&s.key)).collect();
            columns.par_sort_unstable_by(|a, b| b.cmp(a));
            let pivots = flag.skeleton.reduce(&columns, dimension, context)?;
            for (&creator, &destroyer) in columns.iter().zip(&pivots) {
                flag.record(dimension, creator, destroyer);
            }
            if dimension < max_dimension {
                paired = pivots.iter().flatten().map(|pivot| pivot.key).collect();
            }
            if dimension == 1 {
                flag.fillers = pivots.into_iter().flatten().collect();
            }
            if simplices.is_empty() {
                break;
            }
        }
        Ok(flag)
    }

    fn record(&mut self, dimension: usize, creator: Simplex, destroyer: Option<Simplex>) {
        let Simplex { step: death, key: destroyer } = destroyer.unwrap_or(Simplex { step: NEVER, key: 0 });
        if creator.step < death {
            self.pairs.push(Pair { dimension, birth: creator.step, death, creator: creator.key, destroyer });
        }
    }

    /// Records dimension 0 for the vertices born by `last`, and returns the edges that joined two components.
    fn components(&mut self, births: &[u32], last: u32) -> FxHashSet<u128> {
        let (mut components, mut forest) = (Components::new(births.len()), FxHashSet::default());
        let vertex = |v: u32| Simplex { step: births[v as usize], key: v.into() };
        for rank in 0..self.edges.len() {
            let edge = self.edges[rank];
            if let Some(younger) = components.join(edge.u, edge.v, vertex) {
                forest.insert(self.skeleton.edge(&edge).key);
                self.record(0, vertex(younger), Some(self.skeleton.edge(&edge)));
            }
        }
        components.roots().filter(|&v| births[v as usize] <= last).for_each(|root| self.record(0, vertex(root), None));
        forest
    }

    /// The vertices of the simplex that ends a bar.
    pub fn destroyer(&self, pair: &Pair) -> Vec<u32> {
        self.skeleton.vertices(pair.destroyer, pair.dimension + 1).collect()
    }

    /// Whether each vertex lies in a bar's component just before its death.
    pub fn component(&self, pair: &Pair) -> Vec<bool> {
        let mut components = Components::new(self.vertices);
        for edge in self.edges.iter().take_while(|edge| edge.step < pair.death) {
            components.join(edge.u, edge.v, |v| v);
        }
        let root = components.root(pair.creator as u32);
        (0..self.vertices as u32).map(|v| components.root(v) == root).collect()
    }

    /// A function from each bar of dimension 1 to the vertices of a representative loop.
    pub fn loops(&self) -> impl Fn(&Pair) -> Vec<u32> + '_ {
        let ranks: rustc_hash::FxHashMap<_, _> = self.edges.iter().map(|edge| (edge.v, edge.u)).zip(0u32..).collect();
        let (mut fillers, mut reduction) = (self.fillers.clone(), Reduction::new(self.edges.len()));
        fillers.sort_unstable();
        for triangle in fillers {
            let corners: Vec<u32> = self.skeleton.vertices(triangle.key, 2).collect();
            reduction.add(&mut [(0, 1), (0, 2), (1, 2)].map(|(a, b)| ranks[&(corners[a], corners[b])]));
        }
        move |pair| {
            let ends: Vec<u32> = self.skeleton.vertices(pair.creator, 1).collect();
            reduction
                .loop_of(ranks[&(ends[0], ends[1])], |rank| [self.edges[rank as usize].u, self.edges[rank as usize].v])
        }
    }
}

/// A stable sort by step: by counting where the steps are few.
fn by_step(mut edges: Vec<Edge>) -> Vec<Edge> {
    if edges.is_sorted_by_key(|edge| edge.step) {
        return edges;
    }
    let steps = edges.iter().map(|edge| edge.step as usize + 1).max().unwrap_or(0);
    if steps > edges.len() {
        edges.par_sort_by_key(|edge| edge.step);
        return edges;
    }
    let mut starts = vec![0; steps + 1];
    edges.iter().for_each(|edge| starts[edge.step as usize + 1] += 1);
    (1..steps).for_each(|step| starts[step] += starts[step - 1]);
    let mut sorted = vec![Edge::default(); edges.len()];
    for edge in edges {
        sorted[starts[edge.step as usize]] = edge;
        starts[edge.step as usize] += 1;
    }
    sorted
}
