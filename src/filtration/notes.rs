//! Notes on why a run cannot show anything, each with the option that would help.

use super::result::{Method, Run};
use crate::cloud::Cloud;
use crate::error::{Error, ErrorKind};
use crate::frame::Bulk;
use crate::geometry::Decimal;
use crate::message::{Message, message};
use crate::options::filtration::{ALPHA, BIRTH, MASS, PIXEL_SIZE, STEP};
use crate::options::frame::{LANDMARKS, NORMALIZE, PROJECT};
use crate::options::{Birth, Normalization};
use crate::text::{count, percent};

/// The widest axis drowns the others if it is this many times the second, or `FLAT` times the narrowest.
const NARROW: f64 = 10.0;
const FLAT: f64 = 100.0;
/// Classical scaling that distorts more than this changes the shape.
const DISTORTED: f64 = 0.1;
/// Beyond three dimensions, a box that can leave this share of the weight behind one face misses whole clusters.
const DEEP: f64 = 0.15;
/// Outliers are dense enough to move a face that needs less than this share of the weight.
const WEAK: f64 = 0.002;

/// A refusal for size, with the number of landmarks to try in place of so many boxes or points.
pub(super) fn refusal(error: Error, points: usize) -> Error {
    if error.kind() != ErrorKind::Limit || error.message().mentions().any(|option| option.name() == LANDMARKS.name) {
        return error;
    }
    let fewer = if points > 2000 { LANDMARKS.at("auto") } else { LANDMARKS.at(points.div_ceil(2)) };
    error.reworded(|cause| message![cause, "; or work on fewer points with ", fewer])
}

/// What is wrong with the coordinates, under any filtration.
pub(super) fn of_cloud(cloud: &Cloud, bulk: &Bulk) -> Option<Message> {
    if !cloud.has_input_axes() || cloud.image().is_some() {
        return None;
    }
    let mut sides: Vec<(f64, &String)> = bulk.extent.sides().zip(cloud.axes()).collect();
    sides.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (widest, name) = sides[0];
    // What is narrower still is rounding error in a constant column.
    sides.retain(|side| side.0 > 1e-12 * widest);
    let (second, narrowest) = (sides.get(1)?, sides.last()?);
    let (side, other) = [(second, NARROW), (narrowest, FLAT)].into_iter().find(|(side, by)| side.0 * by <= widest)?.0;
    Some(message![
        format!(
            "column {name:?} spreads {} times as far as {other:?}, which then hardly counts; ",
            count((widest / side).round() as usize)
        ),
        "if their units differ, use ",
        NORMALIZE.at(Normalization::Standard)
    ])
}

/// `far` is the number of far points, and `is_sized` whether the pixel size or the step was given.
pub(super) fn of_boxes(runs: &[Run], far: usize, is_sized: bool) -> Vec<Message> {
    let weak = too_weak(runs, far);
    let coarse = too_coarse(runs, far).filter(|_| is_sized || weak.is_none());
    [distorted(&runs[0]), too_strict(runs, far), weak, coarse].into_iter().flatten().collect()
}

fn distorted(run: &Run) -> Option<Message> {
    let cloud = &run.boxes()?.cloud;
    let (distortion, axes) = (percent(cloud.distortion().filter(|&stress| stress > DISTORTED)?), cloud.dimension());
    Some(message![
        "boxes need coordinates, and those in {axes}D distort the distances by {distortion}; ",
        "try more axes with ",
        PROJECT,
        ", or Rips or DTM, which use the distances as they are"
    ])
}

/// Boxes that never grow, never join, or cannot follow a cluster, for want of the weight that moves their faces.
/// A sweep is meant to pass through such values, so it gets the note only if it has no others.
fn too_strict(runs: &[Run], far: usize) -> Option<Message> {
    let first = runs[0].boxes()?;
    let (dimension, faces) = (first.sites.dimension(), first.sites.faces());
    let fault = |run: &Run| {
        let (boxes, pieces) = (run.boxes()?, run.diagram.bars(0));
        let endless = pieces.iter().filter(|bar| bar.death().is_infinite()).count().saturating_sub(far);
        let depth = f64::from(boxes.rule.price.depth()) / boxes.sites.total_weight as f64;
        if pieces.is_empty() {
            Some("no box grew")
        } else if run.complete && endless > 2 && 2 * endless > pieces.len() {
            Some("most boxes never join another")
        } else if run.complete && depth >= 1.0 && boxes.rule.birth == Birth::Grown {
            Some("most boxes never grow")
        } else {
            (dimension > 3
                && depth > DEEP
                && run.diagram.reading(0).standing_out() <= 1 + far
                && boxes.rule.price.weight_to_move(faces) > 1)
                .then_some("boxes may pass over whole clusters")
        }
    };
    let faults: Vec<(&str, String)> = runs.iter().map(|run| Some((fault(run)?, run.label()))).collect::<Option<_>>()?;
    let clauses = faults.chunk_by(|a, b| a.0 == b.0).map(|same| {
        let labels: Vec<&str> = same.iter().map(|fault| &*fault.1).collect();
        format!("{} at {}", same[0].0, labels.join(", "))
    });
    let mut note = message![Message::joined(clauses, ", and ")];
    if dimension > 3 {
        let axes = if first.cloud.has_input_axes() { PROJECT.at("auto") } else { PROJECT.at(3) };
        note =
            message![note, "; in {dimension}D a box moves up to {faces} faces to take in a point, so try ", axes, ","];
    } else {
        note = note.then("; try");
    }
    Some(match first.rule.birth {
        Birth::Grown => message![note, " a lower ", MASS, ", a higher ", ALPHA, " or ", BIRTH.at(Birth::Pivot)],
        _ => message![note, " a higher ", ALPHA, " or a lower ", MASS],
    })
}

/// Whether only the one piece that every cloud has stands out, and those of far points.
fn shows_nothing(run: &Run, far: usize) -> bool {
    (0..run.diagram.dimensions()).all(|k| run.diagram.reading(k).standing_out() <= if k == 0 { 1 + far } else { 0 })
}

fn too_weak(runs: &[Run], far: usize) -> Option<Message> {
    let first = runs[0].boxes()?;
    let is_weak = |run: &Run| {
        let price = run.boxes().map_or(0, |boxes| boxes.rule.price.weight_to_move(1));
        matches!(run.method, Method::Alpha(_)) && f64::from(price) < WEAK * first.sites.total_weight as f64
    };
    let masses = if first.sites.dimension() <= 3 { "0.001,0.005,0.025" } else { "0.0002,0.001,0.005" };
    runs.iter().all(|run| is_weak(run) && shows_nothing(run, far)).then(|| {
        message![
            ALPHA,
            " is a number of points, and too weak for so many: a few outliers can move a box; try ",
            MASS.at(masses)
        ]
    })
}

fn too_coarse(runs: &[Run], far: usize) -> Option<Message> {
    let is_coarse = |run: &Run| {
        run.complete
            && shows_nothing(run, far)
            && (1..run.diagram.dimensions()).any(|k| run.diagram.reading(k).is_too_coarse())
    };
    let boxes = runs[0].boxes().filter(|_| runs.iter().all(is_coarse))?;
    // Very coarse steps go straight to the default's hundredth of the cloud.
    let finer =
        Decimal::round_near((boxes.value(1) / 4.0).min(boxes.unit() * f64::from(boxes.sites.diameter() + 1) / 100.0));
    let option = if boxes.sites.are_pixels() && boxes.value(1) <= boxes.unit() { PIXEL_SIZE } else { STEP };
    let what = "the longest bars above dimension 0 are only a few steps long, too coarse to tell from noise; try ";
    Some(message![what, option.at(finer)])
}
