//! k-means: greedy k-means++ seeding and Lloyd's iteration, both pruned by a k-d tree.
//!
//! Every sum has an order fixed by the data alone, and vector lanes hold separate points, so neither the thread count
//! nor the instruction set changes the result.

mod tree;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::lanes::{PointLanes, squared_distance};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::message::message;
use crate::base::options::mapper::CLUSTERS;
use crate::base::random::Random;
use crate::data::cloud::{Cloud, stratified_by};
use tree::Node;

/// Centres are fitted to a sample of this many points for each cluster, which costs about 1% in inertia.
const SAMPLE_PER_CLUSTER: usize = 1024;
const LEAST_SAMPLE: usize = 1 << 16;
/// The iteration stops when it gains less than this share of the seeding's inertia.
const TOLERANCE: f64 = 1e-4;
const MAX_ITERATIONS: usize = 300;

/// How well the centres are fitted.
#[derive(Clone, Copy)]
pub(super) enum Fit {
    Close,
    /// Enough where other things than the clusters decide the shape.
    Rough,
}

type Cancelled<'a> = &'a (dyn Fn() -> bool + Sync);

/// A cluster in `0..clusters` for each point. No cluster is empty, and equal points share one.
pub(super) fn kmeans(cloud: &Cloud, clusters: usize, fit: Fit, seed: u64, cancelled: Cancelled) -> Result<Vec<u32>> {
    check_clusters(cloud, clusters)?;
    check(cancelled)?;
    let mut random = Random::new(seed);
    let frame = Frame::new(cloud);
    let (size, iterations) = match fit {
        Fit::Close => (clusters.saturating_mul(SAMPLE_PER_CLUSTER).max(LEAST_SAMPLE), MAX_ITERATIONS),
        Fit::Rough => (clusters.max(200).saturating_mul(64), 6),
    };
    let mut tree = Node::new(&sample(cloud, &frame, size, &mut random), cloud.dimension());
    let mut centers = seed_centers(&mut tree, clusters, &mut random, cancelled)?;
    for _ in 0..iterations {
        check(cancelled)?;
        if tree.move_to_means(&mut centers) <= TOLERANCE * tree.potential() {
            break;
        }
    }
    let mut labels = label(cloud, &frame, &centers, cancelled)?;
    fill_empty_clusters(cloud, &frame, &centers, clusters, &mut labels, cancelled)?;
    Ok(labels)
}

fn check(cancelled: Cancelled) -> Result<()> {
    if cancelled() { Err(Error::new(ErrorKind::Cancelled, "cancelled while clustering")) } else { Ok(()) }
}

/// The number of distinct points among some, or `most` if there are more.
pub(super) fn distinct(cloud: &Cloud, points: impl Iterator<Item = usize>, most: usize) -> usize {
    let (mut seen, mut key) = (FxHashSet::<Vec<u64>>::default(), Vec::new());
    for point in points {
        key.clear();
        // Adding zero makes −0 equal to 0.
        key.extend(cloud.point(point).iter().map(|x| (x + 0.0).to_bits()));
        if !seen.contains(&key) && seen.insert(key.clone()) && seen.len() == most {
            break;
        }
    }
    seen.len()
}

pub(super) fn check_clusters(cloud: &Cloud, clusters: usize) -> Result<()> {
    if clusters == 0 {
        return Err(Error::usage(message![CLUSTERS, " is 0; ask for at least 1"]));
    }
    let count = distinct(cloud, 0..cloud.len(), clusters);
    if count == clusters {
        return Ok(());
    }
    let points = if count == 1 { "point" } else { "points" };
    Err(Error::usage(message![
        CLUSTERS,
        " is {clusters}, but the cloud has only {count} distinct {points}; give ",
        CLUSTERS.at(count),
        " or fewer"
    ]))
}

/// Coordinates in which squared distances neither overflow nor underflow, and means keep their digits.
struct Frame {
    gain: f64,
    origin: Vec<f64>,
}

impl Frame {
    fn new(cloud: &Cloud) -> Self {
        let largest = cloud.coordinates().iter().fold(0.0, |largest, x| x.abs().max(largest));
        // As high as sums of squares allow, which leaves the most room below.
        let gain = libm::scalbn(1.0, (480 - libm::frexp(largest).1).min(1023));
        // A median, since subtracting an outlier would round the other points together.
        let some = cloud.drawn(101, 0);
        let median = |axis: usize| {
            let mut values: Vec<f64> = some.iter().map(|&point| cloud.point(point)[axis] * gain).collect();
            values.sort_by(f64::total_cmp);
            values[values.len() / 2]
        };
        Self { gain, origin: (0..cloud.dimension()).map(median).collect() }
    }

    fn place<'a>(&'a self, point: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        point.iter().zip(&self.origin).map(|(x, origin)| x * self.gain - origin)
    }
}

fn sample(cloud: &Cloud, frame: &Frame, size: usize, random: &mut Random) -> Vec<f64> {
    let drawn = stratified_by(cloud.total_weight(), cloud.counts(), size, random);
    let mut points = Vec::with_capacity(drawn.len() * cloud.dimension());
    drawn.into_iter().for_each(|point| points.extend(frame.place(cloud.point(point))));
    points
}

/// Greedy k-means++ (Arthur and Vassilvitskii, 2007). Gives fewer centres if the sample runs out of distinct points.
fn seed_centers(tree: &mut Node, clusters: usize, random: &mut Random, cancelled: Cancelled) -> Result<Vec<f64>> {
    let trials = 2 + libm::log(clusters as f64) as usize;
    let mut centers = tree.draw(random);
    tree.add_center(&centers);
    for _ in 1..clusters {
        check(cancelled)?;
        if tree.potential() == 0.0 {
            break;
        }
        let candidates: Vec<Vec<f64>> = (0..trials).map(|_| tree.draw(random)).collect();
        let gains: Vec<f64> = candidates.iter().map(|candidate| tree.gain(candidate)).collect();
        let best = (1..trials).fold(0, |best, trial| if gains[trial] > gains[best] { trial } else { best });
        tree.add_center(&candidates[best]);
        centers.extend(&candidates[best]);
    }
    Ok(centers)
}

fn label(cloud: &Cloud, frame: &Frame, centers: &[f64], cancelled: Cancelled) -> Result<Vec<u32>> {
    const BATCH: usize = 2048;
    let n = cloud.dimension();
    let all: Vec<u32> = (0..(centers.len() / n) as u32).collect();
    let mut labels = vec![0; cloud.len()];
    labels.par_chunks_mut(BATCH).zip(cloud.coordinates().par_chunks(BATCH * n)).try_for_each(|(labels, points)| {
        check(cancelled)?;
        PointLanes::new(points.chunks_exact(n).map(|point| frame.place(point)), n).nearest(centers, &all, labels);
        Ok::<_, Error>(())
    })?;
    Ok(labels)
}

/// Gives each empty cluster the point farthest from its centre, with its copies, among clusters that can spare one.
fn fill_empty_clusters(
    cloud: &Cloud,
    frame: &Frame,
    centers: &[f64],
    clusters: usize,
    labels: &mut [u32],
    cancelled: Cancelled,
) -> Result<()> {
    let mut first = vec![None; clusters];
    labels.iter().enumerate().for_each(|(row, &label)| _ = first[label as usize].get_or_insert(row));
    let empty: Vec<usize> = (0..clusters).filter(|&cluster| first[cluster].is_none()).collect();
    if empty.is_empty() {
        return Ok(());
    }
    let n = cloud.dimension();
    let distance =
        |row: usize| squared_distance(frame.place(cloud.point(row)), &centers[labels[row] as usize * n..][..n]);
    let distances: Vec<f64> = (0..cloud.len()).map(distance).collect();
    for cluster in empty {
        check(cancelled)?;
        let mut mixed = vec![false; clusters];
        first.fill(None);
        for (row, &label) in labels.iter().enumerate() {
            mixed[label as usize] |= cloud.point(*first[label as usize].get_or_insert(row)) != cloud.point(row);
        }
        let farthest = (0..cloud.len())
            .filter(|&row| mixed[labels[row] as usize])
            .max_by(|&a, &b| distances[a].total_cmp(&distances[b]))
            .expect("there are more distinct points than occupied clusters");
        for (row, label) in labels.iter_mut().enumerate() {
            if cloud.point(row) == cloud.point(farthest) {
                *label = cluster as u32;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests;
