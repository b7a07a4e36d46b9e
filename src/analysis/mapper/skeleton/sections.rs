//! Merges the thin levels of a Reeb graph into whole cross-sections, whose centres lie along the middle of the shape.

use super::piece::Piece;
use super::reeb::Reeb;
use crate::data::neighbours::distance;
use crate::data::quantile::at_share;

/// The fewest levels and vertices in a section, unless its branch is short of them.
const LEVELS: usize = 5;
const VERTICES: usize = 10;
/// A section next to a fork is part of it if it is this much wider than most of its branch, or if its middle lies within it.
const WIDE: f64 = 1.3;

/// Keeps the numbers of tips and loops.
pub(super) fn coarsen(reeb: &mut Reeb, piece: &Piece) {
    reeb.chains().iter().for_each(|chain| part(reeb, chain));
    reeb.dissolve_empty();
    for chain in reeb.chains() {
        widen_fork(reeb, piece, &chain);
    }
    for chain in reeb.chains() {
        widen_fork(reeb, piece, &Vec::from_iter(chain.into_iter().rev()));
    }
    while let Some(contracted) = reeb.chains().iter().find_map(|chain| with_forks_joined(reeb, piece, chain)) {
        *reeb = contracted;
    }
}

/// Makes sections of a chain from its start. What is left over goes to its end.
fn part(reeb: &mut Reeb, chain: &[usize]) {
    let (&end, before) = chain.split_last().expect("a chain has two nodes");
    let own = &before[usize::from(reeb.degree(chain[0]) > 1)..];
    // A loop needs three nodes, and more to look round.
    let fewest = if reeb.is_on_loop(chain) { 4 } else { 2 };
    let (levels, vertices) = (LEVELS.min(own.len() / fewest), VERTICES.min(reeb.members_of(own).len() / fewest));
    let (mut sections, mut rest) = (Vec::new(), own);
    let is_whole = |nodes: &[usize]| nodes.len() >= levels && reeb.members_of(nodes).len() >= vertices.max(1);
    while let Some(count) = (1..=rest.len()).find(|&count| is_whole(&rest[..count])) {
        sections.push(&rest[..count]);
        rest = &rest[count..];
    }
    if reeb.degree(end) == 1 && sections.len() > 1 {
        rest = &own[own.len() - rest.len() - sections.pop().map_or(0, <[usize]>::len)..];
    }
    sections.iter().for_each(|section| section[1..].iter().for_each(|&node| reeb.merge(node, section[0])));
    rest.iter().rev().for_each(|&node| reeb.merge(node, end));
}

/// A level splits some way past the place where branches part, so the chain that leads there ends in sections that
/// hold the stems of several. They go to the fork that the chain starts at.
fn widen_fork(reeb: &mut Reeb, piece: &Piece, chain: &[usize]) {
    let (middles, radii): (Vec<_>, Vec<f64>) =
        chain.iter().map(|&node| piece.middle_and_radius(&reeb.members[node])).unzip();
    let usual = at_share(radii[1..].iter().copied(), 0.5);
    if reeb.degree(chain[0]) > 2 {
        let wide = (1..(chain.len() - 1) / 2)
            .take_while(|&at| radii[at] > WIDE * usual || distance(&middles[at], &middles[0]) < radii[0]);
        wide.for_each(|at| reeb.merge(chain[at], chain[0]));
    }
}

/// Two forks that overlap are one fork, unless that would close a loop.
fn with_forks_joined(reeb: &Reeb, piece: &Piece, chain: &[usize]) -> Option<Reeb> {
    let (start, end) = (chain[0], chain[chain.len() - 1]);
    let [(from, near), (to, far)] = [start, end].map(|fork| piece.middle_and_radius(&reeb.members[fork]));
    if start == end || reeb.degree(start) < 3 || distance(&from, &to) > near + far {
        return None;
    }
    let mut contracted = reeb.clone();
    chain[1..].iter().for_each(|&node| contracted.merge(node, start));
    (contracted.loops() == reeb.loops()).then_some(contracted)
}
