//! The coordinates that a computation sees.

use super::bulk::Bulk;
use super::change::{changed, projected_sparse};
use super::choice::{chosen, plan_for_rows, recorded, required};
use super::delay::Delay;
use super::periods::Periods;
use super::rows;
use super::scaling::embed;
use super::wrap;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::frame::{DELAY, DISTANCES, NORMALIZE, PERIOD, PROJECT, RAW_SERIES, SCALE};
use crate::base::options::{FromOptions, Normalization, Options};
use crate::base::resources::{Context, Resources};
use crate::base::text::counted;
use crate::data::cloud::{
    Axes, Choice, Cloud, Count, Given, MAX_DIMENSION, SparseMatrix, check_scale, check_size, stratified,
};

/// To tell counts and embeddings, the rows of a sparse matrix are folded to at most this many columns.
const FOLDED_COLUMNS: usize = 8192;

/// Turns a cloud as it was read into the one to compute on: scales, normalises or projects it, cuts coordinates that
/// wrap, or finds coordinates for a distance matrix or a series. The result has the same bits on any number of threads.
///
/// The cloud remembers whether a normalisation and axes were given. Those that were not are chosen from the data when
/// it is computed on, or by [`choose`](Self::choose).
///
/// ```
/// use boxfilt_gpu::{Cloud, Count, Frame, Resources};
///
/// // A line in space.
/// let cloud = Cloud::new(vec![0.0, 0.0, 7.0, 3.0, 4.0, 7.0, 6.0, 8.0, 7.0], 3)?;
/// let line = Frame::new().project(Count::Auto).apply(cloud, &Resources::new())?;
/// assert_eq!(line.dimension(), 1);
/// assert!((line.point(2)[0] - 5.0).abs() < 1e-12);
/// assert!((line.untransformed(line.point(2))[1] - 8.0).abs() < 1e-12);
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Frame {
    scale: f64,
    given: Given,
    periods: Periods,
    distances: bool,
    delay: Option<Delay>,
    is_raw_series: bool,
}

impl Default for Frame {
    fn default() -> Self {
        Self::new()
    }
}

impl FromOptions for Frame {
    fn from_options(options: &Options) -> Result<Self> {
        let frame = Self {
            scale: options.value(SCALE),
            given: Given { normalization: options.get(NORMALIZE), axes: axes_of(options)? },
            periods: options.list(PERIOD).map(Periods::of).transpose()?.unwrap_or_default(),
            distances: options.is_on(DISTANCES),
            delay: options.list(DELAY).map(Delay::of).transpose()?,
            is_raw_series: options.is_on(RAW_SERIES),
        };
        frame.check().map(|()| frame)
    }
}

pub(super) fn axes_of(options: &Options) -> Result<Option<Axes>> {
    let axes = |text: String| if text == "none" { Ok(Axes::Own) } else { text.parse().map(Axes::Principal) };
    options.get(PROJECT).map(axes).transpose()
}

impl Frame {
    /// The frame in which nothing is given.
    pub fn new() -> Self {
        let (given, periods) = Default::default();
        Self { scale: 1.0, given, periods, distances: false, delay: None, is_raw_series: false }
    }

    /// Multiplies every coordinate, or every distance, by this.
    pub fn scale(mut self, scale: f64) -> Self {
        self.scale = scale;
        self
    }

    /// Evens out the columns or the rows. That comes before a projection, but whitening acts on the axes that it keeps.
    /// A few far rows have no say in the means and spreads.
    pub fn normalize(mut self, normalization: Normalization) -> Self {
        self.given.normalization = Some(normalization);
        self
    }

    /// Turns the cloud to its principal axes and keeps the first few: by [`Count::Auto`], those above the noise. The
    /// cloud may have any number of columns. A few far rows are kept, but have no say in the axes.
    pub fn project(mut self, axes: impl Into<Count>) -> Self {
        self.given.axes = Some(Axes::Principal(axes.into()));
        self
    }

    /// Keeps the cloud's own axes, even those that are only noise.
    pub fn keep_axes(mut self) -> Self {
        self.given.axes = Some(Axes::Own);
        self
    }

    /// Says after what length the coordinates wrap, in the input's units: one length for them all, or one for each.
    /// An axis with 0 does not wrap. This replaces [the cloud's own](Cloud::periods) and the 360 of a longitude.
    pub fn periods(mut self, lengths: impl IntoIterator<Item = f64>) -> Self {
        self.periods = Periods::InOrder(lengths.into_iter().collect());
        self
    }

    /// Takes the cloud's rows as a distance matrix, of which one triangle may be zeros. Rips and DTM then use the
    /// distances as they are. Boxes use their classical scaling, on as many axes as [`project`](Self::project) says.
    pub fn distances(mut self, distances: bool) -> Self {
        self.distances = distances;
        self
    }

    /// First makes a cloud of a series, given as one column: row t becomes (x\[t\], x\[t + lag\], …). Without a lag, one
    /// is chosen from the data, and so is a dimension of [`Count::Auto`]. Rows that start no point, such as the last
    /// ones, join the [skipped rows](Cloud::skipped_rows).
    pub fn delay(mut self, dimension: impl Into<Count>, lag: Option<usize>) -> Self {
        self.delay = Some(Delay { dimension: dimension.into(), lag });
        self
    }

    /// Embeds a series as it is. Otherwise a linear trend is removed, and a code such as −999 is a missing value.
    pub fn raw_series(mut self, is_raw: bool) -> Self {
        self.is_raw_series = is_raw;
        self
    }

    /// The cloud with what was given applied to it, and with its rows, weights and attributes.
    pub fn apply(&self, cloud: Cloud, resources: &Resources) -> Result<Cloud> {
        self.check()?;
        resources.run(|context| self.applied(cloud, context))
    }

    /// The same, with the normalisation and the axes chosen from the data if they were not given.
    /// [`Cloud::choice_message`] says what was chosen.
    pub fn choose(&self, cloud: Cloud, resources: &Resources) -> Result<Cloud> {
        self.check()?;
        resources.run(|context| chosen(&self.applied(cloud, context)?, context))
    }

    /// The rows of a sparse matrix as a cloud. One of more than 128 columns is never made dense: it is put on its
    /// principal axes at once, and whatever was not given is chosen.
    ///
    /// ```
    /// use boxfilt_gpu::{Frame, Normalization, Resources, SparseMatrix};
    ///
    /// // The first two rows are in proportion.
    /// let counts = SparseMatrix::new(vec![0, 2, 4, 5], vec![0, 7, 0, 7, 999], vec![1.0, 2.0, 3.0, 6.0, 4.0], 1000)?;
    /// let cloud = Frame::new().normalize(Normalization::Counts).apply_sparse(&counts, &Resources::new())?;
    /// assert_eq!((cloud.len(), cloud.point(0)), (3, cloud.point(1)));
    /// # Ok::<(), boxfilt_gpu::Error>(())
    /// ```
    pub fn apply_sparse(&self, matrix: &SparseMatrix, resources: &Resources) -> Result<Cloud> {
        self.check()?;
        check_size(matrix.len(), matrix.width())?;
        resources.run(|context| {
            if matrix.width() > MAX_DIMENSION {
                return self.applied_sparse(matrix, context);
            }
            context.afford("the matrix in full", 8.0 * (matrix.len() * matrix.width()) as f64, "take a sample")?;
            let table = matrix.dense(&Vec::from_iter(0..matrix.len()), matrix.width());
            self.applied(Cloud::new(table, matrix.width())?, context)
        })
    }

    /// The least and the greatest corner of a cloud without its far rows, which the default lengths are taken from.
    #[doc(hidden)]
    pub fn bulk_corners(cloud: &Cloud) -> Result<[Vec<f64>; 2]> {
        Bulk::of(cloud).map(|bulk| [bulk.extent.low, bulk.extent.high])
    }

    fn applied(&self, cloud: Cloud, context: &Context) -> Result<Cloud> {
        let is_open = self.given == Given::default();
        if let Some(matrix) = cloud.sparse() {
            self.check_sparse()?;
            let is_same = self.given == cloud.choice().given && self.scale == cloud.scale();
            if is_same || (is_open && self.scale == 1.0) {
                return Ok(cloud);
            }
            return Ok(cloud.clone().with_frame_of(&self.applied_sparse(matrix, context)?));
        }
        self.afford(&cloud, context)?;
        let cloud = match self.delay {
            Some(delay) => delay.embed(cloud, self.is_raw_series, context)?,
            None => cloud,
        };
        if self.distances {
            cloud.check_unframed()?;
            let count = if let Some(Axes::Principal(count)) = self.given.axes { count } else { Count::Auto };
            return embed(cloud.without_shape_warning().scaled(self.scale)?, count, context);
        }
        if self.periods.wraps() {
            cloud.check_unframed()?;
        }
        let cloud = wrap::cut(cloud.scaled(self.scale)?, &self.periods, context)?;
        let (normalization, axes) = (self.given.normalization.unwrap_or_default(), self.given.axes);
        let is_change = normalization != Normalization::None || matches!(axes, Some(Axes::Principal(_)));
        if is_open || (!is_change && !cloud.has_input_axes()) {
            return Ok(cloud);
        }
        cloud.check_axes_unmoved()?;
        let cloud = cloud.with_choice(Choice { given: self.given, ..Choice::default() });
        if is_change && axes.is_none() && cloud.dimension() > MAX_DIMENSION {
            return required(&cloud, context);
        }
        changed(&cloud, normalization, axes.or(Some(Axes::Own)), context)
    }

    fn applied_sparse(&self, matrix: &SparseMatrix, context: &Context) -> Result<Cloud> {
        self.check_sparse()?;
        check_scale(self.scale)?;
        let plan = match self.given.normalization {
            Some(normalization) => (normalization, None),
            None => {
                let (rows, width) = (stratified(matrix.len(), None, rows::ROWS, 0), matrix.width().min(FOLDED_COLUMNS));
                plan_for_rows(&Cloud::new(matrix.dense(&rows, width), width)?).unwrap_or_default()
            }
        };
        Ok(recorded(projected_sparse(matrix, self.scale, plan.0, self.given.axes, context)?, self.given, plan))
    }

    fn check(&self) -> Result<()> {
        if let Some(Axes::Principal(Count::Exactly(axes))) = self.given.axes
            && !(1..=MAX_DIMENSION).contains(&axes)
        {
            return Err(Error::usage(message![PROJECT, " is {axes}; keep from 1 to {MAX_DIMENSION} axes"]));
        }
        let is_normalized = self.given.normalization.is_some_and(|given| given != Normalization::None);
        for (is_given, option) in [(is_normalized, NORMALIZE), (self.periods.wraps(), PERIOD)] {
            if self.distances && is_given {
                let fault = " needs columns of coordinates; leave it out with ";
                return Err(Error::usage(message![option, fault, DISTANCES]));
            }
        }
        if self.distances && self.delay.is_some() {
            return Err(Error::usage(message![DELAY, " needs a series; leave it out with ", DISTANCES]));
        }
        if self.is_raw_series && self.delay.is_none() {
            return Err(Error::usage(message![RAW_SERIES, " would have no effect without ", DELAY, "; leave it out"]));
        }
        self.delay.map_or(Ok(()), Delay::check)
    }

    fn check_sparse(&self) -> Result<()> {
        let misplaced = [(self.distances, DISTANCES), (self.delay.is_some(), DELAY), (self.periods.wraps(), PERIOD)];
        match misplaced.into_iter().find(|&(is_given, _)| is_given) {
            Some((_, option)) => {
                Err(Error::usage(message![option, " does not apply to a sparse matrix; leave it out"]))
            }
            None => Ok(()),
        }
    }

    /// Refuses a cloud that was only just small enough to read. Finding its far points and sorting them all into cells
    /// take some words for each, and a change of its coordinates may copy them.
    fn afford(&self, cloud: &Cloud, context: &Context) -> Result<()> {
        let is_changed =
            self.scale != 1.0 || self.given.normalization.is_some_and(|given| given != Normalization::None);
        let is_replaced = matches!(self.given.axes, Some(Axes::Principal(_))) || self.distances;
        let each_column = if is_changed { 8 } else { 4 * usize::from(!is_replaced) };
        let bytes = cloud.len() as f64 * (32 + each_column * cloud.dimension().min(MAX_DIMENSION)) as f64;
        context.afford(&format!("work on {}", counted(cloud.len(), "point")), bytes, "take a sample of them")
    }
}
