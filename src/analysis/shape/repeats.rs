//! Rows that stand for one point: equal ones, and tight bunches such as repeated measurements leave.

use rayon::prelude::*;

use super::statistics::quantile;
use crate::data::cloud::{Cloud, Extent};
use crate::data::neighbours::{KdTree, NEIGHBOURS, Points};

/// Points that differ by less than this share of the cloud's extent are one. Round coordinates do not lie on its edges.
const ROUNDING: f64 = 1.093e-8;
/// A bunch ends where the next neighbour is this many times farther off. Chance does that to a fifth of the points of a
/// line, and to fewer in any other cloud.
const JUMP: f64 = 8.0;
/// Fewer bunches than this are pieces, and not points.
const FEWEST_BUNCHES: usize = 30;
/// In a larger cloud, the sample that is taken of it breaks the bunches up.
const MOST_POINTS: usize = 20_000;
/// With more, the search would take too long.
const MOST_AXES: usize = 64;

/// One of each set of points that differ only by rounding, in lexicographic order, and the weight of the set.
pub(super) fn distinct(cloud: &Cloud, extent: &Extent) -> (Vec<usize>, Vec<u32>) {
    let (low, unit) = (&extent.low, (ROUNDING * extent.length()).max(f64::MIN_POSITIVE));
    let keys = |point: usize| cloud.point(point).iter().zip(low).map(move |(x, low)| ((x - low) / unit + 0.5) as i64);
    let first = |point: usize| (keys(point).next().unwrap_or(0), point);
    let mut order: Vec<(i64, usize)> = (0..cloud.len()).into_par_iter().map(first).collect();
    let rounded = |a: &(i64, usize), b: &(i64, usize)| a.0.cmp(&b.0).then_with(|| keys(a.1).cmp(keys(b.1)));
    let exact = |a: usize, b: usize| cloud.point(a).partial_cmp(cloud.point(b)).expect("coordinates are finite");
    order.par_sort_unstable_by(|a, b| rounded(a, b).then_with(|| exact(a.1, b.1)));
    let set = |same: &[(i64, usize)]| (same[0].1, same.iter().map(|&(_, point)| cloud.weight(point)).sum::<u32>());
    order.chunk_by(|a, b| rounded(a, b).is_eq()).map(set).unzip()
}

/// One of each bunch with the weight of the bunch, if most of these points lie in small, tight bunches.
pub(super) fn bunches(
    cloud: &Cloud,
    extent: &Extent,
    points: &[usize],
    weights: &[u32],
) -> Option<(Vec<usize>, Vec<u32>)> {
    if points.len() > MOST_POINTS || points.len() < 2 * FEWEST_BUNCHES || cloud.dimension() > MOST_AXES {
        return None;
    }
    let unit = extent.length().max(f64::MIN_POSITIVE);
    let scaled = |&point: &usize| {
        cloud.point(point).iter().zip(&extent.low).map(move |(x, low)| ((x - low) / unit).clamp(-1e9, 1e9))
    };
    let places = Points::new(points.iter().flat_map(scaled).collect(), cloud.dimension());
    let (tree, probes) = (KdTree::new(&places), places.iter().step_by(places.len() / 32 + 1));
    let radius = |place: &[f64]| {
        let nearest = tree.nearest(place, NEIGHBOURS + 1);
        let jump = nearest[1..].windows(2).rfind(|pair| pair[1].0 > JUMP * pair[0].0 && pair[0].0 > 0.0)?;
        Some((jump[0].0 * jump[1].0).sqrt())
    };
    let radii: Vec<f64> = probes.clone().filter_map(radius).collect();
    if 4 * radii.len() < 3 * probes.len() {
        return None;
    }
    let (radius, mut left) = (quantile(radii, 0.5), weights.to_vec());
    let bunch = |at: usize| {
        let mut weight = 0;
        if left[at] > 0 {
            tree.within(places.get(at), radius, |_, other| weight += std::mem::take(&mut left[other]));
        }
        (weight > 0).then_some((points[at], weight))
    };
    Some((0..points.len()).filter_map(bunch).unzip::<_, _, Vec<_>, _>()).filter(|found| found.0.len() >= FEWEST_BUNCHES)
}
