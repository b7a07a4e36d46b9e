//! When two cores are one piece, however sparse the way between them is: it is a curve, a surface or a narrow band.

use super::super::constants::{BRIDGE, BRIDGE_REACH};
use super::super::space::Space;
use super::peaks::Core;
use crate::data::neighbours::{Points, between, distance};

/// Whether the pass between two cores is much denser than both its sides, at some distance short of their summits.
pub(super) fn is_bridge(space: &Space, (u, v): (usize, usize), cores: [&Core; 2]) -> bool {
    let (tree, pass) = (&space.graph.tree, between(space.point(u), space.point(v), 0.5));
    let summits = cores.iter().flat_map(|core| &core.summit).map(|&point| distance(&pass, space.point(point as usize)));
    let mut aside = BRIDGE_REACH * summits.fold(f64::INFINITY, f64::min);
    loop {
        let (radius, mut near) = (aside / 1.3, Vec::new());
        let count = tree.count(&pass, radius);
        if space.wide_axes < 2 || BRIDGE.score(count, 0.0, 0) < 1.0 {
            return false;
        }
        tree.within(&pass, aside, |_, point| near.push(space.point(point)));
        let across = Points::of(near, space.rank()).spreads(space.wide_axes).pop().map_or(Vec::new(), |last| last.1);
        let side = |sign: f64| Vec::from_iter(pass.iter().zip(&across).map(|(x, step)| x + sign * aside * step));
        if BRIDGE.score(count, f64::max(tree.count(&side(1.0), radius).sum, tree.count(&side(-1.0), radius).sum), 0)
            >= 1.0
        {
            return true;
        }
        aside /= 1.5;
    }
}
