//! The page of `mapper`.

use serde_json::{Value, json};

use super::columns::colourings;
use super::document::{Page, STAGE, fill, most_points};
use super::encoding::{floats, gaps};
use crate::analysis::mapper::{Branch, Contrast, MapperGraph};
use crate::base::error::Result;
use crate::base::text::csv_text;
use crate::output::report::font::shortened;
use crate::output::report::graph::Drawing;
use crate::output::report::layout::Layout;
use crate::output::report::note::Note;
use crate::output::report::palette::RAMP;
use crate::output::report::space::Space;
use crate::output::report::words::{Spell, clipped, count, rounded};

/// Bytes for the rows of all the nodes of a graph.
const ROW_BYTES: usize = 3_000_000;
/// About the side of the stage on a desk's screen, in pixels.
const FLAT_SIDE: f64 = 540.0;

pub(in crate::output::report) fn mapper(graph: &MapperGraph, spell: Spell) -> Result<String> {
    let cloud = graph.cloud();
    let space = Space::new(cloud, graph.parameters().pixel_size, most_points(cloud))?;
    let drawings: Vec<_> = [graph].into_iter().chain(graph.unreduced()).map(|own| Drawing::new(own, &space)).collect();
    let mut notes = drawings[0].notes();
    let graphs: Value = drawings.iter().map(|drawing| one_graph(drawing, &mut notes)).collect();
    notes.dedup();
    let page = Page {
        title: "Box mapper",
        input: cloud.name(),
        summary: format!("{} · {}", cloud.description(), graph.description()),
        body: fill(include_str!("assets/mapper.html"), &[STAGE]),
        notes,
        spell,
        space: &space,
        data: json!({
            "graphs": graphs,
            "opensFlat": drawings[0].opens_flat(),
            "steps": graph.parameters().steps,
            "ramp": RAMP.map(|colour| format!("#{colour:06x}")),
        }),
        scripts: &[include_str!("assets/graph.js"), include_str!("assets/mapper.js")],
    };
    Ok(page.html())
}

fn one_graph(drawing: &Drawing, notes: &mut Vec<Note>) -> Value {
    let graph = drawing.graph;
    if drawing.ids.len() < graph.nodes().len() || drawing.edges.len() < graph.edges().len() {
        notes.push(format!("Drawn: {}.", drawing.shown()).into());
    }
    let mut spent = 0;
    let rows = drawing.nodes().map(|node| {
        let rows = gaps(node.rows().iter().copied());
        spent += rows.len();
        (spent <= ROW_BYTES).then_some(rows)
    });
    let rows: Option<Vec<String>> = rows.collect();
    if rows.is_none() {
        notes.push("The nodes have too many rows for a page; the graph's .csv file lists them.".into());
    }
    let edges = drawing.edges.iter().map(|(source, target, edge)| {
        json!([source, target, edge.step(), edge.shared(), (edge.jaccard() * 1e3).round() / 1e3])
    });
    let branch = |branch: &Branch| {
        json!({
            "kind": branch.kind().to_string(),
            "nodes": branch.nodes().iter().filter_map(|id| drawing.ids.binary_search(id).ok()).collect::<Value>(),
            "size": branch.rows().len(),
            "length": rounded(branch.length(), 4),
            "contrasts": contrasts(graph, branch.nodes()),
        })
    };
    let Layout { spots, size } = drawing.layout(FLAT_SIDE);
    json!({
        "flat": {"spots": floats(spots.into_iter().flatten()), "size": size},
        "nodes": (0..drawing.ids.len()).map(|place| node(drawing, place)).collect::<Value>(),
        "edges": edges.collect::<Value>(),
        "skeleton": graph.skeleton_summary(),
        "branches": graph.branches().iter().map(branch).collect::<Value>(),
        "nodeCount": graph.nodes().len(),
        "edgeCount": graph.edges().len(),
        "rows": rows,
        "colourings": colourings(drawing, notes),
        "sizes": drawing.sizes().iter().map(|&(radius, rows)| (radius, count(rows))).collect::<Vec<_>>(),
    })
}

fn node(drawing: &Drawing, place: usize) -> Value {
    let (id, space) = (drawing.ids[place], drawing.space);
    let node = &drawing.graph.nodes()[id];
    let (lo, hi) = (node.bounds().lo(), node.bounds().hi());
    let range = |(&lo, &hi)| format!("{} to {}", rounded(lo, 15), rounded(hi, 15));
    let drawn = drawing.graph.members[id].iter().filter_map(|point| space.sample.binary_search(point).ok());
    json!({
        "id": id,
        "label": (node.label() != id.to_string() && node.kind().is_none()).then(|| clipped(node.label(), 60)),
        "fields": format!("{id},{}", csv_text(node.label())),
        "size": node.rows().len(),
        "covered": node.covered(),
        "radius": (drawing.radius(node.rows().len()) * 10.0).round() / 10.0,
        "centre": floats(space.units(node.center())),
        "box": floats(space.units(lo).chain(space.units(hi))),
        "ranges": lo.iter().zip(hi).map(range).collect::<Value>(),
        "points": gaps(drawn),
        "kind": node.kind().map(|kind| kind.to_string()),
        "branch": node.branch(),
        "contrasts": contrasts(drawing.graph, &[id]),
    })
}

/// The columns that most set some nodes apart, as the rows of a table.
fn contrasts(graph: &MapperGraph, nodes: &[usize]) -> Value {
    let profile = graph.profile(nodes);
    let names = shortened(&profile.contrasts().iter().map(Contrast::column).collect::<Vec<_>>(), 44.0);
    let row = |(name, contrast): (String, &Contrast)| {
        let (mean, rest) = (contrast.mean(), contrast.rest());
        // Enough digits for the two means to differ.
        let digits = 3 + (libm::log10(mean.abs().max(rest.abs()) / (mean - rest).abs()) as usize).min(12);
        json!([
            name,
            rounded(mean, digits),
            rounded(rest, digits),
            format!("{:+.1}", contrast.score()).replace('-', "−")
        ])
    };
    names.into_iter().zip(profile.contrasts()).map(row).collect()
}
