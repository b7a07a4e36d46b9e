//! Merges the thin levels of a Reeb graph into whole cross-sections, whose centres lie along the middle of the shape.

use super::cells::distance;
use super::piece::Piece;
use super::reeb::Reeb;

/// About the most sections along a piece's diameter.
const SECTIONS: f64 = 24.0;
/// Two forks on a loop stay apart beyond this many links, or those of a lattice would all join, one after another.
const ONE_CROSSING: f64 = 2.0;

/// Keeps the numbers of tips and loops.
pub(super) fn coarsen(reeb: &mut Reeb, piece: &Piece) {
    while let Some(contracted) = reeb.chains().iter().find_map(|chain| with_forks_joined(reeb, piece, chain)) {
        *reeb = contracted;
    }
    for tip in reeb.tips().collect::<Vec<_>>() {
        trim(reeb, piece, tip);
    }
    for chain in reeb.chains() {
        // A loop needs three nodes, and more to look round.
        let longest = if reeb.is_on_loop(&chain) { (chain.len() / 10).max(1) } else { chain.len() };
        let starts = section_starts(reeb, piece, &chain, longest);
        let (&last, end) = (starts.last().expect("the end is a section"), chain[chain.len() - 1]);
        for section in starts.windows(2) {
            chain[section[0] + 1..section[1]].iter().for_each(|&node| reeb.merge(node, chain[section[0]]));
        }
        chain[last..chain.len() - 1].iter().rev().for_each(|&node| reeb.merge(node, end));
    }
}

/// A level splits some way past the place where branches part, so the flare that leads there holds their common stem.
/// This gives that to the fork. In a tree, the distances among three ends fix the place (their Gromov product).
fn trim(reeb: &mut Reeb, piece: &Piece, tip: usize) {
    let flare = reeb.chain(tip, *reeb.neighbours[tip].first().expect("a tip has a neighbour"));
    let [.., before, fork] = flare[..] else { return };
    let end_of = |&next: &usize| {
        let chain = reeb.chain(fork, next);
        reeb.vertices[chain[if chain.ends_with(&[fork]) { chain.len() / 2 } else { chain.len() - 1 }]][0]
    };
    let ends: Vec<usize> = reeb.neighbours[fork].iter().filter(|&&next| next != before).map(end_of).collect();
    let (own, mut parting) = (piece.paths(reeb.vertices[tip][0], 0).distance, f64::INFINITY);
    for (place, &a) in ends.iter().enumerate().skip(1) {
        let other = piece.paths(a, 0).distance;
        parting = ends[..place].iter().map(|&b| (own[a] + own[b] - other[b]) / 2.0).fold(parting, f64::min);
    }
    for &node in flare[(flare.len() / 3).max(1)..flare.len() - 1].iter().rev() {
        let reach = |&vertex: &usize| own[vertex] + piece.resolution(vertex) / 2.0;
        if reeb.vertices[node].iter().map(reach).sum::<f64>() < parting * reeb.vertices[node].len() as f64 {
            return;
        }
        reeb.merge(node, fork);
    }
}

/// Two forks with no whole section between them are one fork, unless that would close a loop.
fn with_forks_joined(reeb: &Reeb, piece: &Piece, chain: &[usize]) -> Option<Reeb> {
    let (start, end) = (chain[0], chain[chain.len() - 1]);
    if start == end || reeb.degree(start) < 3 || section_starts(reeb, piece, chain, chain.len()).len() > 2 {
        return None;
    }
    let [from, to] = [start, end].map(|fork| &reeb.vertices[fork]);
    let link = piece.resolution(from[0]).midpoint(piece.resolution(to[0]));
    if reeb.is_on_loop(chain) && distance(&piece.middle(from), &piece.middle(to)) > ONE_CROSSING * link {
        return None;
    }
    let mut contracted = reeb.clone();
    chain[1..].iter().for_each(|&node| contracted.merge(node, start));
    (contracted.loops() == reeb.loops()).then_some(contracted)
}

/// The places in a chain at which sections start. No link leaps over an inner section of fewer than `longest` nodes.
/// The two ends get part of one each.
fn section_starts(reeb: &Reeb, piece: &Piece, chain: &[usize], longest: usize) -> Vec<usize> {
    let last = chain.len() - 1;
    let mut places = vec![0; piece.len()];
    for (place, &node) in chain.iter().enumerate() {
        reeb.vertices[node].iter().for_each(|&vertex| places[vertex] = place);
    }
    // The farthest place that is linked to this one or an earlier one. A loop's links back to its start do not count.
    let (mut reach, mut farthest) = (Vec::new(), 0);
    for (place, &node) in chain.iter().enumerate() {
        let linked = reeb.vertices[node].iter().flat_map(|&vertex| piece.neighbours(vertex)).map(|other| places[other]);
        farthest =
            linked.filter(|&other| chain[0] != chain[last] || other <= place + last / 2).fold(farthest, usize::max);
        reach.push(farthest);
    }
    let middles: Vec<Vec<f64>> = chain.iter().map(|&node| piece.middle(&reeb.vertices[node])).collect();
    let is_apart = |a: usize, b: usize| distance(&middles[a], &middles[b]) >= piece.diameter / SECTIONS;
    let mut starts = vec![0, (reach[0] / 2 + 1).min(longest).min(last)];
    loop {
        let start = starts[starts.len() - 1];
        let is_whole = |&end: &usize| end + 1 - start >= longest || end >= reach[start - 1] && is_apart(start - 1, end);
        let Some(end) = (start..last).find(is_whole) else { return starts };
        starts.push(end + 1);
    }
}
