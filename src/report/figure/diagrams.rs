//! The figure of `run` and `compare`.

use super::{POINTS, captioned};
use crate::error::Result;
use crate::report::draw::{PANEL, PLOT, Scene, Svg, add, barcode, diagram};
use crate::report::palette::{BOX, INK, NERVE, POINT};
use crate::report::space::{Space, sample};
use crate::report::study::{Entry, Study, last_step, step_of};
use crate::report::words::{count, counted, rounded};
use crate::{Boxes, Feature};

/// The most loops drawn on the cloud.
const LOOPS: usize = 3;
/// A figure shows boxes only if it can show them all.
const BOXES: usize = 300;
const EDGES: usize = 6000;

/// One run gets its cloud, diagram and barcode. Several get the cloud and a diagram each.
pub(in crate::report) fn diagrams(study: &Study) -> Result<String> {
    let space = study.space(POINTS);
    let scene = Scene::new(&space, PLOT);
    let mut panels = Vec::new();
    let columns = if let [entry] = &study.entries[..] {
        let loops = loops(entry)?;
        panels.extend([cloud(&space, &scene, &loops), diagram(entry), barcode(entry)]);
        if let Some(boxes) = entry.run.boxes().filter(|b| b.pivots() <= BOXES && space.cloud.dimension() <= 2) {
            let pivots: Vec<Vec<f64>> = boxes.at(0)?.iter().map(|pivot| pivot.center()).collect();
            for step in telling_steps(entry, boxes, loops.first()) {
                panels.push(growth(&scene, boxes, &pivots, step, loops.first())?);
            }
        }
        3
    } else {
        panels.push(cloud(&space, &scene, &[]));
        panels.extend(study.entries.iter().map(diagram));
        if matches!(panels.len(), 3 | 5 | 6 | 9) { 3 } else { 4 }
    };
    let size = [PANEL[0] * columns as f64 + 8.0, PANEL[1] * panels.len().div_ceil(columns) as f64];
    let mut svg = Svg::default();
    for (index, panel) in panels.into_iter().enumerate() {
        svg.place([PANEL[0] * (index % columns) as f64, PANEL[1] * (index / columns) as f64], panel);
    }
    Ok(captioned(svg, size, &study.caption()))
}

/// The loops that stand out, or else the longest.
fn loops(entry: &Entry) -> Result<Vec<Feature>> {
    if entry.run.diagram().bars(1).is_empty() {
        return Ok(Vec::new());
    }
    let wanted = entry.run.diagram().reading(1).standing_out().clamp(1, LOOPS);
    Ok(entry.features(wanted)?.into_iter().filter(|feature| feature.dimension() == 1).collect())
}

fn cloud(space: &Space, scene: &Scene, loops: &[Feature]) -> Svg {
    let mut svg = Svg::default();
    let lit = match loops.len() {
        0 => String::new(),
        1 => ", longest loop".to_owned(),
        several => format!(", {several} longest loops"),
    };
    svg.heading(PLOT, &(space.shown() + &lit));
    scene.axes(&mut svg);
    // A cycle would hide the points of a sparse cloud, and a dense cloud would hide the cycle.
    let dense = space.sample.len() > 2000;
    if dense {
        scene.points(&mut svg, POINT, 0.45);
    }
    loops.iter().for_each(|feature| scene.cycle(&mut svg, feature));
    if !dense {
        scene.points(&mut svg, INK, 0.8);
    }
    loops.iter().for_each(|feature| scene.death(&mut svg, feature));
    svg
}

/// Before the longest loop, at its birth and at its death; without one, three even steps.
fn telling_steps(entry: &Entry, boxes: &Boxes, longest: Option<&Feature>) -> Vec<u32> {
    let last = last_step(entry.run, boxes);
    let mut steps = match longest.map(|feature| [feature.bar().birth(), feature.bar().death()]) {
        Some([birth, death]) => vec![step_of(boxes, birth) / 2, step_of(boxes, birth), step_of(boxes, death)],
        None => vec![last / 3, last - last / 3, last],
    };
    steps.dedup();
    steps
}

/// The boxes at one step, and their nerve.
fn growth(scene: &Scene, boxes: &Boxes, pivots: &[Vec<f64>], step: u32, longest: Option<&Feature>) -> Result<Svg> {
    let (mut svg, nerve, value) = (Svg::default(), boxes.nerve(step)?, boxes.value(step));
    let (all, drawn) = (nerve.edges().len(), sample(nerve.edges().len(), EDGES));
    let part = if drawn.len() < all { format!("{} of ", count(drawn.len())) } else { String::new() };
    svg.heading(PLOT, &format!("Boxes at {}, with {part}{}", rounded(value, 6), counted(all, "edge")));
    scene.axes(&mut svg);

    // Ink thins as the boxes pile up.
    let crowd = 1.0 + 2.0 * all as f64 / pivots.len() as f64;
    let (fill, stroke) = ((0.7 / crowd).clamp(0.012, 0.22), (2.5 / crowd.sqrt()).clamp(0.3, 0.9));
    add!(
        svg,
        "<g fill='{BOX}' fill-opacity='{fill:.3}' stroke='{BOX}' stroke-opacity='{stroke:.2}' stroke-width='.7'>"
    );
    for (bounds, _) in boxes.at(step)?.iter().zip(nerve.births()).filter(|(_, birth)| birth.is_some()) {
        add!(svg, "<path d='{}'/>", scene.outline(bounds));
    }
    let strength = (7.0 / (drawn.len() as f64).sqrt()).min(0.8);
    add!(svg, "</g>\n<g fill='none' stroke='{NERVE}' stroke-opacity='{strength:.2}' stroke-width='.7'>");
    for (u, v, _) in drawn.iter().map(|&edge| nerve.edges()[edge]) {
        add!(svg, "<path d='{}'/>", scene.edge(&pivots[u], &pivots[v]));
    }
    add!(svg, "</g>\n");
    match longest {
        Some(feature) if value >= feature.bar().death() => scene.death(&mut svg, feature),
        Some(feature) if value >= feature.bar().birth() => scene.cycle(&mut svg, feature),
        _ => {}
    }
    scene.points(&mut svg, INK, 0.9);
    Ok(svg)
}
