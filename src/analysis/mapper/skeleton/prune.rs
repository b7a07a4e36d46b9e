//! Removes the tips that are only bumps.
//!
//! A Reeb graph has a tip at every extreme of its function, even on a round surface. A flare differs in its shape: seen
//! from its end, it is longer than it is wide.

use super::piece::{Paths, Piece};
use super::reeb::Reeb;

/// What makes a flare of a tip.
struct Rule {
    /// The least ratio of length to width. A sphere or a ball has 1, and a cap of one has half that.
    elongation: f64,
    /// How many links beyond its fork a flare may reach.
    slack: f64,
}

/// The levels of a surface part only once they have passed round a limb, so its fork lies well up it.
const LIMB: Rule = Rule { elongation: 1.12, slack: 2.5 };
const FLARE: Rule = Rule { elongation: 1.3, slack: 0.5 };
/// The elongation of a piece with no fork.
const ROD: f64 = 1.6;
/// Among noise, a flare's least share of the weight, and the least share of a piece that shows it to be a rod.
const LEAST_SHARE: f64 = 0.015;
const LEAST_ROD: f64 = 0.1;
/// In diameters of the piece: a flare's least length, a limb's least reach, and a length that no rump has.
const LEAST_LENGTH: f64 = 0.06;
const LEAST_REACH: f64 = 0.1;
const TRUNK: f64 = 0.2;

/// Merges tips into their forks, the shortest first, until each is a flare or `is_kept` says so of its vertices. A
/// path of which neither end is a flare's becomes one node.
pub(super) fn prune(reeb: &mut Reeb, piece: &Piece, is_surface: bool, is_kept: impl Fn(&[usize]) -> bool) {
    let paths: Vec<_> = reeb.tips().map(|tip| (tip, piece.paths(reeb.vertices[tip][0], 0))).collect();
    // A tip that has passed stays, since its chain can only grow.
    let mut undecided: Vec<_> = paths.iter().collect();
    let mut is_long = false;
    while !undecided.is_empty() {
        let measured = undecided.iter().enumerate().map(|(at, (tip, paths))| {
            let chain = reeb.chain(*tip, reeb.neighbours[*tip].first().copied().expect("a tip has a neighbour"));
            let end = &reeb.vertices[chain[chain.len() - 1]];
            (end.iter().map(|&vertex| paths.distance[vertex]).fold(f64::INFINITY, f64::min), at, chain)
        });
        let (length, at, chain) = measured.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a tip is left");
        let (_, paths) = undecided.remove(at);
        let (&end, own) = chain.split_last().expect("a chain has two nodes");
        let (vertices, is_path) = (reeb.vertices_of(own), reeb.degree(end) == 1);

        let Rule { elongation, slack } = if is_surface { LIMB } else { FLARE };
        let reach = length + slack * piece.resolution(paths.order[0]);
        let is_flare = || {
            let ball = Ball { piece, paths, is_weighed: is_path && !is_surface };
            let is_large = match is_surface {
                true => reach >= LEAST_REACH * piece.diameter,
                false => length >= LEAST_LENGTH * piece.diameter && piece.share(&vertices) >= LEAST_SHARE,
            };
            let ratio = if is_path { ROD } else { elongation };
            // However blunt a head is, it ends the trunk of a long tree.
            let ends_trunk = is_surface && length >= TRUNK * piece.diameter && reeb.loops() == 0;
            is_large && ball.is_elongated(reach, ratio) || ends_trunk && ball.aspect(piece.len()) >= ROD
        };
        if is_kept(&vertices) || is_flare() {
            is_long = true;
        } else if !is_path || !is_long && undecided.is_empty() {
            own.iter().rev().for_each(|&node| reeb.merge(node, end));
        }
    }
}

/// The vertices nearest to a tip.
struct Ball<'a> {
    piece: &'a Piece<'a>,
    paths: &'a Paths,
    /// Whether light vertices count for less. A blob's few outliers would otherwise make a rod of it.
    is_weighed: bool,
}

impl Ball<'_> {
    /// Whether at some size, out to a reach, it is this many times as long as it is wide.
    fn is_elongated(&self, reach: f64, ratio: f64) -> bool {
        let Self { piece, paths, is_weighed } = *self;
        let within = |radius: f64| paths.order.partition_point(|&vertex| paths.distance[vertex] <= radius);
        // A smaller ball would be long or wide by chance.
        let least = (0.08 * piece.diameter).max(1.2 * piece.resolution(paths.order[0]));
        let weight = if is_weighed { LEAST_ROD * piece.share(&paths.order) } else { 0.0 };
        let light = (0..piece.len()).take_while(|&size| piece.share(&paths.order[..size]) < weight).count();
        let first = within(least).max(light).max(3).min(piece.len());
        let smaller = |&size: &usize| Some(size * 5 / 6).filter(|&size| size >= first);
        std::iter::successors(Some(within(reach).max(first)), smaller).any(|size| self.aspect(size) >= ratio)
    }

    /// How much each of the first vertices counts, with a sum of 1. None counts for more than one of the mean weight,
    /// so that a dense part does not outweigh the rest.
    fn weights(&self, size: usize) -> Vec<f64> {
        let Self { piece, paths, is_weighed } = *self;
        let mean = piece.share(&paths.order) / piece.len() as f64;
        let weight = |&vertex: &usize| if is_weighed { piece.cells[vertex].share.min(mean) } else { 1.0 };
        let total: f64 = paths.order[..size].iter().map(weight).sum();
        paths.order[..size].iter().map(|vertex| weight(vertex) / total).collect()
    }

    /// The deviation of the first vertices' points along the line from the tip to their middle, over the greatest
    /// across it.
    fn aspect(&self, size: usize) -> f64 {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let cells: Vec<_> =
            self.paths.order.iter().map(|&vertex| self.piece.cells[vertex]).zip(self.weights(size)).collect();
        let (tip, mean) = (cells[0].0, |i: usize| cells.iter().map(|(cell, weight)| weight * cell.center[i]).sum());
        let middle: Vec<f64> = (0..tip.center.len()).map(mean).collect();
        let mut axis: Vec<f64> = tip.center.iter().zip(&middle).map(|(x, middle)| x - middle).collect();
        let (n, offset) = (axis.len(), dot(&axis, &axis).sqrt());
        axis.iter_mut().for_each(|x| *x /= offset.max(f64::MIN_POSITIVE));
        let (mut along, mut across) = (0.0, Vec::new());
        for (cell, weight) in &cells {
            let factor = (weight / cell.points.len() as f64).sqrt();
            for point in &cell.points {
                let place = dot(point, &axis) - dot(&middle, &axis);
                along += (factor * place).powi(2);
                across.extend((0..n).map(|i| factor * (point[i] - middle[i] - place * axis[i])));
            }
        }
        // The power iteration, from the point that is farthest from the line.
        let farthest = across.chunks(n).max_by(|a, b| dot(a, a).total_cmp(&dot(b, b))).expect("a vertex has a point");
        let (mut direction, mut widest) = (farthest.to_vec(), dot(farthest, farthest).sqrt());
        for _ in 0..4 {
            let mut next = vec![0.0; n];
            for point in across.chunks(n) {
                let part = dot(point, &direction) / widest.max(f64::MIN_POSITIVE);
                next.iter_mut().zip(point).for_each(|(sum, x)| *sum += part * x);
            }
            (widest, direction) = (dot(&next, &next).sqrt(), next);
        }
        // The end of a rod is √3 deviations from its middle. A tip that is much nearer is on the rod's side.
        along.sqrt().min(0.9 * offset) / widest.sqrt().max(f64::MIN_POSITIVE)
    }
}
