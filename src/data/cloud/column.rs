//! Columns that are not coordinates.

use std::sync::Arc;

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

    /// The values of some of the points.
    pub(super) fn filtered(&self, keep: impl Fn(usize) -> bool) -> Self {
        let points = (0..self.len()).filter(|&point| keep(point));
        match &*self.values {
            Values::Numbers(values) => Self::from_numbers(&self.name, points.map(|point| values[point]).collect()),
            Values::Texts(values) => Self::from_texts(&self.name, points.map(|point| values[point].clone()).collect()),
        }
    }

    pub(super) fn len(&self) -> usize {
        match &*self.values {
            Values::Numbers(values) => values.len(),
            Values::Texts(values) => values.len(),
        }
    }
}
