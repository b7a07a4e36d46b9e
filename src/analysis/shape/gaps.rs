//! Whether a trace crosses a true gap in the cloud, as one round a C or between two turns of a spiral does.

use super::space::Space;
use super::statistics::log_likelihood_ratio;
use crate::data::neighbours::{NEIGHBOURS, between, distance};
use crate::topology::trace::Trace;

/// The flanks of a place lie within this many radii of its ball along the trace.
const FLANK: f64 = 3.0;
/// How many times as dense as a gap its flanks are: the depth at which counts part two pieces.
const LEAST_DEPTH: f64 = 9.0;
/// The same where the gap holds at most twice what the background does, whose points bridge many gaps by chance.
const LEAST_DEPTH_IN_BACKGROUND: f64 = 4.0;
/// The points in each size of ball. The largest is for wide gaps in a background, and tests no other.
const HELD: [usize; 4] = [2, 6, NEIGHBOURS, 3 * NEIGHBOURS];
/// The log likelihood ratio needed, beyond the log of the number of such balls that the trace has room for.
const MARGIN: f64 = 5.7;
/// The most suspect places that are tested, for each size of ball.
const SUSPECTS: usize = 3;

/// The middle of an edge of the path.
struct Station {
    place: Vec<f64>,
    position: f64,
    nearest: Vec<(f64, usize)>,
}

/// The evidence for the worst gap, as a multiple of what is needed. A gap is a ball on the trace that holds far fewer
/// points than equal balls on both sides of it. A density that changes smoothly, or in one step, makes none.
pub(super) fn worst_gap(space: &Space, trace: &Trace, hole: &[f64]) -> f64 {
    let graph = &space.graph;
    let (mut stations, mut perimeter) = (Vec::new(), 0.0);
    for (a, b) in graph.points.select(&trace.path).edges() {
        let (place, length) = (between(a, b, 0.5), distance(a, b));
        stations.push(Station {
            nearest: graph.tree.nearest(&place, HELD[HELD.len() - 1]),
            place,
            position: perimeter + length / 2.0,
        });
        perimeter += length;
    }
    let count = stations.len();
    let mut worst = 0.0;
    let reach = |at: usize| stations[at].nearest[NEIGHBOURS.min(graph.len()) - 1].0;
    for held in HELD.into_iter().filter(|&held| held < graph.len()) {
        let radius = |at: usize| stations[at].nearest[held - 1].0;
        // The densest station within reach on one side, and never one short of the next.
        let flank = |at: usize, step: usize| {
            let away = |other: usize| (stations[other].position - stations[at].position).abs();
            let is_near = |&other: &usize| away(other).min(perimeter - away(other)) <= FLANK * radius(at);
            let farther = (2..count / 2).map(|steps| (at + steps * step) % count).take_while(is_near);

            farther.chain([(at + step) % count]).min_by_key(|&other| reach(other).to_bits()).unwrap_or(at)
        };
        let mut suspects: Vec<_> = (0..count).map(|at| (at, [flank(at, 1), flank(at, count - 1)])).collect();

        let rarity = |&(at, [a, b]): &(usize, [usize; 2])| radius(at) / reach(a).max(reach(b));
        suspects.sort_by(|a, b| rarity(b).total_cmp(&rarity(a)));
        for &(at, flanks) in suspects.iter().take(SUSPECTS) {
            let within = |other: usize| graph.count_within(&stations[other].place, radius(at)) as f64;
            // The last point lies on the ball's edge, and only bounds it.
            let (dense, sparse) = (within(flanks[0]).min(within(flanks[1])), held as f64 - 1.0);
            let evidence = log_likelihood_ratio(2.0 * dense, sparse, dense / sparse);
            let chance = (perimeter / (2.0 * radius(at))).max(1.0).ln() + MARGIN;
            let least_depth = match sparse <= 2.0 * space.background_within(radius(at), hole) {
                true => LEAST_DEPTH_IN_BACKGROUND,
                false if held <= NEIGHBOURS => LEAST_DEPTH,
                false => continue,
            };
            let gap = f64::min((evidence / chance).sqrt(), (dense / sparse).ln() / least_depth.ln());
            worst = gap.max(worst);
        }
    }
    worst
}
