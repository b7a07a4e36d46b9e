//! Quick runs that settle what no formula can: which of a few frames, and which of a few masses, shows the most.

use super::builder::BoxFiltration;
use super::choice::{Choice, Chosen};
use super::resolution::{Resolution, length_across, rounded};
use crate::base::error::Result;
use crate::base::options::filtration::{ALPHA, GATHER_FAR_ROWS, MASS, PIXEL_SIZE, STEP};
use crate::base::options::frame::LANDMARKS;
use crate::base::options::{Backend, Setting};
use crate::base::resources::Context;
use crate::data::cloud::Cloud;
use crate::topology::diagram::Diagram;

/// Among few points, thin loops need less than the usual mass and pieces need more. In the plane and on up to
/// `FEW_SITES` pixels, these multiples of it are quick to try.
const FACTORS: [f64; 3] = [1.0, 0.5, 2.2];
const FEW_SITES: usize = 3000;
/// What a pilot of a frame works on: the pixels across the plane and across space, or else the landmarks.
const PLANE_PIXELS: f64 = 100.0;
const SPACE_PIXELS: f64 = 32.0;
const LANDMARK_COUNT: usize = 250;
/// The first of some candidates is kept unless another shows this many times as much.
const MARGIN: f64 = 1.25;
/// No bar counts for more than this strength, so that one plain feature outweighs no second one.
const PLAIN: f64 = 1.5;

/// The position of the frame to run in.
pub(super) fn best_frame(frames: &[Cloud], max_dimension: usize, context: &Context) -> Result<usize> {
    let shown = |cloud: &Cloud| {
        let resolution = Resolution::of(cloud, context)?;
        let length = |pixels| length_across(cloud, &resolution.extent, pixels).map(|length| length.to_string());
        let cover = match cloud.dimension() {
            ..=2 => vec![(PIXEL_SIZE, length(PLANE_PIXELS)?)],
            3 => vec![(PIXEL_SIZE, length(SPACE_PIXELS)?)],
            _ => vec![(STEP, length(PLANE_PIXELS)?), (LANDMARKS, LANDMARK_COUNT.to_string())],
        };
        let evidence = evidence(vec![cloud.clone()], cover, &masses(&resolution), max_dimension, context)?;
        Ok(evidence.into_iter().fold(0.0, f64::max))
    };
    Ok(best(&frames.iter().map(shown).collect::<Result<Vec<f64>>>()?))
}

/// The α or the mass for some clouds, of which the first has this resolution.
pub(super) fn best_price(
    clouds: Vec<Cloud>,
    resolution: &Resolution,
    max_dimension: usize,
    context: &Context,
) -> Result<(Setting, String)> {
    if resolution.is_sparse() {
        return Ok((ALPHA, "1".to_owned()));
    }
    let (mut masses, cover) = (masses(resolution), vec![(PIXEL_SIZE, resolution.pixel_size.to_string())]);
    let position = if masses.len() > 1 { best(&evidence(clouds, cover, &masses, max_dimension, context)?) } else { 0 };
    Ok((MASS, masses.swap_remove(position)))
}

/// The masses worth a try, the usual one first.
fn masses(resolution: &Resolution) -> Vec<String> {
    let is_quick = resolution.extent.low.len() <= 2 && resolution.sites <= FEW_SITES;
    let factors = if is_quick { &FACTORS[..] } else { &FACTORS[..1] };
    let light = Some(resolution.light_mass()).filter(|&light| is_quick && light < 0.25 * resolution.mass());
    let masses = factors.iter().map(|factor| factor * resolution.mass()).chain(light);
    masses.map(|mass| rounded(mass.min(1.0), 1).to_string()).collect()
}

/// For each mass, how much stands out in the clouds. Voids are left out, as they cost the most.
fn evidence(
    clouds: Vec<Cloud>,
    mut options: Chosen,
    masses: &[String],
    max_dimension: usize,
    context: &Context,
) -> Result<Vec<f64>> {
    options.extend([(MASS, masses.join(",")), (GATHER_FAR_ROWS, true.to_string())]);
    // Its own context keeps a pilot out of the run's statistics, and off the adapter.
    let context = Context::new(context.resources.clone().backend(Backend::Cpu)).quiet();
    let results =
        BoxFiltration::new().max_dimension(max_dimension.min(1)).grow(&Choice { clouds, options }, &context)?;
    Ok((0..masses.len()).map(|run| results.iter().map(|result| shown(result.runs()[run].diagram())).sum()).collect())
}

/// The total strength of the finite bars that stand out.
fn shown(diagram: &Diagram) -> f64 {
    let strengths = (0..diagram.dimensions()).filter_map(|dimension| diagram.strengths(dimension)).flatten();
    strengths.filter(|&(strength, _)| strength >= 1.0).map(|(strength, _)| strength.min(PLAIN)).sum()
}

fn best(evidence: &[f64]) -> usize {
    let worth = |at: usize| if at == 0 { MARGIN * evidence[0] } else { evidence[at] };
    (0..evidence.len()).rev().max_by(|&a, &b| worth(a).total_cmp(&worth(b))).expect("there is a candidate")
}
