//! The Rips and DTM filtrations, on the diameter scale that GUDHI uses.

use std::sync::Arc;

use serde_json::json;

use super::dtm_metric::DtmMetric;
use super::result::{Method, Persistence, Run, Source, check_homology};
use crate::cloud::Cloud;
use crate::cover::Extent;
use crate::error::{Error, Result};
use crate::geometry::{NEVER, Share};
use crate::message::{Notes, message};
use crate::options::common::{MAX_DIM, SEED};
use crate::options::filtration::{DTM_MASS, SUBSAMPLE};
use crate::options::{Backend, Stage};
use crate::persistence;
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
        Self {
            methods,
            max_dimension: MAX_DIM.default_value(),
            subsample: None,
            seed: SEED.default_value(),
            resources: Resources::new(),
        }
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
            return Err(Error::usage(message!["the list for ", DTM_MASS, " is empty; give at least one value"]));
        }
        let points = Arc::new(self.sample(cloud)?);
        let count = points.len();
        let fix = message!["use ", SUBSAMPLE, " with fewer points"];
        context.afford(&format!("Rips on {count} points"), 16.0 * (count as f64).powi(2), fix)?;
        let mut notes = Notes::default();
        if count < cloud.len() {
            notes.push(message![
                "Rips and DTM use {count} of the ",
                cloud.len().to_string(),
                " points, drawn at random (",
                SUBSAMPLE,
                ")"
            ]);
        }
        // A power of two keeps squares in range without changing any rounding.
        let scale = Extent::of(cloud)?.length().clamp(1e-300, 1e300).log2().round().exp2();
        let mut runs = Vec::new();
        for method in &self.methods {
            let mut metric = DtmMetric {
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
                survey: None,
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
            return Err(Error::usage(message![SUBSAMPLE, " is 0; keep at least one point"]));
        }
        if wanted > limit {
            return Err(Error::limit(message![
                "Rips and DTM join every pair of points, and {wanted} points is above their limit of {limit}; use ",
                SUBSAMPLE.at(2000),
                ", or the box filtration"
            ]));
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
