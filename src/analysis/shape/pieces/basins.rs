//! The points that drain to each core, and the passes between those basins.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::super::space::Space;
use super::peaks::{Core, Links};
use crate::base::sorting::SharedSort;

/// The edges between two basins, the easiest first. That one is their pass.
pub(super) struct Border {
    pub cores: [usize; 2],
    pub edges: Vec<(usize, usize)>,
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

/// The border of each two basins that meet, the easiest first.
pub(super) fn borders(space: &Space, spacings: &[f64], basins: &[Option<usize>]) -> Vec<Border> {
    let crossing = |(u, v, length): (usize, usize, f64)| {
        let (a, b) = (basins[u]?, basins[v]?);
        (a != b).then(|| ([a.min(b), a.max(b)], cost(spacings, u, v, length).to_bits(), (u, v)))
    };
    let mut edges: Vec<_> = space.graph.edges().filter_map(crossing).collect();
    edges.sort_unstable();
    let mut borders = Vec::from_iter(edges.chunk_by(|a, b| a.0 == b.0));
    borders.shared_sort_by_key(|border| border[0].1);
    borders.iter().map(|own| Border { cores: own[0].0, edges: own.iter().map(|edge| edge.2).collect() }).collect()
}
