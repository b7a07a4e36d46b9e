//! The mapper graph in the formats of other tools.

use std::io::{Result, Write};

use crate::analysis::mapper::{MapperEdge, MapperGraph, MapperNode, Shade};
use crate::base::text::{Number, csv_text, xml_text};

/// The first three coordinates of a point, padded with zeros.
fn position(point: &[f64]) -> [Number; 3] {
    [0, 1, 2].map(|axis| Number(point.get(axis).copied().unwrap_or(0.0)))
}

/// A number with its decimal point, so that no reader takes it for a whole one.
fn as_in_json(number: f64) -> String {
    serde_json::json!(number).to_string()
}

/// What a skeleton says of a node, as far as it has a value.
fn marks(node: &MapperNode) -> impl Iterator<Item = (&'static str, String)> {
    let kind = node.kind().map(|kind| ("kind", kind.to_string()));
    let branch = node.branch().map(|branch| ("branch", branch.to_string()));
    let lens = node.lens().filter(|value| value.is_finite()).map(|value| ("lens", Number(value).to_string()));
    [kind, branch, lens].into_iter().flatten()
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
    if graph.unreduced().is_some() {
        [("kind", "string"), ("branch", "int"), ("lens", "double")]
            .iter()
            .try_for_each(|(name, kind)| key("node", name, kind))?;
    }
    ["step", "shared"].iter().try_for_each(|name| key("edge", name, "int"))?;
    key("edge", "jaccard", "double")?;

    let data = |key: &str, value: &dyn std::fmt::Display| {
        format!("<data key=\"{key}\">{}</data>", xml_text(&value.to_string()))
    };
    let spaced = |numbers: &[f64]| numbers.iter().map(|&x| Number(x).to_string()).collect::<Vec<_>>().join(" ");
    writeln!(out, "<graph id=\"mapper\" edgedefault=\"undirected\">")?;
    for (id, (node, color)) in graph.nodes.iter().zip(graph.colors()).enumerate() {
        let [x, y, z] = position(node.center());
        let fields = [
            data("label", &node.label()),
            data("points", &node.rows().len()),
            data("covered", &node.covered()),
            data("x", &x) + &data("y", &y) + &data("z", &z),
            data("lo", &spaced(node.bounds().lo())) + &data("hi", &spaced(node.bounds().hi())),
            match color {
                None => String::new(),
                Some(Shade::Commonest(text)) => data("value", &text),
                Some(Shade::Mean(mean)) => data("value", &as_in_json(mean)),
            },
            marks(node).map(|(name, value)| data(name, &value)).collect(),
        ];
        write!(out, "<node id=\"{id}\">{}<data key=\"rows\">", fields.concat())?;
        for (at, row) in node.rows().iter().enumerate() {
            write!(out, "{}{row}", if at == 0 { "" } else { " " })?;
        }
        writeln!(out, "</data></node>")?;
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
    for (id, (node, color)) in graph.nodes.iter().zip(graph.colors()).enumerate() {
        let value = match color {
            None => String::new(),
            Some(Shade::Commonest(text)) => format!(", value={}", quoted(text)),
            Some(Shade::Mean(mean)) => format!(", value=\"{}\"", as_in_json(mean)),
        };
        let marks: String = marks(node).map(|(name, value)| format!(", {name}=\"{value}\"")).collect();
        writeln!(
            out,
            "  {id} [label={}, points={}, covered={}{value}{marks}];",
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
    let (titles, blanks) = if graph.unreduced().is_some() { (",kind,branch,outlier", ",,,") } else { ("", "") };
    let mut fields = vec![format!(",{blanks}"), format!("-1,-1{blanks}")];
    let mut of_rows = vec![0; graph.cloud.len() + graph.cloud.skipped_rows().len()];
    graph.noise.iter().for_each(|&row| of_rows[row] = 1);
    for (id, node) in graph.nodes.iter().enumerate() {
        node.rows().iter().for_each(|&row| of_rows[row] = fields.len());
        let (label, branch) = (csv_text(node.label()), node.branch().map(|b| b.to_string()).unwrap_or_default());
        match node.kind() {
            None => fields.push(format!("{id},{label}")),
            Some(kind) => fields.extend([0, 1].map(|outlier| format!("{id},{label},{kind},{branch},{outlier}"))),
        }
    }
    graph.outlier_rows().iter().for_each(|&row| of_rows[row] += 1);
    writeln!(out, "row,node,label{titles}")?;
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
