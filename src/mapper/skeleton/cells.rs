//! What a skeleton needs to know of the clusters: where they are, how dense, and which of them touch.
//!
//! Boxes meet across gaps, and in many dimensions nearly all of them do. So each edge is weighed by how often a point
//! of one cluster has a point of the other among its nearest neighbours.

use rayon::prelude::*;

use super::tune;
use crate::cloud::Cloud;
use crate::error::Result;
use crate::mapper::block::{Block, squared_distance};
use crate::mapper::graph::MapperGraph;
use crate::mapper::sample::stratified;
use crate::random::Random;
use crate::resources::Context;

const NEIGHBOURS: usize = 10;
const SAMPLE_PER_CLUSTER: usize = 60;
const LEAST_SAMPLE: usize = 6000;
/// A point's neighbours are sought in its own cluster, and in this many of the nearest whose boxes meet its own.
const CLUSTERS_SEARCHED: usize = 32;
/// Keeps squares of coordinates, and their sums, finite.
const FARTHEST: f64 = 1e60;

/// A cluster, measured in pixels.
pub(super) struct Cell {
    pub center: Vec<f64>,
    pub weight: f64,
    /// The mean squared distance of its points from the centre.
    pub variance: f64,
    /// The logarithm of its points' density, over that of a typical cluster.
    pub log_density: f64,
    /// That ratio where it is below 1 and no surface explains it, and otherwise 1.
    pub density: f64,
}

/// Two clusters that touch.
pub(super) struct Contact {
    pub ends: [usize; 2],
    /// In proportion to the neighbours across it and to the density on its sparser side. A typical one has 1.
    pub strength: f64,
}

pub(super) struct Cells {
    pub cells: Vec<Cell>,
    pub contacts: Vec<Contact>,
    /// Whether the points lie on a surface in 3D. Where a mesh is sparse, it is smooth and not absent.
    pub is_surface: bool,
}

/// The distinct sampled points of a cluster.
struct Sample {
    points: Vec<Vec<f64>>,
    block: Block,
    low: Vec<f64>,
    high: Vec<f64>,
    /// The draws that each point stands for, on average.
    repeats: f64,
}

/// What a cluster's points see around them.
struct Survey {
    /// The clusters searched, its own first, each with the number of neighbours found there.
    found: Vec<(usize, u32)>,
    /// The median distance to the last neighbour; infinite if there are too few.
    spacing: f64,
    is_flat: bool,
}

/// A squared distance, a place among the clusters searched, and a point of that cluster's sample.
type Neighbour = (f64, u32, u32);

impl Cells {
    pub fn new(graph: &MapperGraph, pixel: f64, seed: u64, context: &Context) -> Result<Self> {
        let cloud = &graph.cloud;
        let weight = |points: &Vec<usize>| points.iter().map(|&point| f64::from(cloud.weight(point))).sum();
        let weights: Vec<f64> = graph.members.iter().map(weight).collect();
        let heaviest = (0..weights.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0);
        let origin = graph.nodes[heaviest].center();
        let place = |point: &[f64]| -> Vec<f64> {
            point.iter().zip(origin).map(|(x, origin)| ((x - origin) / pixel).clamp(-FARTHEST, FARTHEST)).collect()
        };
        let centers: Vec<Vec<f64>> = graph.nodes.iter().map(|node| place(node.center())).collect();
        let drawn = draw(cloud, &graph.members, seed);
        let samples: Vec<Sample> = (drawn.par_iter())
            .map(|points| Sample::new(points.iter().map(|&p| place(cloud.point(p))).collect(), cloud.dimension()))
            .collect();

        let mut searched: Vec<Vec<usize>> = (0..centers.len()).map(|cluster| vec![cluster]).collect();
        for edge in &graph.edges {
            searched[edge.source].push(edge.target);
            searched[edge.target].push(edge.source);
        }
        let survey = |(own, mut searched): (usize, Vec<usize>)| {
            let distance = |other: usize| squared_distance(centers[own].iter().copied(), &centers[other]);
            searched[1..].sort_by_cached_key(|&other| distance(other).to_bits());
            searched.truncate(1 + CLUSTERS_SEARCHED);
            context.check().map(|()| Survey::new(&samples, &searched))
        };
        let surveys: Vec<Survey> = searched.into_par_iter().enumerate().map(survey).collect::<Result<_>>()?;

        let (densities, is_surface) = densities(&samples, &surveys, &weights, cloud.dimension());
        let cell = |(id, center): (usize, Vec<f64>)| {
            let points = &samples[id].points;
            let squares: f64 = points.iter().map(|point| squared_distance(point.iter().copied(), &center)).sum();
            let density = if is_surface && surveys[id].is_flat { 1.0 } else { densities[id].min(1.0) };
            let (variance, log_density) = (squares / points.len().max(1) as f64, libm::log(densities[id]));
            Cell { center, weight: weights[id], variance, log_density, density }
        };
        let cells: Vec<Cell> = centers.into_iter().enumerate().map(cell).collect();
        Ok(Self { contacts: contacts(&cells, &samples, &surveys), cells, is_surface })
    }
}

/// The sampled points of each cluster.
fn draw(cloud: &Cloud, members: &[Vec<usize>], seed: u64) -> Vec<Vec<usize>> {
    let size = (tune("SPC", SAMPLE_PER_CLUSTER as f64) as usize * members.len()).max(LEAST_SAMPLE);
    let mut draws = vec![0u32; cloud.len()];
    stratified(cloud, size, &mut Random::stream(seed, 1)).into_iter().for_each(|point| draws[point] += 1);
    let repeated = |&point: &usize| std::iter::repeat_n(point, draws[point] as usize);
    members.iter().map(|points| points.iter().flat_map(repeated).collect()).collect()
}

impl Sample {
    fn new(mut points: Vec<Vec<f64>>, dimension: usize) -> Self {
        let draws = points.len();
        points.sort_by(|a, b| a.partial_cmp(b).expect("coordinates are finite"));
        points.dedup();
        let along = |axis: usize| points.iter().map(move |point| point[axis]);
        Self {
            block: Block::new(points.iter().map(|point| point.iter().copied()), dimension),
            low: (0..dimension).map(|axis| along(axis).fold(FARTHEST, f64::min)).collect(),
            high: (0..dimension).map(|axis| along(axis).fold(-FARTHEST, f64::max)).collect(),
            repeats: draws as f64 / points.len().max(1) as f64,
            points,
        }
    }

    /// A lower bound on the squared distances from a point.
    fn bound(&self, point: &[f64]) -> f64 {
        let nearest = point.iter().zip(&self.low).zip(&self.high).map(|((x, &low), &high)| x.max(low).min(high));
        squared_distance(nearest, point)
    }

    fn nearest(&self, point: &[f64]) -> Option<(f64, &[f64])> {
        let distances = self.points.iter().map(|other| (squared_distance(point.iter().copied(), other), &other[..]));
        distances.min_by(|a, b| a.0.total_cmp(&b.0))
    }
}

impl Survey {
    fn new(samples: &[Sample], searched: &[usize]) -> Self {
        let points = &samples[searched[0]].points;
        let mut found: Vec<(usize, u32)> = searched.iter().map(|&cluster| (cluster, 0)).collect();
        let (mut spacings, mut flatness, mut distances) = (Vec::new(), Vec::new(), Vec::new());
        for (index, point) in points.iter().enumerate() {
            // The point itself comes first.
            let mut nearest: [Neighbour; NEIGHBOURS + 1] = [(f64::INFINITY, 0, 0); NEIGHBOURS + 1];
            for (slot, sample) in (0..).zip(searched.iter().map(|&cluster| &samples[cluster])) {
                if sample.bound(point) < nearest[NEIGHBOURS].0 {
                    sample.block.distances(point, &mut distances);
                    let distances = &distances.as_flattened()[..sample.points.len()];
                    (0..).zip(distances).for_each(|(other, &distance)| insert(&mut nearest, (distance, slot, other)));
                }
            }
            let nearest = &nearest[..nearest.partition_point(|neighbour| neighbour.0.is_finite())];
            nearest.iter().for_each(|&(_, slot, _)| found[slot as usize].1 += 1);
            spacings.push(nearest.get(NEIGHBOURS).map_or(f64::INFINITY, |last| last.0.sqrt()));
            if point.len() == 3 && nearest.len() > NEIGHBOURS && index % points.len().div_ceil(15) == 0 {
                let point =
                    |&(_, slot, other): &Neighbour| &samples[searched[slot as usize]].points[other as usize][..];
                flatness.push(thickness(&nearest.iter().map(point).collect::<Vec<_>>()));
            }
        }
        Self { found, spacing: median(spacings), is_flat: median(flatness) < tune("FL", 0.05) }
    }

    fn found_in(&self, cluster: usize) -> Option<f64> {
        self.found.iter().find(|(other, _)| *other == cluster).map(|&(_, count)| count.into())
    }
}

fn insert(nearest: &mut [Neighbour; NEIGHBOURS + 1], new: Neighbour) {
    if new.0 < nearest[NEIGHBOURS].0 {
        let mut at = NEIGHBOURS;
        while at > 0 && new.0 < nearest[at - 1].0 {
            nearest[at] = nearest[at - 1];
            at -= 1;
        }
        nearest[at] = new;
    }
}

/// Infinite if there are no values.
fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    if values.is_empty() { f64::INFINITY } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// The least value that, with those below it, holds this share of the weight.
fn quantile(mut weighted: Vec<(f64, f64)>, share: f64) -> f64 {
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = share * weighted.iter().map(|(_, weight)| weight).sum::<f64>();
    let reached = weighted.iter().find(|(_, weight)| {
        rest -= weight;
        rest <= 0.0
    });
    reached.map_or(0.0, |&(value, _)| value)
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

/// Each cluster's relative density, and whether the cloud is a surface.
fn densities(samples: &[Sample], surveys: &[Survey], weights: &[f64], dimension: usize) -> (Vec<f64>, bool) {
    // A higher power would set ordinary clusters of a wide table orders of magnitude apart.
    let density = |id: usize| samples[id].repeats / surveys[id].spacing.powi(dimension.min(3) as i32);
    let ids = || 0..surveys.len();
    let flat = || ids().filter(|&id| surveys[id].is_flat);
    let is_surface = flat().map(|id| weights[id]).sum::<f64>() > tune("SURF", 0.4) * weights.iter().sum::<f64>();
    let typical = match is_surface {
        true => quantile(flat().map(|id| (density(id), 1.0)).collect(), tune("SQ", 0.1)),
        false => quantile(ids().map(|id| (density(id), weights[id])).collect(), tune("Q", 0.5)),
    };
    (ids().map(|id| if typical > 0.0 { density(id) / typical } else { 1.0 }).collect(), is_surface)
}

fn contacts(cells: &[Cell], samples: &[Sample], surveys: &[Survey]) -> Vec<Contact> {
    let contact = |a: usize, b: usize| {
        let [there, back] = [(a, b), (b, a)].map(|(from, to)| surveys[from].found_in(to).unwrap_or(0.0));
        // An outlier has neighbours, but is nobody's neighbour.
        let mut count = (there * back).sqrt() + tune("ONE", 0.15) * (there + back);
        // Along a curve, the widest chance gap between two points outruns their neighbours.
        let is_narrow = |gap: f64| gap < tune("GAP", 0.5) * cells[a].variance.min(cells[b].variance);
        if count < tune("GC", 1.5) && gap(&samples[a], &samples[b], &cells[b].center).is_some_and(is_narrow) {
            count = tune("GC", 1.5);
        }
        Contact { ends: [a, b], strength: count * cells[a].density.min(cells[b].density) }
    };
    let of_cell = |a: usize| {
        let others = surveys[a].found[1..].iter().map(|&(b, _)| b);
        others.filter(move |&b| a < b || surveys[b].found_in(a).is_none()).map(move |b| contact(a, b))
    };
    let mut contacts: Vec<Contact> =
        (0..cells.len()).into_par_iter().flat_map_iter(of_cell).filter(|contact| contact.strength > 0.0).collect();

    // A cluster has two contacts on a curve, and more elsewhere, so its second strongest is a typical one.
    let mut strongest = vec![[0.0; 2]; cells.len()];
    for Contact { ends, strength } in &contacts {
        for &end in ends {
            let [first, second] = strongest[end];
            strongest[end] = [strength.max(first), strength.min(first).max(second)];
        }
    }
    let typical = |(&[first, second], cell): (&[f64; 2], &Cell)| {
        (first > 0.0).then_some((if second > 0.0 { second } else { first }, cell.weight))
    };
    let typical = quantile(strongest.iter().zip(cells).filter_map(typical).collect(), 0.5);
    contacts.iter_mut().for_each(|contact| contact.strength /= typical);
    contacts
}

/// About the least squared distance between two samples, by going to the nearest point and back.
fn gap(a: &Sample, b: &Sample, center_of_b: &[f64]) -> Option<f64> {
    let (_, start) = a.nearest(center_of_b)?;
    Some(a.nearest(b.nearest(start)?.1)?.0)
}
