//! The Rips and DTM filtrations, on the diameter scale that GUDHI uses.

use std::sync::Arc;

use serde_json::json;

use super::dtm_metric::{DtmMetric, MAX_POINTS};
use super::result::{Method, Persistence, Run, Source, auto_landmarks, check_homology};
use super::{level_sets, notes};
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::Stage;
use crate::base::options::common::{MAX_DIM, SEED};
use crate::base::options::filtration::{DTM_MASS, SUBSAMPLE};
use crate::base::options::frame::LANDMARKS;
use crate::base::random::Random;
use crate::base::resources::{Context, Resources};
use crate::base::share::Share;
use crate::base::text::merged;
use crate::boxes::geometry::NEVER;
use crate::data::cloud::{Cloud, Ruler};
use crate::data::frame::{Bulk, Count, Landmarks};
use crate::topology::diagram::Noise;
use crate::topology::persistence;

/// More points than this take minutes, so they must be asked for.
const UNASKED_POINTS: usize = 10_000;

/// Computes a Vietoris–Rips or DTM diagram, or that of an image's level sets, to compare with the box filtration's.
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
    landmarks: Option<Count>,
    seed: u64,
    resources: Resources,
}

impl Baseline {
    fn new(methods: Vec<Method>) -> Self {
        Self {
            methods,
            max_dimension: MAX_DIM.default_value(),
            subsample: None,
            landmarks: None,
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

    /// The cubical filtration of an image by its rising values, with pixels as top cells. It uses every pixel, whatever
    /// the subsample or the landmarks.
    pub fn sublevel() -> Self {
        Self::new(vec![Method::Sublevel])
    }

    /// The same by falling values. The bars are those of the negated image.
    pub fn superlevel() -> Self {
        Self::new(vec![Method::Superlevel])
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

    /// In place of a subsample: works on this many well-spread points, each weighted by the rows nearest to it.
    pub fn landmarks(mut self, count: impl Into<Count>) -> Self {
        self.landmarks = Some(count.into());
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
        if let [method @ (Method::Sublevel | Method::Superlevel)] = &self.methods[..] {
            return level_sets::compute(cloud, method, self.max_dimension, context);
        }
        if self.methods.is_empty() {
            return Err(Error::usage(message!["the list for ", DTM_MASS, " is empty; give at least one value"]));
        }
        self.check_size(cloud)?;
        let landmarks =
            Landmarks::of(cloud, self.landmarks, auto_landmarks(self.max_dimension), context)?.map(Arc::new);
        let (points, counts) = match &landmarks {
            Some(chosen) => (chosen.points.clone(), (0..chosen.points.len()).map(|v| chosen.cloud.weight(v)).collect()),
            None => self.sample(cloud),
        };
        let (count, points, total) = (points.len(), Arc::new(points), counts.iter().map(|&n| n as usize).sum());
        // The two options exclude each other.
        let fix = match (self.subsample, self.landmarks) {
            (None, None) => message!["use fewer points, with ", LANDMARKS, " or ", SUBSAMPLE],
            (None, Some(_)) => message!["use fewer ", LANDMARKS],
            (Some(_), _) => message!["use a smaller ", SUBSAMPLE, ", or in its place ", LANDMARKS],
        };
        context.afford(&format!("Rips on {count} points"), 16.0 * (count as f64).powi(2), fix.clone())?;
        let mut notes = Notes::default();
        let bulk = Bulk::of(cloud)?;
        notes.extend(notes::of_cloud(cloud, &bulk));
        if count < cloud.len() && landmarks.is_none() {
            notes.push(message![
                "Rips and DTM use {count} of the ",
                cloud.len().to_string(),
                " points, drawn at random (",
                SUBSAMPLE,
                ")"
            ]);
        }
        let ruler = Ruler::new(cloud)?;
        let mut runs = Vec::new();
        for method in &self.methods {
            let mut metric = DtmMetric {
                cloud: cloud.clone(),
                points: points.clone(),
                landmarks: landmarks.clone(),
                ruler: ruler.clone(),
                weights: vec![0.0; count],
                resources: self.resources.clone(),
            };
            if let Method::Dtm(mass) = method {
                if mass.of(total) == 0 {
                    notes.push(format!("a DTM mass of {mass} is less than one point, so it gives the Rips filtration"));
                }
                metric.weights = context
                    .time(Stage::Cover, || metric.distances_to_measure(&counts, mass.of(total).max(1), context))?;
            }
            let (flag, values) =
                metric.persistence(self.max_dimension, context).map_err(|error| notes::refusal(error, fix.clone()))?;
            let value = |step: u32| if step == NEVER { f64::INFINITY } else { values[step as usize] };
            // A point of the subsample counts once, whatever its weight.
            let noise = Noise::of_dtm(if let Method::Dtm(mass) = method { mass.of(count).max(1) } else { 1 });
            let diagram = persistence::diagram(&flag.pairs, self.max_dimension, value).with_noise(noise);
            // DTM adds at most two diameters to an edge.
            let diameter = bulk.extent.sides().fold(0.0, libm::hypot);
            let bulk_end = bulk.if_far(if matches!(method, Method::Rips) { diameter } else { 3.0 * diameter });
            runs.push(Run {
                method: method.clone(),
                diagram,
                complete: true,
                bulk_end,
                source: Source::Points(metric),
                survey: None,
            });
        }
        let parameters = json!({"subsample": self.subsample, "sampled_points": count, "seed": self.seed});
        let landmarks = landmarks.as_deref().map(Landmarks::json).unwrap_or_default();
        let parameters = merged([parameters, landmarks, bulk.json(cloud)]);
        Ok(Persistence {
            cloud: cloud.clone(),
            runs,
            parameters,
            chosen: Vec::new(),
            notes,
            statistics: context.statistics(),
        })
    }

    fn check_size(&self, cloud: &Cloud) -> Result<()> {
        let asked = match (self.subsample, self.landmarks) {
            (Some(0), _) => return Err(Error::usage(message![SUBSAMPLE, " is 0; keep at least one point"])),
            (Some(_), Some(_)) => {
                return Err(Error::usage(message![
                    SUBSAMPLE,
                    " and ",
                    LANDMARKS,
                    " both choose the points; give only one"
                ]));
            }
            (subsample, landmarks) => subsample.or(landmarks.map(|count| count.or(auto_landmarks(self.max_dimension)))),
        };
        let wanted = asked.unwrap_or(usize::MAX).min(cloud.len());
        let limit = if asked.is_some() { MAX_POINTS } else { UNASKED_POINTS };
        if wanted > limit {
            return Err(Error::limit(message![
                "Rips and DTM join every pair of points, and {wanted} points is above their limit of {limit}; use ",
                "either ",
                LANDMARKS.at("auto"),
                " or ",
                SUBSAMPLE.at(2000),
                ", or the box filtration"
            ]));
        }
        Ok(())
    }

    /// The points to work on, in order, with their counts. A subsample is drawn as from the rows repeated.
    fn sample(&self, cloud: &Cloud) -> (Vec<usize>, Vec<u32>) {
        let points = (0..cloud.len()).map(|point| (point, cloud.weight(point)));
        let Some(mut wanted) = self.subsample.filter(|&wanted| wanted < cloud.len()) else { return points.unzip() };
        let (mut random, mut left) = (Random::new(self.seed), cloud.total_weight());
        let mut draw = |_: &u32| {
            let is_drawn = random.below(left) < wanted;
            (left, wanted) = (left - 1, wanted - usize::from(is_drawn));
            is_drawn
        };
        points
            .map(|(point, count)| (point, (0..count).filter(&mut draw).count() as u32))
            .filter(|drawn| drawn.1 > 0)
            .unzip()
    }
}
