//! From a cloud to its features: the frame, the sample, the pieces, and then the holes in each.

use super::constants::{SAMPLE, SAMPLE_ON_MANY_AXES, SETTLED, SMALL_PIECE};
use super::detail::has_finer_gaps;
use super::holes::{Hole, Search, joined};
use super::pieces::Partition;
use super::sample::Sample;
use super::series::{along_path, keep_recurrent, revisits};
use super::space::{GRID_AXES, Space};
use super::verdict::Witness;
use crate::base::error::Result;
use crate::base::options::Stage;
use crate::base::resources::Context;
use crate::boxes::growth::Settings;
use crate::data::cloud::Cloud;
use crate::data::frame::{Bulk, candidates};
use crate::topology::persistence::Components;

/// A sample grows by this factor, at most so often: less often where its neighbours take longer to find.
const GROWTH: usize = 4;
const MOST_GROWTHS: [u32; 2] = [3, 1];
/// The memory of the graph and the grids for each point of a sample.
const BYTES_PER_POINT: f64 = 1_200.0;

/// What is held fixed while a cloud is read.
#[derive(Clone, Copy)]
pub(super) struct Method<'a> {
    pub witnesses: &'a [Witness],
    pub max_dimension: usize,
    /// Whether a possible hole is worth a larger sample.
    pub settles_holes: bool,
    pub settings: &'a Settings,
    pub seed: u64,
    pub context: &'a Context,
}

#[derive(Clone, Debug)]
pub(super) struct Reading {
    /// In the frame that it was read in.
    pub cloud: Cloud,
    pub sample: Sample,
    pub space: Space,
    pub partition: Partition,
    /// By dimension, and then by falling score.
    pub holes: Vec<Hole>,
    /// The far rows, which took no part.
    pub strays: usize,
    /// Whether the cloud has gaps that are too fine for the largest sample.
    pub has_finer_gaps: bool,
}

impl Method<'_> {
    /// The reading in the first frame that shows a hole, or else in the first that has several cores, or else in
    /// the first of all.
    pub fn read(&self, cloud: &Cloud) -> Result<Reading> {
        let mut frames = self.context.time(Stage::Cover, || candidates(cloud, self.context))?.into_iter();
        let mut best = self.in_frame(&frames.next().expect("there is always a frame"))?;
        // Whitening would show the steps of a walk, and steps of a few sizes make rails with holes between them.
        for frame in frames.filter(|_| !cloud.drifts()) {
            if !best.has_hole() && !best.space.is_surface(0..best.space.len()) {
                let other = self.in_frame(&frame)?;
                if other.has_hole() || (best.partition.cores == 1 && other.partition.scores.len() > 1) {
                    best = other;
                }
            }
        }
        Ok(best)
    }

    /// The reading of the least sample that leaves nothing for a larger one to settle.
    fn in_frame(&self, cloud: &Cloud) -> Result<Reading> {
        let context = self.context;
        let points = &if cloud.is_series() { along_path(cloud, self.seed)? } else { cloud.clone() };
        let bulk = Bulk::of(points)?;
        let has_many_axes = cloud.dimension() > GRID_AXES;
        let mut size = if has_many_axes { SAMPLE_ON_MANY_AXES } else { SAMPLE } as usize;
        let most = size * GROWTH.pow(MOST_GROWTHS[usize::from(cloud.dimension() > 2 * GRID_AXES)]);
        let bytes = |size: usize| BYTES_PER_POINT * size.min(cloud.len()) as f64;
        context.afford("the shape", bytes(size), "allow more, or use fewer points")?;
        loop {
            context.progress(Stage::Cover, 0.0)?;
            let sample = context.time(Stage::Cover, || Sample::of(points, &bulk, size, self.seed));
            let space = context.time(Stage::Cover, || Space::new(&sample, context))?;
            size *= GROWTH;
            let can_grow = sample.is_partial && size <= most && context.fits(bytes(size));
            let has_finer_gaps = sample.is_partial && has_finer_gaps(points, &space)?;
            if can_grow && has_finer_gaps {
                continue;
            }
            let reading = Reading { strays: bulk.far.len(), has_finer_gaps, ..self.of_sample(cloud, sample, space)? };
            if !(can_grow && reading.is_unsettled(self.settles_holes)) {
                return Ok(reading);
            }
        }
    }

    pub fn of_sample(&self, cloud: &Cloud, sample: Sample, space: Space) -> Result<Reading> {
        let Self { witnesses, settings, context, .. } = *self;
        let mut partition = context.time(Stage::Cover, || Partition::new(&space, context))?;
        let count = partition.scores.len();
        if cloud.drifts() || (cloud.is_series() && count > 1 && !revisits(cloud, &space, &partition, context)?) {
            partition.possible.clear();
            let mut all = Components::new(count);
            (1..count as u32).for_each(|piece| _ = all.join(0, piece, |piece| piece));
            partition.merge(&mut all);
        }
        // Pieces that touch may be the arcs of one ring.
        let max_dimension = self.max_dimension.max(usize::from(!partition.contacts.is_empty()));
        let mut holes = Search { witnesses, max_dimension, settings, context }.holes(&space, &partition)?;
        if cloud.is_series() {
            keep_recurrent(&mut holes, cloud, &space);
        }
        partition.merge(&mut joined(&holes, &partition.pieces, partition.scores.len()));
        holes.iter().filter(|hole| hole.is_clear()).for_each(|hole| adopt_rim(&mut partition, hole));
        holes.retain(|hole| hole.dimension <= self.max_dimension);
        holes.sort_by(|a, b| a.dimension.cmp(&b.dimension).then(b.score.total_cmp(&a.score)));
        Ok(Reading { cloud: cloud.clone(), sample, space, partition, holes, strays: 0, has_finer_gaps: false })
    }
}

/// A clear loop is in its piece even where it is sparse, and the arcs that it joins are no pieces of their own.
fn adopt_rim(partition: &mut Partition, hole: &Hole) {
    if let (Some(&piece), 1) = (hole.pieces(&partition.pieces).first(), hole.dimension) {
        hole.rim.iter().for_each(|&point| _ = partition.pieces[point].get_or_insert(piece));
    }
    let mut rim = hole.rim.clone();
    rim.sort_unstable();
    partition.possible.retain(|part| part.0.iter().all(|point| rim.binary_search(point).is_err()));
}

impl Reading {
    fn has_hole(&self) -> bool {
        self.holes.iter().any(Hole::is_clear)
    }

    /// Whether it has a feature that lacks evidence, or a piece too small to show its holes.
    fn is_unsettled(&self, with_holes: bool) -> bool {
        let is_small = |points: &Vec<usize>| (points.len() as f64) < SMALL_PIECE;
        let has_open_hole = with_holes && self.holes.iter().any(|hole| !hole.is_clear() && !hole.is_doubted);
        let is_weak = |hole: &Hole| hole.dimension == 1 && hole.is_clear() && hole.score < SETTLED;
        let has_weak_loop = self.holes.iter().any(is_weak) && self.space.is_surface(0..self.space.len());
        has_open_hole
            || has_weak_loop
            || !self.partition.possible.is_empty()
            || self.partition.members().iter().any(is_small)
    }
}
