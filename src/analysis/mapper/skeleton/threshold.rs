//! Chooses how dense a cluster or a link must be to count.
//!
//! Sparse ones join outliers to the shape and fill its loops; without them, chance opens gaps and holes. So the
//! skeleton is found at a ladder of densities, and one that lasts is taken.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::cells::{Cells, DEEPEST_DIP, Kind, quantile};
use super::holes::fill_holes;
use super::levels::LevelSets;
use super::piece::Piece;
use super::prune::prune;
use super::reeb::Reeb;
use crate::base::error::Result;
use crate::base::resources::Context;

/// The logarithm of the ratio of densities between two rungs, and the most rungs.
const RUNG: f64 = 1.0 / 3.0;
const RUNGS: f64 = 60.0;
/// Counts last if they hold on this many rungs, among which the density changes by a factor of e.
const LASTING: usize = 4;

/// The numbers of a skeleton's parts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Counts {
    pieces: usize,
    loops: usize,
    tips: usize,
    /// The pieces that are one node.
    blobs: usize,
}

/// Rungs with the same numbers of pieces and loops.
struct Plateau {
    /// The level of the first.
    start: f64,
    /// The counts that stand for it, and a level that has them.
    counts: Counts,
    level: f64,
    lasts: bool,
}

/// The pruned Reeb graph of a function on a piece. `is_kept` saves a tip by its vertices.
pub(super) fn reeb_graph(piece: &Piece, values: &[f64], is_surface: bool, is_kept: impl Fn(&[usize]) -> bool) -> Reeb {
    let mut sets = LevelSets::new(piece, values);
    let mut reeb = Reeb::new(piece, &mut sets);
    while reeb.loops() > 0 && fill_holes(&mut sets, piece, is_surface) {
        reeb = Reeb::new(piece, &mut sets);
    }
    prune(&mut reeb, piece, is_surface, is_kept);
    reeb
}

/// The level to take, and whether its number of tips lasts too.
pub(super) fn lasting_level(cells: &Cells, context: &Context) -> Result<(f64, bool)> {
    let Kind::Noisy { faint } = cells.kind else { return Ok((0.0, true)) };
    let level_at = |share| quantile(cells.cells.iter().map(|cell| (cell.level, cell.share)).collect(), share);
    let (top, bottom) = (level_at(0.75), level_at(0.01) - DEEPEST_DIP);
    let step = RUNG.max((top - bottom) / RUNGS);
    // The last rungs are all alike, so that there is a plateau.
    let levels = (0..=((top - bottom) / step) as u32).map(|rung| top - step * f64::from(rung));
    let levels: Vec<f64> = levels.chain([bottom; LASTING]).collect();
    let present = |level: f64| {
        let levels = cells.cells.iter().map(|cell| cell.level).chain(cells.links.iter().map(|link| link.level));
        levels.filter(|&own| own >= level).count()
    };
    let alike: Vec<&[f64]> = levels.chunk_by(|&a, &b| present(a) == present(b)).collect();
    let counts: Vec<Counts> = alike.par_iter().map(|levels| count(cells, levels[0], context)).collect::<Result<_>>()?;
    let rungs = alike.iter().zip(counts).flat_map(|(levels, counts)| levels.iter().map(move |&level| (level, counts)));
    let rungs: Vec<(f64, Counts)> = rungs.collect();
    let plateaus = rungs.chunk_by(|(_, a), (_, b)| (a.pieces, a.loops) == (b.pieces, b.loops));
    let plateaus = plateaus.filter(|rungs| rungs.len() >= LASTING).map(Plateau::new);
    let chosen = plateaus.reduce(|denser, next| if next.completes(denser.counts, faint) { next } else { denser });
    Ok(chosen.map_or((bottom, false), |plateau| (plateau.level, plateau.lasts)))
}

fn count(cells: &Cells, level: f64, context: &Context) -> Result<Counts> {
    let mut counts = Counts::default();
    for piece in Piece::all(cells, level) {
        context.check()?;
        let reeb = reeb_graph(&piece, &piece.depth, false, |_| false);
        counts.pieces += 1;
        counts.loops += reeb.loops();
        counts.tips += reeb.tips().count();
        counts.blobs += usize::from(reeb.nodes().count() == 1);
    }
    Ok(counts)
}

impl Plateau {
    /// Takes the most tips that last, or else the commonest number.
    fn new(rungs: &[(f64, Counts)]) -> Self {
        let runs = || rungs.chunk_by(|a, b| a.1.tips == b.1.tips);
        let support = |tips: usize| rungs.iter().filter(|(_, counts)| counts.tips == tips).count();
        let lasting = runs().filter(|run| run.len() >= LASTING).min_by_key(|run| Reverse(run[0].1.tips));
        let commonest = || runs().max_by_key(|run| (support(run[0].1.tips), run.len()));
        let run = lasting.or_else(commonest).expect("a plateau has a rung");
        // Deep enough to hold the fringe of the shape, and no deeper.
        let (level, counts) = run[(run.len() / 2).min(2 * LASTING)];
        Self { start: rungs[0].0, counts, level, lasts: support(counts.tips) >= LASTING }
    }

    /// Whether its sparser clusters add to a denser skeleton, where outliers would blur that. They may bring pieces
    /// and flares. Above the `faint` level they may also join ends, to each other or into loops.
    fn completes(&self, denser: Counts, faint: f64) -> bool {
        let own = self.counts;
        let ends = |counts: Counts| counts.tips + 2 * counts.blobs;
        let (joins, closed) = (denser.pieces.saturating_sub(own.pieces), own.loops.saturating_sub(denser.loops));
        let gained = own.pieces.saturating_sub(denser.pieces);
        let keeps_ends = ends(own) + 2 * (joins + closed) >= ends(denser) + 2 * gained.saturating_sub(closed);
        let closes_ends = closed + joins <= gained + ends(denser).saturating_sub(ends(own));
        let is_swallowed = own.blobs == own.pieces && (joins > 0 || denser.tips > 0);
        let is_dense = joins == 0 && closed <= gained || self.start >= faint;
        own.loops >= denser.loops && keeps_ends && closes_ends && !is_swallowed && is_dense
    }
}
