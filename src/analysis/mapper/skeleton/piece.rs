//! The connected pieces of the clusters at one level of density, and distances along them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cells::{Cell, Cells, distance, mean};

/// A piece with less of the weight is made of outliers, unless it is dense.
const LEAST_SHARE: f64 = 0.03;
const LEAST_DENSE_SHARE: f64 = 0.005;
/// The level of half the typical density.
const DENSE: f64 = -0.7;

/// A connected graph. Its vertices are numbered from 0.
pub(super) struct Piece<'a> {
    /// The cluster of each vertex, rising.
    pub clusters: Vec<usize>,
    pub cells: Vec<&'a Cell>,
    /// Each vertex's neighbours, and the distances between their centres.
    pub links: Vec<Vec<(usize, f64)>>,
    /// The distance along the graph from one of its two ends.
    pub depth: Vec<f64>,
    pub diameter: f64,
}

/// Shortest paths from one vertex.
pub(super) struct Paths {
    /// Infinite where a vertex was not reached.
    pub distance: Vec<f64>,
    pub parent: Vec<usize>,
    /// The vertices reached, nearest first.
    pub order: Vec<usize>,
}

/// Dijkstra's algorithm, among the vertices from `lowest` on.
fn shortest_paths(links: &[Vec<(usize, f64)>], source: usize, lowest: usize) -> Paths {
    let (mut distance, mut parent) = (vec![f64::INFINITY; links.len()], vec![source; links.len()]);
    // The bits of floats that are not negative sort as the floats do.
    let (mut order, mut queue) = (Vec::new(), BinaryHeap::from([Reverse((0, source))]));
    distance[source] = 0.0;
    while let Some(Reverse((bits, vertex))) = queue.pop() {
        if bits == distance[vertex].to_bits() {
            order.push(vertex);
            for &(next, length) in &links[vertex] {
                let further = distance[vertex] + length;
                if next >= lowest && further < distance[next] {
                    (distance[next], parent[next]) = (further, vertex);
                    queue.push(Reverse((further.to_bits(), next)));
                }
            }
        }
    }
    Paths { distance, parent, order }
}

impl Paths {
    pub fn farthest(&self) -> usize {
        self.order[self.order.len() - 1]
    }

    /// The path from a vertex, short of the source.
    pub fn to_source(&self, vertex: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(vertex), |&at| Some(self.parent[at])).take_while(|&at| at != self.order[0])
    }
}

impl<'a> Piece<'a> {
    /// The pieces at a level, less those made of outliers. There is at least one.
    pub fn all(Cells { cells, links: all, .. }: &'a Cells, level: f64) -> Vec<Self> {
        let mut links = vec![Vec::new(); cells.len()];
        for [a, b] in all.iter().filter(|link| link.level >= level).map(|link| link.ends) {
            let length = distance(&cells[a].center, &cells[b].center);
            links[a].push((b, length));
            links[b].push((a, length));
        }
        let (mut seen, mut components) = (vec![false; cells.len()], Vec::new());
        for first in 0..cells.len() {
            if !seen[first] && cells[first].level >= level {
                let mut clusters = shortest_paths(&links, first, 0).order;
                clusters.sort_unstable();
                clusters.iter().for_each(|&cluster| seen[cluster] = true);
                components.push(clusters);
            }
        }
        let share = |clusters: &[usize], density: f64| {
            let cells = clusters.iter().map(|&cluster| &cells[cluster]);
            cells.filter(|cell| cell.level >= density).map(|cell| cell.share).sum::<f64>()
        };
        let greatest = components.iter().map(|clusters| share(clusters, level)).fold(0.0, f64::max);
        components.retain(|clusters| {
            share(clusters, level) >= LEAST_SHARE.min(greatest) || share(clusters, DENSE) >= LEAST_DENSE_SHARE
        });
        components.into_iter().map(|clusters| Self::new(cells, &links, clusters)).collect()
    }

    fn new(cells: &'a [Cell], links: &[Vec<(usize, f64)>], clusters: Vec<usize>) -> Self {
        let renumbered = |&(other, length): &(usize, f64)| (clusters.partition_point(|&c| c < other), length);
        let links: Vec<Vec<_>> = clusters.iter().map(|&c| links[c].iter().map(renumbered).collect()).collect();
        let from = |source| shortest_paths(&links, source, 0);
        let paths = from(from(from(0).farthest()).farthest());
        Self {
            cells: clusters.iter().map(|&cluster| &cells[cluster]).collect(),
            diameter: paths.distance[paths.farthest()],
            depth: paths.distance,
            clusters,
            links,
        }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn paths(&self, source: usize, lowest: usize) -> Paths {
        shortest_paths(&self.links, source, lowest)
    }

    pub fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.links[vertex].iter().map(|&(other, _)| other)
    }

    /// Each link once.
    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.len()).flat_map(|a| self.neighbours(a).filter(move |&b| a < b).map(move |b| [a, b]))
    }

    /// The mean length of a vertex's links: the finest detail that the graph shows there.
    pub fn resolution(&self, vertex: usize) -> f64 {
        self.links[vertex].iter().map(|(_, length)| length).sum::<f64>() / self.links[vertex].len().max(1) as f64
    }

    pub fn share(&self, vertices: &[usize]) -> f64 {
        vertices.iter().map(|&vertex| self.cells[vertex].share).sum()
    }

    /// The mean of some vertices' centres. Each counts alike, so that a dense part does not pull it.
    pub fn middle(&self, vertices: &[usize]) -> Vec<f64> {
        mean(&vertices.iter().map(|&vertex| &self.cells[vertex].center).collect::<Vec<_>>())
    }
}
