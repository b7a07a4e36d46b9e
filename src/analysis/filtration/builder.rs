//! The box filtration's builder.

use std::sync::Arc;

use serde_json::{Value, json};

use super::boxes::Boxes;
use super::costs::settle_complex;
use super::result::{Method, Persistence, Run, Source, auto_landmarks, check_homology};
use super::{notes, pipeline};
use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::common::MAX_DIM;
use crate::base::options::filtration::{ALPHA, BIRTH, COMPLEX, COVER, MASS, PIXEL_SIZE};
use crate::base::options::frame::LANDMARKS;
use crate::base::options::{Birth, Complex, Cover, FromOptions, Options, Solver};
use crate::base::resources::{Context, Resources};
use crate::base::share::Share;
use crate::base::text::merged;
use crate::boxes::cover::{Pivots, Sites, Subject};
use crate::boxes::geometry::Price;
use crate::boxes::growth::{Job, Rule, Settings};
use crate::data::cloud::Cloud;
use crate::data::frame::Count;
use crate::topology::persistence::{self, Pair};

/// Computes the box filtration of a cloud and its persistence diagrams.
///
/// Lengths are in the cloud's units, and are read as the shortest decimals that round to them.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, Cloud, Cover};
///
/// // At α = 1/2, reaching the other point costs just what it gains, and the larger box wins the tie.
/// let cloud = Cloud::new(vec![0.0, 3.0], 1)?;
/// let result = BoxFiltration::new().cover(Cover::Point).step(1.0).alphas(["0.5".parse()?]).run(&cloud)?;
/// assert_eq!(result.runs()[0].diagram().bars(0)[0].death(), 4.0);
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BoxFiltration {
    settings: Settings,
    cover: Option<Cover>,
    alphas: Option<Vec<Share>>,
    masses: Option<Vec<Share>>,
    birth: Option<Birth>,
    max_dimension: usize,
    complex: Complex,
    landmarks: Option<Count>,
}

impl Default for BoxFiltration {
    fn default() -> Self {
        Self::new()
    }
}

impl FromOptions for BoxFiltration {
    fn from_options(options: &Options) -> Result<Self> {
        let builder = Self {
            settings: Settings::from_options(options)?,
            cover: options.get(COVER),
            alphas: options.list(ALPHA),
            masses: options.list(MASS),
            birth: options.get(BIRTH),
            max_dimension: options.value(MAX_DIM),
            complex: options.value(COMPLEX),
            landmarks: options.get(LANDMARKS),
        };
        builder.methods().map(|_| builder)
    }
}

impl BoxFiltration {
    /// The defaults: α = 0.2, dimensions 0 and 1, and a cover and a step that suit the cloud.
    pub fn new() -> Self {
        let settings = Settings::new();
        Self {
            settings,
            cover: None,
            alphas: None,
            masses: None,
            birth: None,
            max_dimension: MAX_DIM.default_value(),
            complex: COMPLEX.default_value(),
            landmarks: None,
        }
    }

    /// The cover. By default it is pixels in up to 3 dimensions or when a pixel size is set, and points otherwise.
    pub fn cover(mut self, cover: Cover) -> Self {
        self.cover = Some(cover);
        self
    }

    /// The side of a pixel. The default is the round size nearest 1/100 of the extent, or 1/50 from 3 dimensions.
    pub fn pixel_size(mut self, size: f64) -> Self {
        self.settings.pixel_size = Some(size);
        self
    }

    /// One run for each α. A face moves when it gains a weight of (1 − α)/α.
    pub fn alphas(mut self, alphas: impl IntoIterator<Item = Share>) -> Self {
        self.alphas = Some(alphas.into_iter().collect());
        self
    }

    /// One run for each mass, in place of α. A face moves when it gains that share of the points.
    pub fn masses(mut self, masses: impl IntoIterator<Item = Share>) -> Self {
        self.masses = Some(masses.into_iter().collect());
        self
    }

    /// When a box enters the nerve. The default is [`Birth::Pivot`], or [`Birth::Grown`] with masses.
    pub fn birth(mut self, birth: Birth) -> Self {
        self.birth = Some(birth);
        self
    }

    /// The step length π. The default is one pixel, or the round length nearest 1/100 of the extent.
    pub fn step(mut self, length: f64) -> Self {
        self.settings.step = Some(length);
        self
    }

    /// Stops after this step, even if the diagram is not final.
    pub fn steps(mut self, last: u32) -> Self {
        self.settings.steps = Some(last);
        self
    }

    /// The highest homology dimension.
    pub fn max_dimension(mut self, dimension: usize) -> Self {
        self.max_dimension = dimension;
        self
    }

    /// How the boxes are solved for.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.settings.solver = solver;
        self
    }

    /// The paper's k-optimal expansion: stops the LP solver's search for the largest box after this many rounds.
    pub fn k_optimal(mut self, rounds: u32) -> Self {
        self.settings.k_optimal = Some(rounds);
        self
    }

    /// What persistence is computed from.
    pub fn complex(mut self, complex: Complex) -> Self {
        self.complex = complex;
        self
    }

    /// Grows boxes from this many well-spread points, each weighted by the rows nearest to it. Features and
    /// [`Boxes::pivot_of_points`] still speak of all the rows.
    pub fn landmarks(mut self, count: impl Into<Count>) -> Self {
        self.landmarks = Some(count.into());
        self
    }

    /// The back end, threads, memory and callbacks.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.settings.resources = resources;
        self
    }

    /// Computes a diagram for each α or mass.
    pub fn run(&self, cloud: &Cloud) -> Result<Persistence> {
        self.settings.resources.run(|context| self.compute(cloud, context))
    }

    /// Whether values of α or masses were given.
    pub(crate) fn has_prices(&self) -> bool {
        self.alphas.is_some() || self.masses.is_some()
    }

    pub(crate) fn is_k_optimal(&self) -> bool {
        self.settings.k_optimal.is_some()
    }

    /// The sites that a run would grow its boxes among.
    pub(crate) fn sites_of(&self, cloud: &Cloud) -> Result<Sites> {
        let sites = |context: &Context| self.sites(&self.subject(cloud, context)?, context, &mut Notes::default());
        Ok(self.settings.resources.run(sites)?.0)
    }

    /// Whether a length was given, in place of the default that the cloud's bulk sets.
    fn is_sized(&self) -> bool {
        self.settings.pixel_size.or(self.settings.step).is_some()
    }

    fn subject<'a>(&self, cloud: &'a Cloud, context: &Context) -> Result<Subject<'a>> {
        let mut subject = Subject::new(cloud)?;
        if !self.is_sized() {
            subject.gather_far_points();
        }
        subject.thin(self.landmarks, auto_landmarks(self.max_dimension), context).map(|()| subject)
    }

    fn compute(&self, cloud: &Cloud, context: &Context) -> Result<Persistence> {
        check_homology(self.max_dimension)?;
        let methods = self.methods()?;
        let mut notes = Notes::default();
        let subject = self.subject(cloud, context)?;
        let (sites, step, merged_points) = self.sites(&subject, context, &mut notes)?;
        let (pivots, sites) = (Pivots::of_sites(&sites), Arc::new(sites));
        let rules = methods.iter().map(|method| self.rule(method, cloud, &sites, step)).collect::<Result<Vec<_>>>()?;
        let &(rule, last) = rules.iter().max_by_key(|(_, last)| last).expect("a sweep has a value");
        let complex = settle_complex(self.complex, self.max_dimension, &sites, &rule, last)?;
        let job = |&(rule, last): &(Rule, u32)| Job { sites: &sites, pivots: &pivots, rule, last, complex };
        let jobs: Vec<Job> = rules.iter().map(job).collect();

        let lookups = Arc::default();
        let finish = |index: usize, pairs: Vec<Pair>, is_cone: bool| {
            let (rule, last) = rules[index];
            let complete = is_cone || last == rule.last_step(&sites);
            let diagram = persistence::diagram(&pairs, self.max_dimension, |step| rule.schedule.value(step));
            let boxes = Boxes {
                cloud: cloud.clone(),
                landmarks: subject.landmarks.clone(),
                sites: sites.clone(),
                lookups: Arc::clone(&lookups),
                pivots: pivots.clone(),
                rule,
                last,
                complex,
                settled: pipeline::last_change(&pairs),
                resources: self.settings.resources.clone(),
            };
            let (method, diagram) = (methods[index].clone(), diagram.with_resolution(rule.schedule.length.value()));
            // By then each neighbourhood in the bulk holds all of it.
            let bulk_end = subject.bulk.if_far(subject.bulk.extent.length() + 2.0 * (boxes.unit() + boxes.value(1)));
            Run { method, diagram, complete, bulk_end, source: Source::Boxes(boxes), survey: None }
        };
        let runs = pipeline::runs(&jobs, self.complex, self.max_dimension, context, &mut notes, finish);
        let fewer = if sites.len() > 2000 { Count::Auto } else { Count::Exactly(sites.len().div_ceil(2)) };
        let runs = runs.map_err(|error| notes::refusal(error, message!["use ", LANDMARKS.at(fewer)]))?;
        notes.extend(notes::of_cloud(cloud, &subject.bulk));
        notes.extend(notes::of_boxes(&runs, self.is_sized()));
        let parameters = box_parameters(&runs[0], self.settings.steps, merged_points);
        let parameters = merged([parameters, subject.json()]);
        Ok(Persistence { cloud: cloud.clone(), runs, parameters, notes, statistics: context.statistics() })
    }

    /// One run's rule, and its last step.
    fn rule(&self, method: &Method, cloud: &Cloud, sites: &Sites, default_step: Decimal) -> Result<(Rule, u32)> {
        let (total, faces) = (sites.total_weight, sites.faces());
        let (price, birth) = match method {
            Method::Mass(mass) => (Price::from_mass(mass, total, faces), Birth::Grown),
            Method::Alpha(alpha) => {
                (Price::from_weighted_alpha(alpha, cloud.weight_unit(), total, faces), Birth::Pivot)
            }
            _ => unreachable!("these are not box filtrations"),
        };
        self.settings.rule(sites, price, self.birth.unwrap_or(birth), default_step)
    }

    fn methods(&self) -> Result<Vec<Method>> {
        let methods: Vec<Method> = match (&self.alphas, &self.masses) {
            (Some(_), Some(_)) => {
                return Err(Error::usage(message![ALPHA, " and ", MASS, " set the same thing; give only one"]));
            }
            (Some(alphas), None) => alphas.iter().cloned().map(Method::Alpha).collect(),
            (None, Some(masses)) => masses.iter().cloned().map(Method::Mass).collect(),
            (None, None) => vec![Method::Alpha(ALPHA.default_value())],
        };
        if methods.is_empty() {
            return Err(Error::usage(message![
                "the list for ",
                ALPHA,
                " or ",
                MASS,
                " is empty; give at least one value"
            ]));
        }
        Ok(methods)
    }

    /// The sites, the default step, and how many distinct points a point cover's lattice merged.
    fn sites(&self, subject: &Subject, context: &Context, notes: &mut Notes) -> Result<(Sites, Decimal, usize)> {
        let (cloud, sized) = (subject.cloud, self.settings.pixel_size.is_some());
        if self.cover.map_or(sized || cloud.dimension() <= 3, |cover| cover == Cover::Pixel) {
            let pixel_size = self.settings.pixel_size.or(cloud.longest_pixel_side());
            let across = if cloud.dimension() < 3 { 100.0 } else { 50.0 };
            let sites = Settings { pixel_size, ..self.settings.clone() }.pixels_of(subject, across, context, notes)?;
            let step = sites.lattice.unit;
            return Ok((sites, step, 0));
        }
        if sized {
            return Err(Error::usage(message![
                "a point cover has no pixels; leave out ",
                PIXEL_SIZE,
                ", or use ",
                COVER.at("pixel")
            ]));
        }
        self.settings.points_of(subject, context, notes)
    }
}

/// The parameters that all the runs of a sweep share.
fn box_parameters(run: &Run, steps: Option<u32>, merged_points: usize) -> Value {
    let boxes = run.boxes().expect("this is a box filtration");
    let pixels = boxes.sites.are_pixels();
    json!({
        "cover": boxes.cover().to_string(),
        "pixel_size": pixels.then(|| boxes.unit()),
        "lattice_unit": boxes.unit(),
        "merged_points": merged_points,
        "step": boxes.value(1),
        "steps": steps,
        "birth": boxes.rule.birth.to_string(),
        "k_optimal": boxes.rule.k_optimal,
        "complex": boxes.complex.to_string(),
    })
}
