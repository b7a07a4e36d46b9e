//! What every format produces.

use super::attribute::Attribute;
use super::budget::Budget;
use super::wording::no_points;
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::reading::COLUMNS;
use crate::base::text::counted;
use crate::data::cloud::Cloud;

/// Rows of finite numbers, which become a cloud: its points, its distances, or the rows of an image.
#[derive(Default)]
pub(super) struct Points {
    pub(super) coordinates: Vec<f64>,
    pub(super) dimension: usize,
    /// Into how many slices the rows of a volume divide.
    pub(super) slices: Option<usize>,
    pub(super) axes: Option<Vec<String>>,
    pub(super) weights: Option<Vec<f64>>,
    pub(super) attributes: Vec<(String, Attribute)>,
    pub(super) skipped_rows: Vec<usize>,
    pub(super) notes: Notes,
}

impl Points {
    pub(super) fn len(&self) -> usize {
        self.coordinates.len().checked_div(self.dimension).unwrap_or(0)
    }

    pub(super) fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    /// Keeps the first `count` points, and the skipped rows among them.
    pub(super) fn truncate(&mut self, count: usize) {
        self.coordinates.truncate(count * self.dimension);
        self.weights.iter_mut().for_each(|weights| weights.truncate(count));
        self.attributes.iter_mut().for_each(|(_, attribute)| attribute.truncate(count));
        // The k-th skipped row has `row - k` points before it.
        let among = self.skipped_rows.iter().enumerate().take_while(|&(k, row)| row - k <= count).count();
        self.skipped_rows.truncate(among);
    }

    pub(super) fn into_cloud(mut self, budget: &Budget) -> Result<Cloud> {
        if self.coordinates.is_empty() {
            return Err(match self.skipped_rows.len() {
                0 => no_points(),
                _ => {
                    Error::input(message!["no points are left: every row has a missing value; choose other ", COLUMNS])
                }
            });
        }
        if let Some(first) = self.skipped_rows.first() {
            let rows = counted(self.skipped_rows.len(), "row");
            self.notes.push(format!("skipped {rows} with missing or non-finite values, starting with row {first}"));
        }
        budget.trim(&mut self.coordinates);
        let mut cloud = Cloud::new(self.coordinates, self.dimension)?;
        if let Some(axes) = self.axes {
            cloud = cloud.with_axes(axes)?;
        }
        for (name, attribute) in self.attributes {
            cloud = cloud.with_attribute(attribute.into_column(&name, budget)?)?;
        }
        cloud = cloud.with_provenance(self.skipped_rows, self.notes);
        match self.weights {
            Some(weights) => {
                budget.charge(size_of::<u32>() * weights.len())?;
                cloud.with_weights(&weights)
            }
            None => Ok(cloud),
        }
    }
}
