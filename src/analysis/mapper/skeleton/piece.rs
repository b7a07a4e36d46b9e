//! One piece of the cloud as a connected graph of neighbours, and distances along it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::data::neighbours::{KdTree, Neighbours, Points, distance};
use crate::topology::persistence::Components;

/// A point is linked to this many of its nearest. More would join limbs that lie close together.
const LINKED: usize = 12;

/// A connected graph. Its vertices are numbered from 0.
pub(in crate::analysis::mapper) struct Piece {
    /// Each vertex's point in the sample, rising.
    pub sampled: Vec<usize>,
    pub points: Points,
    /// Each vertex's neighbours, with their distances.
    links: Vec<Vec<(usize, f64)>>,
    /// A cycle of links round each of the piece's loops.
    pub rims: Vec<Vec<usize>>,
    /// Whether it lies on a clean curve or surface, where density says only how it was sampled.
    pub is_flat: bool,
}

/// A vertex, how far it is along the graph from the nearest of some sources, and that source.
#[derive(Clone, Copy)]
pub(super) struct Reached {
    pub vertex: usize,
    pub distance: f64,
    pub source: usize,
}

impl Piece {
    /// From some points of a sample, and the rims of their loops.
    pub fn new(graph: &Neighbours, points: &[usize], rims: &[Vec<usize>], is_flat: bool) -> Self {
        let mut sampled = [points, &rims.concat()[..]].concat();
        sampled.sort_unstable();
        sampled.dedup();
        let vertices: FxHashMap<usize, usize> = sampled.iter().copied().zip(0..).collect();
        let rims = rims.iter().map(|rim| rim.iter().map(|point| vertices[point]).collect()).collect();
        let (points, links) = (graph.points.select(&sampled), vec![Vec::new(); sampled.len()]);
        let mut piece = Self { sampled, points, links, rims, is_flat };
        for vertex in 0..piece.len() {
            let nearest = graph.nearest[piece.sampled[vertex]].iter().take(LINKED);
            nearest.filter_map(|(_, point)| vertices.get(point)).for_each(|&other| piece.link(vertex, other));
        }
        piece.connect();
        piece
    }

    fn link(&mut self, a: usize, b: usize) {
        if a != b && self.neighbours(a).all(|other| other != b) {
            let length = distance(self.points.get(a), self.points.get(b));
            self.links[a].push((b, length));
            self.links[b].push((a, length));
        }
    }

    /// The connected parts, the largest first.
    fn parts(&self) -> Vec<Vec<usize>> {
        let (mut joined, mut parts) = (Components::new(self.len()), vec![Vec::new(); self.len()]);
        self.pairs().for_each(|[a, b]| _ = joined.join(a as u32, b as u32, |vertex| vertex));
        (0..self.len()).for_each(|vertex| parts[joined.root(vertex as u32) as usize].push(vertex));
        parts.retain(|part| !part.is_empty());
        parts.sort_by_key(|part| Reverse(part.len()));
        parts
    }

    /// Closes the rims, and links each part but the largest to the nearest other until there is one (Borůvka's method).
    fn connect(&mut self) {
        self.rims.clone().iter().flat_map(|rim| round(rim)).for_each(|[a, b]| self.link(a, b));
        while let parts @ [_, _, ..] = &self.parts()[..] {
            let trees: Vec<KdTree> = parts.iter().map(|part| KdTree::new(&self.points.select(part))).collect();
            for (own, part) in parts.iter().enumerate().skip(1) {
                let to = |other: usize, vertex: usize| {
                    let (length, at) = trees[other].nearest(self.points.get(vertex), 1)[0];
                    (length.to_bits(), vertex, parts[other][at])
                };
                let others = (0..parts.len()).filter(|&other| other != own);
                let shortest = others.flat_map(|other| part.iter().map(move |&vertex| to(other, vertex))).min();
                shortest.into_iter().for_each(|(_, a, b)| self.link(a, b));
            }
        }
    }

    /// Takes links away, though none of a rim's, and none that the piece would fall apart without.
    pub(super) fn cut(&mut self, is_cut: impl Fn(usize, usize) -> bool) {
        (0..self.len()).for_each(|a| self.links[a].retain(|&(b, _)| !is_cut(a, b)));
        self.connect();
    }

    pub fn len(&self) -> usize {
        self.sampled.len()
    }

    pub(super) fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.links[vertex].iter().map(|&(other, _)| other)
    }

    /// Each link once.
    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.len()).flat_map(|a| self.neighbours(a).filter(move |&b| a < b).map(move |b| [a, b]))
    }

    /// The mean length of some vertices' links: the finest detail that the graph shows there.
    pub(super) fn resolution(&self, vertices: &[usize]) -> f64 {
        let links = || vertices.iter().flat_map(|&vertex| &self.links[vertex]);
        links().map(|(_, length)| length).sum::<f64>() / links().count().max(1) as f64
    }

    /// The mean of some vertices, and their root mean square distance from it.
    pub(super) fn middle_and_radius(&self, vertices: &[usize]) -> (Vec<f64>, f64) {
        let points = self.points.select(vertices);
        (points.mean(), points.radius())
    }

    /// Every vertex, in the order of its distance from some sources (Dijkstra's algorithm).
    pub(super) fn outward(&self, sources: impl IntoIterator<Item = usize>) -> impl Iterator<Item = Reached> {
        // The bits of floats that are not negative sort as the floats do.
        let mut queue: BinaryHeap<_> = sources.into_iter().map(|source| Reverse((0, source, source))).collect();
        let mut least = vec![f64::INFINITY; self.len()];
        queue.iter().for_each(|Reverse((_, source, _))| least[*source] = 0.0);
        std::iter::from_fn(move || {
            let mut popped = std::iter::from_fn(|| queue.pop());
            let Reverse((_, vertex, source)) = popped.find(|Reverse((bits, at, _))| *bits == least[*at].to_bits())?;
            let distance = least[vertex];
            for &(next, length) in &self.links[vertex] {
                if distance + length < least[next] {
                    least[next] = distance + length;
                    queue.push(Reverse((least[next].to_bits(), next, source)));
                }
            }
            Some(Reached { vertex, distance, source })
        })
    }

    /// Each vertex's distance from one end of the piece. The search for that starts in the middle, so that the order
    /// and the axes of the points have no say.
    pub(super) fn depths(&self) -> Vec<f64> {
        let farthest = |from: usize| self.outward([from]).last().map_or(from, |last| last.vertex);
        let mut depths = vec![0.0; self.len()];
        let end = farthest(farthest(self.points.nearest(&self.points.mean()).0));
        self.outward([end]).for_each(|reached| depths[reached.vertex] = reached.distance);
        depths
    }
}

/// The steps round a cycle.
pub(super) fn round(cycle: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    cycle.iter().zip(cycle.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
}
