//! Keeps the loops of a Reeb graph that `shape` found, and opens every other where it is weakest.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::levels::LevelSets;
use super::piece::{Piece, round};
use super::reeb::Reeb;
use crate::topology::persistence::Components;

/// The least opening of a loop, in links. `shape` also finds the loops round a tube, which open no wider than a hole in
/// its wall.
const TUNNEL: f64 = 2.0;
/// An opening that chance does not make.
const WIDE: f64 = 6.0;
/// One cut may leave a gap bridged elsewhere, so up to this many are made.
const CUTS: usize = 4;

/// An edge of a Reeb graph, upward.
type Arc = [usize; 2];

fn arcs(nodes: &[usize]) -> impl Iterator<Item = Arc> {
    nodes.windows(2).map(|pair| [pair[0], pair[1]])
}

/// Makes the loops of a piece those that `shape` found. Cuts the links across a hole that they would hide, and those that
/// leap a gap, such as that of a letter C.
pub(in crate::analysis::mapper) fn open_gaps(piece: &mut Piece) {
    for _ in 0..CUTS {
        let sets = LevelSets::new(piece, &piece.depths());
        let Loops { reeb, gaps } = loops(piece, &sets);
        if reeb.loops() == 0 && !piece.is_opened && piece.open() {
            continue;
        }
        if gaps.is_empty() {
            return;
        }
        piece.cut(|a, b| arcs(sets.along(a, b)).any(|arc| gaps.contains(&arc)));
    }
}

pub(super) struct Loops {
    /// A spanning tree of the arcs that most vertices cross, with one more for each rim that goes round a tunnel.
    pub reeb: Reeb,
    /// The arcs that would close any other wide loop.
    gaps: BTreeSet<Arc>,
}

pub(super) fn loops(piece: &Piece, sets: &LevelSets) -> Loops {
    let mut members = vec![Vec::new(); sets.levels.len()];
    let mut strengths: BTreeMap<Arc, usize> = BTreeMap::new();
    for vertex in 0..piece.len() {
        members[sets.home(vertex)].push(vertex);
        arcs(sets.column(vertex)).for_each(|arc| *strengths.entry(arc).or_default() += 1);
    }
    let mut strongest: Vec<(Arc, usize)> = strengths.into_iter().collect();
    strongest.sort_by_key(|&(_, strength)| Reverse(strength));
    let (mut joined, mut reeb) = (Components::new(members.len()), Reeb::new(members));
    let (tree, closing): (Vec<Arc>, Vec<Arc>) = (strongest.into_iter().map(|(arc, _)| arc))
        .partition(|&[a, b]| joined.join(a as u32, b as u32, |node| node).is_some());
    tree.into_iter().for_each(|[a, b]| reeb.connect(a, b));

    let (crossings, mut basis, mut gaps) = (crossings(piece, sets), Vec::new(), BTreeSet::new());
    // With the small holes closed too, the shortest cycle through an arc is the loop that it adds.
    let mut filled = reeb.clone();
    for arc @ [a, b] in closing {
        let opening = opening(piece, sets, filled.search([a], Some(b)).path(b).collect());
        if (opening > TUNNEL || piece.is_opened)
            && extends(&mut basis, crossings.get(&arc).cloned().unwrap_or_default())
        {
            reeb.connect(a, b);
        } else if opening > WIDE {
            gaps.insert(arc);
            continue;
        }
        filled.connect(a, b);
    }
    Loops { reeb, gaps }
}

/// For each arc, the rims that cross it an odd number of times.
fn crossings(piece: &Piece, sets: &LevelSets) -> BTreeMap<Arc, BTreeSet<usize>> {
    let mut crossings: BTreeMap<Arc, BTreeSet<usize>> = BTreeMap::new();
    for (index, rim) in piece.rims.iter().enumerate() {
        for arc in round(rim).flat_map(|[a, b]| arcs(sets.along(a, b))) {
            let rims = crossings.entry(arc).or_default();
            *rims = &*rims ^ &BTreeSet::from([index]);
        }
    }
    crossings
}

/// Adds a vector to a basis over Z/2, if it is independent of it.
fn extends(basis: &mut Vec<BTreeSet<usize>>, mut vector: BTreeSet<usize>) -> bool {
    while let Some(known) = basis.iter().find(|known| known.last() == vector.last()) {
        vector = &vector ^ known;
    }
    let is_new = !vector.is_empty();
    basis.extend(is_new.then_some(vector));
    is_new
}

/// The widest gap between the two sides of a cycle at one level, in links.
fn opening(piece: &Piece, sets: &LevelSets, mut cycle: Vec<usize>) -> f64 {
    cycle.sort_by_key(|&node| sets.levels[node]);
    let gap_at = |pair: &[usize]| {
        let sides = [&sets.present[pair[0]], &sets.present[pair[1]]];
        let [near, far] = sides.map(|side| piece.points.select(side));
        let gap = near.iter().map(|point| far.nearest(point).1).fold(f64::INFINITY, f64::min);
        gap / piece.resolution(sides[0]).midpoint(piece.resolution(sides[1]))
    };
    cycle.windows(2).filter(|pair| sets.levels[pair[0]] == sets.levels[pair[1]]).map(gap_at).fold(0.0, f64::max)
}
