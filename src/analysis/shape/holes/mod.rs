//! Loops and voids. In each region three filtrations propose them, and one test judges them all on the points.

mod boxes;
mod counts;
mod dtm;
mod hole;
mod judge;
mod proposal;
mod region;
mod rim;

use std::cmp::Reverse;

pub(super) use self::hole::{Hole, joined};
use self::proposal::{Proposal, View};
use self::region::Region;
use super::constants::NEARLY_ALL;
use super::pieces::Partition;
use super::space::Space;
use super::verdict::Witness;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::boxes::growth::Settings;

/// With fewer points, no hole can pass the test.
const FEWEST_POINTS: usize = 16;

/// What is held fixed while holes are looked for.
pub(super) struct Search<'a> {
    pub witnesses: &'a [Witness],
    pub max_dimension: usize,
    pub settings: &'a Settings,
    pub context: &'a Context,
}

impl Search<'_> {
    /// The clear and the possible holes.
    pub fn holes(&self, space: &Space, partition: &Partition) -> Result<Vec<Hole>> {
        let Self { max_dimension, context, .. } = *self;
        if max_dimension == 0 || space.rank() < 2 {
            return Ok(Vec::new());
        }
        let of_piece = region::touching(partition);
        let mut members = vec![Vec::new(); of_piece.len()];
        for (point, piece) in partition.pieces.iter().enumerate() {
            piece.iter().for_each(|&piece| members[of_piece[piece] as usize].push(point));
        }
        let large = (0..).zip(members).filter(|region| region.1.len() >= FEWEST_POINTS);
        let mut regions = parallel::tasks(large, |(index, own)| Region::new(space, partition, &of_piece, index, own));
        regions.retain(|region| region.boxed.len() >= FEWEST_POINTS);
        let of_boxes = match self.witnesses.contains(&Witness::Boxes) {
            true => boxes::views(&regions, max_dimension, self.settings, context)?,
            false => regions.iter().map(|_| Vec::new()).collect(),
        };
        let holes_of = |(region, mut views): (&Region, Vec<View>)| {
            let views_of = |witness: &Witness| match witness {
                Witness::Counts => counts::views(region, max_dimension, context),
                Witness::Dtm => dtm::views(region, max_dimension, context),
                Witness::Boxes => Ok(Vec::new()),
            };
            views.extend(parallel::try_tasks(self.witnesses, views_of)?.into_iter().flatten());
            Ok(parallel::try_tasks(1..=max_dimension, |dimension| self.best(region, &views, dimension))?.concat())
        };
        Ok(parallel::try_tasks(regions.iter().zip(of_boxes), holes_of)?.concat())
    }

    /// The clear holes of the view that has the most, and then as many possible ones as any view has beyond those.
    fn best(&self, region: &Region, views: &[View], dimension: usize) -> Result<Vec<Hole>> {
        let is_hopeful = |proposal: &&Proposal| proposal.dimension == dimension && judge::is_hopeful(region, proposal);
        let mut order = parallel::tasks(views, |view| (view, Vec::from_iter(view.proposals.iter().filter(is_hopeful))));
        order.sort_by_key(|(view, hopeful)| (Reverse(hopeful.len()), view.witness));
        let (mut clear, mut most): (Vec<Hole>, Vec<Hole>) = Default::default();
        for (&View { witness, is_blurred, .. }, hopeful) in order {
            if hopeful.len() <= clear.len() {
                break;
            }
            self.context.check()?;
            let judged =
                parallel::try_tasks(hopeful, |proposal| judge::judged(region, proposal, witness, self.context))?;
            let mut holes: Vec<Hole> = judged.into_iter().flatten().collect();
            holes.sort_by(|a, b| b.score.total_cmp(&a.score));
            if dimension == 2 && is_blurred && (region.is_surface || region.space.dispersion < 0.5) {
                // A window closes a neck as well as a wall, and so may part one void into several.
                holes.iter_mut().skip(1).for_each(Hole::doubt);
            }
            keep_within_pieces(region, &mut holes);
            let passed = holes.partition_point(Hole::is_clear);
            if passed > clear.len() {
                clear = holes[..passed].to_vec();
            }
            if holes.len() > most.len() {
                most = holes;
            }
        }
        clear.extend(most.drain(clear.len()..));
        Ok(clear)
    }
}

/// Drops the loops that run through several pieces, unless they make one of nearly all the region. A ring may be dense
/// in arcs, but the bays between a few of many clusters are no loops.
fn keep_within_pieces(region: &Region, holes: &mut Vec<Hole>) {
    let Partition { pieces, scores, .. } = region.partition;
    if holes.iter().all(|hole| hole.pieces(pieces).len() <= 1) {
        return;
    }
    let (mut joined, mut sizes) = (joined(holes, pieces, scores.len()), vec![0; scores.len()]);
    region
        .own
        .iter()
        .filter_map(|&point| pieces[point])
        .for_each(|piece| sizes[joined.root(piece as u32) as usize] += 1);
    if f64::from(sizes.into_iter().max().unwrap_or(0)) < NEARLY_ALL * region.own.len() as f64 {
        holes.retain(|hole| hole.pieces(pieces).len() <= 1);
    }
}
