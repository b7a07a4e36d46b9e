//! Clouds whose coordinates are not those of their input.

use std::sync::Arc;

use serde_json::{Value, json};

use super::choice::Choice;
use super::image::Image;
use super::points::Cloud;
use super::sparse::SparseMatrix;
use super::transform::{Change, Delays, Distances, Projection, Transform};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::Normalization;
use crate::base::options::frame::SCALE;
use crate::base::text::{Number, counted, merged};

impl Cloud {
    /// A point of this cloud's space in the coordinates of its input: before any scale, normalisation or projection,
    /// and within the input's range where that wraps. What a projection dropped is put at its mean, and rows that were
    /// brought to one size get the usual size.
    pub fn untransformed(&self, point: &[f64]) -> Vec<f64> {
        self.transform.inverted(point, true)
    }

    /// The same, but never wrapped, so that a curve across the edge of a periodic box stays whole.
    pub(crate) fn unwrapped(&self, point: &[f64]) -> Vec<f64> {
        self.transform.inverted(point, false)
    }

    /// The reverse of [`untransformed`](Self::untransformed). Where rows were scaled, the place has the usual size.
    pub(crate) fn transformed(&self, place: &[f64]) -> Vec<f64> {
        self.transform.applied(place)
    }

    /// A unit of length, area or volume of this cloud's space in the input's units, by the geometric mean of how far
    /// the axes are stretched. That is exact for the full dimension.
    pub(crate) fn input_measure(&self, dimension: f64) -> f64 {
        let length = |row: &Vec<f64>| row.iter().fold(0.0, |length, x| libm::hypot(length, *x));
        let stretches: Vec<f64> = match self.transform.change.as_deref() {
            Some(Change::Normalized { matrix, .. }) => matrix.iter().map(|row| 1.0 / length(row)).collect(),
            Some(Change::Projected(Projection { inverse, .. })) => inverse.iter().map(length).collect(),
            _ => Vec::new(),
        };
        let logarithms: Vec<f64> = stretches.into_iter().map(libm::log).filter(|x| x.is_finite()).collect();
        let mean = libm::exp(logarithms.iter().sum::<f64>() / logarithms.len().max(1) as f64);
        libm::pow(mean * self.row_stretch() / self.scale(), dimension)
    }

    /// Logarithms of counts have no one factor, and are taken as they are.
    fn row_stretch(&self) -> f64 {
        self.transform.row_size.filter(|_| self.normalization() == Normalization::Unit).unwrap_or(1.0)
    }

    pub(crate) fn normalization(&self) -> Normalization {
        self.transform.normalization
    }

    /// The standard deviation along each axis of the noise that a projection found, in this cloud's units.
    pub(crate) fn noise(&self) -> Option<f64> {
        if let Change::Projected(projection) = self.transform.change.as_deref()? { projection.noise } else { None }
    }

    /// The share of the variance that a projection kept.
    pub fn variance_kept(&self) -> Option<f64> {
        match self.transform.change.as_deref()? {
            Change::Projected(projection) => Some(projection.variance_kept),
            _ => None,
        }
    }

    /// If the coordinates stand for a distance matrix, the root mean square error of their distances over the root
    /// mean square distance.
    pub fn distortion(&self) -> Option<f64> {
        self.distances().map(|distances| distances.stress)
    }

    /// The names of the input's columns that the coordinates come from. A distance matrix has none.
    pub fn input_axes(&self) -> &[String] {
        self.transform.columns.as_deref().unwrap_or(&self.axes)
    }

    /// The cloud's size, weights and frame, in one line for people.
    pub fn description(&self) -> String {
        let total = Number(self.weight_unit().times(self.total_weight() as i64));
        let weight = if self.counts().is_some() { format!(" of total weight {total}") } else { String::new() };
        let points = match &self.input().image {
            Some(Image { shape, .. }) => {
                let sides: Vec<String> = shape.iter().map(usize::to_string).collect();
                format!("{} image, {}", sides.join(" × "), counted(self.len(), "lit pixel"))
            }
            None => counted(self.len(), "point"),
        };
        format!("{points}{weight} {}", self.transform.words(self.dimension()))
    }

    /// The weights' grid and the map from the input's coordinates to these, for the record.
    pub(crate) fn transform_json(&self) -> Value {
        let unit = self.weight_unit();
        let weights = self
            .counts()
            .map(|_| json!({"total_weight": unit.times(self.total_weight() as i64), "weight_unit": unit.value()}));
        let image = self.input().image().map(|image| json!({"image_size": image.shape}));
        merged([self.transform.json(self.dimension()), weights.unwrap_or_default(), image.unwrap_or_default()])
    }

    /// A place as results report it: in the input's coordinates, unless the cloud was only scaled or came as distances.
    #[doc(hidden)]
    pub fn reported(&self, place: &[f64]) -> Vec<f64> {
        let is_changed = self.distances().is_none() && (!self.has_input_axes() || self.transform.is_moved());
        if is_changed { self.untransformed(place) } else { place.to_vec() }
    }

    /// The same points before they were cut, normalised or projected.
    pub(crate) fn input(&self) -> &Self {
        self.input.as_deref().map_or(self, Self::input)
    }

    /// The same points before they were normalised or projected, if a cloud held them then.
    pub(crate) fn source(&self) -> Option<Self> {
        let source = if self.has_input_axes() { self.clone() } else { self.input.as_deref()?.source()? };
        Some(Self { attributes: self.attributes.clone(), name: self.name.clone(), ..source })
    }

    /// The matrix that this cloud is a projection of.
    #[doc(hidden)]
    pub fn sparse(&self) -> Option<&SparseMatrix> {
        self.sparse.as_ref()
    }

    pub(crate) fn is_projected(&self) -> bool {
        self.variance_kept().is_some()
    }

    #[inline]
    pub(crate) fn distances(&self) -> Option<&Distances> {
        if let Change::Embedded(distances) = self.transform.change.as_deref()? { Some(distances) } else { None }
    }

    /// Whether the axes are still the input's columns.
    pub(crate) fn has_input_axes(&self) -> bool {
        self.transform.change.is_none() && self.transform.row_size.is_none()
    }

    /// The record holds one change of axes.
    pub(crate) fn check_axes_unmoved(&self) -> Result<()> {
        if self.has_input_axes() {
            return Ok(());
        }
        Err(Error::usage("this cloud is already normalised or projected; start again from the original"))
    }

    /// What comes before any cut cannot be done after it.
    pub(crate) fn check_unframed(&self) -> Result<()> {
        self.check_axes_unmoved()?;
        match self.input {
            Some(_) => Err(Error::usage("this cloud is already cut where it wraps; start again from the original")),
            None => Ok(()),
        }
    }

    pub(crate) fn delays(&self) -> Option<Delays> {
        self.transform.delay
    }

    /// Whether the points are the delays of a series that neither repeats nor forgets its past.
    pub(crate) fn drifts(&self) -> bool {
        self.transform.delay.is_some_and(|delays| delays.drifts)
    }

    /// Whether the points are the delays of a series, whatever was done to them since.
    pub(crate) fn is_series(&self) -> bool {
        self.transform.delay.is_some()
    }

    /// The delay embedding of a cloud of one column. `values` has one for each row from the first point's, and NaN
    /// where it is missing. None if fewer than two windows are whole.
    pub(crate) fn delayed(mut self, values: &[f64], delays: Delays) -> Option<Self> {
        let (Delays { dimension, lag, .. }, first) = (delays, self.row(0));
        let span = lag.checked_mul(dimension - 1)?;
        let (mut coordinates, mut is_kept) = (Vec::new(), vec![false; self.len()]);
        for (point, is_kept) in is_kept.iter_mut().enumerate() {
            let Some(window) = values[self.row(point) - first..].get(..=span) else { break };
            *is_kept = window.iter().step_by(lag).all(|x| !x.is_nan());
            coordinates.extend(window.iter().step_by(lag).filter(|_| *is_kept));
        }
        if coordinates.len() < 2 * dimension {
            return None;
        }
        self.retain(|point| is_kept[point]);
        let later: Vec<String> = (1..dimension).map(|axis| format!("{}+{}", self.axes[0], axis * lag)).collect();
        self.axes.extend(later);
        self.transform.delay = Some(delays);
        let cloud = Self { coordinates: Arc::new(coordinates), has_shared_unit: true, periods: Arc::default(), ..self };
        Some(cloud.with_choice(Choice::default()))
    }

    /// The same points with rows of one size.
    pub(crate) fn with_rows_scaled(&self, coordinates: Vec<f64>, normalization: Normalization, size: f64) -> Self {
        Self {
            coordinates: Arc::new(coordinates),
            transform: Box::new(Transform { normalization, row_size: Some(size), ..*self.transform.clone() }),
            input: Some(Arc::new(self.clone())),
            image: None,
            ..self.clone()
        }
    }

    /// The rows of a sparse matrix on principal axes.
    pub(crate) fn of_sparse(
        matrix: &SparseMatrix,
        scale: f64,
        row_size: Option<f64>,
        coordinates: Vec<f64>,
        map: Projection,
        normalization: Normalization,
    ) -> Result<Self> {
        let mut rows = Self::bare(vec![0.0; matrix.len()], vec![String::new()]);
        let columns = Some((0..matrix.width()).map(|column| format!("x{column}")).collect());
        *rows.transform = Transform { scale, row_size, columns, ..Transform::identity() };
        Ok(Self { input: None, sparse: Some(matrix.clone()), ..rows.projected(coordinates, map, normalization)? })
    }

    /// The rows of a sparse matrix, with their weights and attributes, as a projection of all its rows places them.
    pub(crate) fn with_frame_of(mut self, all: &Self) -> Self {
        let coordinates = (0..self.len()).flat_map(|point| all.point(self.row(point))).copied().collect();
        self.notes.extend(all.messages().iter().cloned());
        Self { coordinates: Arc::new(coordinates), axes: all.axes.clone(), transform: all.transform.clone(), ..self }
    }

    /// A projected cloud on fewer of its axes. Any other stays as it is.
    pub(crate) fn on_first_axes(self, count: usize) -> Self {
        let n = self.dimension();
        let Some(Change::Projected(map)) = self.transform.change.as_deref().filter(|_| count < n) else { return self };
        let squares = |axes: usize| self.coordinates.chunks(n).flat_map(|x| &x[..axes]).map(|x| x * x).sum::<f64>();
        let map = Projection {
            mean: map.mean.clone(),
            matrix: map.matrix[..count].to_vec(),
            inverse: map.inverse[..count].to_vec(),
            variance_kept: map.variance_kept * squares(count) / squares(n).max(f64::MIN_POSITIVE),
            noise: map.noise,
        };
        let coordinates = self.coordinates.chunks(n).flat_map(|point| &point[..count]).copied().collect();
        self.replaced(coordinates, Change::Projected(map), self.normalization())
    }

    /// The same rows on principal axes.
    pub(crate) fn projected(
        &self,
        coordinates: Vec<f64>,
        map: Projection,
        normalization: Normalization,
    ) -> Result<Self> {
        if !coordinates.iter().chain(map.matrix.iter().flatten()).all(|x| x.is_finite()) {
            return Err(Error::limit(message![
                "the coordinates are too large or too small to project; give a ",
                SCALE
            ]));
        }
        let input = Some(Arc::new(self.clone()));
        Ok(Self { input, ..self.replaced(coordinates, Change::Projected(map), normalization) })
    }

    /// The same rows, placed by their distances.
    pub(crate) fn embedded(&self, coordinates: Vec<f64>, distances: Distances) -> Self {
        let mut cloud = self.replaced(coordinates, Change::Embedded(distances), Normalization::None);
        cloud.transform.columns = Some(Arc::default());
        cloud
    }

    fn replaced(&self, coordinates: Vec<f64>, change: Change, normalization: Normalization) -> Self {
        let (columns, change) = (Some(self.input_axes().into()), Some(Arc::new(change)));
        Self {
            axes: (0..coordinates.len() / self.len()).map(|axis| format!("pc{axis}")).collect(),
            coordinates: Arc::new(coordinates),
            transform: Box::new(Transform { normalization, columns, change, ..*self.transform.clone() }),
            image: None,
            ..self.clone()
        }
    }
}
