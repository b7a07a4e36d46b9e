//! Built-in clouds, seeded and of any size.

mod quadruped;

use std::f64::consts::FRAC_1_SQRT_2;
use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::{NOISE, POINTS};
use crate::base::parallel;
use crate::base::random::Random;
use crate::data::cloud::{Cloud, MAX_POINTS};
use quadruped::Quadruped;

/// A built-in cloud. The first four follow the Examples section of the box filtration paper.
///
/// ```
/// use boxfilt_gpu::Example;
///
/// let cloud = "torus".parse::<Example>()?.generate(Some(500), None, 0)?;
/// assert_eq!((cloud.len(), cloud.dimension()), (500, 3));
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Example {
    /// 100 points on the circle of radius 100 about (100, 100), and 50 uniform in the square around it.
    NoisyCircle,
    /// The noisy circle, squeezed to a fifth of its height and turned by 45°.
    NoisyEllipse,
    /// 75 points on that circle, and 100 in a Gaussian cluster of deviation 20 at its centre.
    CentralCluster,
    /// 100 points at radius 50, 75 at radius 100, and 20 uniform in the square around them.
    ConcentricCircles,
    /// Two thirds on the circle of radius 100 about the origin, and a third uniform in the square around it.
    Ring,
    /// The surface of a torus with radii 60 and 25, about the z axis.
    Torus,
    /// The surface of a sphere of radius 50.
    Sphere,
    /// The surface of a four-legged animal about 100 long, standing on the plane z = 0.
    Quadruped,
    /// A closed curve on the sphere of radius 100 that spans all of 10 dimensions.
    Loop10d,
}

impl Example {
    /// Every built-in cloud.
    pub const ALL: &[Example] = &[
        Self::NoisyCircle,
        Self::NoisyEllipse,
        Self::CentralCluster,
        Self::ConcentricCircles,
        Self::Ring,
        Self::Torus,
        Self::Sphere,
        Self::Quadruped,
        Self::Loop10d,
    ];

    /// The name that [`str::parse`] takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoisyCircle => "noisy-circle",
            Self::NoisyEllipse => "noisy-ellipse",
            Self::CentralCluster => "central-cluster",
            Self::ConcentricCircles => "concentric-circles",
            Self::Ring => "ring",
            Self::Torus => "torus",
            Self::Sphere => "sphere",
            Self::Quadruped => "quadruped",
            Self::Loop10d => "loop-10d",
        }
    }

    /// One line about the cloud.
    pub fn description(self) -> &'static str {
        match self {
            Self::NoisyCircle => "the paper's circle, with a third outliers",
            Self::NoisyEllipse => "the paper's thin tilted ellipse, with a third outliers",
            Self::CentralCluster => "the paper's circle around a dense cluster",
            Self::ConcentricCircles => "the paper's two circles, with a tenth outliers",
            Self::Ring => "a dense jittered ring, with a third outliers",
            Self::Torus => "the surface of a torus: two loops and a void",
            Self::Sphere => "the surface of a sphere: one void",
            Self::Quadruped => "the surface of a four-legged animal, for the mapper",
            Self::Loop10d => "a jittered loop that spans 10 dimensions",
        }
    }

    /// How many points the cloud has unless told otherwise.
    pub fn default_points(self) -> usize {
        match self {
            Self::NoisyCircle | Self::NoisyEllipse => 150,
            Self::CentralCluster => 175,
            Self::ConcentricCircles => 195,
            Self::Ring => 15_000,
            Self::Torus => 10_000,
            Self::Sphere => 5_000,
            Self::Quadruped => 20_000,
            Self::Loop10d => 1_000,
        }
    }

    /// Draws the cloud. Its parts keep their proportions at any number of points.
    ///
    /// `noise` is the standard deviation of Gaussian jitter on every coordinate, apart from the ring's outliers. It is
    /// 2 by default for the ring and the 10-dimensional loop, and otherwise 0. The seed fixes both the points and the
    /// direction of their jitter, on every platform and thread count.
    pub fn generate(self, points: Option<usize>, noise: Option<f64>, seed: u64) -> Result<Cloud> {
        let (points, dimension) = (points.unwrap_or(self.default_points()), self.dimension());
        let noise = noise.unwrap_or(if matches!(self, Self::Ring | Self::Loop10d) { 2.0 } else { 0.0 });
        if points == 0 {
            return Err(Error::usage(message![POINTS, " is 0; ask for at least 1"]));
        }
        if !(0.0..=1e300).contains(&noise) {
            return Err(Error::usage(message![NOISE, " is {noise:?}; give a standard deviation from 0 to 1e300"]));
        }
        let too_many = |cause| Error::limit(message!["{points} points {cause}; lower ", POINTS]);
        if points > MAX_POINTS {
            return Err(too_many(format!("is above the limit of {MAX_POINTS}")));
        }
        let mut coordinates = Vec::new();
        coordinates.try_reserve_exact(points * dimension).map_err(|_| too_many("do not fit in memory".into()))?;
        coordinates.resize(points * dimension, 0.0);

        let quadruped = Quadruped::new();
        let place = |index: usize, point: &mut [f64]| {
            let random = &mut Random::stream(seed, index as u64);
            // Scaled to the default size, where the parts have their stated counts.
            let rank = index as u64 * self.default_points() as u64 / points as u64;
            self.draw(rank, &quadruped, random, point);
            if noise > 0.0 && !(self == Self::Ring && rank >= RING_INLIERS) {
                for pair in point.chunks_mut(2) {
                    pair.iter_mut().zip(random.normals()).for_each(|(x, jitter)| *x += noise * jitter);
                }
            }
        };
        parallel::tasks((0..).step_by(1024).zip(coordinates.chunks_mut(1024 * dimension)), |(first, points)| {
            (first..).zip(points.chunks_mut(dimension)).for_each(|(index, point)| place(index, point));
        });
        Ok(Cloud::new(coordinates, dimension)?.with_name(self.name()))
    }

    fn dimension(self) -> usize {
        match self {
            Self::NoisyCircle | Self::NoisyEllipse | Self::CentralCluster | Self::ConcentricCircles | Self::Ring => 2,
            Self::Torus | Self::Sphere | Self::Quadruped => 3,
            Self::Loop10d => 10,
        }
    }

    fn draw(self, rank: u64, quadruped: &Quadruped, random: &mut Random, point: &mut [f64]) {
        let circle = |random: &mut Random, radius: f64| random.circle().map(|x| 100.0 + radius * x);
        let square = |random: &mut Random| [random.uniform(0.0, 200.0), random.uniform(0.0, 200.0)];
        match (self, rank) {
            (Self::NoisyCircle, ..100) | (Self::CentralCluster, ..75) | (Self::ConcentricCircles, 100..175) => {
                point.copy_from_slice(&circle(random, 100.0));
            }
            (Self::ConcentricCircles, ..100) => point.copy_from_slice(&circle(random, 50.0)),
            (Self::NoisyCircle | Self::ConcentricCircles, _) => point.copy_from_slice(&square(random)),
            (Self::CentralCluster, _) => point.copy_from_slice(&random.normals().map(|x| 100.0 + 20.0 * x)),
            (Self::NoisyEllipse, _) => {
                Self::NoisyCircle.draw(rank, quadruped, random, point);
                let (x, y) = (point[0], point[1] / 5.0);
                point.copy_from_slice(&[(x - y) * FRAC_1_SQRT_2, (x + y) * FRAC_1_SQRT_2]);
            }
            (Self::Ring, ..RING_INLIERS) => point.copy_from_slice(&random.circle().map(|x| 100.0 * x)),
            (Self::Ring, _) => point.copy_from_slice(&square(random).map(|x| x - 100.0)),
            (Self::Torus, _) => point.copy_from_slice(&torus(random)),
            (Self::Sphere, _) => point.copy_from_slice(&random.sphere().map(|x| 50.0 * x)),
            (Self::Quadruped, _) => point.copy_from_slice(&quadruped.draw(random)),
            (Self::Loop10d, _) => harmonic_loop(random, point),
        }
    }
}

/// Of the ring's default 15,000 points.
const RING_INLIERS: u64 = 10_000;

fn torus(random: &mut Random) -> [f64; 3] {
    const MAJOR: f64 = 60.0;
    const MINOR: f64 = 25.0;
    loop {
        let [outward, z] = random.circle().map(|x| MINOR * x);
        // Area grows with the distance from the axis.
        if random.uniform(0.0, MAJOR + MINOR) < MAJOR + outward {
            let [x, y] = random.circle().map(|x| (MAJOR + outward) * x);
            return [x, y, z];
        }
    }
}

/// Harmonic k of one angle fills axes 2k − 2 and 2k − 1. The first dominates, so the curve never comes near itself.
fn harmonic_loop(random: &mut Random, point: &mut [f64]) {
    // Their squares add up to 100².
    const RADII: [f64; 5] = [86.0, 38.0, 26.0, 18.0, 12.649_110_640_673_518];
    let [cos, sin] = random.circle();
    let (mut x, mut y) = (1.0, 0.0);
    for (pair, radius) in point.chunks_mut(2).zip(RADII) {
        (x, y) = (x * cos - y * sin, x * sin + y * cos);
        pair.copy_from_slice(&[radius * x, radius * y]);
    }
}

impl FromStr for Example {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|example| example.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|example| example.name()).collect();
            Error::usage(format!("there is no built-in cloud named {name:?}; choose from {}", names.join(", ")))
        })
    }
}

impl fmt::Display for Example {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
