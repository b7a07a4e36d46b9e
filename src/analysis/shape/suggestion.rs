//! The single run whose diagram shows a shape's features best.

use super::boxes::BoxRun;
use super::reading::Reading;
use crate::base::options::common::MAX_DIM;
use crate::base::options::filtration::{DTM_MASS, FILTRATION, MASS, PIXEL_SIZE};
use crate::base::options::frame::{LANDMARKS, NORMALIZE, PROJECT};
use crate::base::options::{Filtration, Normalization, Setting};
use crate::base::text::Number;
use crate::data::cloud::Cloud;

/// Few enough landmarks for voids to take seconds.
const LANDMARK_COUNT: usize = 400;
/// Under two landmarks' worth of the points, which is enough to delay outliers.
const LANDMARK_MASS: f64 = 0.005;

/// The options of that run, each with its value.
pub(super) fn suggestion(cloud: &Cloud, reading: &Reading, betti: &[usize]) -> Vec<(Setting, String)> {
    let unit = reading.spaces[0].basis.units[0];
    let rank = reading.spaces[0].basis.rank();
    // A cloud can be turned only once.
    let may_turn = cloud.check_axes_unmoved().is_ok();
    let is_usable = |run: &&BoxRun| {
        let space = &reading.spaces[run.view.space];
        // Dropping axes loses features, so it is suggested only if boxes still see them all.
        let shows_all = (0..betti.len()).all(|dimension| run.view.clear(dimension).count() == betti[dimension]);
        (may_turn || (cloud.dimension() <= 3 && !space.basis.is_whitened)) && (space.sides.len() == rank || shows_all)
    };
    let runs = reading.box_runs.iter().filter(is_usable).filter(|run| (run.pixel_size * unit).is_normal()).rev();
    let mut options = Vec::new();
    if let Some(run) = runs.max_by(|a, b| contrast(a, betti).total_cmp(&contrast(b, betti))) {
        let space = &reading.spaces[run.view.space];
        if may_turn && (space.basis.is_whitened || space.sides.len() < cloud.dimension()) {
            options.push((PROJECT, space.sides.len().to_string()));
        }
        let mut unit = space.basis.units[0];
        if space.basis.is_whitened {
            options.push((NORMALIZE, Normalization::Whiten.to_string()));
            unit = space.basis.spread.recip();
        }
        let mut size = run.pixel_size * unit;
        if cloud.image().is_some() && options.is_empty() {
            // Other sizes would hold unequal numbers of the image's pixels.
            size = (size / cloud.scale()).abs().round().max(1.0) * cloud.scale().abs();
        }
        options.extend([(PIXEL_SIZE, rounded(size)), (MASS, rounded(run.mass))]);
    } else {
        options.extend((may_turn && rank < cloud.dimension()).then(|| (PROJECT, rank.to_string())));
        options.extend((cloud.len() > LANDMARK_COUNT).then(|| (LANDMARKS, LANDMARK_COUNT.to_string())));
        let mass = LANDMARK_MASS.max(1.5 / cloud.total_weight() as f64).min(1.0);
        options.extend([(FILTRATION, Filtration::Dtm.to_string()), (DTM_MASS, rounded(mass))]);
    }
    options.extend((betti.len() != 2).then(|| (MAX_DIM, (betti.len() - 1).to_string())));
    options
}

/// How well a run's bars set the counted ones apart from the rest: the sum of the log gaps in length after them, each
/// worth no more than a gap that is plain to see. Where none is counted, a gap after the first bar is held against it.
fn contrast(run: &BoxRun, betti: &[usize]) -> f64 {
    let gap = |(dimension, (lengths, &count)): (usize, (&Vec<u32>, &usize))| {
        let length = |rank: usize| f64::from(lengths.get(rank).copied().unwrap_or(0)) + 1.0;
        let endless = usize::from(dimension == 0);
        match count > endless {
            true => (length(count - 1) / length(count)).ln().min(2.0),
            false => -0.5 * (length(endless) / length(endless + 1)).ln(),
        }
    };
    run.lengths.iter().zip(betti).enumerate().map(gap).sum()
}

/// To two significant digits.
fn rounded(value: f64) -> String {
    Number(format!("{value:.1e}").parse().unwrap_or(value)).to_string()
}
