//! The coordinates that a computation sees.

use super::axes::PrincipalAxes;
use super::bulk::Bulk;
use super::count::Count;
use super::delay::Delay;
use super::scaling::embed;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::frame::{DELAY, DISTANCES, NORMALIZE, PROJECT, SCALE};
use crate::base::options::{FromOptions, Normalization, Options};
use crate::base::resources::{Context, Resources};
use crate::base::text::{counted, percent};
use crate::data::cloud::{Cloud, MAX_DIMENSION};

/// A choice of axes that rests on no floor of noise is worth a note if it keeps less of the variance than this.
const MOST_VARIANCE: f64 = 0.9;

/// Turns a cloud as it was read into the one to compute on: scales, normalises or projects it, or finds coordinates
/// for a distance matrix. The result has the same bits on any number of threads.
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
    normalization: Normalization,
    axes: Option<Count>,
    distances: bool,
    delay: Option<Delay>,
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
            normalization: options.value(NORMALIZE),
            axes: options.get(PROJECT),
            distances: options.is_on(DISTANCES),
            delay: options.list(DELAY).map(Delay::of).transpose()?,
        };
        frame.check().map(|()| frame)
    }
}

impl Frame {
    /// The frame that changes nothing.
    pub fn new() -> Self {
        Self { scale: 1.0, normalization: Normalization::None, axes: None, distances: false, delay: None }
    }

    /// Multiplies every coordinate, or every distance, by this.
    pub fn scale(mut self, scale: f64) -> Self {
        self.scale = scale;
        self
    }

    /// Evens out the axes. With a projection, z-scores are taken before it, and whitening acts on the axes it keeps.
    /// A few far rows have no say in the means and spreads.
    pub fn normalize(mut self, normalization: Normalization) -> Self {
        self.normalization = normalization;
        self
    }

    /// Turns the cloud to its principal axes and keeps the first few: by [`Count::Auto`], those above the noise. The
    /// cloud may have any number of columns. A few far rows are kept, but have no say in the axes.
    pub fn project(mut self, axes: impl Into<Count>) -> Self {
        self.axes = Some(axes.into());
        self
    }

    /// Takes the cloud's rows as a distance matrix, of which one triangle may be zeros. Rips and DTM then use the
    /// distances as they are. Boxes use their classical scaling, on as many axes as [`project`](Self::project) says.
    pub fn distances(mut self, distances: bool) -> Self {
        self.distances = distances;
        self
    }

    /// First makes a cloud of a series, given as one column: row t becomes (x\[t\], x\[t + lag\], …). Without a lag, one
    /// is chosen from the data. The last rows start no point, and join the [skipped rows](Cloud::skipped_rows).
    pub fn delay(mut self, dimension: usize, lag: Option<usize>) -> Self {
        self.delay = Some(Delay { dimension, lag });
        self
    }

    /// The cloud in this frame, with its rows, weights and attributes.
    pub fn apply(&self, cloud: Cloud, resources: &Resources) -> Result<Cloud> {
        self.check()?;
        resources.run(|context| {
            self.afford(&cloud, context)?;
            let cloud = match self.delay {
                Some(delay) => delay.embed(cloud, context)?,
                None => cloud,
            };
            if self.axes.is_none() && !self.distances {
                return self.normalized(cloud.scaled(self.scale)?);
            }
            cloud.check_axes_unmoved()?;
            let cloud = cloud.without_shape_warning().scaled(self.scale)?;
            let axes = self.axes.unwrap_or(Count::Auto);
            if self.distances { embed(cloud, axes, context) } else { self.projected(&cloud, axes, context) }
        })
    }

    /// The least and the greatest corner of a cloud without its far rows, which the default lengths are taken from.
    #[doc(hidden)]
    pub fn bulk_corners(cloud: &Cloud) -> Result<[Vec<f64>; 2]> {
        Bulk::of(cloud).map(|bulk| [bulk.extent.low, bulk.extent.high])
    }

    fn check(&self) -> Result<()> {
        if let Some(Count::Exactly(axes)) = self.axes
            && !(1..=MAX_DIMENSION).contains(&axes)
        {
            return Err(Error::usage(message![PROJECT, " is {axes}; keep from 1 to {MAX_DIMENSION} axes"]));
        }
        if self.distances && self.normalization != Normalization::None {
            return Err(Error::usage(message![
                NORMALIZE,
                " needs columns of coordinates; leave it out with ",
                DISTANCES
            ]));
        }
        if self.distances && self.delay.is_some() {
            return Err(Error::usage(message![DELAY, " needs a series; leave it out with ", DISTANCES]));
        }
        self.delay.map_or(Ok(()), Delay::check)
    }

    /// Refuses a cloud that was only just small enough to read. Finding its far points and sorting them all into cells
    /// take some words for each, and a change of its coordinates may copy them.
    fn afford(&self, cloud: &Cloud, context: &Context) -> Result<()> {
        let is_changed = self.scale != 1.0 || self.normalization != Normalization::None;
        let is_replaced = self.axes.is_some() || self.distances;
        let each_column = if is_changed { 8 } else { 4 * usize::from(!is_replaced) };
        let bytes = cloud.len() as f64 * (32 + each_column * cloud.dimension().min(MAX_DIMENSION)) as f64;
        context.afford(&format!("work on {}", counted(cloud.len(), "point")), bytes, "take a sample of them")
    }

    fn normalized(&self, mut cloud: Cloud) -> Result<Cloud> {
        if self.normalization == Normalization::None {
            return Ok(cloud);
        }
        cloud.check_axes_unmoved()?;
        // Coordinates too large to have an extent can still be normalised.
        let bulk = Bulk::by_column(&cloud).ok();
        cloud.normalize(self.normalization, bulk.as_ref().map_or(&[], |bulk| &bulk.far))?;
        if let Some(note) = bulk.and_then(|bulk| bulk.note(&cloud)) {
            cloud.add_note(message![note, ", so ", NORMALIZE, " takes the spreads of those"]);
        }
        Ok(cloud)
    }

    fn projected(&self, cloud: &Cloud, count: Count, context: &Context) -> Result<Cloud> {
        let (standardized, most) = (self.normalization == Normalization::Standard, count.or(PrincipalAxes::FOR_RANK));
        let bulk = if standardized { Bulk::by_column(cloud) } else { Bulk::of(cloud) }?;
        let bytes = PrincipalAxes::bytes(cloud, most);
        context.afford("the projection", bytes, message!["keep fewer axes with ", PROJECT])?;
        let axes = PrincipalAxes::new(cloud, &bulk.far, most, standardized, context)?;
        let (kept, has_floor) = match count {
            Count::Auto => axes.rank_and_floor(),
            Count::Exactly(kept) => (kept, true),
        };
        let mut projected = axes.project(cloud, kept, self.normalization == Normalization::Whiten)?;
        if let Some(share) = projected.variance_kept().filter(|&share| !has_floor && share < MOST_VARIANCE) {
            projected.add_note(message![
                "no axes stand clear of the noise, so ",
                PROJECT.at(count),
                format!(" kept {kept}, with {} of the variance; try other numbers too", percent(share))
            ]);
        }
        // Narrow columns are what a projection is meant to drop, unless one column is all that it keeps.
        if let Some(note) = bulk.uneven_columns(cloud, f64::INFINITY).filter(|_| !standardized) {
            projected.add_note(note);
        }
        if let Some(note) = bulk.note(cloud) {
            projected.add_note(note.then(", so the axes are fitted to those"));
        }
        Ok(projected)
    }
}
