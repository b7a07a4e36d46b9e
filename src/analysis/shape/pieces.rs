//! The pieces of a cloud, and its background.

use std::cmp::Reverse;

use super::evidence::{CLEAR, Candidate, POSSIBLE, View};
use super::found::{Circuit, Found, MOST_POSSIBLE, centre_and_radius};
use super::space::Space;
use super::statistics::quantile;
use super::verdict::Verdict;
use crate::data::neighbours::{NEIGHBOURS, distance};
use crate::topology::persistence::Components;

/// The least share of the largest piece that a clear piece has, and a possible one.
const LEAST_SHARE: [f64; 2] = [0.01, 0.002];
/// Two parts are one piece if they meet at a density above that of this share of their points.
const MOST_BELOW: f64 = 0.15;

/// Each point of a space's graph, given to a piece.
#[derive(Clone, Debug)]
pub(super) struct Partition {
    pub space: usize,
    /// The piece that each point leads to. They are numbered by falling size.
    pub basins: Vec<usize>,
    /// For each piece, the spacing above which a point of its basin is background.
    pub limits: Vec<f64>,
}

/// The clear pieces, the largest first, and then the possible ones. `loops` are the clear ones, and `clear` is the score
/// that a clear piece needs.
pub(super) fn pieces(spaces: &[Space], views: &[View], loops: &[Found], clear: f64) -> (Vec<Found>, Partition) {
    // Of the partitions with more than `most` pieces, that with the most.
    let finest = |verdict: Verdict, mut most: usize| {
        let least = if verdict == Verdict::Clear { clear } else { POSSIBLE };
        let strong = |view| (view, View::of_dimension(view, 0).filter(|peak| peak.score >= least).collect());
        let mut order: Vec<(&View, Vec<&Candidate>)> = views.iter().map(strong).collect();
        order.sort_by_key(|(view, peaks)| (Reverse(peaks.len()), view.witness, view.space));
        let mut best = None;
        for (view, peaks) in order {
            if peaks.len() > most {
                let (peaks, partition) = partition(spaces, view.space, &peaks, loops, verdict);
                if peaks.len() > most {
                    (most, best) = (peaks.len(), Some((view, peaks, partition)));
                }
            }
        }
        best
    };
    let (view, peaks, partition) = finest(Verdict::Clear, 0).expect("some view has a piece that never ends");

    let plain = &spaces[0];

    let found = |verdict: Verdict, view: &View, peaks: &[&Candidate], partition: &Partition| -> Vec<Found> {
        let piece = |(index, peak): (usize, &&Candidate)| {
            let members = (0..plain.graph.len()).filter(|&at| partition.piece(&spaces[view.space], at) == Some(index));
            let members = plain.graph.points.select(&members.collect::<Vec<_>>());
            let ((centre, radius), witness) = (centre_and_radius(&members), view.witness);
            let share = (verdict == Verdict::Clear).then(|| members.len() as f64 / plain.graph.len() as f64);
            let score = if verdict == Verdict::Clear { peak.score } else { peak.score.min(0.99 * CLEAR) };
            Found { dimension: 0, verdict, score, witness, space: view.space, centre, radius, share, circuit: None }
        };
        peaks.iter().enumerate().map(piece).collect()
    };
    let mut pieces = found(Verdict::Clear, view, &peaks, &partition);
    if let Some((view, more, finer)) = finest(Verdict::Possible, peaks.len()) {
        // Each clear piece accounts for the part that it shares the most points with.
        let part_of = |piece: usize| {
            let mut shared = vec![0; more.len()];
            let members =
                (0..plain.graph.len()).filter(|&at| partition.piece(&spaces[partition.space], at) == Some(piece));
            members.for_each(|at| shared[finer.basins[at]] += 1);
            (0..more.len()).max_by_key(|&part| shared[part])
        };
        let counted: Vec<usize> = (0..peaks.len()).filter_map(part_of).collect();
        let parts = found(Verdict::Possible, view, &more, &finer).into_iter().enumerate();
        let others = parts.filter(|(part, _)| !counted.contains(part)).map(|(_, found)| found);
        pieces.extend(others.take(MOST_POSSIBLE.min(more.len() - peaks.len())));
    }
    (pieces, partition)
}

impl Partition {
    /// The piece of a point of the graph, unless it is background.
    pub fn piece(&self, space: &Space, point: usize) -> Option<usize> {
        Some(self.basins[point]).filter(|&piece| space.spacings[point] <= self.limits[piece])
    }

    /// The share of a loop's length that runs through the background, if that has at least `least` points.
    pub fn share_in_background(&self, spaces: &[Space], found: &Found, least: usize) -> f64 {
        let space = &spaces[self.space];
        let is_background = |point: &usize| self.piece(space, *point).is_none();
        let is_large = (0..space.graph.len()).filter(is_background).count() >= least;
        let Some(Circuit { trace, .. }) = found.circuit.as_ref().filter(|_| is_large) else { return 0.0 };
        let corners = space.graph.points.select(&trace.path);
        let edges = corners.edges().zip(&trace.path).filter(|(_, from)| is_background(from));
        edges.map(|((from, to), _)| distance(from, to)).sum::<f64>() / corners.perimeter()
    }
}

/// Floods the graph from a view's clear peaks, and joins the basins that are not pieces of their own.
fn partition<'a>(
    spaces: &[Space],
    index: usize,
    peaks: &[&'a Candidate],
    loops: &[Found],
    verdict: Verdict,
) -> (Vec<&'a Candidate>, Partition) {
    let space = &spaces[index];
    let (mut basins, saddles) = flood(space, &space.joins, peaks);
    if space.is_small() {
        // Many neighbours reach across a gap that is hardly wider than their spacing.
        basins = flood(space, &space.forest.joins(&space.graph.spacings(2)), peaks).0;
    }
    let mut members = vec![Vec::new(); peaks.len()];
    basins.iter().zip(&space.spacings).for_each(|(&basin, &spacing)| members[basin].push(spacing));

    let limit = |spacings: &[f64]| {
        if spacings.is_empty() { 0.0 } else { background_limit(spacings, space.between, space.dimension) }
    };
    let limits: Vec<f64> = members.iter().map(|spacings| limit(spacings)).collect();
    for (spacings, &limit) in members.iter_mut().zip(&limits) {
        spacings.retain(|&spacing| spacing <= limit);
    }
    let largest = members.iter().map(Vec::len).max().unwrap_or(0) as f64;

    let mut joined = Components::new(peaks.len());
    let mut join = |a: usize, b: usize, members: &mut [Vec<f64>]| {
        let size = |basin: u32| (Reverse(members[basin as usize].len()), basin);
        if let Some(lesser) = joined.join(a as u32, b as u32, size) {
            let moved = std::mem::take(&mut members[lesser as usize]);
            members[joined.root(lesser) as usize].extend(moved);
        }
        joined.root(a as u32) as usize
    };
    for path in loops.iter().filter_map(|found| Some(&found.circuit.as_ref()?.trace.path)) {
        let is_dense_in = |basin: usize, point: usize| basins[point] == basin && space.spacings[point] <= limits[basin];
        let passed = |&basin: &usize| path.iter().filter(|&&point| is_dense_in(basin, point)).count() >= 2;
        (0..peaks.len()).filter(passed).reduce(|a, b| join(a, b, &mut members));
    }
    for (a, b, scale) in saddles {
        let (a, b) = (join(a, a, &mut members), join(b, b, &mut members));
        let is_small = (members[a].len().min(members[b].len()) as f64) < LEAST_SHARE[verdict as usize] * largest;
        if is_small || scale <= quantile(members[a].iter().chain(&members[b]).copied(), 1.0 - MOST_BELOW) {
            join(a, b, &mut members);
        }
    }

    let roots: Vec<usize> = (0..peaks.len()).map(|basin| join(basin, basin, &mut members)).collect();
    let mut kept: Vec<usize> = (0..peaks.len()).filter(|&basin| !members[basin].is_empty()).collect();
    kept.sort_by_key(|&basin| Reverse(members[basin].len()));
    let number = |basin: usize| kept.iter().position(|&root| root == roots[basin]).unwrap_or(0);
    let first_peak = |&root: &usize| peaks[roots.iter().position(|&other| other == root).unwrap_or(0)];
    let limits = kept.iter().map(|&root| members[root].iter().copied().fold(0.0, f64::max)).collect();
    let partition = Partition { space: index, basins: basins.into_iter().map(number).collect(), limits };
    (kept.iter().map(first_peak).collect(), partition)
}

/// Each point's basin, and the scales at which basins meet, rising.
fn flood(space: &Space, joins: &[(usize, usize, f64)], peaks: &[&Candidate]) -> (Vec<usize>, Vec<(usize, usize, f64)>) {
    let mut owners = vec![usize::MAX; space.graph.len()];
    for (basin, peak) in peaks.iter().enumerate().rev() {
        let near =
            space.graph.tree.nearest(&peak.place, if peak.place.len() < space.basis.rank() { NEIGHBOURS } else { 1 });
        let densest = near.iter().map(|pair| pair.1).min_by_key(|&point| space.spacings[point].to_bits());
        owners[densest.expect("the graph has a point")] = basin;
    }
    let (mut components, mut saddles) = (Components::new(owners.len()), Vec::new());
    for &(u, v, scale) in joins {
        let [a, b] = [u, v].map(|point| owners[components.root(point as u32) as usize]);
        if a != usize::MAX && b != usize::MAX {
            saddles.push((a, b, scale));
        } else {
            components.join(u as u32, v as u32, |point| (owners[point as usize], point));
        }
    }
    ((0..owners.len() as u32).map(|point| owners[components.root(point) as usize]).collect(), saddles)
}

/// The spacing above which a basin's points are not much denser than the places between the points. If the basin itself
/// is not, only its outliers are background.
fn background_limit(spacings: &[f64], between: f64, dimension: f64) -> f64 {
    let (dense, thrice) = (quantile(spacings.iter().copied(), 0.25), 3f64.powf(dimension.recip()));
    if between > thrice * dense {
        (dense * between).sqrt().max(between / thrice.max(1.5))
    } else {
        dense * thrice.powi(4)
    }
}
