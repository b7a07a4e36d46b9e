//! Point clouds, and the columns that travel with them.

mod eigen;
mod moments;
mod transform;

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::message::{Message, Notes, message};
use crate::options::reading::COLUMNS;
use crate::text::counted;
use transform::Transform;

/// The most coordinates a point may have.
pub(crate) const MAX_DIMENSION: usize = 128;
/// The most points a cloud may have: six times this still fits the shaders' signed 32-bit integers.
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
    coordinates: Arc<Vec<f64>>,
    axes: Vec<String>,
    attributes: Vec<Column>,
    skipped_rows: Arc<Vec<usize>>,
    notes: Notes,
    transform: Transform,
}

/// A named value for each point: numbers, or text.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    name: String,
    values: Arc<Values>,
}

#[derive(Debug, PartialEq)]
enum Values {
    Numbers(Vec<f64>),
    Texts(Vec<String>),
}

impl Column {
    /// A numeric column. NaN marks a missing value.
    pub fn from_numbers(name: impl Into<String>, values: Vec<f64>) -> Self {
        Self { name: name.into(), values: Arc::new(Values::Numbers(values)) }
    }

    /// A categorical column.
    pub fn from_texts(name: impl Into<String>, values: Vec<String>) -> Self {
        Self { name: name.into(), values: Arc::new(Values::Texts(values)) }
    }

    /// The column's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The values, if they are numbers.
    pub fn numbers(&self) -> Option<&[f64]> {
        match &*self.values {
            Values::Numbers(values) => Some(values),
            Values::Texts(_) => None,
        }
    }

    /// The values, if they are text.
    pub fn texts(&self) -> Option<&[String]> {
        match &*self.values {
            Values::Numbers(_) => None,
            Values::Texts(values) => Some(values),
        }
    }

    fn len(&self) -> usize {
        match &*self.values {
            Values::Numbers(values) => values.len(),
            Values::Texts(values) => values.len(),
        }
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
        let mut cloud = Self {
            coordinates: Arc::new(coordinates),
            axes: (0..dimension).map(name).collect(),
            attributes: Vec::new(),
            skipped_rows: Arc::default(),
            notes: Notes::default(),
            transform: Transform::IDENTITY,
        };
        cloud.notes.extend(shape_warning(&cloud));
        Ok(cloud)
    }

    /// Names the axes, one name for each dimension.
    pub fn with_axes(mut self, names: Vec<String>) -> Result<Self> {
        if names.len() != self.dimension() {
            return Err(Error::input(format!("{} names were given for {} axes", names.len(), self.dimension())));
        }
        self.axes = names;
        Ok(self)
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

    /// The input rows that the reader was allowed to skip, in order.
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
    pub fn notes(&self) -> &[String] {
        self.notes.texts()
    }

    /// The same notes, with their options as data.
    pub fn messages(&self) -> &[Message] {
        self.notes.messages()
    }

    pub(crate) fn with_provenance(mut self, skipped_rows: Vec<usize>, mut notes: Notes) -> Self {
        self.skipped_rows = Arc::new(skipped_rows);
        notes.extend(self.notes.messages().iter().cloned());
        self.notes = notes;
        self
    }
}

/// Refuses a shape beyond the limits. Readers call it before they allocate.
pub(crate) fn check_size(points: usize, dimension: usize) -> Result<()> {
    if dimension > MAX_DIMENSION {
        return Err(Error::limit(message![
            "{dimension} coordinates a point is above the limit of {MAX_DIMENSION}; choose some with ",
            COLUMNS,
            ", or transpose the table if each column is a point"
        ]));
    }
    if points > MAX_POINTS {
        return Err(Error::limit(format!("{points} points is above the limit of {MAX_POINTS}; take a sample")));
    }
    Ok(())
}

/// Tables that are probably not one point a row.
fn shape_warning(cloud: &Cloud) -> Option<String> {
    let (points, dimension) = (cloud.len(), cloud.dimension());
    let like_distances = |i: usize| {
        let row = cloud.point(i);
        let size = row.iter().fold(0.0, |size: f64, &x| size.max(x));
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-6 * size;
        close(row[i], 0.0) && (0..i).all(|j| row[j] >= 0.0 && close(row[j], cloud.point(j)[i]))
    };
    if points == dimension && points >= 3 && (0..points).all(like_distances) {
        Some(format!(
            "this looks like a distance matrix, but boxes need coordinates; it was read as {points} points \
             in {dimension} dimensions"
        ))
    } else if dimension > points.max(3) {
        let points = counted(points, "point");
        Some(format!(
            "read {points} in {dimension} dimensions; the data may be transposed, as each row must be a point"
        ))
    } else {
        None
    }
}
