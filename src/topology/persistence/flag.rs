//! Persistence of a flag complex whose vertices have births.

use rustc_hash::FxHashSet;

use super::cohomology;
use super::collapse::collapse;
use super::cycles::Reduction;
use super::links::{self, Loop};
use super::simplex::{Packing, Simplex};
use super::{Components, Pair};
use crate::base::error::Result;
use crate::base::options::Stage;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::boxes::geometry::{Cone, Edge, NEVER};
use crate::topology::meter::Meter;

pub(crate) struct Flag {
    /// Creators are vertices in dimension 0 and ranks of edges in dimension 1. Destroyers are simplices.
    pub pairs: Vec<Pair>,
    vertices: usize,
    packing: Packing,
    /// In filtration order, less any that were found not to matter.
    edges: Vec<Edge>,
    reduction: Reduction,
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
        let meter = Meter::new(context, Stage::Persistence);
        let (collapsed, looped) = if max_dimension > 1 { (0.3, 0.35) } else { (0.0, 1.0) };
        if max_dimension > 1 {
            edges = collapse(vertices, edges, meter.part(0.0, collapsed))?;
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
        let mut flag =
            Self { pairs: Vec::new(), vertices, packing: Packing::new(vertices), edges, reduction: Reduction::new(0) };
        let forest = flag.components(births, last);
        if max_dimension > 0 {
            flag.loops(&forest, meter.part(collapsed, looped))?;
        }
        if max_dimension > 1 {
            let pairs = cohomology::pairs(vertices, &flag.edges, max_dimension, meter.part(looped, 1.0))?;
            for (dimension, creator, destroyer) in pairs {
                flag.record(dimension, creator, destroyer);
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

    /// Records dimension 0 for the vertices born by `last`, and returns the ranks of the edges that joined two
    /// components.
    fn components(&mut self, births: &[u32], last: u32) -> Vec<u32> {
        let (mut components, mut forest) = (Components::new(births.len()), Vec::new());
        let vertex = |v: u32| Simplex { step: births[v as usize], key: v.into() };
        for rank in 0..self.edges.len() {
            let edge = self.edges[rank];
            if let Some(younger) = components.join(edge.u, edge.v, vertex) {
                forest.push(rank as u32);
                self.record(0, vertex(younger), Some(self.packing.edge(&edge)));
                if forest.len() + 1 == births.len() {
                    break;
                }
            }
        }
        components.roots().filter(|&v| births[v as usize] <= last).for_each(|root| self.record(0, vertex(root), None));
        forest
    }

    fn loops(&mut self, forest: &[u32], meter: Meter) -> Result<()> {
        let loops;
        (loops, self.reduction) = links::loops(self.vertices, &self.edges, forest, meter)?;
        for Loop { creator, destroyer } in loops {
            let triangle = destroyer.map(|(rank, corner)| {
                let Edge { u, v, step } = self.edges[rank as usize];
                Simplex { step, key: self.packing.key(&[u, v, corner]) }
            });
            self.record(1, Simplex { step: self.edges[creator as usize].step, key: creator.into() }, triangle);
        }
        Ok(())
    }

    /// The vertices of the simplex that ends a bar.
    pub fn destroyer(&self, pair: &Pair) -> Vec<u32> {
        self.packing.vertices(pair.destroyer, pair.dimension + 1).collect()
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

    /// The vertices of a representative of a bar of dimension 1.
    pub fn loop_of(&self, pair: &Pair) -> Vec<u32> {
        self.reduction.loop_of(pair.creator as u32, |rank| [self.edges[rank as usize].u, self.edges[rank as usize].v])
    }
}

/// A stable sort by step: by counting where the steps are few.
pub(super) fn by_step(edges: Vec<Edge>) -> Vec<Edge> {
    if edges.is_sorted_by_key(|edge| edge.step) {
        return edges;
    }
    let steps = edges.iter().map(|edge| edge.step as usize + 1).max().unwrap_or(0);
    if steps > edges.len() {
        let mut keys: Vec<u64> = (0..).zip(&edges).map(|(at, edge)| u64::from(edge.step) << 32 | at).collect();
        parallel::sort(&mut keys);
        return keys.iter().map(|&key| edges[key as u32 as usize]).collect();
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
