//! When the counts may be too low, and why.

use super::reading::Reading;
use super::sample::Sample;
use super::words::noun;
use crate::text::counted;

/// A noisy circle needs about this many points to be clear.
const FEW_POINTS: f64 = 50.0;
/// A hole shows among points that are about this many spacings across in each dimension that they fill.
const SPACINGS_ACROSS: f64 = 4.0;

/// Each reason that a feature may have been missed, as a clause.
pub(super) fn doubts(sample: &Sample, reading: &Reading, max_dimension: usize) -> Vec<String> {
    let space = &reading.spaces[0];
    if sample.size() < FEW_POINTS {
        let points = counted(sample.points.len(), "distinct point");
        return vec![format!("the cloud is too small: it has {points}, and most features need about {FEW_POINTS}")];
    }
    let mut doubts = Vec::new();
    let dimension = space.local_dimension();
    if space.basis.rank() > 3 && SPACINGS_ACROSS.powf(dimension) > space.graph.len() as f64 {
        doubts.push(format!(
            "the dimension is too high: the points fill about {dimension:.0} dimensions, so a feature may be missed \
             unless it is large or lies along the first three principal axes"
        ));
    }
    for dimension in 0..=max_dimension {
        let possible = reading.features.iter().filter(|found| found.dimension == dimension && !found.is_clear());
        if let count @ 1.. = possible.count() {
            let features = counted(count, &format!("possible {}", noun(dimension)));
            doubts.push(format!("the cloud is too noisy or too sparse to confirm {features}"));
        }
    }
    doubts
}
