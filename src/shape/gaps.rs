//! Whether a trace crosses a true gap in the cloud, as one round a C or between two turns of a spiral does.

use super::evidence::tuned;
use super::space::Space;
use super::statistics::quantile;
use crate::trace::{Trace, between, distance};

/// The most by which the spacing at a place on the trace exceeds that a little way off on both sides. A density that
/// changes smoothly, or in one step, leaves one side about as sparse as the place.
pub(super) fn widest_gap(space: &Space, trace: &Trace, neighbours: usize) -> f64 {
    let corners = space.graph.points.select(&trace.path);
    let (mut profile, mut perimeter) = (Vec::new(), 0.0);
    for (a, b) in corners.edges() {
        let length = distance(a, b);
        for share in [0.0, 0.5] {
            profile.push((perimeter + share * length, space.graph.spacing_at(&between(a, b, share), neighbours)));
        }
        perimeter += length;
    }
    let count = profile.len();
    let gap = |at: usize| {
        let (position, spacing) = profile[at];
        let flank = |step: usize| {
            let along = (1..count / 2).map(|steps| profile[(at + steps * step) % count]);
            let away = |other: f64| f64::min((other - position).abs(), perimeter - (other - position).abs());
            let near = along.take_while(|&(other, _)| away(other) <= tuned("FLANK", 2.5) * spacing);
            near.map(|(_, spacing)| spacing).fold(spacing, f64::min)
        };
        spacing / flank(1).max(flank(count - 1))
    };
    quantile((0..count).map(gap), 1.0)
}
