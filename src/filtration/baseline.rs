//! The Rips and DTM filtrations, on the diameter scale that GUDHI uses.

use std::sync::Arc;

use rayon::prelude::*;
use serde_json::json;

use super::result::{Method, Source};
use super::{Persistence, Run, check_homology};
use crate::cloud::Cloud;
use crate::cover::Extent;
use crate::error::{Error, Result};
use crate::geometry::{NEVER, Share};
use crate::growth::Cone;
use crate::kernels::Edge;
use crate::options::{Backend, Stage};
use crate::persistence::{self, Flag};
use crate::random::Random;
use crate::resources::{Context, Resources};

/// More points than this take minutes, so they must be asked for.
const UNASKED_POINTS: usize = 10_000;
/// The most points whose edges can be ranked in 31 bits.
const MAX_POINTS: usize = 65_000;

/// Computes a Vietoris–Rips or DTM diagram, to compare with the box filtration's.
///
/// ```
/// use boxfilt_gpu::{Baseline, Cloud};
///
/// let square = Cloud::new(vec![0.0, 0.0, 3.0, 0.0, 0.0, 4.0, 3.0, 4.0], 2)?;
/// let result = Baseline::rips().run(&square)?;
/// let bar = result.runs()[0].diagram().bars(1)[0];
/// assert_eq!((bar.birth(), bar.death()), (4.0, 5.0));
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Baseline {
    methods: Vec<Method>,
    max_dimension: usize,
    subsample: Option<usize>,
    seed: u64,
    resources: Resources,
}

impl Baseline {
    fn new(methods: Vec<Method>) -> Self {
        Self { methods, max_dimension: 1, subsample: None, seed: 0, resources: Resources::new() }
    }

    /// The Rips filtration: each edge has its Euclidean length.
    pub fn rips() -> Self {
        Self::new(vec![Method::Rips])
    }

    /// The DTM filtration, once for each mass: the share of the points that each one's weight averages over.
    pub fn dtm(masses: impl IntoIterator<Item = Share>) -> Self {
        Self::new(masses.into_iter().map(Method::Dtm).collect())
    }

    /// The highest homology dimension; 1 by default.
    pub fn max_dimension(mut self, dimension: usize) -> Self {
        self.max_dimension = dimension;
        self
    }

    /// Works on at most this many points, drawn at random. Without it, a cloud of over 10,000 points is refused.
    pub fn subsample(mut self, points: usize) -> Self {
        self.subsample = Some(points);
        self
    }

    /// The seed of the subsample; 0 by default.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The threads, memory and callbacks. Baselines always run on the CPU.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.resources = resources;
        self
    }

    /// Computes the diagrams.
    pub fn run(&self, cloud: &Cloud) -> Result<Persistence> {
        self.resources.run(|context| self.compute(cloud, context))
    }

    fn compute(&self, cloud: &Cloud, context: &Context) -> Result<Persistence> {
        check_homology(self.max_dimension)?;
        if self.methods.is_empty() {
            return Err(Error::usage("the list for --dtm-mass is empty; give at least one value"));
        }
        let points = Arc::new(self.sample(cloud)?);
        let count = points.len();
        let fix = "use --subsample with fewer points";
        context.afford(&format!("Rips on {count} points"), 16.0 * (count as f64).powi(2), fix)?;
        let mut notes = Vec::new();
        if count < cloud.len() {
            notes
                .push(format!("Rips and DTM use {count} of the {} points, drawn at random (--subsample)", cloud.len()));
        }
        // A power of two keeps squares in range without changing any rounding.
        let scale = Extent::of(cloud)?.length().clamp(1e-300, 1e300).log2().round().exp2();
        let mut runs = Vec::new();
        for method in &self.methods {
            let mut metric = Weighted {
                cloud: cloud.clone(),
                points: points.clone(),
                scale,
                weights: vec![0.0; count],
                resources: self.resources.clone(),
            };
            if let Method::Dtm(mass) = method {
                if mass.of(count) == 0 {
                    notes.push(format!("a DTM mass of {mass} is less than one point, so it gives the Rips filtration"));
                }
                metric.weights =
                    context.time(Stage::Cover, || metric.distances_to_measure(mass.of(count).max(1), context))?;
            }
            let (flag, values) = metric.persistence(self.max_dimension, context)?;
            let value = |step: u32| if step == NEVER { f64::INFINITY } else { values[step as usize] };
            let diagram = persistence::diagram(&flag.pairs, self.max_dimension, value);
            runs.push(Run {
                method: method.clone(),
                diagram,
                complete: true,
                source: Source::Points(metric),
                features: None,
            });
        }
        let parameters = json!({"subsample": self.subsample, "sampled_points": count, "seed": self.seed});
        Ok(Persistence {
            cloud: cloud.clone(),
            runs,
            parameters,
            backend: Backend::Cpu,
            notes,
            statistics: context.statistics(),
        })
    }

    /// The points to work on, in order.
    fn sample(&self, cloud: &Cloud) -> Result<Vec<usize>> {
        let (all, wanted) = (cloud.len(), self.subsample.unwrap_or(usize::MAX).min(cloud.len()));
        let limit = if self.subsample.is_some() { MAX_POINTS } else { UNASKED_POINTS };
        if wanted == 0 {
            return Err(Error::usage("--subsample is 0; keep at least one point"));
        }
        if wanted > limit {
            return Err(Error::limit(format!(
                "Rips and DTM join every pair of points, and {wanted} points is above their limit of {limit}; \
                 use --subsample 2000, or the box filtration"
            )));
        }
        let (mut random, mut chosen) = (Random::new(self.seed), Vec::with_capacity(wanted));
        for point in 0..all {
            if random.below(all - point) < wanted - chosen.len() {
                chosen.push(point);
            }
        }
        Ok(chosen)
    }
}

/// Some points of a cloud, each with its distance to the measure: zero for Rips.
#[derive(Clone, Debug)]
pub(super) struct Weighted {
    pub cloud: Cloud,
    pub points: Arc<Vec<usize>>,
    scale: f64,
    weights: Vec<f64>,
    pub resources: Resources,
}

impl Weighted {
    /// In units of `scale`.
    pub fn squared(&self, u: usize, v: usize) -> f64 {
        let (a, b, inverse) = (self.cloud.point(self.points[u]), self.cloud.point(self.points[v]), self.scale.recip());
        a.iter().zip(b).map(|(a, b)| (a - b) * inverse).map(|d| d * d).sum()
    }

    /// The value of an edge, or of a vertex if the ends are the same.
    pub fn value(&self, u: usize, v: usize) -> f64 {
        let (f, g) = (self.weights[u], self.weights[v]);
        (self.squared(u, v).sqrt() * self.scale + (f + g)).max(2.0 * f.max(g))
    }

    fn distances_to_measure(&self, k: usize, context: &Context) -> Result<Vec<f64>> {
        let count = self.points.len();
        let weigh = |u: usize| {
            let mut squares: Vec<f64> = (0..count).map(|v| self.squared(u, v)).collect();
            squares.select_nth_unstable_by(k - 1, f64::total_cmp);
            // Summing in order makes the result independent of the order of the rows.
            squares[..k].sort_unstable_by(f64::total_cmp);
            context.check().map(|()| (squares[..k].iter().sum::<f64>() / k as f64).sqrt() * self.scale)
        };
        (0..count).into_par_iter().map(weigh).collect()
    }

    /// The pairs, with each distinct value standing as a step, and those values.
    pub fn persistence(&self, max_dimension: usize, context: &Context) -> Result<(Flag, Vec<f64>)> {
        let count = self.points.len();
        let (cone, cells) = context.time(Stage::Nerve, || {
            let radius = |u: usize| context.check().map(|()| (0..count).map(|v| self.value(u, v)).fold(0.0, f64::max));
            let radii: Vec<f64> = (0..count).into_par_iter().map(radius).collect::<Result<_>>()?;
            let apex = (0..count).min_by(|&a, &b| radii[a].total_cmp(&radii[b])).expect("there is a point");
            let radius = radii[apex];
            // Non-negative floats sort as their bits do.
            let row = |u: usize| {
                let cells =
                    (0..=u).map(move |v| (self.value(u, v), v)).filter(move |&(value, v)| value < radius || v == u);
                cells.map(move |(value, v)| (value.to_bits(), u as u32, v as u32))
            };
            let mut cells: Vec<_> = (0..count).into_par_iter().flat_map_iter(row).collect();
            context.check()?;
            cells.par_sort_unstable();
            Ok::<_, Error>(((radius, apex), cells))
        })?;
        let (mut values, mut births, mut edges) = (Vec::new(), vec![0; count], Vec::with_capacity(cells.len()));
        let mut rank = |value: f64| {
            if values.last() != Some(&value) {
                values.push(value);
            }
            values.len() as u32 - 1
        };
        for (bits, u, v) in cells {
            let step = rank(f64::from_bits(bits));
            if u == v { births[u as usize] = step } else { edges.push(Edge { u, v, step }) }
        }
        let cone = Cone { step: rank(cone.0), apex: cone.1 };
        Ok((
            context.time(Stage::Persistence, || Flag::new(&births, edges, Some(cone), max_dimension, context))?,
            values,
        ))
    }
}
