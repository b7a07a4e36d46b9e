//! How often each feature is found again in resamples.

use super::feature::ShapeFeature;
use crate::base::error::Result;
use crate::base::random::Random;
use crate::data::neighbours::distance;

/// Two features are one if their places and radii differ by less than this share of the radius.
const SAME: f64 = 0.5;

/// Gives each feature the share of the resamples that have it, clear or possible, in the same place.
pub(super) fn count(
    features: &mut [ShapeFeature],
    resamples: usize,
    seed: u64,
    resampled: impl Fn(&mut Random) -> Result<Vec<ShapeFeature>>,
) -> Result<()> {
    let mut counts = vec![0; features.len()];
    for index in 0..resamples {
        let others = resampled(&mut Random::stream(seed, index as u64))?;
        matched(features, &others).into_iter().zip(&mut counts).for_each(|(is, count)| *count += u32::from(is));
    }
    for (feature, count) in features.iter_mut().zip(counts) {
        feature.resampled = (resamples > 0).then(|| f64::from(count) / resamples as f64);
    }
    Ok(())
}

/// Which of `features` have a partner of their own among `others`. The nearest pairs are made first.
fn matched(features: &[ShapeFeature], others: &[ShapeFeature]) -> Vec<bool> {
    let voids: Vec<Option<usize>> = features.iter().filter(|own| own.dimension == 2).map(|own| own.piece).collect();
    let mut pairs = Vec::new();
    for (i, a) in features.iter().enumerate() {
        for (j, b) in others.iter().enumerate().filter(|(_, b)| b.dimension == a.dimension) {
            let separation = distance(&a.location, &b.location) + (a.radius - b.radius).abs();
            // A loop on a closed surface may slide along it.
            let may_slide = a.dimension == 1 && voids.contains(&a.piece) && a.is_clear() && b.is_clear();
            if separation <= SAME * a.radius.max(b.radius) || may_slide {
                pairs.push((separation.to_bits(), i, j));
            }
        }
    }
    pairs.sort_unstable();
    let (mut matched, mut taken) = (vec![false; features.len()], vec![false; others.len()]);
    for (_, i, j) in pairs {
        if !matched[i] && !taken[j] {
            (matched[i], taken[j]) = (true, true);
        }
    }
    matched
}

#[cfg(test)]
mod tests {
    use super::super::verdict::Witness;
    use super::*;

    #[test]
    fn a_partner_has_the_same_kind_place_and_radius_and_serves_once() {
        let feature = |(dimension, x, radius)| ShapeFeature::new(dimension, Witness::Dtm, 2.0, vec![x], radius);
        let features = [(1, 0.0, 1.0), (1, 0.1, 1.0), (1, 0.0, 3.0), (1, 9.0, 1.0), (0, 0.0, 1.0)].map(feature);
        assert_eq!(
            matched(&features, &[(1, 0.2, 1.1), (0, 9.0, 1.0)].map(feature)),
            [false, true, false, false, false]
        );
    }
}
