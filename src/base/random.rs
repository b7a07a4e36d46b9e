//! Seeded random numbers whose values are fixed for good: saved seeds must keep giving the same results.

use std::f64::consts::TAU;

/// SplitMix64 (Steele, Lea and Flood, 2014).
pub(crate) struct Random {
    state: u64,
}

fn mix(z: u64) -> u64 {
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self { state: seed }
    }

    /// One of a seed's many streams. Giving each work item its own makes results independent of the thread count.
    pub(crate) fn stream(seed: u64, index: u64) -> Self {
        Self::new(mix(Self::new(seed).bits().wrapping_add(index)))
    }

    fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        mix(self.state)
    }

    /// Uniform in `0..bound`.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// Uniform in `[low, high)`.
    pub(crate) fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * ((self.bits() >> 11) as f64 / (1u64 << 53) as f64)
    }

    /// Uniform on the unit circle.
    pub(crate) fn circle(&mut self) -> [f64; 2] {
        let (sin, cos) = libm::sincos(self.uniform(0.0, TAU));
        [cos, sin]
    }

    /// Uniform on the unit sphere, where height is uniform by Archimedes' theorem.
    pub(crate) fn sphere(&mut self) -> [f64; 3] {
        let z = self.uniform(-1.0, 1.0);
        let [x, y] = self.circle().map(|c| c * (1.0 - z * z).sqrt());
        [x, y, z]
    }

    /// Two independent standard normal values, by Marsaglia's polar method.
    pub(crate) fn normals(&mut self) -> [f64; 2] {
        loop {
            let (x, y) = (self.uniform(-1.0, 1.0), self.uniform(-1.0, 1.0));
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                let factor = (-2.0 * libm::log(square) / square).sqrt();
                return [x * factor, y * factor];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_the_known_splitmix_sequence() {
        let mut random = Random::new(0);
        assert_eq!([random.bits(), random.bits()], [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
    }

    #[test]
    fn normals_across_streams_have_gaussian_moments() {
        let values: Vec<f64> = (0..50_000).flat_map(|index| Random::stream(1, index).normals()).collect();
        for (power, expected, tolerance) in [(1, 0.0, 0.02), (2, 1.0, 0.02), (4, 3.0, 0.15)] {
            let moment = values.iter().map(|x| x.powi(power)).sum::<f64>() / values.len() as f64;
            assert!((moment - expected).abs() < tolerance, "moment {power} is {moment}");
        }
    }
}
