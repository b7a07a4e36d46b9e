//! The loops and voids of a cloud, from the witnesses' candidates.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::basis::GRID_AXES;
use super::evidence::{CLEAR, Candidate, POSSIBLE, View};
use super::found::{Circuit, Found, MOST_POSSIBLE, centre_and_radius};
use super::gaps::worst_gap;
use super::pieces::Partition;
use super::series::recurrence;
use super::space::Space;
use super::verdict::{Verdict, Witness};
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;
use crate::data::neighbours::{Points, between, distance};

/// Chance cuts a hole in two more readily than it makes one, so a further hole that it may have cut off needs this score.
const CUT_OFF: f64 = 1.2;
/// A background of this many points has chains across a hole. A loop is on one for this share of its length, or more.
const CHAINS: (usize, f64) = (100, 0.03);

/// The clear holes of one dimension, and then the possible ones.
///
/// The holes of one view are independent, but those of two may be the same or sums of each other. So the view with the
/// most is taken whole. Only in the plane, where winding tells holes apart, do the others add to it.
pub(super) fn holes(
    spaces: &[Space],
    views: &[&View],
    dimension: usize,
    series: Option<&Cloud>,
    context: &Context,
) -> Result<Vec<Found>> {
    let placed = |view: &View, candidate: &Candidate| placed(spaces, view, candidate, series);
    let mut order: Vec<&View> = views.to_vec();
    let weakest = |view: &View| view.clear(dimension).last().map_or(0, |candidate| candidate.score.to_bits());
    order
        .sort_by_key(|view| (Reverse(view.clear(dimension).count()), view.witness, view.space, Reverse(weakest(view))));
    let is_plane = spaces[0].basis.rank() == 2;
    let (mut holes, mut others): (Vec<Found>, Vec<Found>) = Default::default();
    for view in order {
        context.check()?;
        let mut candidates: Vec<&Candidate> = view.clear(dimension).collect();
        if candidates.len() <= holes.len() {
            let inside = |candidate: &Candidate| spaces[view.space].basis.converted(&candidate.place, &spaces[0].basis);
            candidates.retain(|candidate| is_plane && !holes.iter().any(|hole| hole.encloses(&inside(candidate))));
        }
        let placed = candidates.par_iter().filter_map(|candidate| placed(view, candidate));
        let (mut clear, possible): (Vec<Found>, Vec<Found>) = placed.partition(Found::is_clear);
        if clear.len() > holes.len() {
            std::mem::swap(&mut clear, &mut holes);
        }
        others.extend(clear.into_iter().chain(possible));
    }
    for other in others.iter().filter(|other| other.is_clear()) {
        if holes.iter().all(|hole| hole.is_apart_in_plane(other)) {
            holes.push(other.clone());
        }
    }

    // A view's weaker bars matter only if it has more than are counted: the rest are the counted ones, seen less well.
    let weaker = views.iter().flat_map(|&view| {
        view.of_dimension(dimension).skip(holes.len()).filter(|c| c.score < CLEAR).map(move |c| (view, c))
    });
    let mut weaker: Vec<_> = weaker.collect();
    weaker.sort_by(|a, b| b.1.score.total_cmp(&a.1.score));
    others.retain(|other| !other.is_clear());
    others.extend(weaker.iter().take(2 * MOST_POSSIBLE).filter_map(|(view, candidate)| placed(view, candidate)));
    others.sort_by(|a, b| b.score.total_cmp(&a.score));
    let most = holes.len() + MOST_POSSIBLE;
    for other in others {
        if holes.len() < most && holes.iter().all(|hole| hole.separation(&other) > 1.0) {
            holes.push(other);
        }
    }
    Ok(holes)
}

/// Makes only possible the weak holes, but for the best of each dimension, that chance may have cut off another: a loop
/// by a chain of the background, or a void of a tube by long edges, where the grids see no such wall.
pub(super) fn refuse_cuts(holes: &mut [Found], spaces: &[Space], partition: &Partition) {
    let best = [0, 1, 2].map(|k| holes.iter().filter(|hole| hole.dimension == k).map(|h| h.score).fold(0.0, f64::max));
    for hole in holes.iter_mut().filter(|hole| hole.is_clear() && hole.score < best[hole.dimension].min(CUT_OFF)) {
        let is_cut = match hole.dimension {
            1 => partition.share_in_background(spaces, hole, CHAINS.0) >= CHAINS.1,
            _ => hole.witness == Witness::Dtm && spaces[0].basis.rank() <= GRID_AXES,
        };
        if is_cut {
            (hole.verdict, hole.score) = (Verdict::Possible, POSSIBLE.max(hole.score / CUT_OFF));
        }
    }
    holes.sort_by_key(|hole| (hole.dimension, !hole.is_clear()));
}

/// A loop is dropped unless the points themselves go round it.
fn placed(spaces: &[Space], view: &View, candidate: &Candidate, series: Option<&Cloud>) -> Option<Found> {
    let (space, plain) = (&spaces[view.space], &spaces[0]);
    let converted = |place: &[f64]| space.basis.converted(place, &plain.basis);
    let mut score = candidate.score;
    let ((centre, radius), circuit) = match &candidate.cycle {
        Some((cycle, reach)) => {
            let mut trace = space.graph.trace(cycle, *reach)?;
            if space.basis.rank() > 2 {
                trace = space.graph.tightened(trace, *reach);
            }
            score = score.min(worst_gap(space, &trace, &candidate.place).recip());
            if let Some(cloud) = series {
                score = score.min(recurrence(cloud, space, &trace.curve));
            }
            let curve = Points::of(trace.curve.iter().map(converted), plain.basis.rank());
            (centre_and_radius(&curve), Some(Circuit { trace, curve, inside: converted(&candidate.place) }))
        }
        None => (emptiest(plain, converted(&candidate.place)), None),
    };
    (score >= POSSIBLE).then_some(Found {
        dimension: candidate.dimension,
        verdict: if score >= CLEAR { Verdict::Clear } else { Verdict::Possible },
        score,
        witness: view.witness,
        space: view.space,
        centre,
        radius,
        share: None,
        circuit,
    })
}

/// Moves a place in a void away from its nearest points, while they stay all round it. Returns it with their distance.
fn emptiest(space: &Space, mut place: Vec<f64>) -> (Vec<f64>, f64) {
    // Enough neighbours that a thin background does not pass for the wall.
    let count = space.graph.len() / 25 + 4;
    let mut radius = space.graph.spacing_at(&place, count);
    let (start, mut step) = (place.clone(), 0.5 * radius);
    for _ in 0..32 {
        let nearest: Vec<usize> = space.graph.tree.nearest(&place, count).iter().map(|pair| pair.1).collect();
        let mean = space.graph.points.select(&nearest).mean();
        let next = between(&place, &mean, -step / distance(&place, &mean).max(f64::MIN_POSITIVE));
        match space.graph.spacing_at(&next, count) {
            wider if wider > radius && distance(&next, &start) < wider && place.len() <= 3 => {
                (place, radius) = (next, wider)
            }
            _ => step /= 2.0,
        }
    }
    (place, radius)
}
