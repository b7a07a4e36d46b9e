//! Where a bar is: the place where it dies, and the rows that make it.

use crate::data::cloud::Cloud;
use crate::topology::diagram::Bar;
use crate::topology::persistence::Pair;

/// A bar of a diagram, placed in the cloud.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, Example};
///
/// let cloud = Example::NoisyCircle.generate(None, None, 0)?;
/// let result = BoxFiltration::new().run(&cloud)?;
/// let features = result.runs()[0].features(1)?;
/// let ring = features.iter().find(|feature| feature.dimension() == 1).expect("the circle is a loop");
/// assert_eq!(ring.path().first(), ring.path().last());
/// assert_eq!(ring.path()[0], cloud.point(ring.rows()[0]));
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    dimension: usize,
    bar: Bar,
    location: Option<Vec<f64>>,
    rows: Vec<usize>,
    path: Vec<Vec<f64>>,
    trace: Vec<Vec<f64>>,
    /// The trace in the coordinates that were computed on.
    drawn_trace: Vec<Vec<f64>>,
}

impl Feature {
    /// The homology dimension: 0 for a component, 1 for a loop.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The bar.
    pub fn bar(&self) -> Bar {
        self.bar
    }

    /// Where the bar dies: where a component joins an older one, or a hole closes. None for an endless bar.
    pub fn location(&self) -> Option<&[f64]> {
        self.location.as_deref()
    }

    /// Input rows. For a component, all of its rows just before it dies. For a loop, one row for each vertex of a
    /// cycle that exists at the bar's birth and bounds nothing before its death, in order. Otherwise none.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// For a loop, the points of its rows, and the first again at the end. Otherwise empty.
    pub fn path(&self) -> &[Vec<f64>] {
        &self.path
    }

    /// For a loop, a smooth curve through the dense points that make it, ending where it starts. Otherwise empty.
    ///
    /// It is in the input's coordinates, before any scale, normalisation or projection. Where the points near the
    /// cycle do not go all the way round, as in most loops of noise, it follows the [`path`](Self::path).
    pub fn trace(&self) -> &[Vec<f64>] {
        &self.trace
    }

    pub(crate) fn drawn_trace(&self) -> &[Vec<f64>] {
        &self.drawn_trace
    }

    pub(super) fn set_trace(&mut self, cloud: &Cloud, curve: Vec<Vec<f64>>) {
        self.trace = curve.iter().map(|point| cloud.untransformed(point)).collect();
        self.drawn_trace = curve;
    }

    /// A feature that some points of the cloud make.
    pub(super) fn new(
        cloud: &Cloud,
        pair: &Pair,
        value: impl Fn(u32) -> f64,
        location: Option<Vec<f64>>,
        points: &[usize],
    ) -> Self {
        let rows = points.iter().map(|&point| cloud.row(point)).collect();
        Self::of_rows(cloud, pair, value, location, rows, |vertex| cloud.point(points[vertex]).to_vec())
    }

    /// `place` gives the point of the row at a position in `rows`.
    pub(super) fn of_rows(
        cloud: &Cloud,
        pair: &Pair,
        value: impl Fn(u32) -> f64,
        location: Option<Vec<f64>>,
        rows: Vec<usize>,
        place: impl Fn(usize) -> Vec<f64>,
    ) -> Self {
        let vertices = if pair.dimension == 1 { rows.len() } else { 0 };
        let mut feature = Self {
            dimension: pair.dimension,
            bar: Bar::new(value(pair.birth), value(pair.death)).expect("values rise with the step"),
            location,
            rows,
            path: (0..vertices).chain((vertices > 0).then_some(0)).map(place).collect(),
            trace: Vec::new(),
            drawn_trace: Vec::new(),
        };
        feature.set_trace(cloud, feature.path.clone());
        feature
    }
}
