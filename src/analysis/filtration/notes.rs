//! Notes on why a run cannot show anything, each with the option that would help.

use super::boxes::Boxes;
use super::builder::BoxFiltration;
use super::result::{Method, Run};
use crate::base::decimal::Decimal;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, message};
use crate::base::options::filtration::{ALPHA, BIRTH, MASS, PIXEL_SIZE, STEP};
use crate::base::options::frame::{LANDMARKS, PROJECT};
use crate::base::options::reading::{BACKGROUND, INVERT};
use crate::base::options::{Birth, Setting};
use crate::base::text::percent;
use crate::boxes::cover::FEW_PIXELS;
use crate::data::cloud::Cloud;
use crate::data::frame::Bulk;

/// The widest axis drowns one that is this many times narrower.
const FLAT: f64 = 100.0;
/// Classical scaling that distorts more than this changes the shape.
const DISTORTED: f64 = 0.1;
/// Boxes miss whole parts of a cloud at a greater depth than `DEEP`, and follow its outliers below `WEAK`.
const DEEP: f64 = 0.15;
const SHALLOW: f64 = 0.05;
const WEAK: f64 = 0.006;
/// Fewer boxes than this have no parts to miss.
const FEW_PIVOTS: usize = 20;

/// A refusal for size, with one more `fix`, unless it names landmarks already.
pub(super) fn refusal(error: Error, fix: Message) -> Error {
    if error.kind() != ErrorKind::Limit || error.message().mentions().any(|option| option.name() == LANDMARKS.name) {
        return error;
    }
    error.reworded(|cause| message![cause, "; or ", fix])
}

/// What is wrong with coordinates that were left as they came, under any filtration.
pub(crate) fn of_cloud(cloud: &Cloud, bulk: &Bulk) -> Option<Message> {
    let is_settled = cloud.choice().is_made || cloud.choice().given.normalization.is_some();
    if is_settled || !cloud.has_input_axes() || cloud.image().is_some() {
        return None;
    }
    bulk.uneven_columns(cloud, FLAT)
}

/// Advice concerns only what was `given`: the rest was chosen as well as advice could.
pub(super) fn of_boxes(runs: &[Run], given: &BoxFiltration) -> Vec<Message> {
    let price = too_strict(runs).into_iter().chain(too_weak(runs)).filter(|_| given.has_prices() || given.is_sized());
    let length = too_coarse(runs).filter(|_| given.is_sized());
    [distorted(&runs[0]), lit_background(runs)].into_iter().flatten().chain(price).chain(length).collect()
}

/// Says that the far rows had no say in the length that was chosen, and what became of them.
pub(super) fn of_far_rows(cloud: &Cloud, bulk: &Bulk, length: Setting, is_gathered: bool) -> Option<Message> {
    let name = if length.name == STEP.name { "step" } else { "pixel size" };
    let fate = match is_gathered {
        true => message!["they are scattered, so they count as one heavy point unless you give ", length],
        false => "every row is kept".into(),
    };
    Some(message![bulk.note(cloud)?, ", so the default {name} is taken from those; ", fate])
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

/// Whether nothing stands out but the one piece that every cloud has, and what far rows make.
fn shows_nothing(run: &Run) -> bool {
    let bulk = run.bulk_diagram();
    let diagram = bulk.as_ref().unwrap_or(&run.diagram);
    (0..diagram.dimensions()).all(|k| diagram.reading(k).standing_out() <= usize::from(k == 0))
}

/// The share of the weight that a box may leave behind one face.
fn depth(boxes: &Boxes) -> f64 {
    f64::from(boxes.rule.price.depth()) / boxes.sites.total_weight as f64
}

fn lit_background(runs: &[Run]) -> Option<Message> {
    let cloud = &runs[0].boxes()?.cloud;
    let lit = cloud.len() as f64 / cloud.image()?.values.len() as f64;
    (lit > 0.5 && runs.iter().all(|run| run.complete && shows_nothing(run))).then(|| {
        let cause = format!("{} of the pixels have weight, so the background may hide the shapes; set ", percent(lit));
        message![cause, BACKGROUND, ", and ", INVERT, " if they are dark"]
    })
}

/// Boxes that never grow, never join, or cannot follow the cloud, for want of the weight that moves their faces.
/// A sweep is meant to pass through such values, so it gets the note only if it has no others.
fn too_strict(runs: &[Run]) -> Option<Message> {
    let first = runs[0].boxes()?;
    let (dimension, faces) = (first.sites.dimension(), first.sites.faces());
    let fault = |run: &Run| {
        let (boxes, pieces) = (run.boxes()?, run.diagram.bars(0));
        let endless = pieces.iter().filter(|bar| bar.death().is_infinite()).count();
        let is_deep = depth(boxes) > DEEP && boxes.rule.price.weight_to_move(faces) > 1;
        if pieces.is_empty() {
            Some("no box grew")
        } else if !run.complete {
            None
        } else if endless > 2 && 2 * endless > pieces.len() {
            Some("most boxes never join another")
        } else if depth(boxes) >= 1.0 && boxes.rule.birth == Birth::Grown {
            Some("most boxes never grow")
        } else {
            // In many dimensions such boxes also make loops of their own.
            let is_blind = shows_nothing(run) || (dimension > 3 && run.diagram.reading(0).standing_out() <= 1);
            (is_deep && is_blind && boxes.pivots() >= FEW_PIVOTS)
                .then_some("boxes may pass over whole parts of the cloud")
        }
    };
    let faults: Vec<(&str, String)> = runs.iter().map(|run| Some((fault(run)?, run.label()))).collect::<Option<_>>()?;
    let clauses = faults.chunk_by(|a, b| a.0 == b.0).map(|same| {
        let labels: Vec<&str> = same.iter().map(|fault| &*fault.1).collect();
        format!("{} at {}", same[0].0, labels.join(", "))
    });
    let fix = match dimension {
        ..=3 => "; try ".into(),
        _ => message![
            "; in {dimension}D a box moves up to {faces} faces to take in a point, so try ",
            if first.cloud.has_input_axes() { PROJECT.at("auto") } else { PROJECT.at(3) },
            " or "
        ],
    };
    Some(message![Message::joined(clauses, ", and "), fix, gentler(&runs[0].method, first)])
}

/// A price at which boxes leave little behind a face.
fn gentler(method: &Method, boxes: &Boxes) -> Message {
    let mass = SHALLOW / (boxes.sites.faces() - 1) as f64;
    let total = boxes.cloud.weight_unit().times(boxes.sites.total_weight as i64);
    let alpha = [0.5, 0.7, 0.9, 0.99].into_iter().find(|alpha| (1.0 - alpha) / alpha <= mass * total);
    match (method, alpha) {
        (Method::Alpha(_), Some(alpha)) => ALPHA.at(alpha).into(),
        _ if boxes.rule.birth == Birth::Grown => {
            message![MASS.at(Decimal::round_near(mass)), ", or ", BIRTH.at("pivot")]
        }
        _ => MASS.at(Decimal::round_near(mass)).into(),
    }
}

fn too_weak(runs: &[Run]) -> Option<Message> {
    let is_weak = |run: &Run| {
        let is_shallow = matches!(run.method, Method::Alpha(_)) && run.boxes().is_some_and(|boxes| depth(boxes) < WEAK);
        is_shallow && run.complete && shows_nothing(run)
    };
    let masses = if runs[0].boxes()?.sites.dimension() <= 3 { "0.001,0.005,0.025" } else { "0.0002,0.001,0.005" };
    let what = " is a number of points, and too weak for so many: a few outliers can move a box; try ";
    runs.iter().all(is_weak).then(|| message![ALPHA, what, MASS.at(masses)])
}

fn too_coarse(runs: &[Run]) -> Option<Message> {
    let is_coarse = |run: &Run| {
        let mut readings = (1..run.diagram.dimensions()).map(|k| run.diagram.reading(k));
        run.complete && shows_nothing(run) && readings.any(|reading| reading.is_too_coarse())
    };
    let boxes = runs[0].boxes().filter(|_| runs.iter().all(is_coarse))?;
    let (step, sites) = (boxes.value(1), &boxes.sites);
    let is_pixel = sites.are_pixels() && step <= boxes.unit();
    // The cover has its own note on a handful of pixels, and an image has no finer ones to offer.
    if is_pixel && (sites.diameter() < FEW_PIXELS || boxes.cloud.image().is_some() && step <= boxes.cloud.scale()) {
        return None;
    }
    // Halving a pixel in space costs as much as quartering a step. Very coarse ones go to a hundredth of the cloud.
    let part = if is_pixel && sites.dimension() > 2 { step / 2.0 } else { step / 4.0 };
    let finer = Decimal::round_near(part.min(boxes.unit() * f64::from(sites.diameter() + 1) / 100.0));
    let what = "the longest bars above dimension 0 are only a few steps long, too coarse to tell from noise; try ";
    Some(message![what, if is_pixel { PIXEL_SIZE } else { STEP }.at(finer)])
}
