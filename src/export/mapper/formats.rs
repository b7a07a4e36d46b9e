//! The mapper graph in the formats of other tools.

use std::io::{Result, Write};

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::mapper::{MapperEdge, MapperGraph, Shade};
use crate::text::{Number, csv_text, merged, xml_text};

/// Each node's value in the colour column, or null.
fn colors(graph: &MapperGraph) -> Vec<Value> {
    let value = |shade| match shade {
        Shade::Mean(mean) => json!(mean),
        Shade::Commonest(text) => json!(text),
    };
    let colors = graph.color.as_ref().map(|column| graph.shades(column).into_iter().map(value).collect());
    colors.unwrap_or_else(|| vec![Value::Null; graph.nodes.len()])
}

/// Rows are borrowed, since as JSON values a million of them would take a hundred megabytes.
#[derive(Serialize)]
struct NodeDocument<'a> {
    id: usize,
    rows: &'a [usize],
    #[serde(flatten)]
    rest: Value,
}

#[derive(Serialize)]
pub(super) struct Document<'a> {
    #[serde(flatten)]
    heading: Value,
    nodes: Vec<NodeDocument<'a>>,
    #[serde(serialize_with = "edges")]
    edges: &'a [MapperEdge],
    noise_rows: &'a [usize],
    #[serde(skip_serializing_if = "Option::is_none")]
    triangles: Option<&'a [[usize; 3]]>,
}

/// One at a time, since there can be millions.
fn edges<S: Serializer>(edges: &[MapperEdge], out: S) -> std::result::Result<S::Ok, S::Error> {
    out.collect_seq(edges.iter().map(|MapperEdge { source, target, step, shared, jaccard }| {
        json!({"source": source, "target": target, "step": step, "shared": shared, "jaccard": jaccard})
    }))
}

pub(super) fn json(graph: &MapperGraph) -> Document<'_> {
    let mut nodes = Vec::new();
    for (id, (node, color)) in graph.nodes.iter().zip(colors(graph)).enumerate() {
        let bounds = json!({"lo": node.bounds().lo(), "hi": node.bounds().hi()});
        let rest = json!({"label": node.label(), "covered": node.covered(), "center": node.center(), "box": bounds});
        let color = if graph.color.is_some() { json!({"color": color}) } else { Value::Null };
        nodes.push(NodeDocument { id, rows: node.rows(), rest: merged([rest, color]) });
    }
    let heading = json!({
        "format": "boxfilt.mapper/1",
        "points": graph.cloud.len(),
        "dimension": graph.cloud.dimension(),
        "axes": graph.cloud.axes(),
        "skipped_rows": graph.cloud.skipped_rows(),
        "backend": graph.backend.to_string(),
        "solver": graph.solver.to_string(),
        "parameters": graph.parameters,
        "components": graph.betti[0],
        "betti": graph.betti,
    });
    Document { heading, nodes, edges: &graph.edges, noise_rows: &graph.noise, triangles: graph.triangles() }
}

/// The first three coordinates of a point, padded with zeros.
fn position(point: &[f64]) -> [Number; 3] {
    [0, 1, 2].map(|axis| Number(point.get(axis).copied().unwrap_or(0.0)))
}

pub(super) fn graphml(graph: &MapperGraph, out: &mut dyn Write) -> Result<()> {
    writeln!(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">"
    )?;
    let mut key = |owner: &str, name: &str, kind: &str| {
        writeln!(out, "<key id=\"{name}\" for=\"{owner}\" attr.name=\"{name}\" attr.type=\"{kind}\"/>")
    };
    // Gephi reads x, y and z as positions, and would read `color` and `size` as a node's looks.
    ["label", "rows", "lo", "hi"].iter().try_for_each(|name| key("node", name, "string"))?;
    ["points", "covered"].iter().try_for_each(|name| key("node", name, "int"))?;
    ["x", "y", "z"].iter().try_for_each(|name| key("node", name, "float"))?;
    if let Some(column) = &graph.color {
        key("node", "value", if column.numbers().is_some() { "double" } else { "string" })?;
    }
    ["step", "shared"].iter().try_for_each(|name| key("edge", name, "int"))?;
    key("edge", "jaccard", "double")?;

    let data = |key: &str, value: &dyn std::fmt::Display| {
        format!("<data key=\"{key}\">{}</data>", xml_text(&value.to_string()))
    };
    let spaced = |numbers: &[f64]| numbers.iter().map(|&x| Number(x).to_string()).collect::<Vec<_>>().join(" ");
    writeln!(out, "<graph id=\"mapper\" edgedefault=\"undirected\">")?;
    for (id, (node, color)) in graph.nodes.iter().zip(colors(graph)).enumerate() {
        let [x, y, z] = position(node.center());
        let fields = [
            data("label", &node.label()),
            data("points", &node.rows().len()),
            data("covered", &node.covered()),
            data("x", &x) + &data("y", &y) + &data("z", &z),
            data("lo", &spaced(node.bounds().lo())) + &data("hi", &spaced(node.bounds().hi())),
            match color {
                Value::Null => String::new(),
                Value::String(text) => data("value", &text),
                number => data("value", &number),
            },
            data("rows", &node.rows().iter().map(usize::to_string).collect::<Vec<_>>().join(" ")),
        ];
        writeln!(out, "<node id=\"{id}\">{}</node>", fields.concat())?;
    }
    for MapperEdge { source, target, step, shared, jaccard } in &graph.edges {
        let fields = data("step", step) + &data("shared", shared) + &data("jaccard", jaccard);
        writeln!(out, "<edge source=\"{source}\" target=\"{target}\">{fields}</edge>")?;
    }
    writeln!(out, "</graph>\n</graphml>")
}

pub(super) fn dot(graph: &MapperGraph, out: &mut dyn Write) -> Result<()> {
    // Graphviz expands backslash escapes and entities in labels.
    let quoted = |text: &str| {
        let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n");
        format!("\"{}\"", text.replace(char::is_control, " "))
    };
    writeln!(out, "graph mapper {{\n  layout=neato;\n  overlap=false;")?;
    for (id, (node, color)) in graph.nodes.iter().zip(colors(graph)).enumerate() {
        let value = match color {
            Value::Null => String::new(),
            Value::String(text) => format!(", value={}", quoted(&text)),
            number => format!(", value=\"{number}\""),
        };
        writeln!(
            out,
            "  {id} [label={}, points={}, covered={}{value}];",
            quoted(node.label()),
            node.rows().len(),
            node.covered()
        )?;
    }
    for MapperEdge { source, target, step, shared, jaccard } in &graph.edges {
        writeln!(out, "  {source} -- {target} [step={step}, shared={shared}, jaccard={jaccard}];")?;
    }
    writeln!(out, "}}")
}

/// Noise has node −1, and a skipped row has none.
pub(super) fn csv(graph: &MapperGraph, out: &mut dyn Write) -> Result<()> {
    let mut fields = vec![",".to_owned(), "-1,-1".to_owned()];
    let mut of_rows = vec![0; graph.cloud.len() + graph.cloud.skipped_rows().len()];
    graph.noise.iter().for_each(|&row| of_rows[row] = 1);
    for (id, node) in graph.nodes.iter().enumerate() {
        node.rows().iter().for_each(|&row| of_rows[row] = fields.len());
        fields.push(format!("{id},{}", csv_text(node.label())));
    }
    writeln!(out, "row,node,label")?;
    of_rows.iter().enumerate().try_for_each(|(row, &field)| writeln!(out, "{row},{}", fields[field]))
}

/// The centres in the input's own coordinates, so that a skeleton lies over the file that it came from.
fn vertices(graph: &MapperGraph, prefix: &str, out: &mut dyn Write) -> Result<()> {
    graph.nodes.iter().try_for_each(|node| {
        let [x, y, z] = position(&graph.cloud.untransformed(node.center()));
        writeln!(out, "{prefix}{x} {y} {z}")
    })
}

pub(super) fn obj(graph: &MapperGraph, out: &mut dyn Write) -> Result<()> {
    vertices(graph, "v ", out)?;
    graph.edges.iter().try_for_each(|edge| writeln!(out, "l {} {}", edge.source + 1, edge.target + 1))?;
    graph.triangles.iter().flatten().try_for_each(|[a, b, c]| writeln!(out, "f {} {} {}", a + 1, b + 1, c + 1))
}

pub(super) fn ply(graph: &MapperGraph, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "ply\nformat ascii 1.0\nelement vertex {}", graph.nodes.len())?;
    writeln!(out, "property double x\nproperty double y\nproperty double z")?;
    if let Some(triangles) = &graph.triangles {
        writeln!(out, "element face {}\nproperty list uchar int vertex_indices", triangles.len())?;
    }
    writeln!(out, "element edge {}\nproperty int vertex1\nproperty int vertex2\nend_header", graph.edges.len())?;
    vertices(graph, "", out)?;
    graph.triangles.iter().flatten().try_for_each(|[a, b, c]| writeln!(out, "3 {a} {b} {c}"))?;
    graph.edges.iter().try_for_each(|edge| writeln!(out, "{} {}", edge.source, edge.target))
}
