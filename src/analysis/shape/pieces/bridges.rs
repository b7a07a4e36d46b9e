//! When two cores are one piece, however sparse the way between them is: it is a curve, a surface or a narrow band.

use super::super::constants::{BRIDGE, BRIDGE_REACH};
use super::super::space::Space;
use super::peaks::Core;
use crate::data::neighbours::{KdTree, NEIGHBOURS, Points, between, distance};

/// The places that are tested: the pass, and then each a step farther from the summits.
const PLACES: usize = 4;

/// Whether the pass between two cores is on a band that is much denser than both its sides, at some distance short of
/// any core's summit. The pass may lie at one end of the band, so the test is made farther along too.
pub(super) fn is_bridge(space: &Space, (u, v): (usize, usize), cores: [&Core; 2], summits: &KdTree) -> bool {
    let (tree, pass) = (&space.graph.tree, between(space.point(u), space.point(v), 0.5));
    let room = |place: &[f64]| summits.nearest(place, 1)[0].0;
    let radius = space.graph.radius(u).min(space.graph.radius(v));
    let is_unbroken = distance(space.point(u), space.point(v)) <= radius;
    let along = |&place: &&[f64]| {
        let near = tree.nearest(place, 2 * NEIGHBOURS).into_iter().map(|near| near.1);
        let alike = near.filter(|&point| is_unbroken && space.graph.radius(point) > 0.6 * radius);
        alike.map(|point| space.point(point)).max_by_key(|place| room(place).to_bits())
    };
    let mut places = std::iter::successors(Some(&pass[..]), along).take(PLACES);
    space.wide_axes > 1
        && places.any(|place| is_on_band(space, place, BRIDGE_REACH * room(place)) && is_between(space, place, cores))
}

/// The tails of two clusters that lie side by side make a band too, but from there both summits lie the same way.
fn is_between(space: &Space, place: &[f64], cores: [&Core; 2]) -> bool {
    let [(a, to_a), (b, to_b)] = cores.map(|core| {
        let summit = Points::of(core.summit.iter().map(|&point| space.point(point as usize)), space.rank());
        let (nearest, length) = summit.nearest(place);
        (space.point(core.summit[nearest] as usize), length)
    });
    distance(a, b) > to_a.min(to_b)
}

fn is_on_band(space: &Space, place: &[f64], mut aside: f64) -> bool {
    let tree = &space.graph.tree;
    loop {
        let (radius, mut near) = (aside / 1.3, Vec::new());
        let count = tree.count(place, radius);
        if BRIDGE.score(count, 0.0, 0) < 1.0 {
            return false;
        }
        tree.within(place, aside, |_, point| near.push(space.point(point)));
        let across = Points::of(near, space.rank()).spreads(space.wide_axes).pop().map_or(Vec::new(), |last| last.1);
        let side = |sign: f64| Vec::from_iter(place.iter().zip(&across).map(|(x, step)| x + sign * aside * step));
        if BRIDGE.score(count, f64::max(tree.count(&side(1.0), radius).sum, tree.count(&side(-1.0), radius).sum), 0)
            >= 1.0
        {
            return true;
        }
        aside /= 1.5;
    }
}
