//! The leading principal directions of a few points.

use super::points::Points;

/// Deviations that differ much are told apart after a few.
const ITERATIONS: usize = 4;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Points {
    /// The deviation along each of the first `count` principal directions, and the direction, by power iteration.
    /// Where the points have no spread left, the direction is any at right angles to the others.
    pub fn spreads(mut self, count: usize) -> Vec<(f64, Vec<f64>)> {
        let (mean, dimension) = (self.mean(), self.dimension);
        let subtract = |point: &mut [f64], times: f64, step: &[f64]| {
            point.iter_mut().zip(step).for_each(|(x, step)| *x -= times * step);
        };
        self.coordinates.chunks_exact_mut(dimension).for_each(|point| subtract(point, 1.0, &mean));
        let mut found: Vec<(f64, Vec<f64>)> = Vec::new();
        let mut next = vec![0.0; dimension];
        for _ in 0..count.min(dimension) {
            let longest = self.iter().max_by_key(|point| dot(point, point).to_bits()).unwrap_or(&mean);
            // The tilt is lost in any true spread.
            let tilt = 1e-6 * found.first().map_or(1e-100, |first| first.0.max(1e-100));
            let mut direction: Vec<f64> = (1..).zip(longest).map(|(i, x)| x + tilt / f64::from(i).sqrt()).collect();
            for iteration in 0..=ITERATIONS {
                for (_, other) in &found {
                    let along = dot(&direction, other);
                    subtract(&mut direction, along, other);
                }
                let length = dot(&direction, &direction).sqrt().max(f64::MIN_POSITIVE);
                direction.iter_mut().for_each(|x| *x /= length);
                if iteration < ITERATIONS {
                    next.iter_mut().zip(&direction).for_each(|(next, x)| *next = tilt * tilt * x);
                    self.iter().for_each(|point| subtract(&mut next, -dot(point, &direction), point));
                    std::mem::swap(&mut direction, &mut next);
                }
            }
            let mut squares = 0.0;
            for point in self.coordinates.chunks_exact_mut(dimension) {
                let along = dot(point, &direction);
                subtract(point, along, &direction);
                squares += along * along;
            }
            found.push(((squares / self.len().max(1) as f64).sqrt(), direction));
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tilted_rectangle_has_its_sides_and_its_normal() {
        let corners = [[3.0, 1.0], [3.0, -1.0], [-3.0, 1.0], [-3.0, -1.0]];
        let spreads = Points::of(corners.map(|[a, b]| [0.6 * a + 5.0, b, 0.8 * a]), 3).spreads(3);
        for ((deviation, direction), (expected, along)) in
            spreads.iter().zip([(3.0, [0.6, 0.0, 0.8]), (1.0, [0.0, 1.0, 0.0]), (0.0, [0.8, 0.0, -0.6])])
        {
            assert!((deviation - expected).abs() < 1e-3 && dot(direction, &along).abs() > 0.999, "{spreads:?}");
        }
    }
}
