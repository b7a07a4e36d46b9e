//! The JSON document of a mapper graph.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::mapper::{Branch, MapperEdge, MapperGraph, MapperNode, NodeKind, Shade};
use crate::text::merged;

/// Each node's value in the colour column, or null.
pub(super) fn colors(graph: &MapperGraph) -> Vec<Value> {
    let value = |shade| match shade {
        Shade::Mean(mean) => json!(mean),
        Shade::Commonest(text) => json!(text),
    };
    let colors = graph.color.as_ref().map(|column| graph.shades(column).into_iter().map(value).collect());
    colors.unwrap_or_else(|| vec![Value::Null; graph.nodes.len()])
}

/// A node or a branch. Rows are borrowed, since as JSON values a million of them would take a hundred megabytes.
#[derive(Serialize)]
struct Part<'a> {
    id: usize,
    rows: &'a [usize],
    #[serde(flatten)]
    rest: Value,
}

#[derive(Serialize)]
pub(super) struct Document<'a> {
    #[serde(flatten)]
    heading: Value,
    nodes: Vec<Part<'a>>,
    #[serde(serialize_with = "edges")]
    edges: &'a [MapperEdge],
    noise_rows: &'a [usize],
    #[serde(skip_serializing_if = "Option::is_none")]
    triangles: Option<&'a [[usize; 3]]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    branches: Option<Vec<Part<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    outlier_rows: Option<&'a [usize]>,
}

/// One at a time, since there can be millions.
fn edges<S: Serializer>(edges: &[MapperEdge], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(edges.iter().map(|MapperEdge { source, target, step, shared, jaccard }| {
        json!({"source": source, "target": target, "step": step, "shared": shared, "jaccard": jaccard})
    }))
}

fn profile(graph: &MapperGraph, nodes: &[usize]) -> Value {
    let profile = graph.profile(nodes);
    let classes = profile.classes().iter().map(|mix| {
        (mix.column().to_owned(), mix.shares().iter().map(|(class, share)| (class, *share)).collect::<Value>())
    });
    let contrasts = profile.contrasts().iter().map(|contrast| {
        json!({"column": contrast.column(), "mean": contrast.mean(), "rest": contrast.rest(), "score": contrast.score()})
    });
    json!({"classes": classes.collect::<Map<_, _>>(), "contrasts": contrasts.collect::<Value>()})
}

fn node(graph: &MapperGraph, id: usize, color: Value) -> Part<'_> {
    let (node, cloud) = (&graph.nodes[id], &graph.cloud);
    let bounds = json!({"lo": node.bounds().lo(), "hi": node.bounds().hi()});
    let weight =
        |counts: &[u32]| cloud.weight_unit().times(graph.members[id].iter().map(|&p| i64::from(counts[p])).sum());
    let parts = [
        Some(json!({"label": node.label(), "covered": node.covered(), "center": node.center(), "box": bounds})),
        graph.color.as_ref().map(|_| json!({"color": color})),
        cloud.counts().map(|counts| json!({"weight": weight(counts)})),
        cloud.is_projected().then(|| json!({"input_center": cloud.untransformed(node.center())})),
        node.kind().map(|kind| {
            json!({"kind": kind.to_string(), "branch": node.branch(), "clusters": node.clusters(), "lens": node.lens()})
        }),
        (node.kind().is_some() || graph.parameters["categorical"].is_array()).then(|| profile(graph, &[id])),
    ];
    Part { id, rows: node.rows(), rest: merged(parts.into_iter().flatten()) }
}

fn branch<'a>(graph: &MapperGraph, id: usize, branch: &'a Branch) -> Part<'a> {
    let (kind, nodes) = (branch.kind().to_string(), branch.nodes());
    let rest = json!({"kind": kind, "nodes": nodes, "forks": branch.forks(), "length": branch.length()});
    Part { id, rows: branch.rows(), rest: merged([rest, profile(graph, nodes)]) }
}

fn skeleton(graph: &MapperGraph, unreduced: &MapperGraph) -> Value {
    let of_kind = |kind| {
        let is_chosen = |&(_, node): &(usize, &MapperNode)| node.kind() == Some(kind);
        graph.nodes.iter().enumerate().filter(is_chosen).map(|(id, _)| id).collect::<Value>()
    };
    json!({
        "tips": of_kind(NodeKind::Tip),
        "forks": of_kind(NodeKind::Fork),
        "unreduced": {"nodes": unreduced.nodes.len(), "edges": unreduced.edges.len(), "betti": unreduced.betti},
    })
}

pub(super) fn json(graph: &MapperGraph) -> Document<'_> {
    let heading = json!({
        "format": "boxfilt.mapper/1",
        "points": graph.cloud.len(),
        "dimension": graph.cloud.dimension(),
        "axes": graph.cloud.axes(),
        "skipped_rows": graph.cloud.listed_skipped_rows(),
        "backend": graph.backend.to_string(),
        "adapter": graph.statistics.adapter_json(),
        "solver": graph.solver.to_string(),
        "parameters": graph.parameters,
        "components": graph.betti[0],
        "betti": graph.betti,
    });
    let branches = || graph.branches().iter().enumerate().map(|(id, each)| branch(graph, id, each)).collect();
    Document {
        heading: merged([heading].into_iter().chain(graph.unreduced().map(|unreduced| skeleton(graph, unreduced)))),
        nodes: colors(graph).into_iter().enumerate().map(|(id, color)| node(graph, id, color)).collect(),
        edges: &graph.edges,
        noise_rows: &graph.noise,
        triangles: graph.triangles(),
        branches: graph.unreduced().map(|_| branches()),
        outlier_rows: graph.unreduced().map(|_| graph.outlier_rows()),
    }
}
