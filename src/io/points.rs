//! What every format produces.

use super::attribute::Attribute;
use super::budget::Budget;
use super::encoding::{SAVE_AS_UTF8, is_garbled};
use super::request::Request;
use super::wording::no_points;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, Notes, message};
use crate::base::options::reading::COLUMNS;
use crate::base::text::counted;
use crate::data::cloud::Cloud;

/// Rows of numbers, which become a cloud: its points, its distances, or the rows of an image.
#[derive(Default)]
pub(super) struct Points {
    pub(super) coordinates: Vec<f64>,
    pub(super) dimension: usize,
    /// The column that each axis came from, if no one said which are the coordinates.
    pub(super) guessed: Option<Vec<usize>>,
    pub(super) is_image: bool,
    /// The sides of an image's pixels, if its file gives them.
    pub(super) spacing: Vec<f64>,
    /// Into how many slices the rows of a volume divide.
    pub(super) slices: Option<usize>,
    pub(super) axes: Option<Vec<String>>,
    /// Whether the coordinates are lengths in one unit.
    pub(super) has_shared_unit: bool,
    /// The edges of a periodic box along which space repeats, in x, y and z.
    pub(super) cell: Vec<[f64; 3]>,
    pub(super) weights: Option<Vec<f64>>,
    pub(super) attributes: Vec<(String, Attribute)>,
    pub(super) skipped_rows: Vec<usize>,
    /// Those of the skipped rows that the file marks as no points.
    pub(super) extra_rows: Vec<usize>,
    pub(super) notes: Notes,
}

impl Cloud {
    /// Puts back the notes that a copy of this cloud had. It is for the front ends.
    #[doc(hidden)]
    pub fn with_notes(self, messages: Vec<Message>) -> Self {
        let (skipped_rows, mut notes) = (self.skipped_rows().to_vec(), Notes::default());
        notes.extend(
            messages.into_iter().filter(|note| self.messages().iter().all(|own| own.to_string() != note.to_string())),
        );
        self.without_shape_warning().with_provenance(skipped_rows, notes)
    }
}

impl Points {
    pub(super) fn of_pixels(coordinates: Vec<f64>, columns: usize, slices: usize) -> Self {
        let slices = (slices > 1).then_some(slices);
        Self { coordinates, dimension: columns, is_image: true, slices, ..Self::default() }
    }

    pub(super) fn column(&self, axis: usize) -> impl Iterator<Item = f64> + Clone {
        self.coordinates.iter().skip(axis).step_by(self.dimension).copied()
    }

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

    /// Refuses labels that will be shown and cannot be decoded, as different ones would merge. An axis's name is only
    /// a title, and gets a note.
    pub(super) fn check_decoded(&mut self, request: &Request) -> Result<()> {
        let has = |name: &String| {
            self.axes.iter().flatten().chain(self.attributes.iter().map(|own| &own.0)).any(|own| own == name)
        };
        let is_lost = request.shown.iter().any(|name| !name.is_ascii() && !has(name));
        for (name, attribute) in &self.attributes {
            let is_shown = request.shown.contains(name);
            if (is_lost && is_garbled(name))
                || (is_shown && (0..self.len()).filter_map(|row| attribute.text(row)).any(is_garbled))
            {
                return Err(Error::input(format!("column {name:?} has text that cannot be decoded; {SAVE_AS_UTF8}")));
            }
        }
        let garbled = self.axes.iter().flatten().find(|name| is_garbled(name));
        self.notes
            .extend(garbled.map(|name| format!("the name {name:?} cannot be decoded; {SAVE_AS_UTF8} to keep it")));
        Ok(())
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
        let mut invalid = self.skipped_rows.iter().filter(|row| self.extra_rows.binary_search(row).is_err());
        if let Some(first) = invalid.next() {
            let rows = counted(1 + invalid.count(), "row");
            self.notes.push(format!("skipped {rows} with missing or non-finite values, starting with row {first}"));
        }
        budget.trim(&mut self.coordinates);
        let mut cloud = Cloud::new(self.coordinates, self.dimension)?.without_shape_warning();
        if let Some(axes) = self.axes {
            cloud = cloud.with_axes(axes)?;
        }
        if self.has_shared_unit {
            cloud = cloud.with_shared_unit();
        }
        cloud = cloud.with_cell(&self.cell)?;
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
