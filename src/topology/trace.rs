//! The cheapest closed path of the neighbour graph that goes once along a cycle.
//!
//! Each point near the cycle takes the phase of the cycle's nearest place. A path goes once along the cycle if its
//! phases rise by one turn, and it is cheap where its points are close together.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::PI;

use crate::data::neighbours::{NEIGHBOURS, Neighbours, Points};

/// The points of a curve, and of the cycle that gives the phases.
const VERTICES: usize = 128;

/// A closed curve through the dense points that make a loop.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    /// The points of the graph that it passes.
    pub path: Vec<usize>,
    /// That path, smoothed and evenly spaced.
    pub curve: Points,
}

#[derive(Clone, Copy)]
struct Arc {
    to: usize,
    /// 1 or −1 where the arc passes phase 0, forwards or backwards.
    turns: i32,
    cost: f64,
}

impl Neighbours {
    /// Traces a cycle whose points lie within `reach` of it. The cycle may have only the leading axes. There is no
    /// trace if the graph does not go all the way round.
    pub fn trace(&self, cycle: &Points, reach: f64) -> Option<Trace> {
        if !cycle.perimeter().is_normal() {
            return None;
        }
        let arcs = self.arcs_along(&cycle.resampled(VERTICES).smoothed(1), reach);
        // The first start may lie at the end of a spur, but the far side of its path does not.
        let first = cheapest_turn(&arcs, bottleneck(&arcs)?)?;
        let path = cheapest_turn(&arcs, first[first.len() / 2])?;
        let corners = self.points.select(&path);
        // Smoothing over a hundredth of the length removes the jitter of single points, and hardly shrinks the curve.
        let curve = corners.perimeter().is_normal().then(|| corners.resampled(4 * VERTICES).smoothed(48))?;
        Some(Trace { path, curve: curve.resampled(VERTICES) })
    }

    fn arcs_along(&self, cycle: &Points, reach: f64) -> Vec<Vec<Arc>> {
        let perimeter = cycle.perimeter();
        let reach = reach + perimeter / VERTICES as f64;
        let mut nearest = vec![(f64::INFINITY, None); self.len()];
        for (vertex, place) in cycle.iter().enumerate() {
            self.tree.within(place, reach, |square, point| {
                if square < nearest[point].0 {
                    nearest[point] = (square, Some(vertex as f64 / cycle.len() as f64));
                }
            });
        }
        let (spacings, mut arcs) = (self.spacings(NEIGHBOURS / 2), vec![Vec::new(); self.len()]);
        for (u, v, length) in self.edges() {
            let (Some(from), Some(to)) = (nearest[u].1, nearest[v].1) else { continue };
            let turns = (from - to).round();
            // Phases may leap round a corner of the cycle, but not across its hole or to another strand.
            if (to + turns - from).abs() <= f64::min(0.25, (3.0 * length + PI * reach) / perimeter) {
                let cost = length / perimeter * ((length + spacings[u] + spacings[v]) / perimeter).powi(2);
                arcs[u].push(Arc { to: v, turns: turns as i32, cost });
                arcs[v].push(Arc { to: u, turns: -turns as i32, cost });
            }
        }
        arcs
    }
}

/// An end of the arc that first closes a turn, as the arcs come in by rising cost.
fn bottleneck(arcs: &[Vec<Arc>]) -> Option<usize> {
    let all = arcs.iter().enumerate().flat_map(|(from, arcs)| arcs.iter().map(move |arc| (from, *arc)));
    let mut all: Vec<_> = all.filter(|(from, arc)| *from < arc.to).collect();
    all.sort_unstable_by_key(|(from, arc)| (arc.cost.to_bits(), *from, arc.to));
    // Union–find, with the turns from each point to its parent.
    let mut parents: Vec<(usize, i32)> = (0..arcs.len()).map(|point| (point, 0)).collect();
    let root = |parents: &mut [(usize, i32)], mut point: usize| {
        let mut turns = 0;
        while parents[point].0 != point {
            let (grandparent, more) = parents[parents[point].0];
            parents[point] = (grandparent, parents[point].1 + more);
            (point, turns) = (grandparent, turns + parents[point].1);
        }
        (point, turns)
    };
    for (from, arc) in all {
        let ((a, up), (b, down)) = (root(&mut parents, from), root(&mut parents, arc.to));
        match arc.turns + down - up {
            turns if a != b => parents[a] = (b, turns),
            0 => {}
            _ => return Some(from),
        }
    }
    None
}

/// Dijkstra's search from a point to its copy one turn on, among the copies from −1 to 2 turns.
fn cheapest_turn(arcs: &[Vec<Arc>], start: usize) -> Option<Vec<usize>> {
    const COPIES: usize = 4;
    let (source, goal) = (start * COPIES + 1, start * COPIES + 2);
    let mut best = vec![(f64::INFINITY, source); arcs.len() * COPIES];
    let mut queue = BinaryHeap::from([Reverse((0, source))]);
    best[source].0 = 0.0;
    while let Some(Reverse((bits, at))) = queue.pop() {
        if at == goal {
            let back = std::iter::successors(Some(goal), |&at| Some(best[at].1).filter(|&before| before != source));
            return Some(back.map(|at| at / COPIES).collect());
        }
        if bits != best[at].0.to_bits() {
            continue;
        }
        for arc in &arcs[at / COPIES] {
            let Some(copy) = (at % COPIES).checked_add_signed(arc.turns as isize).filter(|&copy| copy < COPIES) else {
                continue;
            };
            let (next, cost) = (arc.to * COPIES + copy, f64::from_bits(bits) + arc.cost);
            if cost < best[next].0 {
                best[next] = (cost, at);
                queue.push(Reverse((cost.to_bits(), next)));
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::base::resources::Context;
    use crate::data::example::Example;

    fn circle(radius: f64, share: f64, count: usize) -> Points {
        let angles = (0..count).map(|i| TAU * share * i as f64 / count as f64);
        Points::of(angles.map(|angle| [radius * angle.cos(), radius * angle.sin()]), 2)
    }

    fn graph(points: &Points) -> Neighbours {
        Neighbours::new(points.clone(), &Context::default()).unwrap()
    }

    #[test]
    fn a_cycle_inside_a_ring_is_traced_on_the_ring() {
        let ring = Example::Ring.generate(None, None, 0).unwrap();
        let trace = graph(&Points::new(ring.coordinates().to_vec(), 2)).trace(&circle(83.0, 1.0, 9), 28.0).unwrap();
        assert!(trace.curve.iter().all(|point| (point[0].hypot(point[1]) - 100.0).abs() < 4.0));
        assert!((trace.curve.perimeter() / (TAU * 100.0) - 1.0).abs() < 0.05);
    }

    #[test]
    fn an_open_arc_has_no_trace() {
        assert!(graph(&circle(1.0, 0.9, 500)).trace(&circle(1.0, 1.0, 20), 0.5).is_none());
        assert!(graph(&circle(1.0, 1.0, 500)).trace(&circle(1.0, 1.0, 20), 0.5).is_some());
    }
}
