//! The built-in jobs: the kinds of work that have shaders, each at rising sizes.

use boxfilt_gpu::front_end::common::MAX_DIM;
use boxfilt_gpu::front_end::filtration::{ALPHA, COVER, MASS, PIXEL_SIZE, STEP};
use boxfilt_gpu::front_end::frame::LANDMARKS;
use boxfilt_gpu::front_end::{Options, Setting};
use boxfilt_gpu::{Cloud, Example, Reader, Result, Solver};

use crate::base::random::Random;

pub struct Job {
    pub name: &'static str,
    /// Each is a few times the work of the one before.
    pub sizes: &'static [usize],
    /// What follows a size in its label.
    pub unit: &'static str,
    pub solvers: &'static [Solver],
    flags: &'static [(Setting, &'static str)],
    /// From a size and a seed.
    pub draw: fn(usize, u64) -> Result<Vec<Cloud>>,
}

impl Job {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        self.flags.iter().try_for_each(|&(setting, text)| options.set(setting, [text]))?;
        Ok(options)
    }
}

pub const SUITE: &[Job] = &[
    Job {
        name: "small cloud",
        sizes: &[150],
        unit: " points",
        solvers: &[Solver::Direct, Solver::Lp],
        flags: &[(ALPHA, "0.2"), (PIXEL_SIZE, "8")],
        draw: |points, seed| Ok(vec![Example::NoisyCircle.generate(Some(points), None, seed)?]),
    },
    Job {
        name: "image",
        sizes: &[128, 256, 512, 1024, 2048],
        unit: "²",
        solvers: &[Solver::Direct],
        flags: &[(MASS, "0.025"), (PIXEL_SIZE, "1")],
        draw: |side, seed| Ok(vec![noisy_shell(side, 2, seed)?]),
    },
    Job {
        name: "volume",
        sizes: &[32, 48, 64, 96, 128],
        unit: "³",
        solvers: &[Solver::Direct],
        flags: &[(MASS, "0.025"), (PIXEL_SIZE, "1"), (MAX_DIM, "2")],
        draw: |side, seed| Ok(vec![noisy_shell(side, 3, seed)?]),
    },
    Job {
        name: "fine scan",
        sizes: &[6_250, 25_000, 100_000, 200_000],
        unit: " points",
        solvers: &[Solver::Direct],
        flags: &[(ALPHA, "0.2"), (PIXEL_SIZE, "1"), (MAX_DIM, "2")],
        draw: |points, seed| Ok(vec![scanned_torus(points, seed)?]),
    },
    Job {
        name: "point cover",
        sizes: &[500, 1_000, 2_000, 4_000, 8_000],
        unit: " points",
        solvers: &[Solver::Direct],
        flags: &[(ALPHA, "0.2"), (COVER, "point")],
        draw: |points, seed| Ok(vec![Example::Ring.generate(Some(points), None, seed)?]),
    },
    Job {
        name: "landmarks in 50D",
        sizes: &[6_250, 25_000, 100_000, 400_000],
        unit: " points",
        solvers: &[Solver::Direct],
        flags: &[(ALPHA, "0.2"), (STEP, "5"), (LANDMARKS, "200")],
        draw: |points, seed| Ok(vec![wide_loop(points, seed)?]),
    },
    Job {
        name: "clouds of 1000 points",
        sizes: &[16, 64, 250, 1_000, 4_000],
        unit: " clouds",
        solvers: &[Solver::Direct],
        flags: &[(MASS, "0.025"), (PIXEL_SIZE, "5")],
        draw: |clouds, seed| {
            (0..clouds as u64).map(|cloud| Example::Ring.generate(Some(1000), None, seed ^ cloud)).collect()
        },
    },
];

/// A bright ring or sphere in an image, with a tenth of the pixels replaced at random.
fn noisy_shell(side: usize, dimension: u32, seed: u64) -> Result<Cloud> {
    let mut random = Random::new(seed);
    let pixel = |number: usize| {
        let offset = |axis| ((number / side.pow(axis) % side) as f64 + 0.5) / side as f64 - 0.5;
        let radius = (0..dimension).map(|axis| offset(axis) * offset(axis)).sum::<f64>().sqrt();
        let is_lit = if random.below(10) == 0 { random.below(2) == 0 } else { (radius - 0.31).abs() < 0.02 };
        f64::from(is_lit)
    };
    let pixels = (0..side.pow(dimension)).map(pixel).collect();
    Reader::new().image(true).read_array(&vec![side; dimension as usize], &[], pixels)
}

/// A torus that grows with its points, so that they stay about a unit apart.
fn scanned_torus(points: usize, seed: u64) -> Result<Cloud> {
    let (torus, scale) = (Example::Torus.generate(Some(points), None, seed)?, (points as f64 / 1e5).sqrt());
    Cloud::new(torus.coordinates().iter().map(|x| x * scale).collect(), 3)
}

/// The loop in 10 dimensions, with 40 more of noise.
fn wide_loop(points: usize, seed: u64) -> Result<Cloud> {
    let (curve, mut random) = (Example::Loop10d.generate(Some(points), None, seed)?, Random::new(seed));
    let mut coordinates = Vec::with_capacity(50 * points);
    for point in curve.coordinates().chunks_exact(10) {
        coordinates.extend(point.iter().copied().chain((10..50).map(|_| random.uniform(-20.0, 20.0))));
    }
    Cloud::new(coordinates, 50)
}
