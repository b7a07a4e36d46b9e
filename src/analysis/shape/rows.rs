//! Each point's piece, and its position round each clear loop.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::found::{Circuit, Found, centre_and_radius};
use super::reading::Reading;
use super::space::Space;
use crate::base::error::Result;
use crate::base::options::Stage;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;

/// Points between looks at the progress callback.
const BATCH: usize = 4_096;
/// A point beside a loop's path is on the loop up to this many times the path's spacing there.
const ON_LOOP: f64 = 1.5;

impl Reading {
    /// The piece of each point of the cloud, unless it is background.
    pub fn pieces_of(&self, cloud: &Cloud, context: &Context) -> Result<Vec<Option<usize>>> {
        let (partition, space) = (&self.partition, &self.spaces[self.partition.space]);
        // A clear loop is in its piece even where it is sparse, as round the spike of a pulse.
        let mut limits: Vec<f64> = partition.basins.iter().map(|&piece| partition.limits[piece]).collect();
        let paths = self.clear(1).filter_map(|found| found.circuit.as_ref()).flat_map(|circuit| &circuit.trace.path);
        for &point in paths.filter(|&&point| partition.piece(space, point).is_none()) {
            for at in space.graph.nearest[point].iter().map(|near| near.1).chain([point]) {
                limits[at] = limits[at].max(ON_LOOP * space.spacings[point]);
            }
        }
        each_point(cloud, space, context, |place| {
            let near = space.graph.tree.nearest(place, space.neighbours);
            let spacing = (near.iter().map(|pair| pair.0 * pair.0).sum::<f64>() / near.len() as f64).sqrt();
            let nearest = near.first()?.1;
            (spacing <= limits[nearest]).then_some(partition.basins[nearest])
        })
    }

    /// The piece that a loop lies in: that of most of its path.
    pub fn piece_of(&self, circuit: &Circuit) -> usize {
        let passes =
            |&piece: &usize| circuit.trace.path.iter().filter(|&&at| self.partition.basins[at] == piece).count();
        (0..self.partition.limits.len()).max_by_key(passes).unwrap_or(0)
    }

    /// How far round a loop each point of its piece lies, in [0, 1).
    pub fn phases_of(
        &self,
        cloud: &Cloud,
        pieces: &[Option<usize>],
        found: &Found,
        context: &Context,
    ) -> Result<Vec<Option<f64>>> {
        let (space, circuit) = (&self.spaces[found.space], found.circuit.as_ref().expect("a loop has a circuit"));
        let curve = &circuit.trace.curve;
        // Farther off, the nearest place on the curve may be on its other side.
        let reach = 0.5 * centre_and_radius(curve).1;
        let carried = carried_phases(space, space.graph.points.iter().map(|point| curve.phase(point)).collect(), reach);
        let phases = each_point(cloud, space, context, |place| match curve.phase(place) {
            (phase, away) if away <= reach => phase,
            (phase, _) => space.graph.tree.nearest(place, 1).first().map_or(phase, |near| carried[near.1]),
        })?;
        let own = Some(self.piece_of(circuit));
        Ok(phases.into_iter().zip(pieces).map(|(phase, &piece)| (piece == own).then_some(phase)).collect())
    }
}

/// Carries the phases of the points within reach of a curve outward along the graph, by circular means.
fn carried_phases(space: &Space, projected: Vec<(f64, f64)>, reach: f64) -> Vec<f64> {
    let mut order: Vec<usize> = (0..projected.len()).collect();
    order.sort_by_key(|&point| projected[point].1.to_bits());
    let mut phases: Vec<Option<f64>> = vec![None; projected.len()];
    for point in order {
        let known = space.graph.nearest[point].iter().filter_map(|&(_, other)| phases[other]);
        let sum = known.map(|phase| libm::sincos(TAU * phase)).reduce(|a, b| (a.0 + b.0, a.1 + b.1));
        let mean =
            sum.filter(|_| projected[point].1 > reach).map(|(sin, cos)| (libm::atan2(sin, cos) / TAU + 1.0) % 1.0);
        phases[point] = mean.or(Some(projected[point].0));
    }
    phases.into_iter().flatten().collect()
}

fn each_point<T: Send>(
    cloud: &Cloud,
    space: &Space,
    context: &Context,
    of_place: impl Fn(&[f64]) -> T + Sync,
) -> Result<Vec<T>> {
    let mut all = Vec::with_capacity(cloud.len());
    for first in (0..cloud.len()).step_by(BATCH) {
        context.progress(Stage::Cover, first as f64 / cloud.len() as f64)?;
        let place = |point| space.basis.coordinates(cloud.point(point), space.basis.rank()).collect::<Vec<f64>>();
        all.par_extend((first..cloud.len().min(first + BATCH)).into_par_iter().map(|point| of_place(&place(point))));
    }
    Ok(all)
}
