//! Chooses how strong a contact must be to count.
//!
//! Weak contacts join outliers to the shape and fill its loops; without them, chance opens gaps and holes. So the
//! skeleton is found at a ladder of strengths, and one that lasts is taken.

use rayon::prelude::*;

use super::cells::Cells;
use super::piece::Piece;
use super::prune::prune;
use super::reeb::Reeb;
use super::tune;
use crate::error::Result;
use crate::resources::Context;

/// The numbers of a skeleton's parts.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Counts {
    pieces: usize,
    loops: usize,
    tips: usize,
}

/// The pruned Reeb graph of a function on a piece. `is_kept` saves a tip by its vertices.
pub(super) fn reeb_graph(piece: &Piece, values: &[f64], is_surface: bool, is_kept: impl Fn(&[usize]) -> bool) -> Reeb {
    let links = if is_surface { tune("HLS", 6.5) } else { tune("HL", 4.8) };
    let share = if is_surface { tune("HDS", 0.3) } else { tune("HD", 0.3) };
    let hole =
        |vertex| (links * piece.resolution(vertex)).clamp(share * piece.diameter, tune("HM", 1.2) * piece.diameter);
    let mut reeb = Reeb::new(piece, values, hole);
    prune(&mut reeb, piece, is_surface, is_kept);
    reeb
}

/// The strength, and the share of the ladder at which the numbers of pieces and loops are the same.
pub(super) fn lasting_strength(cells: &Cells, context: &Context) -> Result<f64> {
    let (top, step, rungs) = match cells.is_surface {
        true => (tune("TOPS", 5.0), tune("STEPS", 1.0), tune("NS", 5.0)),
        false => (tune("TOP", 1.5), tune("STEP", 0.5), tune("N", 12.0)),
    };
    let strengths: Vec<f64> = (0..rungs as u32).map(|rung| libm::exp2(-top - step * f64::from(rung))).collect();
    let count = |&strength: &f64| {
        let mut counts = Counts { pieces: 0, loops: 0, tips: 0 };
        for piece in Piece::all(cells, strength) {
            context.check()?;
            let reeb = reeb_graph(&piece, &piece.depth, cells.is_surface, |_| false);
            counts.pieces += 1;
            counts.loops += reeb.loops();
            counts.tips += reeb.tips().count();
        }
        Ok(counts)
    };
    let ladder: Vec<Counts> = strengths.par_iter().map(count).collect::<Result<_>>()?;
    let rung = lasting_rung(&ladder, if cells.is_surface { ladder.len() } else { tune("RUN", 3.0) as usize });
    if tune("LOG", 0.0) > 0.0 {
        let all: Vec<String> = ladder.iter().map(|c| format!("{},{},{}", c.pieces, c.loops, c.tips)).collect();
        eprintln!("LADDER {} {} -> {rung}", cells.is_surface as u8, all.join(" "));
    }
    Ok(strengths[rung])
}

/// Of the rungs with the most loops that last for `run` rungs, one with the commonest counts.
fn lasting_rung(ladder: &[Counts], run: usize) -> usize {
    let fewest = |window: &[Counts]| window.iter().map(|counts| counts.loops).min();
    let loops = ladder.windows(run).filter_map(fewest).max().unwrap_or(0);
    let candidates: Vec<usize> = (0..ladder.len()).filter(|&rung| ladder[rung].loops == loops).collect();
    let support = |&rung: &usize| {
        let alike =
            || candidates.iter().map(|&other| ladder[other]).filter(|other| other.pieces == ladder[rung].pieces);
        (alike().count(), alike().filter(|other| other.tips == ladder[rung].tips).count())
    };
    let best = ladder[candidates.iter().copied().max_by_key(support).expect("some rung has that many loops")];
    let same: Vec<usize> = candidates.into_iter().filter(|&rung| ladder[rung] == best).collect();
    same[same.len() / 2]
}
