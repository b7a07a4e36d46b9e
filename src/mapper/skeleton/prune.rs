//! Removes the tips that are only bumps.
//!
//! A Reeb graph has a tip at every extreme of its function, even on a round surface. A flare differs in its shape: seen
//! from its end, it is longer than it is wide.

use super::piece::{Paths, Piece};
use super::reeb::Reeb;

/// The least ratio of length to width: for a limb of a surface, for a flare among noise, and for a piece with no fork.
/// A sphere or a ball has 1, and a cap of one has half that.
const LIMB: f64 = 1.05;
const FLARE: f64 = 1.3;
const ROD: f64 = 1.6;
/// A flare's least share of the weight, and of its piece's diameter.
const LEAST_SHARE: f64 = 0.015;
const LEAST_LENGTH: f64 = 0.06;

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

        // On a surface, a thin limb has few points, and its fork lies well up it.
        let (elongation, slack) = if is_surface { (LIMB, 1.5) } else { (FLARE, 0.5) };
        let reach = length + slack * piece.resolution(paths.order[0]);
        let is_flare = || {
            (is_surface || piece.share(&vertices) >= LEAST_SHARE)
                && length >= LEAST_LENGTH * piece.diameter
                && is_elongated(piece, paths, reach, if is_path { ROD } else { elongation })
        };
        if is_kept(&vertices) || is_flare() {
            is_long = true;
        } else if !is_path || !is_long && undecided.is_empty() {
            own.iter().rev().for_each(|&node| reeb.merge(node, end));
        }
    }
}

/// Whether some ball around a tip, out to a reach, is this many times as long as it is wide.
fn is_elongated(piece: &Piece, paths: &Paths, reach: f64, ratio: f64) -> bool {
    let within = |radius: f64| paths.order.partition_point(|&vertex| paths.distance[vertex] <= radius);
    // A smaller ball would be long or wide by chance.
    let least = (0.08 * piece.diameter).max(1.2 * piece.resolution(paths.order[0]));
    let first = within(least).max(3).min(piece.len());
    let smaller = |&size: &usize| Some(size * 5 / 6).filter(|&size| size >= first);
    std::iter::successors(Some(within(reach).max(first)), smaller)
        .any(|size| aspect(piece, &paths.order[..size]) >= ratio)
}

/// The deviation of some vertices' points along the line from the first to their middle, over the greatest across it.
/// Each vertex counts alike, so that a dense part does not outweigh the rest.
fn aspect(piece: &Piece, vertices: &[usize]) -> f64 {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (middle, tip) = (piece.middle(vertices), piece.cells[vertices[0]]);
    let mut axis: Vec<f64> = tip.center.iter().zip(&middle).map(|(x, middle)| x - middle).collect();
    let (n, offset) = (axis.len(), dot(&axis, &axis).sqrt());
    axis.iter_mut().for_each(|x| *x /= offset.max(f64::MIN_POSITIVE));
    let (mut along, mut across) = (0.0, Vec::new());
    for points in vertices.iter().map(|&vertex| &piece.cells[vertex].points) {
        let factor = 1.0 / ((vertices.len() * points.len()) as f64).sqrt();
        for point in points {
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
