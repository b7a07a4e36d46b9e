//! The boxes that a page carries, step by step.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{floats, gaps};
use crate::error::Result;
use crate::random::Random;
use crate::report::space::{Space, sample};
use crate::{Birth, Boxes, Cloud, Feature};

/// The page tests every pair of these at each move of the slider.
const BOXES: usize = 400;

/// The boxes up to step `last` in about `budget` bytes, and how many pivots they belong to.
pub(super) fn growth(
    space: &Space,
    boxes: &Boxes,
    features: &[Feature],
    last: u32,
    budget: usize,
) -> Result<(Value, usize)> {
    let (mut histories, mut spent) = (Vec::new(), 0);
    for history in boxes.histories(&pivots(space, boxes, features)?, last)? {
        let corners = history.iter().flat_map(|(_, bounds)| space.units(bounds.lo()).chain(space.units(bounds.hi())));
        let (steps, corners) = (gaps(history.iter().map(|&(step, _)| step as usize)), floats(corners));
        spent += steps.len() + corners.len() + 8;
        if spent > budget {
            break;
        }
        histories.push([steps, corners]);
    }
    let data = json!({
        "length": boxes.value(1),
        "last": last,
        "grown": boxes.birth() == Birth::Grown,
        "histories": histories,
    });
    Ok((data, histories.len()))
}

/// The pivots to draw, the most wanted first: those of the longest loop, and then those of points taken at random, so
/// that boxes are dense where the cloud is.
fn pivots(space: &Space, boxes: &Boxes, features: &[Feature]) -> Result<Vec<usize>> {
    let longest = features.iter().find(|feature| feature.dimension() == 1).map_or(&[][..], Feature::path);
    let (mut points, mut random) = (space.sample.clone(), Random::new(0));
    (1..points.len()).for_each(|i| points.swap(i, random.below(i + 1)));
    let points = points.iter().map(|&point| space.cloud.point(point));
    let wanted = sample(longest.len(), BOXES / 2).into_iter().map(|vertex| &longest[vertex][..]).chain(points);
    let part = Cloud::new(wanted.flatten().copied().collect(), space.cloud.dimension())?;
    let wanted = boxes.pivots_of(&part)?.into_iter().map(|pivot| pivot as usize);
    // The sample may miss a light pivot of a cover that is small enough to draw whole.
    let mut seen = BTreeSet::new();
    Ok(wanted.chain(0..boxes.pivots()).filter(|&pivot| seen.insert(pivot)).take(BOXES).collect())
}
