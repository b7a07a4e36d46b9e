//! Judges a proposal on the points: its rim is denser than its hole all the way round, and has no gap.

use super::super::constants::{GAP, LOOP, POSSIBLE, SPARSE_RIM, SURFACE_LOOP, VOID, WEAKEST};
use super::super::evidence::Test;
use super::super::verdict::Witness;
use super::hole::Hole;
use super::proposal::Proposal;
use super::region::Region;
use super::rim::{Rim, TRACED};
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::neighbours::{Count, NEIGHBOURS, Points};

/// The windows tried, as multiples of the one proposed.
const WINDOWS: [f64; 6] = [0.4, 0.55, 0.75, 1.0, 1.2, 1.45];
/// Windows lie a third of a radius apart along a rim, and a gap is compared with so many on each side.
const BESIDE: usize = 9;

pub(super) fn test(dimension: usize) -> Test {
    if dimension == 1 { LOOP } else { VOID }
}

/// Whether the proposal might pass, to go by the points at its gate. It saves tracing the others.
pub(super) fn is_hopeful(region: &Region, proposal: &Proposal) -> bool {
    let gate = &region.settled(&proposal.gate, proposal.reach);
    let score = |times: f64| {
        let [high, low] = [gate, &proposal.centre].map(|place| region.count(place, times * proposal.window));
        test(proposal.dimension).score(high, low.sum, region.tries())
    };
    WINDOWS.into_iter().step_by(2).any(|times| score(times) >= 0.5)
}

/// The hole with its score, if it is at least possible.
pub(super) fn judged(
    region: &Region,
    proposal: &Proposal,
    witness: Witness,
    context: &Context,
) -> Result<Option<Hole>> {
    let (space, centre) = (region.space, &proposal.centre);
    let (rim, trace, path, leaps) = match &proposal.cycle {
        Some(cycle) => match Rim::along(region, cycle, proposal.reach, context)? {
            Some(Rim { points, curve, path, leaps }) => (points, Some(curve), Some(path), leaps),
            None => return Ok(None),
        },
        None => {
            let nearest = space.graph.tree.nearest(centre, region.own.len().min(TRACED) / 8 + 4).into_iter();
            (nearest.map(|near| near.1).filter(|&point| region.has(point)).collect(), None, None, false)
        }
    };
    let mut hole = Hole {
        dimension: proposal.dimension,
        witness,
        score: 0.0,
        is_doubted: false,
        centre: centre.clone(),
        rim,
        trace,
    };
    let trial = Trial { region, proposal, path, dispersion: space.dispersion_at(&hole.rim) };
    let scored = WINDOWS.map(|times| (trial.score(times * proposal.window), times * proposal.window));
    let (score, radius) = scored.into_iter().fold((0.0, 0.0), |best, next| if next.0 > best.0 { next } else { best });
    if score >= POSSIBLE {
        // Every long rim has a place that is nearly a gap, by chance, and that says nothing against the hole.
        let gap = trial.gap(radius);
        hole.score = if gap < 1.0 { score } else { score.min(gap.recip()) };
    }
    if leaps {
        hole.doubt();
    }
    Ok((hole.score >= POSSIBLE).then_some(hole))
}

struct Trial<'a> {
    region: &'a Region<'a>,
    proposal: &'a Proposal,
    /// The points that a loop passes, on the proposal's axes.
    path: Option<Points>,
    /// At the rim, since outliers are random however evenly the shape is sampled.
    dispersion: f64,
}

impl Trial<'_> {
    /// The counts along a loop's rim, or the one at a void's gate.
    fn rim(&self, radius: f64) -> Vec<Count> {
        let Some(path) = &self.path else { return vec![self.region.count(&self.proposal.gate, radius)] };
        let places = path.resampled(((3.0 * path.perimeter() / radius) as usize).clamp(12, 20_000)).smoothed(1);
        places.iter().map(|place| self.region.count(place, radius)).collect()
    }

    /// The mean count round some points, without their own.
    fn round(&self, points: &[usize], radius: f64) -> Count {
        let counts = points.iter().map(|&point| self.region.space.graph.count_round(point, radius));
        counts.fold(Count::default(), |sum, count| sum + count).scaled((points.len() as f64).recip())
    }

    /// The evidence in windows of one radius.
    fn score(&self, radius: f64) -> f64 {
        let (region @ &Region { space, .. }, centre) = (self.region, &self.proposal.centre);
        let even = |count: Count| Count { variance: self.dispersion * count.variance, ..count };
        let (mut rim, low, tries) = (self.rim(radius), region.count(centre, radius).sum, region.tries());
        rim.extend(self.proposal.wall.iter().map(|place| region.count(place, radius)));
        rim.sort_by_key(|count| count.sum.to_bits());
        let (least, usual) = (even(rim[0]), even(rim[(SPARSE_RIM * rim.len() as f64) as usize]));
        if self.path.is_none() {
            return VOID.score(least, low, tries);
        }

        let test = if region.is_surface { SURFACE_LOOP } else { LOOP };
        // A chain of outliers is denser than the emptiest place beside it, but not than the background.
        let floor = if centre.len() == space.rank() { region.background(radius).min(usual.sum / 4.0) } else { 0.0 };
        let mut score = test.score(usual, low, tries).min(WEAKEST.score(least, low.max(floor), 0));
        if region.is_surface {
            // A patch that is sampled coarsely is no hole, and its own points then lie nearest to its middle.
            let nearest = space.graph.tree.nearest(centre, 4 * NEIGHBOURS).into_iter().map(|near| near.1);
            let own = nearest.filter(|&point| region.partition.pieces[point].is_some() && region.has(point));
            let inner: Vec<usize> = own.take(4).collect();
            if !inner.is_empty() {
                score = score.min(test.score(even(self.round(&inner, radius)), low, tries));
            }
        }
        score
    }

    /// The evidence for a gap that windows of the radius `widest` close, and narrower ones show.
    fn gap(&self, widest: f64) -> f64 {
        let (region, Proposal { centre, gate, finest, .. }) = (self.region, self.proposal);
        let (low, mut radius, mut most) = (region.count(centre, widest).sum, widest, 0.0f64);
        let by_sum = |count: &Count| count.sum.to_bits();
        while most < POSSIBLE.recip() {
            let (rim, hole) = (self.rim(radius), low * libm::pow(radius / widest, centre.len() as f64));
            let side = |first: usize| (first..first + BESIDE).map(|at| rim[at % rim.len()]).max_by_key(by_sum);
            let beside = |at: usize| match self.path {
                Some(_) => [at + 1, at + rim.len() - BESIDE].into_iter().filter_map(side).min_by_key(by_sum),
                None => {
                    let near = region.space.graph.tree.nearest(gate, NEIGHBOURS);
                    Some(self.round(&Vec::from_iter(near.iter().map(|near| near.1)), radius))
                }
            };
            let besides: Vec<Count> = (0..rim.len()).filter_map(beside).collect();
            for (count, &beside) in rim.iter().zip(&besides) {
                // Among outliers no gap is empty: it is one if it is more like the hole than like the rim.
                let depth = libm::pow(beside.sum / hole.max(f64::MIN_POSITIVE), 0.6).min(GAP.depth);
                if depth > 1.0 && count.sum * depth < beside.sum && WEAKEST.score(*count, hole, 0) < 1.5 {
                    most = most.max(GAP.with_depth(1.0).score_apart(beside, count.sum, region.tries()));
                }
            }
            radius /= 1.5;
            if radius < *finest || besides.iter().all(|count| count.sum < 5.0) {
                break;
            }
        }
        most
    }
}
