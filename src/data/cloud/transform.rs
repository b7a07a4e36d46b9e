//! The record of how a cloud's coordinates came from its input.

use std::sync::Arc;

use serde_json::{Value, json};

use crate::base::options::Normalization;
use crate::base::text::{Number, merged, percent};

/// The input was multiplied by `scale`, and then changed.
#[derive(Clone, Debug)]
pub(super) struct Transform {
    pub scale: f64,
    pub normalization: Normalization,
    /// The names of the input's columns, where the axes no longer bear them.
    pub columns: Option<Arc<[String]>>,
    pub change: Option<Arc<Change>>,
    /// The dimension and the lag of the delay embedding that the input is, if it is one.
    pub delay: Option<(usize, usize)>,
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
    pub const IDENTITY: Self =
        Self { scale: 1.0, normalization: Normalization::None, columns: None, change: None, delay: None };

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
        let delay = self.delay.map(|(dimension, lag)| json!({"delay": dimension, "lag": lag})).unwrap_or_default();
        merged([json!({"scale": self.scale, "normalize": self.normalization.to_string()}), delay, change])
    }

    /// What follows the number of points in a description.
    pub fn words(&self, dimension: usize) -> String {
        let mut words = match self.change.as_deref() {
            Some(Change::Projected(projection)) => format!("in {}D", projection.mean.len()),
            Some(Change::Embedded(_)) => "given by their distances".to_owned(),
            _ => format!("in {dimension}D"),
        };
        if let Some((_, lag)) = self.delay {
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

    /// A point in the input's coordinates.
    pub fn inverted(&self, point: &[f64]) -> Vec<f64> {
        let scaled = match self.change.as_deref() {
            None | Some(Change::Embedded(_)) => point.to_vec(),
            Some(Change::Normalized { mean, matrix }) => {
                let mut scaled = mean.clone();
                for (row, along) in matrix.iter().zip(point) {
                    let length = row.iter().fold(0.0, |length: f64, w| length.hypot(*w));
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
        scaled.iter().map(|x| x / self.scale).collect()
    }
}
