//! The k-d tree that prunes seeding, and Lloyd's iteration by the filtering algorithm (Kanungo et al., 2002).

use crate::analysis::mapper::lanes::{LANES, Lanes, PointLanes, squared_distance};
use crate::base::random::Random;

const LEAF: usize = 4 * LANES;
/// Smaller subtrees stay on one thread.
const PARALLEL: usize = 4096;
/// The potential before the first seed: above any squared distance in the frame, yet with finite sums.
const UNSEEDED: f64 = 1e295;

/// A subtree. A point's potential is its squared distance to the nearest seed.
pub(super) struct Node {
    low: Vec<f64>,
    high: Vec<f64>,
    sum: Vec<f64>,
    count: usize,
    potential: f64,
    greatest_potential: f64,
    content: Content,
}

enum Content {
    Leaf(PointLanes, Vec<Lanes>),
    Split(Box<[Node; 2]>),
}

/// The sum and the number of the points nearest to each centre.
struct Tally {
    sums: Vec<f64>,
    counts: Vec<usize>,
}

impl Tally {
    fn new(clusters: usize, dimension: usize) -> Self {
        Self { sums: vec![0.0; clusters * dimension], counts: vec![0; clusters] }
    }

    fn add(&mut self, cluster: usize, dimension: usize, sum: impl Iterator<Item = f64>, count: usize) {
        self.sums[cluster * dimension..].iter_mut().zip(sum).for_each(|(total, x)| *total += x);
        self.counts[cluster] += count;
    }
}

impl Node {
    pub(super) fn new(points: &[f64], dimension: usize) -> Self {
        let mut rows: Vec<(f64, u32)> = (0..points.len() / dimension).map(|row| (0.0, row as u32)).collect();
        Self::build(points, dimension, &mut rows)
    }

    fn build(points: &[f64], n: usize, rows: &mut [(f64, u32)]) -> Self {
        let point = |row: u32| &points[row as usize * n..][..n];
        let count = rows.len();
        let (mut low, mut high, mut sum) = (vec![f64::INFINITY; n], vec![f64::NEG_INFINITY; n], vec![0.0; n]);
        for &(_, row) in &*rows {
            for ((low, high), &x) in low.iter_mut().zip(&mut high).zip(point(row)) {
                (*low, *high) = (if x < *low { x } else { *low }, if x > *high { x } else { *high });
            }
        }
        let content = if count <= LEAF {
            // Selection leaves an order that may differ between versions of the standard library.
            rows.sort_unstable_by_key(|&(_, row)| row);
            rows.iter().for_each(|&(_, row)| sum.iter_mut().zip(point(row)).for_each(|(sum, x)| *sum += x));
            let mut potentials = vec![[0.0; LANES]; count.div_ceil(LANES)];
            potentials.as_flattened_mut()[..count].fill(UNSEEDED);
            Content::Leaf(PointLanes::new(rows.iter().map(|&(_, row)| point(row).iter().copied()), n), potentials)
        } else {
            let axis = (1..n).fold(0, |best, i| if high[i] - low[i] > high[best] - low[best] { i } else { best });
            rows.iter_mut().for_each(|(key, row)| *key = point(*row)[axis]);
            let middle = count.div_ceil(LEAF) / 2 * LEAF;
            rows.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let (left, right) = rows.split_at_mut(middle);
            let (mut left, mut right) = (|| Self::build(points, n, left), || Self::build(points, n, right));
            let (left, right) = if count > PARALLEL { rayon::join(left, right) } else { (left(), right()) };
            (0..n).for_each(|i| sum[i] = left.sum[i] + right.sum[i]);
            Content::Split(Box::new([left, right]))
        };
        Self { low, high, sum, count, potential: UNSEEDED * count as f64, greatest_potential: UNSEEDED, content }
    }

    /// The sum of the potentials: the inertia of the seeds.
    pub(super) fn potential(&self) -> f64 {
        self.potential
    }

    /// A point, with probability in proportion to its potential. Some potential must be positive.
    pub(super) fn draw(&self, random: &mut Random) -> Vec<f64> {
        let mut rest = random.uniform(0.0, self.potential);
        match &self.content {
            Content::Split(children) => {
                children[usize::from(rest >= children[0].potential && children[1].potential > 0.0)].draw(random)
            }
            Content::Leaf(block, potentials) => {
                let mut chosen = 0;
                for (index, &potential) in potentials.as_flattened().iter().enumerate() {
                    if potential > 0.0 && rest >= 0.0 {
                        (chosen, rest) = (index, rest - potential);
                    }
                }
                block.point(chosen).collect()
            }
        }
    }

    fn is_beyond(&self, seed: &[f64]) -> bool {
        let nearest = seed.iter().zip(&self.low).zip(&self.high).map(|((x, &low), &high)| x.max(low).min(high));
        squared_distance(nearest, seed) >= self.greatest_potential
    }

    /// How much a new seed would lower the potential.
    pub(super) fn gain(&self, seed: &[f64]) -> f64 {
        match &self.content {
            _ if self.is_beyond(seed) => 0.0,
            Content::Leaf(block, potentials) => block.gain(potentials, seed),
            Content::Split(children) => children[0].gain(seed) + children[1].gain(seed),
        }
    }

    pub(super) fn add_center(&mut self, seed: &[f64]) {
        if self.is_beyond(seed) {
            return;
        }
        (self.potential, self.greatest_potential) = match &mut self.content {
            Content::Leaf(block, potentials) => {
                block.cap(potentials, seed);
                potentials.as_flattened().iter().fold((0.0, 0.0), |(sum, max), &p| (sum + p, p.max(max)))
            }
            Content::Split(children) => {
                children.iter_mut().for_each(|child| child.add_center(seed));
                let [left, right] = &**children;
                (left.potential + right.potential, left.greatest_potential.max(right.greatest_potential))
            }
        };
    }

    /// Moves each centre to the mean of the points nearest to it, and returns the inertia that this saves.
    pub(super) fn move_to_means(&self, centers: &mut [f64]) -> f64 {
        let n = self.sum.len();
        let tally = self.tally(centers, PARALLEL.max(self.count / 64));
        let mut saved = 0.0;
        for ((center, sum), &count) in centers.chunks_exact_mut(n).zip(tally.sums.chunks_exact(n)).zip(&tally.counts) {
            if count > 0 {
                let mean = sum.iter().map(|x| x / count as f64);
                saved += count as f64 * squared_distance(mean.clone(), center);
                center.iter_mut().zip(mean).for_each(|(x, mean)| *x = mean);
            }
        }
        saved
    }

    fn tally(&self, centers: &[f64], task_size: usize) -> Tally {
        let n = self.sum.len();
        if let (Content::Split(children), true) = (&self.content, self.count > task_size) {
            let (mut left, right) =
                rayon::join(|| children[0].tally(centers, task_size), || children[1].tally(centers, task_size));
            for (cluster, (sum, &count)) in right.sums.chunks_exact(n).zip(&right.counts).enumerate() {
                left.add(cluster, n, sum.iter().copied(), count);
            }
            return left;
        }
        let clusters = centers.len() / n;
        let mut tally = Tally::new(clusters, n);
        self.filter(centers, &mut (0..clusters as u32).collect(), 0, &mut tally);
        tally
    }

    /// Tallies the subtree, whose nearest centres are among `stack[start..]`.
    fn filter(&self, centers: &[f64], stack: &mut Vec<u32>, start: usize, tally: &mut Tally) {
        let (n, end) = (self.sum.len(), stack.len());
        let center = |index: u32| &centers[index as usize * n..][..n];
        let middle = self.low.iter().zip(&self.high).map(|(low, high)| 0.5 * (low + high));
        let (_, closest) = stack[start..].iter().fold((f64::INFINITY, stack[start]), |best, &candidate| {
            let distance = squared_distance(middle.clone(), center(candidate));
            if distance < best.0 { (distance, candidate) } else { best }
        });
        for at in start..end {
            // A candidate stays if it beats the closest at the corner of the box that favours it most.
            let axes = center(stack[at]).iter().zip(center(closest)).zip(self.low.iter().zip(&self.high));
            let lead = axes.map(|((z, c), (low, high))| {
                let (at_low, at_high) = ((z - c) * ((low - z) + (low - c)), (z - c) * ((high - z) + (high - c)));
                if at_low > at_high { at_low } else { at_high }
            });
            if lead.sum::<f64>() >= 0.0 {
                stack.push(stack[at]);
            }
        }
        match &self.content {
            _ if stack.len() == end + 1 => tally.add(closest as usize, n, self.sum.iter().copied(), self.count),
            Content::Split(children) => children.iter().for_each(|child| child.filter(centers, stack, end, tally)),
            Content::Leaf(block, _) => {
                let labels = &mut [0; LEAF][..self.count];
                block.nearest(centers, &stack[end..], labels);
                for (index, &label) in labels.iter().enumerate() {
                    tally.add(label as usize, n, block.point(index), 1);
                }
            }
        }
        stack.truncate(end);
    }
}
