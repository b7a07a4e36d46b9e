//! The path of points that goes round a proposed loop.

use std::collections::BTreeSet;

use super::super::constants::{LEAP, LEAP_ON_SURFACE};
use super::region::Region;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::neighbours::{NEIGHBOURS, Neighbours, Points, distance};
use crate::topology::trace::Trace;

/// The points that a loop is traced through.
pub(super) const TRACED: usize = 1_200;
/// A long step is no leap if so many steps, each of this share of its length, go round it.
const DETOUR: (usize, f64) = (6, 0.6);

pub(super) struct Rim {
    pub points: Vec<usize>,
    pub curve: Points,
    /// The way round on the cycle's own axes.
    pub path: Points,
    /// Whether a step leaps past all the neighbours of one of its ends.
    pub leaps: bool,
}

impl Rim {
    /// Through the points within `reach` of a cycle, if they go all the way round.
    pub fn along(region: &Region, cycle: &Points, reach: f64, context: &Context) -> Result<Option<Self>> {
        if !cycle.perimeter().is_normal() {
            return Ok(None);
        }
        let mut near = Vec::new();
        for place in cycle.resampled((1.5 * cycle.perimeter() / reach) as usize + 8).iter() {
            region.space.graph.tree.within(place, 1.2 * reach, |_, point| near.push(point));
        }
        near.sort_unstable();
        near.dedup();
        near.retain(|&point| region.has(point));
        near.truncate(TRACED);
        let graph = Neighbours::new(region.space.graph.points.select(&near), context)?;
        let Some(Trace { path, curve }) = graph.trace(cycle, reach) else { return Ok(None) };

        // Along a curve, chance makes a step c neighbourhoods long at one point in (1 + c) to the power of their size.
        let by_chance = libm::pow(300.0 * region.space.len() as f64, (NEIGHBOURS as f64).recip()) - 1.0;
        let (radii, spacings) = if region.is_surface { (1.0, LEAP_ON_SURFACE) } else { (by_chance.max(1.0), LEAP) };
        let is_leap = |(&u, &v): (&usize, &usize)| {
            let length = distance(graph.points.get(u), graph.points.get(v));
            [u, v].into_iter().any(|end| length > (radii * graph.radius(end)).max(spacings * graph.spacing(end, 4)))
                && !has_detour(region, near[u], near[v], length)
        };
        let leaps = path.iter().zip(path.iter().cycle().skip(1)).any(is_leap);
        let points = path.iter().map(|&at| near[at]).collect();

        // On many axes a path has few steps, which cut across the places that are dense on the leading ones.
        let leading = Points::of(graph.points.iter(), cycle.dimension);
        let is_coarse = cycle.dimension < graph.points.dimension && path.len() <= NEIGHBOURS;
        let finer = is_coarse.then(|| Neighbours::new(leading.clone(), context)).transpose()?;
        let path = finer.and_then(|graph| graph.trace(cycle, reach)).map_or(path, |trace| trace.path);
        Ok(Some(Self { points, curve, path: leading.select(&path), leaps }))
    }
}

/// The band round a cycle may have a chance gap where the whole graph has none.
fn has_detour(region: &Region, from: usize, to: usize, length: f64) -> bool {
    let mut reached = BTreeSet::from([from]);
    for _ in 0..DETOUR.0 {
        let steps = reached.iter().flat_map(|&point| &region.space.graph.nearest[point]);
        let short = steps.filter(|&&(step, next)| step <= DETOUR.1 * length && region.has(next));
        reached.extend(Vec::from_iter(short.map(|&(_, next)| next)));
    }
    reached.contains(&to)
}
