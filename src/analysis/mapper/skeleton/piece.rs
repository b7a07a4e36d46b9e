//! One piece of the cloud as a connected graph of neighbours, and distances along it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::data::neighbours::{KdTree, Neighbours, Points, distance};
use crate::topology::persistence::Components;

/// A point is linked to this many of its nearest. More would join limbs that lie close together.
const LINKED: usize = 12;
/// The places on the curve along a rim, and the greatest share of it that a link beside an opened hole may span.
const VERTICES: usize = 64;
const WIDEST_TURN: f64 = 0.0625;
/// A piece is a tube to a rim if its greatest deviation is this many times the rim's radius.
const TUBE: f64 = 1.5;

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
    pub(super) is_opened: bool,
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
        let mut piece = Self { sampled, points, links, rims, is_flat, is_opened: false };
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

    /// Opens the hole of the first rim, which sparse points may fill: each link becomes as long as the way round, or is
    /// cut. Returns whether it did. A rim round a tube is left as it is.
    pub(super) fn open(&mut self) -> bool {
        let curve = self.rims.first().map(|rim| self.points.select(rim)).filter(|rim| rim.perimeter().is_normal());
        let curve = curve.map(|corners| corners.resampled(VERTICES).smoothed(VERTICES / 2));
        let is_round = |curve: &Points| !self.is_flat && self.points.clone().spreads(1)[0].0 <= TUBE * curve.radius();
        let Some(curve) = curve.filter(is_round) else { return false };
        let (perimeter, phases) = (curve.perimeter(), Vec::from_iter(self.points.iter().map(|at| curve.phase(at).0)));
        let turn = |a: usize, b: usize| (phases[a] - phases[b] - (phases[a] - phases[b]).round()).abs();
        for (a, links) in self.links.iter_mut().enumerate() {
            links.iter_mut().for_each(|(b, length)| *length = length.max(perimeter * turn(a, *b)));
        }
        self.is_opened = true;
        self.cut(|a, b| turn(a, b) > WIDEST_TURN);
        true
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
