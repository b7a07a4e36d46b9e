//! The record of how a cloud's coordinates came from its input.

use std::sync::Arc;

use serde_json::{Value, json};

use super::choice::Choice;
use super::periods::{Cut, Cuts};
use crate::base::options::Normalization;
use crate::base::text::{Number, merged, percent};

/// The input was multiplied by `scale` and cut where it wraps. Then its rows were scaled, and then its axes changed.
#[derive(Clone, Debug)]
pub(super) struct Transform {
    pub scale: f64,
    pub normalization: Normalization,
    /// The names of the input's columns, where the axes no longer bear them.
    pub columns: Option<Arc<[String]>>,
    pub change: Option<Arc<Change>>,
    pub delay: Option<Delays>,
    pub cuts: Option<Arc<Cuts>>,
    /// The total that each row of counts was given, or the usual length of the rows that were given the length 1.
    pub row_size: Option<f64>,
    pub choice: Choice,
}

/// How a series became a cloud.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Delays {
    pub dimension: usize,
    pub lag: usize,
    /// The rise in each row that was taken off.
    pub trend: Option<f64>,
    pub is_dimension_chosen: bool,
    pub is_lag_chosen: bool,
    /// Whether the window has many delays, and spans a period of the series.
    pub spans_period: bool,
    /// Whether the series neither repeats nor forgets its past.
    pub drifts: bool,
}

#[derive(Debug)]
pub(super) enum Change {
    /// `matrix · (x − mean)`, where the matrix's rows are orthogonal.
    Normalized {
        mean: Vec<f64>,
        matrix: Vec<Vec<f64>>,
    },
    Projected(Projection),
    Embedded(Distances),
}

/// `matrix · (x − mean)`, with a row for each axis kept.
#[derive(Debug)]
pub(crate) struct Projection {
    pub mean: Vec<f64>,
    pub matrix: Vec<Vec<f64>>,
    /// One unit along each axis, in the input's columns.
    pub inverse: Vec<Vec<f64>>,
    pub variance_kept: f64,
    /// The standard deviation of the noise along any one axis, if those left out show it.
    pub noise: Option<f64>,
}

/// The distances that coordinates were found for, and how far those are from giving them.
#[derive(Debug)]
pub(crate) struct Distances {
    /// Square and symmetric.
    pub matrix: Arc<Vec<f64>>,
    /// The root mean square error over the root mean square distance.
    pub stress: f64,
    /// The greatest error.
    pub worst: f64,
}

impl Transform {
    pub fn identity() -> Self {
        let (normalization, choice) = Default::default();
        Self { scale: 1.0, normalization, columns: None, change: None, delay: None, cuts: None, row_size: None, choice }
    }

    pub fn json(&self, dimension: usize) -> Value {
        let change = match self.change.as_deref() {
            None => Value::Null,
            Some(Change::Normalized { mean, matrix }) => json!({"mean": mean, "matrix": matrix}),
            Some(Change::Projected(Projection { mean, matrix, variance_kept, .. })) => json!({
                "project": dimension,
                "input_dimension": mean.len(),
                "variance_kept": variance_kept,
                "mean": mean,
                "matrix": matrix,
            }),
            Some(Change::Embedded(Distances { stress, worst, .. })) => {
                json!({"distances": true, "project": dimension, "distortion": stress, "greatest_distance_error": worst})
            }
        };
        let steps = [
            self.delay.map(|delays| json!({"delay": delays.dimension, "lag": delays.lag})),
            self.delay.and_then(|delays| delays.trend).map(|trend| json!({"trend": trend})),
            self.is_moved().then(|| json!({"periods": Vec::from_iter(self.moved().map(|cut| &cut.period.vector))})),
            self.row_size.map(|size| json!({"row_size": size})),
        ];
        let first = json!({"scale": self.scale, "normalize": self.normalization.to_string()});
        merged([first].into_iter().chain(steps.into_iter().flatten()).chain([change]))
    }

    fn moved(&self) -> impl Iterator<Item = &Cut> {
        self.cuts.iter().flat_map(|cuts| &cuts.moved)
    }

    /// Whether some points were moved by a period.
    pub fn is_moved(&self) -> bool {
        self.moved().next().is_some()
    }

    /// What follows the number of points in a description.
    pub fn words(&self, dimension: usize) -> String {
        let mut words = match self.change.as_deref() {
            Some(Change::Projected(projection)) => format!("in {}D", projection.mean.len()),
            Some(Change::Embedded(_)) => "given by their distances".to_owned(),
            _ => format!("in {dimension}D"),
        };
        if let Some(Delays { lag, .. }) = self.delay {
            words += &format!(", by delays of {lag}");
        }
        if self.scale != 1.0 {
            words += &format!(", scaled by {}", Number(self.scale));
        }
        if self.normalization != Normalization::None {
            words += &format!(", normalised ({})", self.normalization);
        }
        match self.change.as_deref() {
            Some(Change::Projected(projection)) => {
                words
                    + &format!(", projected to {dimension}D with {} of the variance", percent(projection.variance_kept))
            }
            Some(Change::Embedded(distances)) => {
                words + &format!(", placed in {dimension}D with a distortion of {}", percent(distances.stress))
            }
            _ => words,
        }
    }

    /// The place that [`inverted`](Self::inverted) takes to this one of the input.
    pub fn applied(&self, place: &[f64]) -> Vec<f64> {
        let mut scaled: Vec<f64> = place.iter().map(|x| x * self.scale).collect();
        self.moved().for_each(|cut| cut.period.wrap(&mut scaled, cut.start));
        match self.row_size {
            Some(_) if self.normalization == Normalization::Counts => {
                scaled.iter_mut().for_each(|x| *x = libm::log1p(x.max(0.0)));
            }
            Some(length) => scaled.iter_mut().for_each(|x| *x /= length),
            None => {}
        }
        match self.change.as_deref() {
            None | Some(Change::Embedded(_)) => scaled,
            Some(Change::Normalized { mean, matrix } | Change::Projected(Projection { mean, matrix, .. })) => {
                let along =
                    |row: &Vec<f64>| row.iter().zip(&scaled).zip(mean).map(|((w, x), mean)| w * (x - mean)).sum();
                matrix.iter().map(along).collect()
            }
        }
    }

    /// A point in the input's coordinates: within their own range if it `wraps`, and otherwise where the cuts left it.
    pub fn inverted(&self, point: &[f64], wraps: bool) -> Vec<f64> {
        let mut scaled = match self.change.as_deref() {
            None | Some(Change::Embedded(_)) => point.to_vec(),
            Some(Change::Normalized { mean, matrix }) => {
                let mut scaled = mean.clone();
                for (row, along) in matrix.iter().zip(point) {
                    let length = row.iter().fold(0.0, |length: f64, w| libm::hypot(length, *w));
                    if length > 0.0 {
                        scaled.iter_mut().zip(row).for_each(|(x, w)| *x += along / length * (w / length));
                    }
                }
                scaled
            }
            Some(Change::Projected(Projection { mean, inverse, .. })) => {
                let offset =
                    |column: usize| inverse.iter().zip(point).map(|(row, along)| along * row[column]).sum::<f64>();
                mean.iter().enumerate().map(|(column, mean)| mean + offset(column)).collect()
            }
        };
        match self.row_size {
            Some(_) if self.normalization == Normalization::Counts => {
                scaled.iter_mut().for_each(|x| *x = libm::expm1(x.max(0.0)));
            }
            Some(length) => scaled.iter_mut().for_each(|x| *x *= length),
            None => {}
        }
        self.moved().filter(|_| wraps).for_each(|cut| cut.period.wrap(&mut scaled, cut.input_start));
        scaled.iter().map(|x| x / self.scale).collect()
    }
}
