//! Links the clusters of a surface in 3D by their points' nearest neighbours.
//!
//! Where a mesh is sparse it is smooth, not absent, so density says nothing of its shape. Boxes meet across the gap
//! between two limbs, and nearest neighbours do not.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cells::{Cell, Cells, Kind, Link, distance, mean, median, quantile};
use super::samples::{Sample, Sampler};
use super::sets::Sets;
use crate::base::error::Result;
use crate::base::resources::Context;

const NEIGHBOURS: usize = 10;
/// The points of each cluster whose neighbourhoods are tested for flatness.
const TESTED: usize = 9;
const SAMPLE_PER_CLUSTER: usize = 48;
const LEAST_SAMPLE: usize = 6000;
/// The greatest thickness of a flat neighbourhood, and of a whole cloud that lies in a plane.
const FLAT: f64 = 0.05;
const PLANAR: f64 = 0.002;
/// The share of a surface's weight that is in flat clusters.
const LEAST_FLAT: f64 = 0.5;
/// A contact is this strong with one neighbour each way, or ten one way.
const STRONG: f64 = 1.0;
/// The widest gap that is bridged, in typical links; and that to a part with a small share of the cells.
const GAP: f64 = 0.6;
const SMALL_GAP: f64 = 2.0;
const SMALL: f64 = 0.15;

/// What a cluster's points see around them.
struct Survey {
    /// Each point with each of its neighbours' cluster and point.
    neighbours: Vec<[u32; 3]>,
    /// The median distance to the last neighbour.
    spacing: f64,
    is_flat: bool,
}

/// A squared distance, a place among the clusters searched and a point of that cluster's sample, in one sortable word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Neighbour(u64);

impl Neighbour {
    const NONE: Self = Self::new(f32::INFINITY, 0, 0);

    const fn new(square: f32, slot: usize, point: usize) -> Self {
        Self(((square.to_bits() as u64) << 32) | ((slot as u64) << 24) | point as u64)
    }

    fn square(self) -> f64 {
        f32::from_bits((self.0 >> 32) as u32).into()
    }

    fn place(self) -> (usize, usize) {
        (usize::from((self.0 >> 24) as u8), self.0 as usize & 0xff_ffff)
    }
}

/// `None` unless the points lie on a curved surface. `candidates` holds each cluster's nearest others.
pub(super) fn cells(
    sampler: &Sampler,
    centers: &[Vec<f64>],
    candidates: &[Vec<usize>],
    context: &Context,
) -> Result<Option<Cells>> {
    if centers[0].len() != 3 || thickness(&centers.iter().map(Vec::as_slice).collect::<Vec<_>>()) < PLANAR {
        return Ok(None);
    }
    let most = SAMPLE_PER_CLUSTER.max(LEAST_SAMPLE / centers.len());
    let mut samples = sampler.draw(|_| most);
    let survey = |(own, others): (usize, &Vec<usize>)| context.check().map(|()| Survey::new(&samples, own, others));
    let surveys: Vec<Survey> = candidates.par_iter().enumerate().map(survey).collect::<Result<_>>()?;
    let density = |(sample, survey): (&Sample, &Survey)| libm::log(sample.weight / survey.spacing.powi(2));
    let densities: Vec<f64> = samples.iter().zip(&surveys).map(density).map(|log| log.clamp(-700.0, 700.0)).collect();
    let mut cells = Cell::all(centers, &samples, &densities);
    let flat = || cells.iter().zip(&surveys).filter(|(_, survey)| survey.is_flat).map(|(cell, _)| cell);
    if flat().map(|cell| cell.share).sum::<f64>() < LEAST_FLAT {
        return Ok(None);
    }
    // Outliers are sparser than nearly all flat clusters. The margin is wider if they seem flat too.
    let sparsest = quantile(flat().map(|cell| (cell.log_density, 1.0)).collect(), 0.1);
    for (cell, survey) in cells.iter_mut().zip(&surveys) {
        let is_outlier = cell.log_density < sparsest - if survey.is_flat { 2.5 } else { 1.0 };
        cell.level = if is_outlier { f64::NEG_INFINITY } else { 0.0 };
    }
    let parts: Vec<Vec<usize>> =
        (0..centers.len()).map(|cluster| split(cluster, &surveys[cluster], &mut cells, &mut samples)).collect();
    let mut ends = contacts(&cells, &surveys, &parts);
    bridge(&mut ends, &cells, &samples);
    Ok(Some(Cells {
        cells,
        links: ends.into_iter().map(|ends| Link { ends, level: 0.0 }).collect(),
        is_coarse: false,
        kind: Kind::Surface,
    }))
}

/// Gives a cell to each connected part of a cluster, which may straddle two limbs. Returns the cell of each point.
fn split(cluster: usize, survey: &Survey, cells: &mut Vec<Cell>, samples: &mut Vec<Sample>) -> Vec<usize> {
    let size = samples[cluster].points.len();
    let (mut sets, mut cell_of) = (Sets::new(size), vec![cluster; size]);
    let inner = survey.neighbours.iter().filter(|&&[_, other, _]| other as usize == cluster);
    if inner.filter(|&&[a, _, b]| sets.join(a as usize, b as usize)).count() + 1 == size {
        return cell_of;
    }
    let mut parts: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    (0..size).for_each(|point| parts.entry(sets.find(point)).or_default().push(point));
    let mut parts: Vec<Vec<usize>> = parts.into_values().collect();
    parts.sort_by_key(Vec::len);
    let points = samples[cluster].points.clone();
    let Cell { share, log_density, level, .. } = cells[cluster];
    for (rank, part) in (1..).zip(&parts) {
        let sample = Sample::new(part.iter().map(|&point| points[point].clone()).collect(), 0.0);
        let cell = Cell { level, ..Cell::new(mean(&sample.points), &sample, 0.0, log_density) };
        if rank == parts.len() {
            (cells[cluster], samples[cluster]) = (Cell { share, ..cell }, sample);
        } else {
            part.iter().for_each(|&point| cell_of[point] = cells.len());
            cells.push(cell);
            samples.push(sample);
        }
    }
    cell_of
}

/// The cells that share neighbours or a cluster. Two limbs that only graze share few, so a weak contact may close no
/// long loop.
fn contacts(cells: &[Cell], surveys: &[Survey], parts: &[Vec<usize>]) -> Vec<[usize; 2]> {
    let mut counts: FxHashMap<[usize; 2], [f64; 2]> = FxHashMap::default();
    for (cluster, (survey, own)) in surveys.iter().zip(parts).enumerate() {
        for &[point, other, neighbour] in survey.neighbours.iter().filter(|found| found[1] as usize != cluster) {
            let (a, b) = (own[point as usize], parts[other as usize][neighbour as usize]);
            counts.entry([a.min(b), a.max(b)]).or_default()[usize::from(a < b)] += 1.0;
        }
        own.iter().filter(|&&part| part != cluster).for_each(|&part| _ = counts.insert([cluster, part], [0.0; 2]));
    }
    let strength = |ends: [usize; 2]| {
        let [there, back] = counts[&ends];
        (there * back).sqrt() + 0.1 * (there + back)
    };
    let mut pairs: Vec<[usize; 2]> = counts.keys().copied().collect();
    pairs.retain(|ends| ends.iter().all(|&end| cells[end].level.is_finite()));
    pairs.sort_by_cached_key(|&ends| (Reverse(strength(ends).to_bits()), ends));
    let (mut sets, mut near) = (Sets::new(cells.len()), vec![Vec::new(); cells.len()]);
    for &[a, b] in &pairs {
        if sets.join(a, b) | (strength([a, b]) >= STRONG) {
            near[a].push(b);
            near[b].push(a);
        }
    }
    let is_within_two = |a: usize, b: usize| a == b || near[a].iter().any(|&next| next == b || near[b].contains(&next));
    pairs.retain(|&[a, b]| near[a].iter().any(|&next| is_within_two(next, b)));
    pairs
}

/// Joins the parts that the sampling left apart, such as the rings of a tail or the dense end of a horn.
fn bridge(links: &mut Vec<[usize; 2]>, cells: &[Cell], samples: &[Sample]) {
    let mut sets = Sets::new(cells.len());
    links.iter().for_each(|&[a, b]| _ = sets.join(a, b));
    let present: Vec<usize> = (0..cells.len()).filter(|&cell| cells[cell].level.is_finite()).collect();
    let apart = |a: usize, b: usize| distance(&cells[a].center, &cells[b].center);
    let spacing = median(links.iter().map(|&[a, b]| apart(a, b)));
    loop {
        let parts: Vec<usize> = (0..cells.len()).map(|cell| sets.find(cell)).collect();
        let mut sizes = vec![0; cells.len()];
        present.iter().for_each(|&cell| sizes[parts[cell]] += 1);
        let crossing = |&a: &usize| {
            let others = present.iter().copied().filter(|&b| parts[b] != parts[a]);
            let b = others.min_by_key(|&b| apart(a, b).to_bits())?;
            let is_small = (sizes[parts[a]].min(sizes[parts[b]]) as f64) < SMALL * present.len() as f64;
            let gap = samples[a].gap(&samples[b]);
            (gap <= spacing * if is_small { SMALL_GAP } else { GAP }).then_some((gap, [a, b]))
        };
        let mut crossings: Vec<(f64, [usize; 2])> = present.iter().filter_map(crossing).collect();
        if crossings.is_empty() {
            return;
        }
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        links.extend(crossings.into_iter().map(|(_, ends)| ends).filter(|&[a, b]| sets.join(a, b)));
    }
}

impl Survey {
    fn new(samples: &[Sample], own: usize, others: &[usize]) -> Self {
        let points = &samples[own].points;
        let searched: Vec<usize> = [own].into_iter().chain(others.iter().copied()).collect();
        let mut neighbours = Vec::with_capacity(points.len() * (NEIGHBOURS + 1));
        let (mut spacings, mut thicknesses, mut distances) = (Vec::new(), Vec::new(), Vec::new());
        for (index, point) in points.iter().enumerate() {
            // The point itself comes first.
            let mut nearest = [Neighbour::NONE; NEIGHBOURS + 1];
            let point: &[f64; 3] = point[..].try_into().expect("a surface is in 3D");
            for (slot, sample) in searched.iter().map(|&cluster| &samples[cluster]).enumerate() {
                if sample.bound(point) >= nearest[NEIGHBOURS].square() {
                    continue;
                }
                sample.block.distances(point, &mut distances);
                for (at, &square) in distances.as_flattened()[..sample.points.len()].iter().enumerate() {
                    let mut new = Neighbour::new(square as f32, slot, at);
                    if new < nearest[NEIGHBOURS] {
                        nearest.iter_mut().for_each(|held| (*held, new) = (new.min(*held), new.max(*held)));
                    }
                }
            }
            let places = nearest.iter().filter(|&&found| found < Neighbour::NONE).map(|found| found.place());
            neighbours.extend(places.clone().map(|(slot, at)| [index, searched[slot], at].map(|number| number as u32)));
            spacings.push(nearest[NEIGHBOURS].square().sqrt());
            if nearest[NEIGHBOURS] < Neighbour::NONE && index % points.len().div_ceil(TESTED) == 0 {
                let around: Vec<&[f64]> = places.map(|(slot, at)| &samples[searched[slot]].points[at][..]).collect();
                thicknesses.push(thickness(&around));
            }
        }
        Self { neighbours, spacing: median(spacings), is_flat: median(thicknesses) < FLAT }
    }
}

/// About the share of some 3D points' variance that lies across their plane: 1 / (Σλ · Σ1/λ) over the eigenvalues.
fn thickness(points: &[&[f64]]) -> f64 {
    let mean = [0, 1, 2].map(|i| points.iter().map(|point| point[i]).sum::<f64>() / points.len() as f64);
    let moment = |(i, j): (usize, usize)| points.iter().map(|p| (p[i] - mean[i]) * (p[j] - mean[j])).sum::<f64>();
    let moments = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)].map(moment);
    let [xx, yy, zz, xy, xz, yz] = moments.map(|x| x / (moments[0] + moments[1] + moments[2]));
    let determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
    let minors = xx * yy + xx * zz + yy * zz - xy * xy - xz * xz - yz * yz;
    if minors > 1e-9 { determinant / minors } else { 0.0 }
}
