//! How often each feature is found again in bootstrap resamples.

use super::found::Found;
use super::reading::{Method, Reading};
use super::sample::Sample;
use crate::base::error::Result;
use crate::base::message::Notes;

/// Resamples that are held, and whose boxes grow, together.
const BATCH: usize = 16;

/// For each feature of a reading, the share of the resamples that have it, clear or possible, in the same place.
pub(super) fn shares(method: &Method, sample: &Sample, reading: &Reading, resamples: usize) -> Result<Vec<f64>> {
    let mut counts = vec![0; reading.features.len()];
    for first in (0..resamples).step_by(BATCH) {
        let samples: Vec<Sample> =
            (first..resamples.min(first + BATCH)).map(|at| sample.resampled(at as u64)).collect();
        for other in method.read(&samples, &mut Notes::default())? {
            matched(&reading.features, &other.features).into_iter().for_each(|feature| counts[feature] += 1);
        }
    }
    Ok(counts.into_iter().map(|count| f64::from(count) / resamples as f64).collect())
}

/// Those of `features` that have a partner of their own among `others`. The nearest pairs are made first.
fn matched(features: &[Found], others: &[Found]) -> Vec<usize> {
    let mut pairs = Vec::new();
    for ((i, a), (j, b)) in features.iter().enumerate().flat_map(|a| others.iter().enumerate().map(move |b| (a, b))) {
        let separation = a.separation(b);
        if separation <= 1.0 || (a.is_clear() && b.is_clear() && a.may_slide_to(b)) {
            pairs.push((separation.to_bits(), i, j));
        }
    }
    pairs.sort_unstable();
    let (mut matched, mut taken) = (Vec::new(), Vec::new());
    for (_, i, j) in pairs {
        if !matched.contains(&i) && !taken.contains(&j) {
            matched.push(i);
            taken.push(j);
        }
    }
    matched
}
