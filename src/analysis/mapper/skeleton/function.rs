//! The function that a skeleton follows, on the vertices of a piece.

use super::piece::Piece;
use crate::analysis::mapper::guide::Guide;

/// Each pass averages a value with its neighbours'. Noise would otherwise spread every vertex over many levels.
const PASSES: usize = 3;

pub(in crate::analysis::mapper) enum Function {
    /// Along the graph, from one end of each piece.
    Distance,
    /// A value for each point of the cloud, or NaN where it has none.
    Given(Vec<f64>),
}

/// For each point of the sample, the mean of the values of the cloud's points that it stands for, or NaN.
pub(super) fn on_sample(guide: &Guide, values: &[f64]) -> Vec<f64> {
    let mut means = vec![(f64::NAN, 0.0); guide.sample_size()];
    for point in (0..values.len()).filter(|&point| values[point].is_finite() && !guide.is_background[point]) {
        let (mean, count) = &mut means[guide.anchors[point]];
        *count += 1.0;
        *mean = if mean.is_nan() { values[point] } else { *mean + (values[point] / *count - *mean / *count) };
    }
    means.into_iter().map(|(mean, _)| mean).collect()
}

/// Those values on a piece, smoothed. A vertex with none takes that of the nearest with one.
pub(super) fn smoothed(piece: &Piece, on_sample: &[f64]) -> Vec<f64> {
    let (given, mut values) = (|vertex: usize| on_sample[piece.sampled[vertex]], vec![0.0; piece.len()]);
    let known = (0..piece.len()).filter(|&vertex| given(vertex).is_finite());
    piece.outward(known).for_each(|reached| values[reached.vertex] = given(reached.source));
    let pass = |values: Vec<f64>, _| {
        // By differences, so that a constant stays one to the last bit.
        let mean = |vertex: usize| {
            let (own, count) = (values[vertex], 1.0 + piece.neighbours(vertex).count() as f64);
            piece.neighbours(vertex).fold(own, |mean, other| mean + (values[other] / count - own / count))
        };
        (0..piece.len()).map(mean).collect()
    };
    (0..PASSES).fold(values, pass)
}

/// How many values are below each. A Reeb graph depends on their order alone, and ranks fill its levels evenly.
pub(super) fn ranks(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    values.iter().map(|value| sorted.partition_point(|other| other < value) as f64).collect()
}
