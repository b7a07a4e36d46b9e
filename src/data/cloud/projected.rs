//! Clouds whose coordinates are not those of their input.

use std::sync::Arc;

use serde_json::{Value, json};

use super::image::Image;
use super::points::Cloud;
use super::transform::{Change, Distances, Projection, Transform};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::Normalization;
use crate::base::options::frame::SCALE;
use crate::base::text::{Number, counted, merged};

impl Cloud {
    /// A point of this cloud's space in the coordinates of its input: before any scale, normalisation or projection.
    /// What a projection dropped is put at its mean.
    pub fn untransformed(&self, point: &[f64]) -> Vec<f64> {
        self.transform.inverted(point)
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

    /// A place as results report it: a projection is undone, since its axes mean nothing to the reader.
    #[doc(hidden)]
    pub fn reported(&self, place: &[f64]) -> Vec<f64> {
        if self.is_projected() { self.untransformed(place) } else { place.to_vec() }
    }

    /// The same points before they were projected, if they were.
    pub(crate) fn input(&self) -> &Self {
        self.input.as_deref().unwrap_or(self)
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
        self.transform.change.is_none()
    }

    /// The record holds one change of axes.
    pub(crate) fn check_axes_unmoved(&self) -> Result<()> {
        if self.has_input_axes() {
            return Ok(());
        }
        Err(Error::usage("this cloud is already normalised or projected; start again from the original"))
    }

    /// Whether the points are the delays of a series, whatever was done to them since.
    pub(crate) fn is_series(&self) -> bool {
        self.transform.delay.is_some()
    }

    /// The delay embedding of a cloud of one column, which is longer than the window.
    pub(crate) fn delayed(mut self, dimension: usize, lag: usize) -> Self {
        let windows = self.coordinates.windows((dimension - 1) * lag + 1);
        let count = windows.len();
        let coordinates = windows.flat_map(|window| window.iter().step_by(lag).copied()).collect();
        self.retain(|point| point < count);
        let later: Vec<String> = (1..dimension).map(|axis| format!("{}+{}", self.axes[0], axis * lag)).collect();
        self.axes.extend(later);
        self.transform.delay = Some((dimension, lag));
        Self { coordinates: Arc::new(coordinates), ..self }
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
            transform: Transform { normalization, columns, change, ..self.transform },
            image: None,
            ..self.clone()
        }
    }
}
