//! Points in real coordinates, and closed curves through them.

/// Points of one dimension, one after another.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Points {
    pub coordinates: Vec<f64>,
    pub dimension: usize,
}

/// The squared distance over the axes that both points have.
#[inline]
pub(crate) fn squared(a: &[f64], b: &[f64]) -> f64 {
    let axes = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..axes].as_chunks::<4>(), b[..axes].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        (0..4).for_each(|lane| sums[lane] += (a[lane] - b[lane]).powi(2));
    }
    a_rest.iter().zip(b_rest).fold((sums[0] + sums[1]) + (sums[2] + sums[3]), |sum, (a, b)| sum + (a - b).powi(2))
}

pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    squared(a, b).sqrt()
}

/// The point a share of the way from `a` to `b`.
pub(crate) fn between(a: &[f64], b: &[f64], share: f64) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + share * (b - a)).collect()
}

impl Points {
    pub fn new(coordinates: Vec<f64>, dimension: usize) -> Self {
        Self { coordinates, dimension }
    }

    /// The first `dimension` coordinates of each point.
    pub fn of(points: impl IntoIterator<Item = impl AsRef<[f64]>>, dimension: usize) -> Self {
        let mut coordinates = Vec::new();
        points.into_iter().for_each(|point| coordinates.extend_from_slice(&point.as_ref()[..dimension]));
        Self { coordinates, dimension }
    }

    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    pub fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.coordinates.chunks_exact(self.dimension)
    }

    pub fn select(&self, indices: &[usize]) -> Self {
        Self::of(indices.iter().map(|&index| self.get(index)), self.dimension)
    }

    pub fn mean(&self) -> Vec<f64> {
        (0..self.dimension).map(|axis| self.iter().map(|point| point[axis] / self.len() as f64).sum()).collect()
    }

    /// The root mean square distance from a place.
    pub fn radius_from(&self, place: &[f64]) -> f64 {
        let offsets = || self.iter().flat_map(|point| point.iter().zip(place).map(|(x, from)| x - from));
        // In this unit no square overflows.
        let unit = offsets().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
        unit * (offsets().map(|x| (x / unit).powi(2)).sum::<f64>() / self.len().max(1) as f64).sqrt()
    }

    /// The same from their mean.
    pub fn radius(&self) -> f64 {
        self.radius_from(&self.mean())
    }

    /// The first of the nearest points, and its distance.
    pub fn nearest(&self, place: &[f64]) -> (usize, f64) {
        let squares = self.iter().map(|point| squared(point, place)).enumerate();
        let (index, square) = squares.fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best });
        (index, square.sqrt())
    }
}

/// As a closed curve, whose last point leads back to its first.
impl Points {
    pub fn edges(&self) -> impl Iterator<Item = (&[f64], &[f64])> {
        self.iter().zip(self.iter().cycle().skip(1))
    }

    pub fn perimeter(&self) -> f64 {
        self.edges().map(|(a, b)| distance(a, b)).sum()
    }

    /// The points, and the first again at the end.
    pub fn closed(&self) -> Vec<Vec<f64>> {
        self.iter().chain(self.iter().take(1)).map(<[f64]>::to_vec).collect()
    }

    /// The curve at `count` evenly spaced points. Its perimeter must be positive.
    pub fn resampled(&self, count: usize) -> Self {
        let (spacing, mut start, mut points) = (self.perimeter() / count as f64, 0.0, Vec::new());
        for (a, b) in self.edges() {
            let length = distance(a, b);
            while points.len() < count && points.len() as f64 * spacing < start + length {
                points.push(between(a, b, (points.len() as f64 * spacing - start) / length));
            }
            start += length;
        }
        Self::of(points, self.dimension)
    }

    /// The curve after some passes of the binomial filter.
    pub fn smoothed(self, passes: usize) -> Self {
        let halved = |curve: Self, _| Self::of(curve.edges().map(|(a, b)| between(a, b, 0.5)), curve.dimension);
        (0..2 * passes).fold(self, halved)
    }

    /// How far round an evenly spaced curve its point nearest to a place lies, in [0, 1), and its distance.
    pub fn phase(&self, place: &[f64]) -> (f64, f64) {
        let (count, (index, away)) = (self.len(), self.nearest(place));
        let (before, after) = (self.get((index + count - 1) % count), self.get((index + 1) % count));
        let along = (squared(place, before) - squared(place, after)) / squared(before, after);
        let along = if along.is_finite() { along.clamp(-0.5, 0.5) } else { 0.0 };
        (((index + count) as f64 + along) / count as f64 % 1.0, away)
    }
}
