//! Shortens the links of a shape whose holes are narrower than they reach, such as a lattice.
//!
//! Elsewhere long links do good: they span the holes that chance leaves among the short ones.

use std::collections::BTreeMap;

use super::cells::{Cell, Link, distance};
use super::sets::Sets;

/// A link crosses a gap if the logarithm of the density falls this far between its ends, which chance seldom does.
const GAP: f64 = 0.5;
/// The share of the links that cross gaps. A lone loop or a spiral has half of this, and a lattice twice as much.
const MANY: f64 = 0.1;

/// Whether many of the pairs that were `tried` cross gaps within a component. Gaps between components are no holes.
pub(super) fn cross_gaps(cells: &[Cell], links: &[Link], tried: &[[usize; 2]]) -> bool {
    let even = || links.iter().filter(|link| link.ends.iter().any(|&end| link.level > cells[end].level - GAP));
    let mut sets = Sets::new(cells.len());
    even().for_each(|link| _ = sets.join(link.ends[0], link.ends[1]));
    let within = tried.iter().filter(|&&[a, b]| sets.find(a) == sets.find(b)).count();
    (within - even().count()) as f64 > MANY * within as f64
}

/// Drops each link that passes a cluster through which it could go, no less densely: a Gabriel graph. The two links of
/// that detour are shorter, so no component is split.
pub(super) fn drop_shortcuts(cells: &[Cell], links: &mut Vec<Link>) {
    let mut levels = vec![BTreeMap::new(); cells.len()];
    for &Link { ends: [a, b], level } in links.iter() {
        levels[a].insert(b, level);
        levels[b].insert(a, level);
    }
    let square = |a: usize, b: usize| distance(&cells[a].center, &cells[b].center).powi(2);
    links.retain(|&Link { ends: [a, b], level }| {
        let is_detour = |(&by, there): (&usize, &f64)| {
            levels[b].get(&by).is_some_and(|on| on.min(*there) >= level - GAP)
                && square(a, by) + square(by, b) < square(a, b)
        };
        !levels[a].iter().any(is_detour)
    });
}
