//! The box filtration's builder.

use super::batch::Batch;
use super::choice::{Aim, Choice, Chosen, PAPER_ALPHA};
use super::result::{Method, Persistence};
use super::stored::Stored;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::common::MAX_DIM;
use crate::base::options::filtration::{ALPHA, BIRTH, COMPLEX, COVER, GATHER_FAR_ROWS, MASS, PIXEL_SIZE, STEP, STEPS};
use crate::base::options::frame::LANDMARKS;
use crate::base::options::{Birth, Complex, Cover, FromOptions, Options, Solver};
use crate::base::resources::{Context, Resources};
use crate::base::share::Share;
use crate::boxes::growth::Settings;
use crate::data::cloud::Cloud;
use crate::data::frame::Count;

/// Computes the box filtration of a cloud and its persistence diagrams.
///
/// Whatever is not set is chosen from the cloud, and [`Persistence::chosen`] lists it. Lengths are in the cloud's units,
/// and are read as the shortest decimals that round to them. With a length set, the coordinates stay as they are.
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
    pub(super) settings: Settings,
    pub(super) cover: Option<Cover>,
    alphas: Option<Vec<Share>>,
    masses: Option<Vec<Share>>,
    pub(super) birth: Option<Birth>,
    pub(super) max_dimension: usize,
    pub(super) complex: Complex,
    pub(super) landmarks: Option<Count>,
    pub(super) gathers_far_rows: bool,
    pub(super) stored: Option<Stored>,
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
            gathers_far_rows: options.is_on(GATHER_FAR_ROWS),
            stored: None,
        };
        builder.methods().map(|_| builder)
    }
}

impl BoxFiltration {
    /// Dimensions 0 and 1, with everything else left to the cloud.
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
            gathers_far_rows: false,
            stored: None,
        }
    }

    /// The cover. By default it is pixels in up to 3 dimensions or when a pixel size is set, and points otherwise.
    pub fn cover(mut self, cover: Cover) -> Self {
        self.cover = Some(cover);
        self
    }

    /// The side of a pixel.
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
    /// [`Boxes::pivot_of_points`](crate::Boxes::pivot_of_points) still speak of all the rows.
    pub fn landmarks(mut self, count: impl Into<Count>) -> Self {
        self.landmarks = Some(count.into());
        self
    }

    /// Counts far rows as one heavy point if they are scattered, even with a length set.
    pub fn gather_far_rows(mut self, gathers: bool) -> Self {
        self.gathers_far_rows = gathers;
        self
    }

    /// The back end, threads, memory and callbacks.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.settings.resources = resources;
        self
    }

    /// Repeats a result that was stored, in place of choosing and reading anew.
    #[doc(hidden)]
    pub fn stored(mut self, stored: Option<Stored>) -> Self {
        self.stored = stored;
        self
    }

    /// Computes a diagram for each α or mass.
    pub fn run(&self, cloud: &Cloud) -> Result<Persistence> {
        self.run_for(cloud, Aim::Diagram)
    }

    /// The same for many clouds, with one choice for them all, so that their diagrams can be compared. A GPU takes
    /// them together, in a few submissions.
    pub fn run_all(&self, clouds: &[Cloud]) -> Result<Batch> {
        Batch::new(self.within(|context| self.grow(&Choice::new(self, clouds, Aim::Diagram, context)?, context))?)
    }

    pub(crate) fn run_for(&self, cloud: &Cloud, aim: Aim) -> Result<Persistence> {
        let clouds = std::slice::from_ref(cloud);
        Ok(self.within(|context| self.grow(&Choice::new(self, clouds, aim, context)?, context))?.remove(0))
    }

    /// Runs some work with this builder's resources.
    pub(crate) fn within<T: Send>(&self, work: impl FnOnce(&Context) -> Result<T> + Send) -> Result<T> {
        self.settings.resources.run(work)
    }

    /// This builder, with the chosen options for those that it leaves open.
    pub(crate) fn with(&self, chosen: &Chosen) -> Result<Self> {
        let (options, mut all) = (Options::of(chosen)?, self.clone());
        if !self.has_prices() {
            (all.alphas, all.masses) = (options.list(ALPHA), options.list(MASS));
        }
        all.settings.pixel_size = self.settings.pixel_size.or(options.get(PIXEL_SIZE));
        all.settings.step = self.settings.step.or(options.get(STEP));
        all.settings.steps = self.settings.steps.or(options.get(STEPS));
        all.cover = self.cover.or(options.get(COVER));
        all.landmarks = self.landmarks.or(options.get(LANDMARKS));
        all.gathers_far_rows |= options.is_on(GATHER_FAR_ROWS);
        Ok(all)
    }

    /// Whether values of α or masses were given.
    pub(super) fn has_prices(&self) -> bool {
        self.alphas.is_some() || self.masses.is_some()
    }

    /// The step length and the last step, if both are set.
    pub(crate) fn schedule(&self) -> Option<(f64, u32)> {
        self.settings.step.or(self.settings.pixel_size).zip(self.settings.steps)
    }

    /// The label of each run.
    pub(crate) fn labels(&self) -> Result<Vec<String>> {
        Ok(self.methods()?.iter().map(Method::label).collect())
    }

    pub(crate) fn is_k_optimal(&self) -> bool {
        self.settings.k_optimal.is_some()
    }

    /// Whether a length was given.
    pub(super) fn is_sized(&self) -> bool {
        self.settings.pixel_size.or(self.settings.step).is_some()
    }

    /// The cover of a cloud with so many coordinates.
    pub(super) fn cover_in(&self, dimension: usize) -> Cover {
        let is_gridded = self.settings.pixel_size.is_some() || dimension <= 3;
        self.cover.unwrap_or(if is_gridded { Cover::Pixel } else { Cover::Point })
    }

    pub(super) fn methods(&self) -> Result<Vec<Method>> {
        let methods: Vec<Method> = match (&self.alphas, &self.masses) {
            (Some(_), Some(_)) => {
                return Err(Error::usage(message![ALPHA, " and ", MASS, " set the same thing; give only one"]));
            }
            (Some(alphas), None) => alphas.iter().cloned().map(Method::Alpha).collect(),
            (None, Some(masses)) => masses.iter().cloned().map(Method::Mass).collect(),
            (None, None) => vec![Method::Alpha(PAPER_ALPHA.parse()?)],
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
}
