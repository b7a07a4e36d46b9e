//! The points that drain to each core, and the passes between those basins.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::super::space::Space;
use super::peaks::{Core, Links};

/// The easiest edge between two basins.
pub(super) struct Pass {
    pub cores: [usize; 2],
    pub ends: (usize, usize),
}

/// How hard an edge is to pass: it is long, or its ends are sparse.
fn cost(spacings: &[f64], u: usize, v: usize, length: f64) -> f64 {
    length + 0.5 * (spacings[u] + spacings[v])
}

/// The core that each point is nearest to in Fermat's distance, where a length counts by the square of its cost.
pub(super) fn basins(links: &Links, spacings: &[f64], cores: &[Core]) -> Vec<Option<usize>> {
    let (mut basins, mut costs) = (vec![None; links.len()], vec![f64::INFINITY; links.len()]);
    let mut queue = BinaryHeap::new();
    for (index, core) in cores.iter().enumerate() {
        for &point in &core.points {
            (basins[point as usize], costs[point as usize]) = (Some(index), 0.0);
            queue.push(Reverse((0, point as usize)));
        }
    }
    while let Some(Reverse((bits, u))) = queue.pop() {
        if bits != costs[u].to_bits() {
            continue;
        }
        for (v, length) in links[u].iter().map(|&(v, length)| (v as usize, f64::from(length))) {
            let next = costs[u] + length * cost(spacings, u, v, length).powi(2);
            if next < costs[v] {
                (basins[v], costs[v]) = (basins[u], next);
                queue.push(Reverse((next.to_bits(), v)));
            }
        }
    }
    basins
}

/// The pass of each two basins that meet, the easiest first.
pub(super) fn passes(space: &Space, spacings: &[f64], basins: &[Option<usize>]) -> Vec<Pass> {
    let crossing = |(u, v, length): (usize, usize, f64)| {
        let (a, b) = (basins[u]?, basins[v]?);
        (a != b).then(|| (cost(spacings, u, v, length).to_bits(), [a.min(b), a.max(b)], (u, v)))
    };
    let mut edges: Vec<_> = space.graph.edges().filter_map(crossing).collect();
    edges.sort_unstable();
    let mut seen = FxHashSet::default();
    edges.into_iter().filter(|edge| seen.insert(edge.1)).map(|(_, cores, ends)| Pass { cores, ends }).collect()
}
