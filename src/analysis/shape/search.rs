//! The builder that finds a cloud's shape.

use serde_json::{Value, json};

use super::doubts::unconfirmed;
use super::feature::ShapeFeature;
use super::objects::Objects;
use super::reading::Method;
use super::record::ShapeRecord;
use super::resamples;
use super::result::{Rows, Shape};
use super::space::Space;
use super::verdict::Witness;
use crate::analysis::filtration::Choice;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::message::{Notes, message};
use crate::base::options::common::{self, SEED};
use crate::base::options::shape::{MAX_DIM, RESAMPLES, WITNESSES};
use crate::base::options::{FromOptions, Options, Setting, Solver, Stage};
use crate::base::resources::{Context, Resources};
use crate::base::text::{counted, merged, percent};
use crate::boxes::growth::Settings;
use crate::data::cloud::{Cloud, Image};

/// Voids are the highest features that have a test.
const MAX_HOMOLOGY: usize = 2;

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

    /// Lets only these filtrations propose loops and voids.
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

    fn method<'a>(&'a self, cloud: &Cloud, context: &'a Context) -> Method<'a> {
        let max_dimension = self.max_dimension.unwrap_or(if cloud.dimension() < 3 { 1 } else { MAX_HOMOLOGY });
        Method {
            settles_holes: true,
            witnesses: &self.witnesses,
            max_dimension,
            settings: &self.settings,
            seed: self.seed,
            context,
        }
    }

    fn compute(&self, cloud: &Cloud, context: &Context) -> Result<Shape> {
        let method = self.method(cloud, context);
        let image = cloud.input().image().filter(|_| self.witnesses.contains(&Witness::Counts));
        let objects = |image| context.time(Stage::Cover, || Objects::of(image, method.max_dimension, context));
        let found = match image.zip(image.map(objects).transpose()?.flatten()) {
            Some((image, objects)) => self.of_objects(cloud, image, objects, &method)?,
            None => self.of_points(cloud, &method)?,
        };
        let Found { framed, features, mut doubts, parameters, description, notes, rows } = found;
        doubts.extend(unconfirmed(&features));
        let count = |dimension| features.iter().filter(|own| own.dimension == dimension && own.is_clear()).count();
        let betti: Vec<usize> = (0..=method.max_dimension).map(count).collect();
        let witnesses: Vec<String> = self.witnesses.iter().map(Witness::to_string).collect();
        let given = json!({"max_dim": method.max_dimension, "seed": self.seed, "resamples": self.resamples, "witnesses": witnesses});
        let statistics = context.statistics();
        let record = ShapeRecord {
            suggestion: suggestion(&framed, &betti, context)?,
            parameters: merged([given, parameters, framed.transform_json()]),
            backend: statistics.backend(),
            adapter: statistics.adapter_json(),
            betti,
            features,
            doubts,
            description,
        };
        let mut shape = Shape::new(cloud.clone(), framed, record, rows, self.settings.resources.clone());
        (shape.notes, shape.statistics) = (notes, statistics);
        Ok(shape)
    }

    fn of_points(&self, cloud: &Cloud, method: &Method) -> Result<Found> {
        let (reading, context) = (method.read(cloud)?, method.context);
        let mut features = reading.features(self.witnesses[0], context)?;
        resamples::count(&mut features, self.resamples, self.seed, |random| {
            let sample = reading.sample.resampled(random);
            let space = Space::new(&sample, context)?;
            method.of_sample(&reading.cloud, sample, space)?.features(Witness::Counts, context)
        })?;
        let (space, mut notes) = (&reading.space, Notes::default());
        notes.extend(reading.cloud.choice_message().filter(|_| cloud.choice_message().is_none()));
        notes.extend(reading.cloud.messages().iter().filter(|note| !cloud.messages().contains(note)).cloned());
        if reading.strays > 0 {
            let (points, verb) = (counted(reading.strays, "point"), if reading.strays == 1 { "lies" } else { "lie" });
            notes.push(format!("{points} {verb} alone and far from the rest, and took no part"));
        }
        if reading.sample.is_bunched {
            notes.push("most points lie in tight bunches, which were each taken as one point");
        }
        let resolution = reading.resolution();
        let parameters = json!({
            "strays": reading.strays,
            "principal_axes": space.rank(),
            "local_dimension": space.dimension,
            "graph_points": space.len(),
            "resolution": resolution,
        });
        let (points, rank, share) = (counted(space.len(), "point"), space.rank(), percent(resolution));
        let description = format!("read {points} in {rank}D, which can show holes down to {share} of the cloud's size");
        let (framed, doubts) = (reading.cloud.clone(), reading.doubts());
        Ok(Found { framed, features, doubts, parameters, description, notes, rows: Rows::Sample(Box::new(reading)) })
    }

    fn of_objects(&self, cloud: &Cloud, image: &Image, mut objects: Objects, method: &Method) -> Result<Found> {
        let mut features = std::mem::take(&mut objects.features);
        resamples::count(&mut features, self.resamples, self.seed, |random| {
            objects.resampled(image, method.max_dimension, random, method.context)
        })?;
        let description = match objects.width {
            0.0 => "read the pixels as they are".to_owned(),
            width => format!("read the pixels in a Gaussian window with a deviation of {width:.1}"),
        };
        let (parameters, rows) = (json!({"window": objects.width}), Rows::Labelled(objects.labels, None));
        Ok(Found {
            framed: cloud.clone(),
            features,
            doubts: Vec::new(),
            parameters,
            description,
            notes: Notes::default(),
            rows,
        })
    }
}

/// What a search of points and one of pixels both give.
struct Found {
    framed: Cloud,
    features: Vec<ShapeFeature>,
    doubts: Vec<String>,
    parameters: Value,
    description: String,
    notes: Notes,
    rows: Rows,
}

/// The options that a run with none chooses in this frame. If it would be refused, those of the frame.
fn suggestion(framed: &Cloud, betti: &[usize], context: &Context) -> Result<Vec<(Setting, String)>> {
    let top = betti.iter().rposition(|&count| count > 0).unwrap_or(0).max(1).min(betti.len() - 1);
    let mut options = match Choice::of(framed, top, context) {
        Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Usage) => framed.chosen_options().to_vec(),
        choice => choice?.options().to_vec(),
    };
    options.extend((top != 1).then(|| (common::MAX_DIM, top.to_string())));
    Ok(options)
}
