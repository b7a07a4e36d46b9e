//! Outliers that are spread evenly through the cloud.

use super::super::constants::EVEN_SHARE;
use super::super::space::Space;
use crate::base::random::Random;
use crate::data::neighbours::{between, distance};
use crate::data::quantile::at_share;

const PROBES: usize = 256;
/// The sparsest points are this share of all, and at least so many.
const SPARSEST: (f64, f64) = (0.06, 12.0);
/// Densities within this factor are about one.
const ALIKE: f64 = 2.5;

/// The spacing of the background, if there is one: the places between the sparsest points are then as dense as those
/// points. Between the tails of clusters they are denser or emptier.
pub(super) fn background(space: &Space, spacings: &[f64], neighbours: usize) -> Option<f64> {
    let least = at_share(spacings.iter().copied(), 1.0 - SPARSEST.0.max(SPARSEST.1 / spacings.len() as f64).min(1.0));
    let sparse: Vec<usize> = (0..spacings.len()).filter(|&point| spacings[point] >= least).collect();
    // A sparse cluster or curve may be even too, but it does not lie round the rest.
    let (all, outliers) = (&space.graph.points, space.graph.points.select(&sparse));
    let offset = distance(&all.mean(), &outliers.mean());
    if offset > outliers.radius().max(0.8 * all.radius()) || space.are_flat(sparse.iter().copied()) {
        return None;
    }
    let mut random = Random::new(0);
    let probe = |_| {
        let [a, b] = [(); 2].map(|()| space.point(sparse[random.below(sparse.len())]));
        between(a, b, random.uniform(0.15, 0.85))
    };
    let places: Vec<Vec<f64>> = (0..PROBES).map(probe).collect();
    let probes: Vec<f64> = places.iter().map(|place| space.graph.spacing_at(place, neighbours)).collect();
    let close = at_share(places.iter().map(|place| space.graph.spacing_at(place, 2)), 0.75)
        / at_share(sparse.iter().map(|&point| space.graph.spacing(point, 2)), 0.5);
    let level = at_share(probes.iter().copied(), 0.7);
    let spread = libm::pow(ALIKE, (space.rank() as f64).recip()).max(1.25);
    let is_near = |spacing: f64| spacing < spread * level && level < spread * spacing;
    let share = probes.iter().filter(|&&spacing| is_near(spacing)).count() as f64 / PROBES as f64;
    // The denser the rest is, the less likely it is that these are its tails.
    let contrast = space.rank() as f64 * libm::log(level / at_share(spacings.iter().copied(), 0.3));
    (share + 0.1 * contrast.min(4.0) >= EVEN_SHARE && (0.8..1.2).contains(&close)).then_some(level.min(least))
}
