//! The builder that finds a cloud's shape.

use std::sync::Arc;

use serde_json::{Value, json};

use super::basis::Basis;
use super::doubts::{doubts, lit_background};
use super::feature::ShapeFeature;
use super::reading::{Method, Reading};
use super::resamples;
use super::result::Shape;
use super::sample::Sample;
use super::series::{along_path, drifts};
use super::suggestion::suggestion;
use super::verdict::Witness;
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::common::SEED;
use crate::base::options::shape::{MAX_DIM, RESAMPLES, WITNESSES};
use crate::base::options::{FromOptions, Options, Solver, Stage};
use crate::base::resources::{Context, Resources};
use crate::base::text::{count, counted, percent};
use crate::boxes::growth::Settings;
use crate::data::cloud::{Cloud, Extent};

/// Voids are the highest features that have a test.
const MAX_HOMOLOGY: usize = 2;
/// The memory for each point while the cloud is put in order, and that of the grids and graphs.
const BYTES_PER_POINT: f64 = 40.0;
const FIXED_BYTES: f64 = 24e6;

/// Finds how many pieces, loops and voids the dense part of a cloud has, with settings chosen from the cloud.
///
/// ```
/// use boxfilt_gpu::{Example, ShapeSearch};
///
/// // A ring of radius 100, with a third of its points spread at random.
/// let cloud = Example::Ring.generate(Some(1_000), None, 0)?;
/// let shape = ShapeSearch::new().run(&cloud)?;
/// assert_eq!(shape.betti(), [1, 1]);
/// let trace = shape.features().iter().find(|feature| feature.dimension() == 1).expect("there is a loop").trace();
/// assert!(trace.iter().all(|point| (point[0].hypot(point[1]) - 100.0).abs() < 6.0));
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ShapeSearch {
    settings: Settings,
    max_dimension: Option<usize>,
    witnesses: Vec<Witness>,
    resamples: usize,
    seed: u64,
}

impl Default for ShapeSearch {
    fn default() -> Self {
        Self::new()
    }
}

impl FromOptions for ShapeSearch {
    fn from_options(options: &Options) -> Result<Self> {
        let names: Option<Vec<String>> = options.list(WITNESSES);
        let witnesses = names.map(|names| names.iter().map(|name| name.parse()).collect::<Result<_>>());
        let search = Self {
            settings: Settings::from_options(options)?,
            max_dimension: options.get(MAX_DIM),
            witnesses: witnesses.unwrap_or(Ok(Witness::ALL.to_vec()))?,
            resamples: options.value(RESAMPLES),
            seed: options.value(SEED),
        };
        search.check().map(|()| search)
    }
}

impl ShapeSearch {
    /// Every witness, no resamples, and voids from 3 dimensions.
    pub fn new() -> Self {
        Self {
            settings: Settings::new(),
            max_dimension: None,
            witnesses: Witness::ALL.to_vec(),
            resamples: RESAMPLES.default_value(),
            seed: SEED.default_value(),
        }
    }

    /// The highest dimension of a feature: 0 for pieces, 1 for loops or 2 for voids.
    pub fn max_dimension(mut self, dimension: usize) -> Self {
        self.max_dimension = Some(dimension);
        self
    }

    /// Looks in these filtrations only.
    pub fn witnesses(mut self, witnesses: impl IntoIterator<Item = Witness>) -> Self {
        self.witnesses = witnesses.into_iter().collect();
        self
    }

    /// Gives each feature the share of this many bootstrap resamples in which it is found again.
    pub fn resamples(mut self, resamples: usize) -> Self {
        self.resamples = resamples;
        self
    }

    /// The seed of subsamples and resamples; 0 by default.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// How the boxes are solved for.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.settings.solver = solver;
        self
    }

    /// The back end, threads, memory and callbacks.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.settings.resources = resources;
        self
    }

    /// Finds the shape.
    pub fn run(&self, cloud: &Cloud) -> Result<Shape> {
        self.check()?;
        self.settings.resources.run(|context| self.compute(cloud, context))
    }

    fn check(&self) -> Result<()> {
        if let Some(dimension) = self.max_dimension.filter(|&dimension| dimension > MAX_HOMOLOGY) {
            return Err(Error::usage(message![MAX_DIM, " is {dimension}; a shape has dimensions 0 to {MAX_HOMOLOGY}"]));
        }
        if self.witnesses.is_empty() {
            return Err(Error::usage(message!["the list for ", WITNESSES, " is empty; name at least one"]));
        }
        Ok(())
    }

    fn compute(&self, cloud: &Cloud, context: &Context) -> Result<Shape> {
        // This refuses coordinates whose differences overflow.
        Extent::of(cloud)?;
        context.afford(
            "the shape",
            FIXED_BYTES + BYTES_PER_POINT * cloud.len() as f64,
            "allow more, or use fewer points",
        )?;
        context.progress(Stage::Cover, 0.0)?;
        let is_series = cloud.is_series();
        let points = &if is_series { along_path(cloud, self.seed)? } else { cloud.clone() };
        let sample = context.time(Stage::Cover, || Sample::of(points, self.seed))?;
        let mut bases = context.time(Stage::Cover, || Basis::choices(points, &sample, context))?;
        if is_series && drifts(cloud) {
            // Whitening would show the steps of a walk, and steps of a few sizes make rails with holes between them.
            bases.truncate(1);
        }
        let mut notes = Notes::default();
        notes.extend(lit_background(cloud));
        if sample.strays > 0 {
            let (points, verb) = (counted(sample.strays, "point"), if sample.strays == 1 { "lies" } else { "lie" });
            notes.push(format!("{points} {verb} alone and far from the rest, and took no part"));
        }
        if sample.repeats > 0 {
            let (points, bunches) = (count(sample.repeats + sample.points.len()), count(sample.points.len()));
            notes.push(format!("{points} points lie in {bunches} tight bunches, which were each taken as one point"));
        }
        let max_dimension = self.max_dimension.unwrap_or(if cloud.dimension() < 3 { 1 } else { MAX_HOMOLOGY });
        let Self { witnesses, settings, .. } = self;
        let method = Method { cloud: points, is_series, bases: &bases, witnesses, max_dimension, settings, context };
        let reading = method.read(std::slice::from_ref(&sample), &mut notes)?.remove(0);
        let shares = (self.resamples > 0).then(|| resamples::shares(&method, &sample, &reading, self.resamples));
        let shares = shares.transpose()?;

        let feature = |(index, found)| {
            let resampled = shares.as_ref().map(|shares: &Vec<f64>| shares[index]);
            ShapeFeature::new(found, resampled, bases[0].units[0], |place| cloud.untransformed(&bases[0].place(place)))
        };
        let betti: Vec<usize> = (0..=max_dimension).map(|dimension| reading.clear(dimension).count()).collect();
        Ok(Shape {
            cloud: cloud.clone(),
            features: reading.features.iter().enumerate().map(feature).collect(),
            doubts: doubts(cloud, &sample, &reading, max_dimension),
            suggestion: suggestion(cloud, &reading, &betti),
            settings: self.chosen(&sample, &reading, max_dimension),
            description: self.description(&reading),
            betti,
            reading: Arc::new(reading),
            notes,
            statistics: context.statistics(),
            resources: settings.resources.clone(),
        })
    }

    fn chosen(&self, sample: &Sample, reading: &Reading, max_dimension: usize) -> Value {
        let plain = &reading.spaces[0];
        let runs = || reading.box_runs.iter().filter(|run| run.view.space == 0);
        json!({
            "max_dim": max_dimension,
            "seed": self.seed,
            "resamples": self.resamples,
            "witnesses": self.witnesses.iter().map(Witness::to_string).collect::<Value>(),
            "strays": sample.strays,
            "principal_axes": plain.basis.rank(),
            "variance_on_axes": plain.basis.variance_kept,
            "also_whitened": reading.spaces.len() > 1,
            "local_dimension": plain.dimension,
            "grid_points": plain.bulk.len(),
            "graph_points": plain.graph.len(),
            "pixel_size": runs().next().map(|run| run.pixel_size * plain.basis.units[0]),
            "masses": runs().map(|run| run.mass).collect::<Value>(),
        })
    }

    fn description(&self, reading: &Reading) -> String {
        let (basis, names) = (&reading.spaces[0].basis, self.witnesses.iter().map(Witness::to_string));
        let axes = if basis.rank() == 1 { "axis" } else { "axes" };
        format!(
            "{} on {} principal {axes} with {} of the variance{}",
            names.collect::<Vec<_>>().join(", "),
            count(basis.rank()),
            percent(basis.variance_kept),
            if reading.spaces.len() > 1 { ", plain and whitened" } else { "" }
        )
    }
}
