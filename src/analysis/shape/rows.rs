//! The piece and the phases of each row, from the nearest points of the sample.

use super::constants::FRINGE;
use super::holes::Hole;
use super::phases::Phases;
use super::reading::Reading;
use super::space::Space;
use crate::base::error::Result;
use crate::base::options::Stage;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;
use crate::data::neighbours::Points;

/// Rows between looks at the progress callback.
const BATCH: usize = 1 << 16;

/// For some of a cloud's points, the label of the nearest point of the sample, unless that is far off.
pub(super) fn labels(
    cloud: &Cloud,
    points: &[usize],
    space: &Space,
    of_sample: &[Option<usize>],
    context: &Context,
) -> Result<Vec<Option<usize>>> {
    let mut all = Vec::with_capacity(points.len());
    for batch in points.chunks(BATCH) {
        context.progress(Stage::Cover, all.len() as f64 / points.len() as f64)?;
        let places =
            Points::of(parallel::map(batch.len(), |at| space.coordinates(cloud.point(batch[at]))), space.rank());
        let label = |nearest: Vec<(f64, usize)>| {
            let &(away, point) = nearest.first()?;
            of_sample[point].filter(|_| away <= FRINGE * space.graph.radius(point) || space.len() == 1)
        };
        all.extend(space.graph.nearest_to(&places, 1, context)?.into_iter().map(label));
    }
    Ok(all)
}

impl Reading {
    /// The clear piece of each point of the sample. The points of a possible piece have none.
    fn confirmed(&self) -> Vec<Option<usize>> {
        let mut pieces = self.partition.pieces.clone();
        self.partition.possible.iter().flat_map(|part| &part.0).for_each(|&point| pieces[point] = None);
        pieces
    }

    /// The same for some points of the cloud.
    pub fn pieces_at(&self, points: &[usize], context: &Context) -> Result<Vec<Option<usize>>> {
        labels(&self.cloud, points, &self.space, &self.confirmed(), context)
    }

    pub fn loops(&self) -> impl Iterator<Item = &Hole> {
        self.holes.iter().filter(|hole| hole.dimension == 1 && hole.is_clear())
    }

    /// For each clear loop, the phase of each point of the cloud that is in the loop's piece.
    pub fn phases(&self, pieces: &[Option<usize>], context: &Context) -> Result<Vec<Vec<Option<f64>>>> {
        let owner = |hole: &Hole| hole.pieces(&self.partition.pieces).first().copied();
        let loops: Vec<(Option<usize>, &Hole)> = self.loops().map(|hole| (owner(hole), hole)).collect();
        let mut all = vec![vec![None; pieces.len()]; loops.len()];
        for (piece, own) in self.partition.members().iter().enumerate() {
            let numbers: Vec<usize> = (0..loops.len()).filter(|&number| loops[number].0 == Some(piece)).collect();
            if numbers.is_empty() {
                continue;
            }
            let phases = Phases::new(&self.space, own, &Vec::from_iter(numbers.iter().map(|&number| loops[number].1)));
            let points: Vec<usize> = (0..pieces.len()).filter(|&point| pieces[point] == Some(piece)).collect();
            for batch in points.chunks(BATCH / numbers.len() + 1) {
                context.check()?;
                let found =
                    parallel::map(batch.len(), |at| phases.at(&self.space.coordinates(self.cloud.point(batch[at]))));
                for (&point, found) in batch.iter().zip(found) {
                    numbers.iter().zip(found).for_each(|(&number, phase)| all[number][point] = Some(phase));
                }
            }
        }
        Ok(all)
    }
}
