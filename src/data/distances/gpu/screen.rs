//! A traversal with an adapter's help. For each choice, the shader marks the rows that the CPU must measure.

use bytemuck::cast_slice;

use super::lattice::{Lattice, VECTOR};
use super::records::ScreenParams;
use super::{miscompiled, screen_program};
use crate::base::error::Result;
use crate::base::options::Stage;
use crate::base::resources::gpu::{Groups, Recorder, Session};
use crate::data::distances::exact::squares;
use crate::data::distances::traversal::{Candidates, Traversal};

/// About the rows that the CPU measures at every choice, as a check on the driver.
const CHECKED: usize = 64;
/// A sum in another order differs by far less than this share.
const ROUNDING: f64 = 1e-9;

/// Makes the remaining choices, of which there are at most `left`. False where the rows do not fit the adapter.
pub(in crate::data::distances) fn traverse(
    session: &Session,
    (rows, n): (&[f64], usize),
    traversal: &mut dyn Traversal,
    left: usize,
) -> Result<bool> {
    let (count, vectors, limits) = (rows.len() / n, n.div_ceil(VECTOR), session.limits());
    // The rows of a buffer fill whole words of marks.
    let held = limits.words / (4 * vectors) / 32 * 32;
    let fits = held > 0 && vectors + 24 <= limits.iterations && count * vectors <= limits.reads;
    let fits = fits && session.context.fits((count * (32 * vectors + 20)) as f64);
    let Some(lattice) = Lattice::new(rows, &[], n).filter(|_| fits) else { return Ok(false) };

    let (distances, row) = (traversal.distances(), |index: usize| &rows[index * n..][..n]);
    let (mut recorder, chosen, mut marks) = (Recorder::new(session), session.zeros(4 * vectors)?, Vec::new());
    for (rows, distances) in rows.chunks(held * n).zip(distances.chunks(held)) {
        let bound = |distance: &f64| u32::from((distance * lattice.scale + lattice.error()).ceil() as u16);
        let bounds = session.upload(&distances.iter().map(bound).collect::<Vec<_>>())?;
        let (rounded, words) = (session.upload(&lattice.vectors(rows))?, distances.len().div_ceil(32));
        let own = session.zeros(words)?;
        let params =
            ScreenParams { rows: distances.len() as i32, vectors: vectors as i32, error: lattice.error() as i32 };
        let buffers = [&chosen, &rounded, &bounds, &own];
        recorder.dispatch(screen_program(), params, &buffers, Groups::for_items(distances.len()));
        marks.push((own, words));
    }
    let submission = recorder.prepare(&marks.iter().map(|(buffer, words)| (buffer, 0..*words)).collect::<Vec<_>>())?;

    let mut checked: Vec<(usize, f64)> = distances.into_iter().enumerate().step_by(count.div_ceil(CHECKED)).collect();
    let mut done = 0;
    while let Some(next) = traversal.next() {
        session.write(&chosen, &lattice.vectors(row(next)))?;
        marks.iter().try_for_each(|(buffer, words)| session.write(buffer, &vec![0u32; *words]))?;
        let marked = submission.submit()?.concat();
        let candidates = Candidates::Marked(cast_slice(&marked));
        for (index, least) in &mut checked {
            let distance = squares(row(next), [row(*index)])[0].sqrt();
            if distance < *least * (1.0 - ROUNDING) && !candidates.contains(*index) {
                return Err(miscompiled());
            }
            *least = least.min(distance);
        }
        traversal.choose(next, candidates);
        done += 1;
        session.context.progress(Stage::Frame, session.advance(f64::from(done) / left as f64)?)?;
    }
    Ok(true)
}
