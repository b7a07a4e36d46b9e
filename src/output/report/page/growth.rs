//! The union and the boxes that a page carries, step by step.

use serde_json::{Value, json};

use super::encoding::{floats, gaps, raster};
use crate::analysis::filtration::{Boxes, Growth};
use crate::base::options::Birth;
use crate::output::report::space::Space;

/// The union and the boxes each take about `budget` bytes at most.
pub(super) fn growth(space: &Space, boxes: &Boxes, growth: &Growth, budget: usize) -> Value {
    let mut spent = 0;
    let histories = growth.histories.iter().map_while(|history| {
        let corners = history.iter().flat_map(|(_, bounds)| space.units(bounds.lo()).chain(space.units(bounds.hi())));
        let (steps, corners) = (gaps(history.iter().map(|&(step, _)| step as usize)), floats(corners));
        spent += steps.len() + corners.len() + 8;
        (spent <= budget).then_some([steps, corners])
    });
    json!({
        "length": boxes.value(1),
        "last": growth.last,
        "grown": boxes.birth() == Birth::Grown,
        "pivots": boxes.pivots(),
        "histories": histories.collect::<Vec<_>>(),
        "union": growth.union.as_ref().map(|union| raster(space, union, budget)),
    })
}
