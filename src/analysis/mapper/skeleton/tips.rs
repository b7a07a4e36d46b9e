//! Tells the flares among a Reeb graph's branches from the bumps.
//!
//! A Reeb graph has a leaf at every extreme of its function, even on a round surface. A flare differs in its shape: seen
//! from its end, it is longer than it is wide.

use std::collections::BTreeSet;

use super::piece::{Piece, Reached};
use super::reeb::{Reeb, Search};
use crate::data::neighbours::{KdTree, Points, distance};
use crate::data::quantile::at_share;

/// The least ratio of a flare's length to its width.
const ELONGATION: f64 = 1.5;
/// Among n points, its logarithm must be greater by this over √n.
const CHANCE: f64 = 2.4;
/// The end of a flare lies this many times farther from the loops than nine tenths of their points do.
const CLEARANCE: f64 = 1.5;
/// A branch is measured out to this many times its length, since a level parts only some way up a limb.
const REACH: f64 = 3.0;
/// In diameters of the piece: a flare's least length, and the least radius of a ball that shows its shape.
const SHORTEST: f64 = 0.04;
const LEAST_RADIUS: f64 = 0.08;
/// A flare's least length, in links.
const FEWEST_LINKS: f64 = 1.5;
/// The fewest vertices of such a ball, and off a surface its least share of them. Heavy tails make thinner spikes.
const FEWEST: usize = 16;
const LEAST_SHARE: f64 = 0.03;
/// The most vertices that a shape is measured on.
const MEASURED: usize = 1_000;

/// A leaf, and the nodes that lead only to it and to shorter branches.
struct Branch {
    nodes: Vec<usize>,
    /// The depth of the node that it hangs from, unless it runs from end to end of a tree.
    base: Option<usize>,
}

/// Contracts every branch but the flares, and those of whose vertices `is_kept` says so. A tree with no flare becomes
/// one node, and one with a single flare keeps its other end too.
pub(super) fn prune(reeb: &mut Reeb, piece: &Piece, diameter: f64, is_kept: impl Fn(&[usize]) -> bool) {
    let members = reeb.members.clone();
    reeb.strip(|node| !members[node].is_empty());
    let (branches, search) = branches(reeb);
    let mut depths = vec![0; piece.len()];
    reeb.nodes().for_each(|node| members[node].iter().for_each(|&vertex| depths[vertex] = search.depth(node)));
    // What lies along a loop is no flare, although a long link beside it leaves it on a branch.
    piece.rims.iter().flatten().filter(|_| reeb.loops() > 0).for_each(|&vertex| depths[vertex] = 0);
    let on_loops = Vec::from_iter((0..piece.len()).filter(|&vertex| depths[vertex] == 0));
    let is_clear = (reeb.loops() > 0 && !piece.is_flat).then(|| clear_of_loops(piece, &on_loops));
    let is_tip = |Branch { nodes, base }: &&Branch| {
        let vertices = reeb.members_of(nodes);
        let is_beyond = |vertex: usize| base.is_some_and(|base| depths[vertex] <= base);
        let (end, is_given) = (vertices[0], vertices.len() >= FEWEST && is_kept(&vertices));
        is_given || (is_clear.iter().all(|is_clear| is_clear(end)) && is_flare(piece, end, is_beyond, diameter))
    };
    let mut tips: BTreeSet<usize> = branches.iter().filter(is_tip).map(|branch| branch.nodes[0]).collect();
    if let (0, 1, Some(&only)) = (reeb.loops(), tips.len(), tips.first()) {
        tips.insert(reeb.farthest(only));
    }
    reeb.strip(|node| tips.contains(&node));
    if reeb.nodes().count() > 1 {
        share_out(reeb, piece, &members);
    }
}

/// Tells whether the end of a branch stands clear of the loops. A strand of a thick loop's fringe does not.
fn clear_of_loops<'a>(piece: &'a Piece, on_loops: &[usize]) -> impl Fn(usize) -> bool + use<'a> {
    let rims = KdTree::new(&piece.points.select(&piece.rims.concat()));
    let away = move |vertex: usize| rims.nearest(piece.points.get(vertex), 1)[0].0;
    let thickness = at_share(on_loops.iter().step_by(on_loops.len() / MEASURED + 1).map(|&vertex| away(vertex)), 0.9);
    move |end| at_share(piece.outward([end]).take(FEWEST).map(|near| away(near.vertex)), 0.5) > CLEARANCE * thickness
}

/// The branches, with the search from the loops that they hang on, or else from one end of the tree. Where two meet,
/// the longer goes on (the elder rule).
fn branches(reeb: &Reeb) -> (Vec<Branch>, Search) {
    let mut loops = reeb.clone();
    loops.strip(|_| false);
    let is_tree = reeb.loops() == 0;
    let roots: Vec<usize> = loops.nodes().map(|node| if is_tree { reeb.farthest(node) } else { node }).collect();
    let search = reeb.search(roots.iter().copied(), None);
    let (mut taken, mut branches) = (BTreeSet::from_iter(roots), Vec::new());
    for &leaf in search.order.iter().rev() {
        let nodes: Vec<usize> = search.path(leaf).take_while(|&node| taken.insert(node)).collect();
        let Some(&last) = nodes.last() else { continue };
        if is_tree && branches.is_empty() {
            let mut back: Vec<usize> = search.path(leaf).collect();
            back.reverse();
            branches.extend([nodes, back].map(|nodes| Branch { nodes, base: None }));
        } else {
            branches.push(Branch { nodes, base: Some(search.depth(last) - 1) });
        }
    }
    (branches, search)
}

/// Gives the vertices of the contracted branches to the nodes nearest to them. `members` is from before.
fn share_out(reeb: &mut Reeb, piece: &Piece, members: &[Vec<usize>]) {
    let mut homes = vec![None; piece.len()];
    reeb.nodes().for_each(|node| members[node].iter().for_each(|&vertex| homes[vertex] = Some(node)));
    reeb.members.iter_mut().for_each(Vec::clear);
    for reached in piece.outward((0..piece.len()).filter(|&vertex| homes[vertex].is_some())) {
        homes[reached.source].iter().for_each(|&node| reeb.members[node].push(reached.vertex));
    }
}

/// Whether some ball about the end of a branch is elongated. The branch ends at the first vertex that `is_beyond` it.
fn is_flare(piece: &Piece, end: usize, is_beyond: impl Fn(usize) -> bool, diameter: f64) -> bool {
    let (mut ball, mut length) = (Vec::<Reached>::new(), f64::INFINITY);
    for reached in piece.outward([end]) {
        if is_beyond(reached.vertex) {
            length = length.min(reached.distance);
        }
        if reached.distance > REACH * length {
            break;
        }
        ball.push(reached);
    }
    let share = if piece.is_flat { 0 } else { (LEAST_SHARE * piece.len() as f64) as usize };
    let fewest = ball.partition_point(|reached| reached.distance < LEAST_RADIUS * diameter).max(share).max(FEWEST);
    let is_elongated = |size: usize| {
        let some = ball[..size].iter().step_by(size.div_ceil(MEASURED)).map(|reached| piece.points.get(reached.vertex));
        aspect(Points::of(some, piece.points.dimension)) >= ELONGATION * libm::exp(CHANCE / (size as f64).sqrt())
    };
    let sizes = std::iter::successors(Some(ball.len()), |size| Some(size * 5 / 6));
    let link = piece.resolution(&Vec::from_iter(ball.iter().map(|reached| reached.vertex)));
    length >= (SHORTEST * diameter).max(FEWEST_LINKS * link)
        && sizes.take_while(|&size| size >= fewest).any(is_elongated)
}

/// How far the second half of some points lies beyond the first, against their greatest deviation across that line.
/// It is 1 for a sphere, and less for a round cloud with tails.
fn aspect(mut points: Points) -> f64 {
    let (count, dimension) = (points.len(), points.dimension);
    let halves = [0..count / 2, count / 2..count];
    let [near, far] = halves.clone().map(|half| Points::of(half.map(|at| points.get(at)), dimension).mean());
    let apart = distance(&near, &far).max(f64::MIN_POSITIVE);
    let axis: Vec<f64> = near.iter().zip(&far).map(|(near, far)| (far - near) / apart).collect();
    let flatten = |point: &mut [f64]| {
        let along: f64 = point.iter().zip(&axis).map(|(x, step)| x * step).sum();
        point.iter_mut().zip(&axis).for_each(|(x, step)| *x -= along * step);
        along
    };
    let places: Vec<f64> = points.coordinates.chunks_exact_mut(dimension).map(flatten).collect();
    let [near, far] = halves.map(|half| at_share(places[half].iter().copied(), 0.5));
    (far - near) / (3f64.sqrt() * points.spreads(1)[0].0).max(f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rectangle_has_the_ratio_of_its_sides_from_its_end() {
        let grid = (0..300)
            .flat_map(|x| (0..100).map(move |y| [0.6 * x as f64 - 0.8 * y as f64, 0.8 * x as f64 + 0.6 * y as f64]));
        assert!((aspect(Points::of(grid, 2)) - 3.0).abs() < 0.02);
    }
}
