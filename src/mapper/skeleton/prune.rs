//! Removes the tips that are only bumps.
//!
//! A Reeb graph has a tip at every extreme of its function, even on a round surface. A flare differs in its shape: seen
//! from its end, it is longer than it is wide.

use super::piece::Piece;
use super::reeb::Reeb;
use super::tune;

/// Merges tips into their forks, the shortest first, until each is a flare or `is_kept` says so of its vertices. A
/// path of which neither end is a flare's becomes one node.
pub(super) fn prune(reeb: &mut Reeb, piece: &Piece, is_surface: bool, is_kept: impl Fn(&[usize]) -> bool) {
    let paths: Vec<_> = reeb.tips().map(|tip| (tip, piece.paths(reeb.vertices[tip][0], 0, f64::INFINITY))).collect();
    // A tip that has passed stays, since its chain can only grow.
    let mut undecided: Vec<_> = paths.iter().collect();
    let mut flares = 0;
    let total = piece.cells.iter().map(|cell| cell.weight).sum::<f64>();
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

        let reach = length + tune("SL", 0.5) * piece.resolution(paths.order[0]);
        let near = paths.order.partition_point(|&vertex| paths.distance[vertex] <= reach);
        let least = tune("TD", 0.08) * piece.diameter;
        let first = paths.order.partition_point(|&vertex| paths.distance[vertex] < least);
        let is_heavy = is_surface || piece.weight(&vertices) >= tune("TM", 0.015) * total;
        let is_long = length >= tune(if is_surface { "TL" } else { "TLT" }, 0.07) * piece.diameter;
        let e = elongation(piece, &paths.order[..near], first.max(2));
        if tune("DBG", 0.0) > 0.0 {
            eprintln!("tip {e:.2} {:.3} {:.3}", length / piece.diameter, piece.weight(&vertices) / total);
        }
        if is_kept(&vertices) || is_heavy && is_long && e >= tune("TR", 1.25) {
            flares += 1;
        } else if !is_path || flares == 0 && undecided.is_empty() {
            own.iter().rev().for_each(|&node| reeb.merge(node, end));
        }
    }
}

/// The greatest ratio of length to width among the balls around a tip. `order` starts at the tip, and the least ball
/// has `first` of its vertices. Each ball is taken with its rim, which is wide around a bump.
fn elongation(piece: &Piece, order: &[usize], first: usize) -> f64 {
    let (mut is_inside, mut ball, mut greatest) = (vec![false; piece.len()], Vec::new(), 0.0f64);
    let mut measured = 0;
    for (count, &vertex) in (2..=order.len()).zip(order) {
        let rim = piece.neighbours(vertex).chain([vertex]);
        ball.extend(rim.filter(|&other| !std::mem::replace(&mut is_inside[other], true)));
        // A ball that has hardly grown has much the same shape.
        if count >= first && ball.len() > measured + measured / 16 {
            measured = ball.len();
            greatest = greatest.max(aspect(piece, order[0], &ball));
        }
    }
    greatest
}

/// The deviation of some vertices along the line from a tip to their middle, over their deviation across it.
fn aspect(piece: &Piece, tip: usize, vertices: &[usize]) -> f64 {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let middle = piece.middle(vertices);
    let offset =
        |vertex: usize| -> Vec<f64> { piece.cells[vertex].center.iter().zip(&middle).map(|(x, m)| x - m).collect() };
    let axis = offset(tip);
    let (n, square, count) = (axis.len(), dot(&axis, &axis), vertices.len() as f64);
    let (mut along, mut within, mut across) = (0.0, 0.0, vec![0.0; n * n]);
    for &vertex in vertices {
        let mut offset = offset(vertex);
        let share = dot(&offset, &axis) / square.max(f64::MIN_POSITIVE);
        offset.iter_mut().zip(&axis).for_each(|(x, direction)| *x -= share * direction);
        for (row, x) in across.chunks_exact_mut(n).zip(&offset) {
            row.iter_mut().zip(&offset).for_each(|(sum, y)| *sum += x * y / count);
        }
        along += share * share * square / count;
        within += piece.cells[vertex].variance / count;
    }
    // Σλ² / Σλ is near the variance in the widest direction, however many narrow ones there are.
    let widest = dot(&across, &across) / across.iter().step_by(n + 1).sum::<f64>().max(f64::MIN_POSITIVE);
    (along / (widest + within / n.clamp(2, 3) as f64).max(f64::MIN_POSITIVE)).sqrt()
}
