//! Brings pivots to a step on a table without gaps, and looks ahead for the step at which each box next moves.

use super::grid_ascent::GridAscent;
use crate::base::vector::{lanes, widest};
use crate::boxes::geometry::{NEVER, Schedule};
use crate::boxes::kernels::interface::Part;

/// How far ahead a box looks first, if it has never moved and if it has.
const FIRST_STRIDES: [i32; 2] = [8, 2];
/// A guess lies this many pixels further in than a neighbour's box suggests, as one that is too large is wasted.
const SLACK: i32 = 2;

pub(super) fn run<const F: usize, const SETS: usize>(
    grid: &GridAscent<F, SETS>,
    hull: &[i32],
    schedule: &Schedule,
    step: Option<u32>,
    part: &mut Part,
    chosen: &mut Vec<u32>,
) {
    let hull: [i32; F] = lanes(|f| hull[f]);
    let (pivots, boxes) = (part.pivots.as_chunks::<F>().0, part.boxes.as_chunks_mut::<F>().0);
    // A step, its reach, and the next step that reaches further.
    let (mut known, mut changed) = ((NEVER, 0, 0), 0);
    // The last pivot and its box. The next pivot is usually beside it, and has nearly the same box.
    let mut last = ([0; F], [0; F]);
    // The reach at which the last box that was still its pivot first moves. The next one's is usually beside it.
    let mut first_move = 0;
    widest(
        #[inline(always)]
        || {
            for at in 0..chosen.len() {
                let index = (chosen[at] - part.first) as usize;
                let (pivot, faces, due) = (&pivots[index], &mut boxes[index], &mut part.due[index]);
                if known.0 != step.unwrap_or(*due) {
                    let reach = schedule.reach(step.unwrap_or(*due));
                    known = (step.unwrap_or(*due), reach, schedule.arrival(reach + 1));
                }
                let (before, whole) = (*faces, (0..F).fold(0, |most, f| most.max(hull[f] - pivot[f])));
                let (within, apart) = (window(pivot, known.1, &hull), distance(pivot, &last.0));
                let guess: [i32; F] = lanes(|f| last.1[f].min(within[f]) - apart - SLACK);
                let is_ahead = at > 0 && (0..F).fold(false, |any, f| any | (guess[f] > before[f] + 1));
                grid.ascend_from(if is_ahead { guess } else { before }, &within, faces);
                last = (*pivot, *faces);
                *due = if known.1 >= whole { NEVER } else { known.2 };
                if *faces != before {
                    chosen[changed] = chosen[at];
                    changed += 1;
                    continue;
                }
                // A box that stays at one reach stays at all before it.
                let (mut stays, mut moves, is_pivot) = (known.1, whole + 1, faces == pivot);
                let (mut reach, mut stride) = match is_pivot && first_move > stays + 1 {
                    true => (first_move - 1, 1),
                    false => (stays + FIRST_STRIDES[usize::from(!is_pivot)], 2 * FIRST_STRIDES[usize::from(!is_pivot)]),
                };
                while stays + 1 < moves {
                    reach = reach.min(moves - 1);
                    if grid.stays(&window(pivot, reach, &hull), faces) {
                        (stays, reach) = (reach, reach + stride.min((moves - reach) / 2));
                    } else {
                        (moves, reach) = (reach, reach - stride.min((reach - stays) / 2));
                    }
                    stride = stride.saturating_mul(2);
                }
                first_move = if is_pivot { moves } else { first_move };
                if stays > known.1 {
                    *due = if stays == whole { NEVER } else { schedule.arrival(moves) };
                }
            }
        },
    );
    chosen.truncate(changed);
}

#[inline(always)]
fn window<const F: usize>(pivot: &[i32; F], reach: i32, hull: &[i32; F]) -> [i32; F] {
    lanes(|f| hull[f].min(pivot[f] + reach))
}

#[inline(always)]
fn distance<const F: usize>(a: &[i32; F], b: &[i32; F]) -> i32 {
    (0..F).fold(0, |most, f| most.max((a[f] - b[f]).abs()))
}
