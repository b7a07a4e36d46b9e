//! Nodes and edges from boxes, and the flag complex on them.

use rayon::prelude::*;

use super::graph::{MapperEdge, MapperNode};
use super::weight_tree::WeightTree;
use crate::base::error::Result;
use crate::base::message::message;
use crate::base::options::mapper::TRIANGLES;
use crate::base::resources::Context;
use crate::boxes::cover::Sites;
use crate::boxes::geometry::{self, Edge, NEVER};
use crate::data::cloud::Cloud;
use crate::topology::persistence::Flag;

/// Measures boxes against the points that they cover.
pub(super) struct Census<'a> {
    cloud: &'a Cloud,
    sites: &'a Sites,
    tree: WeightTree,
}

impl<'a> Census<'a> {
    pub fn new(cloud: &'a Cloud, sites: &'a Sites) -> Self {
        Self { cloud, sites, tree: WeightTree::new(sites) }
    }

    pub fn node(&self, label: String, members: &[usize], faces: &[i32]) -> MapperNode {
        MapperNode::new(self.cloud, label, members, self.tree.inside(faces), self.sites.lattice.bounds(faces))
    }

    /// By source and then by target. `boxes` holds the nodes' faces, one box after another.
    pub fn edges(
        &self,
        edges: &[Edge],
        nodes: &[MapperNode],
        boxes: &[i32],
        context: &Context,
    ) -> Result<Vec<MapperEdge>> {
        let faces = self.sites.faces();
        let edge = |edge: &Edge| {
            let (source, target) = (edge.v as usize, edge.u as usize);
            let shared =
                self.tree.inside(&geometry::core(faces, [source, target].map(|at| &boxes[at * faces..][..faces])));
            let jaccard = shared as f64 / (nodes[source].covered() + nodes[target].covered() - shared).max(1) as f64;
            context.check().map(|()| MapperEdge { source, target, step: edge.step, shared, jaccard })
        };
        let mut edges: Vec<MapperEdge> = edges.par_iter().map(edge).collect::<Result<_>>()?;
        edges.sort_unstable_by_key(|edge| (edge.source, edge.target));
        Ok(edges)
    }
}

/// Of the graph's flag complex, in dimensions 0 and 1, and 2 for a cloud in 3 or more.
pub(super) fn betti_numbers(
    nodes: usize,
    edges: &[MapperEdge],
    dimension: usize,
    context: &Context,
) -> Result<Vec<usize>> {
    let highest = if dimension < 3 { 1 } else { 2 };
    let edges = edges.iter().map(|edge| Edge { u: edge.target as u32, v: edge.source as u32, step: 0 }).collect();
    let pairs = Flag::new(&vec![0; nodes], edges, None, highest, context)?.pairs;
    Ok((0..=highest).map(|k| pairs.iter().filter(|pair| pair.dimension == k && pair.death == NEVER).count()).collect())
}

/// `edges` are sorted, and so are the triangles.
pub(super) fn triangles(nodes: usize, edges: &[MapperEdge], context: &Context) -> Result<Vec<[usize; 3]>> {
    let mut higher = vec![Vec::new(); nodes];
    edges.iter().for_each(|edge| higher[edge.source].push(edge.target));
    let mut triangles = Vec::new();
    for &MapperEdge { source: a, target: b, .. } in edges {
        triangles.extend(higher[b].iter().filter(|c| higher[a].binary_search(c).is_ok()).map(|&c| [a, b, c]));
        let bytes = 2.0 * size_of_val(&triangles[..]) as f64;
        if !context.fits(bytes) {
            let what = format!("listing just the first {} triangles", triangles.len());
            context.afford(&what, bytes, message!["leave out ", TRIANGLES])?;
        }
        context.check()?;
    }
    Ok(triangles)
}
