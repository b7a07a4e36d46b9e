//! When the counts may be too low, and why.

use super::constants::{COARSEST, MOST_DISTORTION};
use super::feature::ShapeFeature;
use super::reading::Reading;
use super::words::noun;
use crate::base::text::{Number, counted, percent};
use crate::data::quantile::at_share;

impl Reading {
    /// The radius of the least hole that could pass the test at the usual point, as a share of the cloud's radius. Its
    /// rim needs a window as wide as a neighbourhood, and noise spills twice its deviation into it.
    pub fn resolution(&self) -> f64 {
        let [neighbourhood, spill] = self.blurs();
        match self.space.graph.points.radius() {
            0.0 => 1.0,
            radius => libm::hypot(neighbourhood, spill) / radius,
        }
    }

    fn blurs(&self) -> [f64; 2] {
        let radii = (0..self.space.len()).map(|point| self.space.graph.radius(point));
        [at_share(radii, 0.5), 2.0 * self.cloud.noise().unwrap_or(0.0) / self.space.unit]
    }

    /// Each reason that a feature may have been missed, as a clause.
    pub fn doubts(&self) -> Vec<String> {
        let (Self { cloud, space, .. }, mut doubts) = (self, Vec::new());
        if self.resolution() >= COARSEST {
            let points = counted(space.len(), "distinct point");
            let cause = match (self.blurs(), space.dimension) {
                ([neighbourhood, spill], _) if spill > neighbourhood => "the cloud is too noisy".to_owned(),
                (_, dimension @ 3.5..) => format!("the dimension is too high, at about {dimension:.0}"),
                _ => "the cloud is too small".to_owned(),
            };
            doubts.push(format!("{cause}: {points} could show no hole much smaller than the whole cloud"));
        }
        if self.has_finer_gaps {
            doubts.push(format!("the cloud has gaps too fine for a sample of {}", counted(space.len(), "point")));
        }
        if let Some(distortion) = cloud.distortion().filter(|&distortion| distortion > MOST_DISTORTION) {
            doubts.push(format!("the coordinates found for the distances are off by {}", percent(distortion)));
        }
        for axis in cloud.filled_axes() {
            let (name, period) = (&axis.name, Number(axis.period));
            doubts
                .push(format!("{name:?} wraps after {period} and the cloud fills it, so what crosses its ends is cut"));
        }
        doubts
    }
}

/// The doubt that each kind of possible feature casts.
pub(super) fn unconfirmed(features: &[ShapeFeature]) -> impl Iterator<Item = String> {
    (0..3).filter_map(|dimension| {
        let count = features.iter().filter(|feature| feature.dimension == dimension && !feature.is_clear()).count();
        let features = counted(count, &format!("possible {}", noun(dimension)));
        (count > 0).then(|| format!("the cloud is too noisy or too sparse to confirm {features}"))
    })
}
