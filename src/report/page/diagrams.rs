//! The page of `run` and `compare`.

use serde_json::{Value, json};

use super::growth::growth;
use super::{Page, bytes, fill, floats, most_points};
use crate::error::Result;
use crate::report::bars::Stack;
use crate::report::draw::{PANEL, barcode, diagram};
use crate::report::space::Space;
use crate::report::study::{Entry, Study, last_step, step_of};
use crate::report::words::{count, counted, rounded};
use crate::{Feature, Persistence};

/// The bars located in each dimension of a run.
const LOCATED: usize = 10;
/// Bytes for the boxes of all the runs.
const BOX_BYTES: usize = 3_000_000;
/// The most rows of a feature that are listed.
const LISTED: usize = 300;

pub(in crate::report) fn diagrams(study: &Study) -> Result<String> {
    let cloud = study.results[0].cloud();
    let space = study.space(most_points(cloud));
    let mut notes: Vec<String> = study.results.iter().flat_map(Persistence::notes).cloned().collect();
    notes.dedup();
    let (mut runs, mut choices, mut barcodes) = (Vec::new(), String::new(), String::new());
    for entry in &study.entries {
        let (data, note) = run(&space, entry, study.entries.len())?;
        runs.push(data);
        notes.extend(note.filter(|note| !notes.contains(note)));
        let title = entry.title();
        choices += &format!("<button type='button'>{}</button>", diagram(entry).finish(PANEL, &title));
        barcodes += &barcode(entry).finish(PANEL, &format!("Barcode: {title}"));
    }
    let compares = study.results.len() > 1;
    let layout = if compares { "compare" } else { "sweep" };
    let slots = [("layout", layout), ("choices", &choices), ("barcodes", &barcodes)];
    let mut summary = vec![format!("{} in {}D", counted(cloud.len(), "point"), cloud.dimension())];
    summary.extend(study.results.iter().map(Persistence::description));
    let page = Page {
        title: match study.entries[0].run.boxes() {
            _ if compares => "Filtrations compared",
            Some(_) => "Box filtration",
            None => "Persistence",
        },
        summary: summary.join(" · "),
        body: fill(include_str!("assets/diagrams.html"), &slots),
        notes,
        space: &space,
        data: json!({"runs": runs}),
        scripts: &[include_str!("assets/growth.js"), include_str!("assets/diagrams.js")],
    };
    Ok(page.html())
}

/// The data of one of `runs`, and a note if its boxes are thinned.
fn run(space: &Space, entry: &Entry, runs: usize) -> Result<(Value, Option<String>)> {
    // A long sweep locates fewer bars, to keep the page small.
    let located = (10 * LOCATED / runs).clamp(1, LOCATED);
    let features = entry.features(located)?;
    let bar = |stack: &Stack| {
        let own = features.iter().filter(|f| f.dimension() == stack.dimension && f.bar() == stack.bar);
        json!({
            "dimension": stack.dimension,
            "step": entry.run.boxes().map(|boxes| step_of(boxes, stack.bar.birth())),
            "features": own.map(|own| feature(space, own)).collect::<Value>(),
        })
    };
    let bars: Value = entry.bars.stacks.iter().map(bar).collect();
    let located = if features.is_empty() { 0 } else { located };
    let mut data = json!({"top": entry.top, "located": located, "bars": bars});
    let Some(boxes) = entry.run.boxes() else { return Ok((data, None)) };
    let drawn;
    (data["growth"], drawn) = growth(space, boxes, &features, last_step(entry.run, boxes), BOX_BYTES / runs)?;
    let note = format!(
        "Drawn: {} of {} boxes (those of the longest loop, then of random points) and the edges among them. \
         The diagram comes from all the boxes.",
        count(drawn),
        count(boxes.pivots())
    );
    Ok((data, (drawn < boxes.pivots()).then_some(note)))
}

fn feature(space: &Space, feature: &Feature) -> Value {
    let rows = feature.rows();

    let mut members = None;
    if feature.dimension() == 0 {
        let mut rows = rows.to_vec();
        rows.sort_unstable();
        let inside = |&point: &usize| u8::from(rows.binary_search(&space.cloud.row(point)).is_ok());
        let byte = |points: &[usize]| points.iter().rev().fold(0, |bits, point| bits << 1 | inside(point));
        members = Some(bytes(space.sample.chunks(8).map(byte)));
    }
    let death = feature.location().map(|place| {
        let mut shown: Vec<String> = place.iter().take(12).map(|&x| rounded(x, 7)).collect();
        shown.extend((place.len() > 12).then(|| "…".to_owned()));
        shown.join(", ")
    });
    json!({
        "death": death,
        "size": rows.len(),
        "rows": rows[..rows.len().min(LISTED)],
        "members": members,
        "path": floats(feature.path().iter().flat_map(|point| space.units(point))),
        "location": feature.location().map(|place| floats(space.units(place))),
    })
}
