//! Tells a tunnel through a shape from a hole in its sampling, and fills the holes.

use std::collections::BTreeMap;

use super::cells::distance;
use super::levels::LevelSets;
use super::piece::Piece;
use crate::base::random::Random;

/// A cycle is a hole if it is shorter than so many links, or than this share of the piece's diameter.
const SHORT: [f64; 2] = [4.5, 0.1];
const SHORT_ON_SURFACE: [f64; 2] = [6.5, 0.35];
/// Its length alone makes no hole of a cycle on a surface that is this many diameters long.
const LONG: f64 = 0.75;
/// The sides of a tunnel have middles this many times their radii apart, and leave this share of the diameter open.
const APART: f64 = 1.4;
const SLIT: f64 = 0.05;

/// Fills the shortest cycles that are loops of the Reeb graph but no tunnels. Returns whether there was one.
pub(super) fn fill_holes(sets: &mut LevelSets, piece: &Piece, is_surface: bool) -> bool {
    let sections = is_surface.then(|| sections(sets, piece));
    let is_hole = |(perimeter, cycle): &(f64, Vec<usize>), sets: &mut LevelSets| {
        let resolution = cycle.iter().map(|&vertex| piece.resolution(vertex)).sum::<f64>() / cycle.len() as f64;
        let is_short = |[links, share]: [f64; 2]| *perimeter < (links * resolution).max(share * piece.diameter);
        let Some(sections) = &sections else { return is_short(SHORT) };
        let crossed: Vec<_> =
            sets.crossings(cycle).into_iter().map(|(level, at)| (level, sets.find(level, at))).collect();
        // The two sides of a hole are halves of one tube, and two limbs that touch leave only a slit.
        let is_open = |pair: &[(usize, usize)]| {
            let [(a, near), (b, far)] = [0, 1].map(|side| &sections[&pair[side].1]);
            let least = (APART * (near + far + 0.3 * resolution)).max(near + far + SLIT * piece.diameter);
            pair[0].0 == pair[1].0 && distance(a, b) >= least
        };
        is_short(SHORT_ON_SURFACE) && *perimeter < LONG * piece.diameter || !crossed.windows(2).any(is_open)
    };
    let mut holes = shortest_loops(sets, piece);
    holes.retain(|cycle| is_hole(cycle, sets));
    holes.iter().for_each(|(_, cycle)| sets.fill(cycle));
    !holes.is_empty()
}

/// For each level set, the middle of the places where links cross it, and their root mean square distance from that.
fn sections(sets: &mut LevelSets, piece: &Piece) -> BTreeMap<usize, (Vec<f64>, f64)> {
    let mut sums = BTreeMap::new();
    for [a, b] in piece.pairs() {
        let (from, to) = (&piece.cells[a].center, &piece.cells[b].center);
        for level in sets.span(a, b) {
            let share = level.abs_diff(sets.levels[a]) as f64 / sets.levels[a].abs_diff(sets.levels[b]).max(1) as f64;
            let (count, squares, sum) = sums.entry(sets.find(level, a)).or_insert((0.0, 0.0, vec![0.0; from.len()]));
            for (sum, x) in sum.iter_mut().zip(from.iter().zip(to).map(|(from, to)| from + share * (to - from))) {
                *sum += x;
                *squares += x * x;
            }
            *count += 1.0;
        }
    }
    let section = |(set, (count, squares, sum)): (usize, (f64, f64, Vec<f64>))| {
        let middle: Vec<f64> = sum.iter().map(|sum| sum / count).collect();
        let variance = squares / count - middle.iter().map(|x| x * x).sum::<f64>();
        (set, (middle, variance.max(0.0).sqrt()))
    };
    sums.into_iter().map(section).collect()
}

/// A shortest basis of the Reeb graph's loops, or 64 of them, with their perimeters. Each is made of two shortest paths
/// and a link (Horton, 1987). The edges of the Reeb graph get random labels, whose sum names a cycle's class.
fn shortest_loops(sets: &mut LevelSets, piece: &Piece) -> Vec<(f64, Vec<usize>)> {
    let mut label = |a: usize, b: usize| {
        let path: Vec<u64> = sets.span(a, b).map(|level| sets.find(level, a) as u64).collect();
        path.windows(2).fold(0, |sum, edge| sum ^ Random::stream(edge[0], edge[1]).below(usize::MAX) as u64)
    };
    let labels: Vec<Vec<u64>> = (0..piece.len()).map(|a| piece.neighbours(a).map(|b| label(a, b)).collect()).collect();
    let mut shortest: BTreeMap<u64, (f64, Vec<usize>)> = BTreeMap::new();
    for root in 0..piece.len() {
        let (paths, mut sums) = (piece.paths(root, root), vec![0; piece.len()]);
        for &vertex in &paths.order[1..] {
            let parent = piece.neighbours(vertex).position(|other| other == paths.parent[vertex]);
            sums[vertex] = sums[paths.parent[vertex]] ^ labels[vertex][parent.expect("links go both ways")];
        }
        for &a in &paths.order {
            for (&(b, length), label) in piece.links[a].iter().zip(&labels[a]).filter(|((b, _), _)| a < *b) {
                let (class, perimeter) = (sums[a] ^ label ^ sums[b], paths.distance[a] + length + paths.distance[b]);
                if class != 0 && shortest.get(&class).is_none_or(|known| perimeter < known.0) {
                    let mut cycle: Vec<usize> = paths.to_source(a).chain([root]).collect();
                    cycle.reverse();
                    cycle.extend(paths.to_source(b));
                    shortest.insert(class, (perimeter, cycle));
                }
            }
        }
    }
    let mut cycles: Vec<_> = shortest.into_iter().collect();
    cycles.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
    let mut basis: Vec<u64> = Vec::new();
    let mut is_independent = |class: u64| {
        let rest = basis.iter().fold(class, |rest, known| rest.min(rest ^ known));
        basis.extend((rest != 0).then_some(rest));
        rest != 0
    };
    cycles.into_iter().filter(|&(class, _)| is_independent(class)).map(|(_, cycle)| cycle).collect()
}
