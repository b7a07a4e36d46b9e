//! The mapper's options.

use super::lens::Lens;
use crate::base::error::Result;
use crate::base::options::common::SEED;
use crate::base::options::frame::LANDMARKS;
use crate::base::options::mapper::{
    ALPHA, CATEGORICAL, CLUSTERS, COLOR, LENS, MASS, MIN_SHARED, SKELETON, STEPS, TRIANGLES,
};
use crate::base::options::{FromOptions, Options, Solver};
use crate::base::resources::Resources;
use crate::base::share::Share;
use crate::boxes::growth::Settings;
use crate::data::cloud::Cloud;
use crate::data::frame::Count;

/// Builds a box mapper graph: clusters the cloud, takes the smallest box of whole pixels around each cluster, grows
/// the boxes, and joins those that meet.
///
/// Unless labels or an option of growth are given, the graph is *guided* by what [`ShapeSearch`](crate::ShapeSearch)
/// finds: the background is in no node, and only boxes whose points are neighbours are joined. Unless a length is given,
/// the [frame](crate::Frame) is chosen from the data.
///
/// ```
/// use boxfilt_gpu::{Example, Mapper};
///
/// let cloud = Example::Quadruped.generate(Some(5_000), None, 0)?;
/// let graph = Mapper::new().clusters(30).run(&cloud)?;
/// assert_eq!((graph.nodes().len(), graph.betti_numbers()[0]), (30, 1));
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mapper {
    pub(super) settings: Settings,
    pub(super) alpha: Option<Share>,
    pub(super) mass: Option<Share>,
    pub(super) clusters: Option<usize>,
    pub(super) labels: Option<Vec<String>>,
    pub(super) landmarks: Option<Count>,
    pub(super) seed: u64,
    pub(super) min_shared: usize,
    pub(super) color: Option<String>,
    pub(super) categorical: Vec<String>,
    pub(super) triangles: bool,
    /// A skeleton is wanted if there is one.
    pub(super) lens: Option<Lens>,
}

impl Default for Mapper {
    fn default() -> Self {
        Self::new()
    }
}

impl FromOptions for Mapper {
    fn from_options(options: &Options) -> Result<Self> {
        let lens = options.get::<String>(LENS).map(|name| Lens::from(name.as_str()));
        Ok(Self {
            settings: Settings { steps: Some(options.value(STEPS)), ..Settings::from_options(options)? },
            alpha: options.get(ALPHA),
            mass: options.get(MASS),
            clusters: options.get(CLUSTERS),
            labels: None,
            seed: options.value(SEED),
            min_shared: options.value(MIN_SHARED),
            color: options.get(COLOR),
            categorical: options.list(CATEGORICAL).unwrap_or_default(),
            triangles: options.is_on(TRIANGLES),
            landmarks: options.get(LANDMARKS),
            lens: lens.or(options.is_on(SKELETON).then(Lens::default)),
        })
    }
}

impl Mapper {
    /// Everything is left to be chosen from the data.
    pub fn new() -> Self {
        Self {
            settings: Settings { steps: Some(STEPS.default_value()), ..Settings::new() },
            alpha: None,
            mass: None,
            clusters: None,
            labels: None,
            seed: SEED.default_value(),
            min_shared: MIN_SHARED.default_value(),
            color: None,
            categorical: Vec::new(),
            triangles: false,
            landmarks: None,
            lens: None,
        }
    }

    /// The number of k-means clusters. The default starts from 0.4 √points, kept between 12 and 200.
    pub fn clusters(mut self, clusters: usize) -> Self {
        self.clusters = Some(clusters);
        self
    }

    /// A label for each input row, in place of k-means. Nodes follow the labels' sorted order, which is numeric if
    /// they are all numbers. Rows labelled −1 form no node, but still weigh on growth.
    pub fn labels(mut self, labels: impl IntoIterator<Item = impl ToString>) -> Self {
        self.labels = Some(labels.into_iter().map(|label| label.to_string()).collect());
        self
    }

    /// The seed of samples and of k-means; 0 by default.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The side of a pixel. The default is a round size that parts the extent into √points, from 10 to 100.
    pub fn pixel_size(mut self, size: f64) -> Self {
        self.settings.pixel_size = Some(size);
        self
    }

    /// A face moves when it gains a weight of (1 − α)/α. The default is 1 in a guided graph, and else 0.1.
    pub fn alpha(mut self, alpha: Share) -> Self {
        self.alpha = Some(alpha);
        self
    }

    /// In place of α: a face moves when it gains this share of the points.
    pub fn mass(mut self, mass: Share) -> Self {
        self.mass = Some(mass);
        self
    }

    /// The step length π. The default is three pixels, or more if a guided graph needs it.
    pub fn step(mut self, length: f64) -> Self {
        self.settings.step = Some(length);
        self
    }

    /// Grows the boxes for this many steps. Each edge has the step at which it appears.
    pub fn steps(mut self, last: u32) -> Self {
        self.settings.steps = Some(last);
        self
    }

    /// Keeps only the edges whose boxes share at least this many points.
    pub fn min_shared(mut self, points: usize) -> Self {
        self.min_shared = points;
        self
    }

    /// Colours the nodes by an axis or an attribute of the cloud.
    pub fn color(mut self, column: impl Into<String>) -> Self {
        self.color = Some(column.into());
        self
    }

    /// Takes a column's numbers for classes, and colours by the first such column unless another is chosen.
    /// [`Cloud::set_aside`] takes it out of the coordinates.
    pub fn categorical(mut self, column: impl Into<String>) -> Self {
        self.categorical.push(column.into());
        self
    }

    /// Whether to reduce the graph to its branches and lasting loops. The result's nodes and edges are then the
    /// skeleton's.
    ///
    /// ```
    /// use boxfilt_gpu::{BranchKind, Example, Mapper};
    ///
    /// let skeleton = Mapper::new().skeleton(true).run(&Example::Quadruped.generate(None, None, 0)?)?;
    /// let flares = skeleton.branches().iter().filter(|branch| branch.kind() == BranchKind::Flare);
    /// assert!((5..=9).contains(&flares.count()));
    /// # Ok::<(), boxfilt_gpu::Error>(())
    /// ```
    pub fn skeleton(mut self, reduced: bool) -> Self {
        self.lens = reduced.then(|| self.lens.unwrap_or_default());
        self
    }

    /// Asks for a skeleton that follows this function.
    pub fn lens(mut self, lens: impl Into<Lens>) -> Self {
        self.lens = Some(lens.into());
        self
    }

    /// Clusters and grows on well-spread points, each weighted by the rows nearest to it. Nodes still list input rows.
    pub fn landmarks(mut self, count: impl Into<Count>) -> Self {
        self.landmarks = Some(count.into());
        self
    }

    /// Whether to list the nerve's triangles too.
    pub fn triangles(mut self, listed: bool) -> Self {
        self.triangles = listed;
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

    /// The back end, threads, memory and callbacks.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.settings.resources = resources;
        self
    }

    /// Takes the categorical columns out of a cloud's coordinates. That shifts the positions of the others, so columns
    /// that were chosen by position get their names first.
    #[doc(hidden)]
    pub fn set_classes_aside(&mut self, cloud: Cloud) -> Cloud {
        if self.categorical.is_empty() {
            return cloud;
        }
        let lens = if let Some(Lens::Column(name)) = &mut self.lens { Some(name) } else { None };
        let is_attribute = |name: &str| cloud.attributes().iter().any(|column| column.name() == name);
        for name in self.categorical.iter_mut().chain(&mut self.color).chain(lens) {
            let axis = name.parse().ok().and_then(|position: usize| cloud.axes().get(position));
            if let Some(axis) = axis.filter(|_| !cloud.axes().contains(name) && !is_attribute(name)) {
                name.clone_from(axis);
            }
        }
        let axes: Vec<&String> = self.categorical.iter().filter(|name| !is_attribute(name)).collect();
        axes.into_iter().fold(cloud, |cloud, axis| cloud.set_aside(axis))
    }
}
