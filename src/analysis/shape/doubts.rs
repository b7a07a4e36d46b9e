//! When the counts may be too low, and why.

use super::evidence::MOST_CANDIDATES;
use super::reading::Reading;
use super::sample::Sample;
use super::statistics::quantile;
use super::words::noun;
use crate::base::message::{Message, message};
use crate::base::options::reading::{BACKGROUND, INVERT};
use crate::base::text::{Number, counted, percent};
use crate::data::cloud::Cloud;
use crate::topology::persistence::Components;

/// A noisy circle, and a noisy sphere, need about this many points to be clear.
const FEW_POINTS: [f64; 2] = [50.0, 120.0];
/// Beyond this error in the distances, coordinates may have closed a hole of the matrix.
const MOST_DISTORTION: f64 = 0.25;
/// A hole shows among points that are about this many spacings across in each dimension that they fill.
const SPACINGS_ACROSS: f64 = 4.0;
/// Chance clumps of a background hold less of the dense points than this.
const MOST_DETACHED: f64 = 0.1;
/// A loop with this share of its length in a large background casts no doubt on the dense part.
const IN_BACKGROUND: f64 = 0.3;
const LARGE_BACKGROUND: usize = 300;

/// Each reason that a feature may have been missed, as a clause.
pub(super) fn doubts(cloud: &Cloud, sample: &Sample, reading: &Reading, max_dimension: usize) -> Vec<String> {
    let space = &reading.spaces[0];
    let few = FEW_POINTS[usize::from(space.basis.rank() > 2)];
    if sample.size() < few {
        let points = counted(sample.points.len(), "distinct point");
        return vec![format!("the cloud is too small: it has {points}, and most features need about {few}")];
    }
    let mut doubts = Vec::new();
    if lit_background(cloud).is_some() {
        doubts.push("the image's background holds most of its weight".to_owned());
    }
    let dimension = space.dimension;
    if space.basis.rank() > 3 && SPACINGS_ACROSS.powf(dimension) > space.graph.len() as f64 {
        doubts.push(format!(
            "the dimension is too high: the points fill about {dimension:.0} dimensions, so a feature may be missed \
             unless it is large or lies along the first three principal axes"
        ));
    }
    if let Some(distortion) = cloud.distortion().filter(|&distortion| distortion > MOST_DISTORTION) {
        doubts.push(format!("the coordinates found for the distances are off by {}", percent(distortion)));
    }
    if let share @ MOST_DETACHED.. = detached(reading) {
        doubts.push(format!("{} of the dense points lie apart, in parts too small to confirm", percent(share)));
    }
    for dimension in 0..=max_dimension {
        if reading.clear(dimension).count() >= MOST_CANDIDATES {
            doubts.push(format!("at most {MOST_CANDIDATES} {}s are counted", noun(dimension)));
        }
        let possible = reading.features.iter().filter(|found| found.dimension == dimension && !found.is_clear());
        if let count @ 1.. = possible
            .filter(|found| {
                reading.partition.share_in_background(&reading.spaces, found, LARGE_BACKGROUND) < IN_BACKGROUND
            })
            .count()
        {
            let features = counted(count, &format!("possible {}", noun(dimension)));
            doubts.push(format!("the cloud is too noisy or too sparse to confirm {features}"));
        }
    }
    doubts
}

/// For an image in which an even level holds most of the weight, how to take that level away.
pub(super) fn lit_background(cloud: &Cloud) -> Option<Message> {
    let (image, counts) = (cloud.image()?, cloud.counts()?);
    let pixels = image.values.len();
    let unlit = std::iter::repeat_n(0.0, pixels - counts.len());
    let median = quantile(counts.iter().copied().map(f64::from).chain(unlit), 0.5);
    (2.0 * median * pixels as f64 > cloud.total_weight() as f64).then(|| {
        let level = BACKGROUND.at(Number(quantile(image.values.iter().copied(), 0.5)));
        message!["the background may hide the shapes; try ", level, ", with ", INVERT, " if they are dark"]
    })
}

/// The share of the dense points that reach the main part of their piece only through the background.
fn detached(reading: &Reading) -> f64 {
    let partition = &reading.partition;
    let space = &reading.spaces[partition.space];
    let (piece, mut parts) = (|point| partition.piece(space, point), Components::new(space.graph.len()));
    let is_link = |&(u, v, length): &(usize, usize, f64)| {
        piece(u).is_some_and(|own| piece(v) == Some(own) && length <= 2.0 * partition.limits[own])
    };
    let paths = reading.clear(1).filter_map(|found| Some(&found.circuit.as_ref()?.trace.path));
    let along_loops = paths.flat_map(|path| path.windows(2).map(|pair| (pair[0], pair[1])));
    for (u, v) in space.graph.edges().filter(is_link).map(|(u, v, _)| (u, v)).chain(along_loops) {
        parts.join(u as u32, v as u32, |point| point);
    }
    let (mut sizes, mut largest) = (vec![0usize; space.graph.len()], vec![0; partition.limits.len()]);
    for (point, own) in (0..space.graph.len()).filter_map(|point| Some((point, piece(point)?))) {
        let size = &mut sizes[parts.root(point as u32) as usize];
        *size += 1;
        largest[own] = largest[own].max(*size);
    }
    1.0 - largest.iter().sum::<usize>() as f64 / sizes.iter().sum::<usize>().max(1) as f64
}
