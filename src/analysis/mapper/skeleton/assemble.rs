//! Turns a skeleton's outline into a graph like any other.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::outline::{Group, Outline};
use super::reduce::MAX_CLUSTERS;
use crate::analysis::mapper::branch::{Branch, NodeKind};
use crate::analysis::mapper::graph::{MapperGraph, MapperNode, Reduction, Role};
use crate::analysis::mapper::nerve::Census;
use crate::base::error::Result;
use crate::base::message::message;
use crate::base::options::common::SEED;
use crate::base::options::mapper::CLUSTERS;
use crate::base::resources::Context;
use crate::boxes::geometry::{self, Edge};

/// `boxes` holds the faces of the graph's nodes, one box after another.
pub(in crate::analysis::mapper) fn assemble(
    graph: MapperGraph,
    outline: &Outline,
    census: &Census,
    boxes: &[i32],
    context: &Context,
) -> Result<MapperGraph> {
    let (cloud, faces) = (&graph.cloud, 2 * graph.cloud.dimension());
    let points_of = |clusters: &[usize]| united(clusters.iter().map(|&cluster| &graph.members[cluster][..]));
    let hull = |group: &Group| geometry::hull(faces, group.clusters.iter().map(|&at| &boxes[at * faces..][..faces]));
    let hulls: Vec<i32> = outline.groups.iter().flat_map(hull).collect();
    let links = links(&graph, outline);
    let mut degrees = vec![0; outline.groups.len()];
    links.iter().flat_map(|link| [link.u, link.v]).for_each(|end| degrees[end as usize] += 1);

    let node = |(id, group): (usize, &Group)| {
        let label = match graph.settled.is_labelled {
            true => group.clusters.iter().map(|&cluster| graph.nodes[cluster].label()).collect::<Vec<_>>().join("+"),
            false => id.to_string(),
        };
        let mut members = points_of(&group.clusters);
        let mut node = census.node(label, &members, &hulls[id * faces..][..faces]);
        if !group.outliers.is_empty() {
            members = united([&members[..], &points_of(&group.outliers)]);
            node = node.with_rows(cloud, &members);
        }
        let kind = NodeKind::of_degree(degrees[id]);
        let clusters = united([&group.clusters[..], &group.outliers]);
        node.role = Some(Role { kind, branch: None, clusters, lens: group.value });
        (node, members)
    };
    let (mut nodes, members): (Vec<_>, Vec<_>) = outline.groups.par_iter().enumerate().map(node).unzip();
    let branches = branches(outline, &mut nodes);
    let mut betti = vec![outline.pieces, links.len() + outline.pieces - nodes.len()];
    betti.resize(graph.betti.len(), 0);
    let outliers = points_of(&united(outline.groups.iter().map(|group| &group.outliers[..])));
    let mut notes = graph.notes.clone();
    if !outline.lasts {
        notes.push(message![
            "the number of tips changes with the density that counts as noise; see if it holds with another ",
            SEED
        ]);
    }
    if outline.is_coarse && graph.nodes.len() < MAX_CLUSTERS {
        notes.push(message![
            "the shape's gaps are only a few clusters across, so loops may be lost or false; see if they hold with ",
            CLUSTERS.at((4 * graph.nodes.len()).min(MAX_CLUSTERS))
        ]);
    }
    Ok(MapperGraph {
        cloud: cloud.clone(),
        edges: census.edges(&links, &nodes, &hulls, context)?,
        triangles: graph.triangles.as_ref().map(|_| Vec::new()),
        noise: graph.noise.clone(),
        color: graph.color.clone(),
        parameters: graph.parameters.clone(),
        settled: graph.settled.clone(),
        backend: graph.backend,
        adapter: graph.adapter.clone(),
        solver: graph.solver,
        notes,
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

/// Some rising lists as one. The stable sort merges runs that are in order already.
fn united<'a>(lists: impl IntoIterator<Item = &'a [usize]>) -> Vec<usize> {
    let mut all: Vec<usize> = lists.into_iter().flatten().copied().collect();
    all.sort();
    all
}

/// The skeleton's edges. Each has the first step of the graph's edges between its two groups, or else the last of all.
fn links(graph: &MapperGraph, outline: &Outline) -> Vec<Edge> {
    let last = graph.edges.iter().map(|edge| edge.step).max().unwrap_or(0);
    let pair = |a: usize, b: usize| (a.min(b), a.max(b));
    let pairs = outline.chains.iter().flat_map(|(_, chain)| chain.windows(2));
    let mut steps: BTreeMap<_, _> = pairs.map(|ends| (pair(ends[0], ends[1]), last)).collect();
    for edge in &graph.edges {
        if let (Some(a), Some(b)) = (outline.group_of[edge.source], outline.group_of[edge.target]) {
            steps.entry(pair(a, b)).and_modify(|step| *step = edge.step.min(*step));
        }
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
