//! Points laid out so that one vector instruction serves several.

use crate::base::vector::widest;

pub(super) const LANES: usize = 16;
/// One value for each point of a group.
pub(super) type Lanes = [f64; LANES];

pub(super) fn squared_distance(a: impl Iterator<Item = f64>, b: &[f64]) -> f64 {
    a.zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// Groups of points, each stored axis by axis. The last group is padded with zeros.
pub(super) struct PointLanes {
    lanes: Vec<Lanes>,
    dimension: usize,
}

#[inline(always)]
fn squared_distances(group: &[Lanes], center: &[f64]) -> Lanes {
    let mut sums = [0.0; LANES];
    for (values, c) in group.iter().zip(center) {
        for lane in 0..LANES {
            sums[lane] += (values[lane] - c) * (values[lane] - c);
        }
    }
    sums
}

impl PointLanes {
    pub(super) fn new(points: impl ExactSizeIterator<Item = impl Iterator<Item = f64>>, dimension: usize) -> Self {
        let mut lanes = vec![[0.0; LANES]; points.len().div_ceil(LANES) * dimension];
        for (index, point) in points.enumerate() {
            lanes[index / LANES * dimension..].iter_mut().zip(point).for_each(|(axis, x)| axis[index % LANES] = x);
        }
        Self { lanes, dimension }
    }

    pub(super) fn point(&self, index: usize) -> impl Iterator<Item = f64> {
        self.lanes[index / LANES * self.dimension..][..self.dimension].iter().map(move |axis| axis[index % LANES])
    }

    /// Labels each point with the first of its nearest centres among the candidates.
    pub(super) fn nearest(&self, centers: &[f64], candidates: &[u32], labels: &mut [u32]) {
        let n = self.dimension;
        widest(
            #[inline(always)]
            || {
                for (group, labels) in self.lanes.chunks_exact(n).zip(labels.chunks_mut(LANES)) {
                    // Indices are as wide as distances, so that one mask selects both.
                    let (mut least, mut best) = ([f64::INFINITY; LANES], [0u64; LANES]);
                    for &candidate in candidates {
                        let distances = squared_distances(group, &centers[candidate as usize * n..][..n]);
                        for lane in 0..LANES {
                            let closer = distances[lane] < least[lane];
                            best[lane] = if closer { u64::from(candidate) } else { best[lane] };
                            least[lane] = if closer { distances[lane] } else { least[lane] };
                        }
                    }
                    labels.iter_mut().zip(best).for_each(|(label, best)| *label = best as u32);
                }
            },
        );
    }

    /// How far the sum of `potentials` would fall if each were capped by its point's squared distance to `center`.
    pub(super) fn gain(&self, potentials: &[Lanes], center: &[f64]) -> f64 {
        widest(
            #[inline(always)]
            || {
                let mut gains = [0.0; LANES];
                for (group, potentials) in self.lanes.chunks_exact(self.dimension).zip(potentials) {
                    let distances = squared_distances(group, center);
                    for lane in 0..LANES {
                        let gain = potentials[lane] - distances[lane];
                        gains[lane] += if gain > 0.0 { gain } else { 0.0 };
                    }
                }
                gains.iter().sum()
            },
        )
    }

    /// Caps each potential by its point's squared distance to `center`.
    pub(super) fn cap(&self, potentials: &mut [Lanes], center: &[f64]) {
        for (group, potentials) in self.lanes.chunks_exact(self.dimension).zip(potentials) {
            potentials.iter_mut().zip(squared_distances(group, center)).for_each(|(p, distance)| *p = p.min(distance));
        }
    }
}
