//! The page of `mapper`.

use serde_json::{Value, json};

use super::{Page, floats, gaps, most_points};
use crate::MapperGraph;
use crate::report::graph::{Colouring, Drawing};
use crate::report::palette::RAMP;
use crate::report::words::{clipped, count, counted, rounded};
use crate::text::csv_text;

/// Bytes for the rows of all the nodes, and for all the colourings.
const ROW_BYTES: usize = 3_000_000;
const COLOUR_BYTES: usize = 1_500_000;

pub(in crate::report) fn mapper(graph: &MapperGraph) -> String {
    let cloud = graph.cloud();
    let drawing = Drawing::new(graph, most_points(cloud));
    let mut notes = graph.notes().to_vec();
    if drawing.ids.len() < graph.nodes().len() || drawing.edges.len() < graph.edges().len() {
        notes.push(format!("Drawn: {}.", drawing.shown()));
    }
    let mut spent = 0;
    let rows = drawing.nodes().map(|node| {
        let rows = gaps(node.rows().iter().copied());
        spent += rows.len();
        (spent <= ROW_BYTES).then_some(rows)
    });
    let rows: Option<Vec<String>> = rows.collect();
    if rows.is_none() {
        notes.push("The nodes have too many rows for a page; -o graph.csv lists them.".to_owned());
    }
    let edges = drawing.edges.iter().map(|(source, target, edge)| {
        json!([source, target, edge.step(), edge.shared(), (edge.jaccard() * 1e3).round() / 1e3])
    });
    let data = json!({
        "nodes": (0..drawing.ids.len()).map(|place| node(&drawing, place)).collect::<Value>(),
        "rows": rows,
        "edges": edges.collect::<Value>(),
        "steps": graph.parameters["steps"],
        "colourings": colourings(&drawing, &mut notes),
        "ramp": RAMP.map(|colour| format!("#{colour:06x}")),
        "sizes": drawing.sizes().iter().map(|&rows| (drawing.radius(rows), count(rows))).collect::<Vec<_>>(),
    });
    let page = Page {
        title: "Box mapper",
        summary: format!("{} in {}D · {}", counted(cloud.len(), "point"), cloud.dimension(), graph.description()),
        body: include_str!("assets/mapper.html").to_owned(),
        notes,
        space: &drawing.space,
        data,
        scripts: &[include_str!("assets/layout.js"), include_str!("assets/mapper.js")],
    };
    page.html()
}

fn node(drawing: &Drawing, place: usize) -> Value {
    let (id, space) = (drawing.ids[place], &drawing.space);
    let node = &drawing.graph.nodes()[id];
    let (lo, hi) = (node.bounds().lo(), node.bounds().hi());
    let range = |(&lo, &hi)| format!("{} to {}", rounded(lo, 15), rounded(hi, 15));
    let drawn = drawing.graph.members[id].iter().filter_map(|point| space.sample.binary_search(point).ok());
    json!({
        "id": id,
        "label": clipped(node.label(), 60),
        "field": csv_text(node.label()),
        "size": node.rows().len(),
        "covered": node.covered(),
        "radius": (drawing.radius(node.rows().len()) * 10.0).round() / 10.0,
        "centre": floats(space.units(node.center())),
        "box": floats(space.units(lo).chain(space.units(hi))),
        "ranges": lo.iter().zip(hi).map(range).collect::<Value>(),
        "points": gaps(drawn),
    })
}

/// The first colouring, and then every other column while there is room.
fn colourings(drawing: &Drawing, notes: &mut Vec<String>) -> Vec<Value> {
    let cloud = drawing.graph.cloud();
    let describe = |Colouring { name, colours, values, ramp, swatches }| {
        json!({
            "name": name,
            "colours": colours,
            "values": values,
            "ramp": ramp,
            "swatches": swatches,
        })
    };
    let axes = (0..cloud.dimension()).map(|axis| drawing.by_axis(axis));
    let others = cloud.attributes().iter().map(|column| drawing.by_column(column)).chain(axes).map(describe);
    let (mut offered, mut spent) = (vec![describe(drawing.first_colouring())], 0);
    for colouring in others {
        spent += colouring.to_string().len();
        if spent > COLOUR_BYTES {
            notes.push(format!(
                "The page has room for {}; colour by any other to see it.",
                counted(offered.len(), "column")
            ));
            break;
        }
        if colouring != offered[0] {
            offered.push(colouring);
        }
    }
    offered
}
