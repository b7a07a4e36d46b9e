//! A cloud's points, and the rows that they came from.

use std::sync::Arc;

use super::column::Column;
use super::image::Image;
use super::periods::restricted;
use super::sparse::SparseMatrix;
use super::transform::Transform;
use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, Notes, message};
use crate::base::options::frame::{DISTANCES, PROJECT};
use crate::base::options::reading::COLUMNS;
use crate::base::text::counted;

/// The most coordinates a point may have once it is computed on.
pub(crate) const MAX_DIMENSION: usize = 128;
/// The most points a cloud may have, and its greatest total count of weight: six times this still fits the shaders' signed 32-bit integers.
pub(crate) const MAX_POINTS: usize = 250_000_000;

/// A non-empty set of points with finite coordinates. Clones share their data.
///
/// ```
/// use boxfilt_gpu::Cloud;
///
/// let cloud = Cloud::new(vec![0.0, 0.0, 3.0, 4.0], 2)?;
/// assert_eq!((cloud.len(), cloud.point(1)), (2, &[3.0, 4.0][..]));
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cloud {
    pub(super) coordinates: Arc<Vec<f64>>,
    pub(super) axes: Vec<String>,
    pub(super) attributes: Vec<Column>,
    pub(super) weights: Option<Arc<Weights>>,
    pub(super) image: Option<Image>,
    pub(super) name: Option<Arc<str>>,
    /// Whether the axes are known to have one unit.
    pub(super) has_shared_unit: bool,
    pub(super) periods: Arc<Vec<Vec<f64>>>,
    /// The matrix that this cloud is a projection of.
    pub(super) sparse: Option<SparseMatrix>,
    /// The same points before the last cut, normalisation or projection.
    pub(super) input: Option<Arc<Cloud>>,
    pub(super) skipped_rows: Arc<Vec<usize>>,
    pub(super) notes: Notes,
    pub(super) transform: Box<Transform>,
}

/// A count of `unit` for each point.
#[derive(Debug)]
pub(super) struct Weights {
    pub counts: Vec<u32>,
    pub total: usize,
    pub unit: Decimal,
}

impl Weights {
    pub fn new(counts: Vec<u32>, unit: Decimal) -> Self {
        Self { total: counts.iter().map(|&count| count as usize).sum(), counts, unit }
    }
}

impl Cloud {
    /// A cloud from its coordinates, one point after another.
    pub fn new(coordinates: Vec<f64>, dimension: usize) -> Result<Self> {
        if coordinates.is_empty() || dimension == 0 {
            return Err(Error::input("there are no points; give at least one row with one coordinate"));
        }
        if !coordinates.len().is_multiple_of(dimension) {
            let count = coordinates.len();
            return Err(Error::input(format!("{count} coordinates do not make whole points of dimension {dimension}")));
        }
        check_size(coordinates.len() / dimension, dimension)?;
        if let Some(at) = coordinates.iter().position(|x| !x.is_finite()) {
            let (row, column, value) = (at / dimension, at % dimension, coordinates[at]);
            return Err(Error::input(format!(
                "row {row}, column {column} is {value}; coordinates must be finite, so drop or fill that row"
            )));
        }
        let name = |axis: usize| if dimension <= 3 { ["x", "y", "z"][axis].to_owned() } else { format!("x{axis}") };
        let mut cloud = Self::bare(coordinates, (0..dimension).map(name).collect());
        cloud.notes.extend(shape_warning(&cloud));
        Ok(cloud)
    }

    pub(super) fn bare(coordinates: Vec<f64>, axes: Vec<String>) -> Self {
        Self {
            coordinates: Arc::new(coordinates),
            axes,
            attributes: Vec::new(),
            weights: None,
            image: None,
            name: None,
            has_shared_unit: false,
            periods: Arc::default(),
            sparse: None,
            input: None,
            skipped_rows: Arc::default(),
            notes: Notes::default(),
            transform: Box::new(Transform::identity()),
        }
    }

    /// Names the axes, one name for each dimension.
    pub fn with_axes(mut self, names: Vec<String>) -> Result<Self> {
        if names.len() != self.dimension() {
            return Err(Error::input(format!("{} names were given for {} axes", names.len(), self.dimension())));
        }
        self.axes = names;
        Ok(self)
    }

    /// Names the cloud, for the titles of its pictures.
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into().into());
        self
    }

    /// The name of its file or example, or the one that it was given.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Marks the axes as lengths in one unit, so that no normalisation is chosen to even them out.
    pub fn with_shared_unit(self) -> Self {
        Self { has_shared_unit: true, ..self }
    }

    /// Whether the axes were so marked, or are named as principal components.
    pub fn has_shared_unit(&self) -> bool {
        let is_component = |name: &String| {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_numbered = stem.len() < name.len();
            is_numbered && ["pc", "pca"].iter().any(|own| stem.trim_end_matches(['_', ' ']).eq_ignore_ascii_case(own))
        };
        self.has_shared_unit || self.axes.iter().all(is_component)
    }

    /// Adds a column that is not a coordinate, with one value for each point.
    pub fn with_attribute(mut self, column: Column) -> Result<Self> {
        if column.len() != self.len() {
            let (name, values, points) = (column.name(), column.len(), self.len());
            return Err(Error::input(format!("column {name:?} has {values} values, but there are {points} points")));
        }
        self.attributes.push(column);
        Ok(self)
    }

    /// Makes an axis, given by name or else by position, an attribute. The only axis, and any other name, change nothing.
    pub fn set_aside(mut self, axis: &str) -> Self {
        let n = self.dimension();
        let found = self.axes.iter().position(|name| name == axis).or(axis.parse().ok());
        let Some(axis) = found.filter(|&axis| axis < n && n > 1 && self.check_unframed().is_ok()) else {
            return self;
        };
        let name = self.axes.remove(axis);
        let kept: Vec<_> = (0..n).filter(|&other| other != axis).map(Some).collect();
        self.periods = Arc::new(restricted(&self.periods, &kept));
        self.notes.push(format!("column {name:?} is set aside, and is not a coordinate"));
        self.attributes
            .push(Column::from_numbers(name, self.coordinates.iter().skip(axis).step_by(n).copied().collect()));
        let mut columns = (0..n).cycle();
        Arc::make_mut(&mut self.coordinates).retain(|_| columns.next() != Some(axis));
        self
    }

    /// The number of points, which is never zero.
    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension()
    }

    /// The number of coordinates of each point.
    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// All coordinates, one point after another.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    /// The coordinates of one point. Panics if there is no such point.
    pub fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension()..][..self.dimension()]
    }

    /// The names of the axes.
    pub fn axes(&self) -> &[String] {
        &self.axes
    }

    /// The columns that are not coordinates.
    pub fn attributes(&self) -> &[Column] {
        &self.attributes
    }

    /// The input rows that the reader was allowed to skip, and those of weight 0, in order. An image has a row for
    /// each pixel, with x running fastest.
    pub fn skipped_rows(&self) -> &[usize] {
        &self.skipped_rows
    }

    /// The input row of a point: its index, unless rows before it were skipped.
    pub fn row(&self, index: usize) -> usize {
        // The k-th skipped row has `row - k` points before it.
        let (mut low, mut high) = (0, self.skipped_rows.len());
        while low < high {
            let k = (low + high) / 2;
            if self.skipped_rows[k] - k <= index { low = k + 1 } else { high = k }
        }
        index + low
    }

    /// What the reader guessed, set aside or found suspicious, for the user to see.
    pub fn messages(&self) -> &[Message] {
        self.notes.messages()
    }

    pub(crate) fn with_provenance(mut self, skipped_rows: Vec<usize>, mut notes: Notes) -> Self {
        self.skipped_rows = Arc::new(skipped_rows);
        notes.extend(self.notes.messages().iter().cloned());
        self.notes = notes;
        self
    }

    /// The pixels that the points stand for. Its coordinates are theirs, times [`scale`](Self::scale).
    pub(crate) fn image(&self) -> Option<&Image> {
        self.image.as_ref()
    }

    pub(crate) fn scale(&self) -> f64 {
        self.transform.scale
    }

    pub(crate) fn shared_coordinates(&self) -> Arc<Vec<f64>> {
        self.coordinates.clone()
    }

    pub(crate) fn add_note(&mut self, note: Message) {
        self.notes.push(note);
    }

    /// For a table that is meant to be wide or square.
    pub(crate) fn without_shape_warning(mut self) -> Self {
        if let Some(warning) = shape_warning(&self) {
            let notes = std::mem::take(&mut self.notes);
            self.notes.extend(notes.messages().iter().filter(|note| **note != warning).cloned());
        }
        self
    }

    /// Refuses more coordinates than a box can have.
    pub(crate) fn check_dimension(&self) -> Result<()> {
        let dimension = self.dimension();
        if dimension <= MAX_DIMENSION {
            return Ok(());
        }
        let other = match looks_like_distances(self) {
            true => message![", or add ", DISTANCES, " if this is a distance matrix"],
            false => ", or transpose the table if each column is a point".into(),
        };
        Err(Error::limit(message![
            "{dimension} coordinates a point is above the limit of {MAX_DIMENSION}; keep the principal axes with ",
            PROJECT.at("auto"),
            ", choose some with ",
            COLUMNS,
            other
        ]))
    }

    /// Leaves out the other points, in place. They join the skipped rows.
    pub(super) fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let (n, points) = (self.dimension(), 0..self.len());
        let dropped = points.clone().filter(|&point| !keep(point)).map(|point| self.row(point));
        let mut skipped: Vec<usize> = self.skipped_rows.iter().copied().chain(dropped).collect();
        skipped.sort();
        self.skipped_rows = Arc::new(skipped);
        self.attributes = self.attributes.iter().map(|column| column.filtered(&keep)).collect();
        let (coordinates, mut end) = (Arc::make_mut(&mut self.coordinates), 0);
        for point in points.filter(|&point| keep(point)) {
            coordinates.copy_within(point * n..(point + 1) * n, end);
            end += n;
        }
        coordinates.truncate(end);
    }
}

/// Refuses more points than the limit. Readers call it before they allocate.
pub(crate) fn check_size(points: usize, _dimension: usize) -> Result<()> {
    if points > MAX_POINTS {
        return Err(Error::limit(format!("{points} points is above the limit of {MAX_POINTS}; take a sample")));
    }
    Ok(())
}

fn looks_like_distances(cloud: &Cloud) -> bool {
    let row_fits = |i: usize| {
        let row = cloud.point(i);
        let size = row.iter().fold(0.0, |size: f64, &x| size.max(x));
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-6 * size;
        close(row[i], 0.0) && (0..i).all(|j| row[j] >= 0.0 && close(row[j], cloud.point(j)[i]))
    };
    cloud.len() == cloud.dimension() && cloud.len() >= 3 && (0..cloud.len()).all(row_fits)
}

/// Tables that are probably not one point a row.
fn shape_warning(cloud: &Cloud) -> Option<Message> {
    let (points, dimension) = (counted(cloud.len(), "point"), cloud.dimension());
    if looks_like_distances(cloud) {
        Some(message![
            "this looks like a distance matrix, but was read as {points} in {dimension} dimensions; if it is one, add ",
            DISTANCES
        ])
    } else if dimension > cloud.len().max(3) {
        Some(message![
            "read {points} in {dimension} dimensions; the data may be transposed, as each row must be a point"
        ])
    } else {
        None
    }
}
