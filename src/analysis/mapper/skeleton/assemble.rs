//! Turns a skeleton's outline into a graph like any other.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::outline::{Outline, Skeleton};
use crate::analysis::mapper::branch::{Branch, NodeKind};
use crate::analysis::mapper::columns::mean;
use crate::analysis::mapper::graph::{MapperGraph, MapperNode, Reduction, Role};
use crate::analysis::mapper::guide::Guide;
use crate::analysis::mapper::nerve::Census;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::boxes::geometry::{self, Edge};

/// `boxes` holds the faces of the graph's nodes, one box after another.
pub(in crate::analysis::mapper) fn assemble(
    graph: MapperGraph,
    (skeleton, guide): (&Skeleton, &Guide),
    census: &Census,
    boxes: &[i32],
    context: &Context,
) -> Result<MapperGraph> {
    let (cloud, faces) = (&graph.cloud, 2 * graph.cloud.dimension());
    let outline = &skeleton.outline(guide, cloud, &graph.members);
    let hull = |clusters: &Vec<usize>| geometry::hull(faces, clusters.iter().map(|&at| &boxes[at * faces..][..faces]));
    let hulls: Vec<i32> = outline.nodes.iter().flat_map(hull).collect();
    let links = links(&graph, outline);
    let mut degrees = vec![0; outline.nodes.len()];
    links.iter().flat_map(|link| [link.u, link.v]).for_each(|end| degrees[end as usize] += 1);

    let members = members(&graph, outline, guide);
    let node = |(id, (clusters, members)): (usize, (&Vec<usize>, &Vec<usize>))| {
        let label = match graph.parameters.is_labelled {
            true => clusters.iter().map(|&cluster| graph.nodes[cluster].label()).collect::<Vec<_>>().join("+"),
            false => id.to_string(),
        };
        let inner: Vec<usize> = members.iter().copied().filter(|&point| !guide.is_outlier[point]).collect();
        let inner = if inner.is_empty() { members } else { &inner };
        let (kind, lens) = (NodeKind::of_degree(degrees[id]), mean(cloud, inner, |point| skeleton.values[point]));
        let role = Some(Role { kind, branch: None, clusters: clusters.clone(), lens });
        MapperNode { role, ..census.node(label, inner, &hulls[id * faces..][..faces]).with_rows(cloud, members) }
    };
    let mut nodes: Vec<MapperNode> = outline.nodes.par_iter().zip(&members).enumerate().map(node).collect();
    let branches = branches(outline, &mut nodes);
    let mut betti = vec![outline.components, links.len() + outline.components - nodes.len()];
    betti.resize(graph.betti.len(), 0);
    let mut outliers = united(members.iter().map(Vec::as_slice));
    outliers.retain(|&point| guide.is_outlier[point]);
    Ok(MapperGraph {
        cloud: cloud.clone(),
        edges: census.edges(&links, &nodes, &hulls, context)?,
        triangles: graph.triangles.as_ref().map(|_| Vec::new()),
        noise: if graph.parameters.is_guided { Vec::new() } else { graph.noise.clone() },
        color: graph.color.clone(),
        parameters: graph.parameters.clone(),
        backend: graph.backend,
        adapter: graph.adapter.clone(),
        solver: graph.solver,
        notes: graph.notes.clone(),
        statistics: context.statistics(),
        attributes: graph.attributes.clone(),
        totals: OnceLock::new(),
        nodes,
        members,
        betti,
        reduction: Some(Box::new(Reduction {
            outlier_rows: outliers.iter().map(|&point| cloud.row(point)).collect(),
            outliers,
            branches,
            unreduced: graph,
        })),
    })
}

/// The points of each node, rising: those of its clusters, and the background that a guided graph left out near them.
fn members(graph: &MapperGraph, outline: &Outline, guide: &Guide) -> Vec<Vec<usize>> {
    let of_node = |clusters: &Vec<usize>| united(clusters.iter().map(|&cluster| &graph.members[cluster][..]));
    let mut members: Vec<Vec<usize>> = outline.nodes.iter().map(of_node).collect();
    if graph.parameters.is_guided {
        let mut nodes = vec![0; guide.sample_size()];
        for (node, points) in members.iter().enumerate() {
            points.iter().for_each(|&point| nodes[guide.anchors[point]] = node);
        }
        let background = (0..graph.cloud.len()).filter(|&point| guide.is_background[point]);
        background.for_each(|point| members[nodes[guide.anchors[point]]].push(point));
        members.iter_mut().for_each(|points| points.sort());
    }
    members
}

/// Some rising lists as one. The stable sort merges runs that are in order already.
fn united<'a>(lists: impl IntoIterator<Item = &'a [usize]>) -> Vec<usize> {
    let mut all: Vec<usize> = lists.into_iter().flatten().copied().collect();
    all.sort();
    all
}

/// The skeleton's edges. Each has the first step of the graph's edges between its two nodes, or else the last of all.
fn links(graph: &MapperGraph, outline: &Outline) -> Vec<Edge> {
    let last = graph.edges.iter().map(|edge| edge.step).max().unwrap_or(0);
    let pair = |a: usize, b: usize| (a.min(b), a.max(b));
    let pairs = outline.chains.iter().flat_map(|(_, chain)| chain.windows(2));
    let mut steps: BTreeMap<_, _> = pairs.map(|ends| (pair(ends[0], ends[1]), last)).collect();
    let mut nodes = vec![0; graph.nodes.len()];
    outline.nodes.iter().enumerate().for_each(|(node, own)| own.iter().for_each(|&cluster| nodes[cluster] = node));
    for edge in &graph.edges {
        steps.entry(pair(nodes[edge.source], nodes[edge.target])).and_modify(|step| *step = edge.step.min(*step));
    }
    steps.into_iter().map(|((v, u), step)| Edge { u: u as u32, v: v as u32, step }).collect()
}

/// Also tells each node its branch. An edge between two forks is no branch, since it has no rows.
fn branches(outline: &Outline, nodes: &mut [MapperNode]) -> Vec<Branch> {
    let mut branches = Vec::new();
    for (kind, chain) in &outline.chains {
        let distinct = &chain[..chain.len() - usize::from(chain[1..].ends_with(&chain[..1]))];
        let (forks, own): (Vec<usize>, Vec<usize>) =
            distinct.iter().partition(|&&node| nodes[node].kind() == Some(NodeKind::Fork));
        if own.is_empty() {
            continue;
        }
        let step = |ends: &[usize]| {
            let along = nodes[ends[0]].center().iter().zip(nodes[ends[1]].center());
            along.fold(0.0, |length, (a, b)| libm::hypot(length, a - b))
        };
        let length = chain.windows(2).map(step).fold(0.0, |sum, step| sum + step);
        let rows = united(own.iter().map(|&node| nodes[node].rows()));
        own.iter().for_each(|&node| nodes[node].role.iter_mut().for_each(|role| role.branch = Some(branches.len())));
        branches.push(Branch { kind: *kind, nodes: own, forks, rows, length });
    }
    branches
}
