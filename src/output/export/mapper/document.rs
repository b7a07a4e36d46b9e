//! The JSON document of a mapper graph.

use serde_json::{Map, Value, json};

use crate::analysis::mapper::{Branch, MapperEdge, MapperGraph, MapperNode, NodeKind, Shade, Strength};
use crate::base::text::merged;
use crate::output::export::json::Json;

impl MapperGraph {
    /// The `parameters` of the JSON document.
    #[doc(hidden)]
    pub fn parameters_json(&self) -> Value {
        let own = self.parameters();
        let strength = match own.strength {
            Strength::Alpha(alpha) => json!({"alpha": alpha}),
            Strength::Mass(mass) => json!({"alpha": null, "mass": mass}),
        };
        let common = json!({
            "pixel_size": own.pixel_size,
            "step": own.step,
            "steps": own.steps,
            "k_optimal": own.k_optimal,
            "clustering": own.clustering(),
            "clusters": own.clusters,
            "seed": own.seed,
            "min_shared": own.min_shared,
            "color": own.color,
        });
        let optional = [
            own.is_guided.then(|| json!({"guided": true})),
            own.lens.as_ref().map(|lens| json!({"skeleton": true, "lens": lens.to_string()})),
            own.categorical.first().map(|_| json!({"categorical": own.categorical})),
            own.landmarks.map(|(count, radius)| json!({"landmarks": count, "landmark_radius": radius})),
            own.far_rows.first().map(|_| json!({"far_rows": own.far_rows})),
        ];
        merged([strength, common, self.cloud.transform_json()].into_iter().chain(optional.into_iter().flatten()))
    }
}

fn edge(MapperEdge { source, target, step, shared, jaccard }: &MapperEdge) -> Value {
    json!({"source": source, "target": target, "step": step, "shared": shared, "jaccard": jaccard})
}

/// A node or a branch.
fn part(id: usize, rows: &[usize], rest: impl IntoIterator<Item = Value>) -> Json<'_> {
    Json::from(merged([json!({"id": id, "rows": []})].into_iter().chain(rest))).with("rows", rows)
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

fn node<'a>(graph: &'a MapperGraph, id: usize, color: Option<Shade>) -> Json<'a> {
    let color = color.map(|shade| match shade {
        Shade::Mean(mean) => json!(mean),
        Shade::Commonest(text) => json!(text),
    });
    let (node, cloud) = (&graph.nodes[id], &graph.cloud);
    let bounds = json!({"lo": node.bounds().lo(), "hi": node.bounds().hi()});
    let weight =
        |counts: &[u32]| cloud.weight_unit().times(graph.members[id].iter().map(|&p| i64::from(counts[p])).sum());
    let parts = [
        Some(json!({"label": node.label(), "covered": node.covered(), "center": node.center(), "box": bounds})),
        graph.color.as_ref().map(|_| json!({"color": color})),
        cloud.counts().map(|counts| json!({"weight": weight(counts)})),
        (cloud.is_projected() || !cloud.has_input_axes()).then(|| json!({"input_center": cloud.untransformed(node.center())})),
        node.kind().map(|kind| {
            json!({"kind": kind.to_string(), "branch": node.branch(), "clusters": node.clusters(), "lens": node.lens()})
        }),
        (node.kind().is_some() || !graph.parameters().categorical.is_empty()).then(|| profile(graph, &[id])),
    ];
    part(id, node.rows(), parts.into_iter().flatten())
}

fn branch<'a>(graph: &MapperGraph, id: usize, branch: &'a Branch) -> Json<'a> {
    let (kind, nodes) = (branch.kind().to_string(), branch.nodes());
    let rest = json!({"kind": kind, "nodes": nodes, "forks": branch.forks(), "length": branch.length()});
    part(id, branch.rows(), [rest, profile(graph, nodes)])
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

pub(super) fn json(graph: &MapperGraph) -> Json<'_> {
    let adapter = graph.adapter().map(|adapter| {
        json!({"name": adapter.name(), "api": adapter.api(), "driver": adapter.driver(), "software": adapter.is_software()})
    });
    let heading = json!({
        "format": "boxfilt.mapper/1",
        "version": crate::base::VERSION,
        "points": graph.cloud.len(),
        "dimension": graph.cloud.dimension(),
        "axes": graph.cloud.axes(),
        "skipped_rows": [],
        "backend": graph.backend.to_string(),
        "adapter": adapter,
        "solver": graph.solver.to_string(),
        "parameters": graph.parameters_json(),
        "components": graph.betti[0],
        "betti": graph.betti,
    });
    let heading = merged([heading].into_iter().chain(graph.unreduced().map(|unreduced| skeleton(graph, unreduced))));
    let nodes = graph.colors().into_iter().enumerate().map(|(id, color)| node(graph, id, color));
    let mut document = Json::from(heading)
        .with("skipped_rows", graph.cloud.listed_skipped_rows())
        .with("nodes", Json::list(nodes))
        .with("edges", Json::list(graph.edges.iter().map(edge)))
        .with("noise_rows", &graph.noise[..]);
    if let Some(triangles) = graph.triangles() {
        document = document.with("triangles", Json::list(triangles.iter().map(|corners| &corners[..])));
    }
    if graph.unreduced().is_some() {
        let branches = graph.branches().iter().enumerate().map(|(id, each)| branch(graph, id, each));
        document = document.with("branches", Json::list(branches)).with("outlier_rows", graph.outlier_rows());
    }
    document
}
