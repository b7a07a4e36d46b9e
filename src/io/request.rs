//! What the user said about an input. Whatever is not set is detected.

use super::format::Format;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::frame::DISTANCES;
use crate::base::options::reading::{
    ARRAY, BACKGROUND, COLUMNS, DECIMAL, DELIMITER, HEADER, IMAGE, INVERT, SHEET, SKIP_INVALID, TRANSPOSE, WEIGHTS,
};

#[derive(Clone, Debug, Default)]
pub(super) struct Request {
    pub(super) columns: Option<Vec<String>>,
    pub(super) weights: Option<String>,
    pub(super) header: Option<bool>,
    pub(super) delimiter: Option<char>,
    pub(super) decimal: Option<char>,
    pub(super) format: Option<Format>,
    pub(super) array: Option<String>,
    pub(super) sheet: Option<String>,
    pub(super) skip_invalid: bool,
    pub(super) distances: bool,
    pub(super) transpose: Option<bool>,
    pub(super) extra_rows: Option<bool>,
    pub(super) image: Option<bool>,
    pub(super) invert: Option<bool>,
    pub(super) background: Option<f64>,
    /// Whether level sets will be computed, for which any numbers are pixels.
    pub(super) levels: bool,
    /// Whether one column will be taken as a series.
    pub(super) series: bool,
    /// The columns that will colour or classify the points.
    pub(super) shown: Vec<String>,
    /// How many of a sheet's first columns have cells that are merged over several rows. The sheet says this itself.
    pub(super) groups: usize,
}

impl Request {
    /// Whether the numbers are one matrix, whose rows and columns mean nothing alone.
    pub(super) fn is_matrix(&self) -> bool {
        self.distances || self.is_image()
    }

    pub(super) fn is_image(&self) -> bool {
        self.image.unwrap_or(self.levels && !self.distances)
    }

    /// Whether nothing was said that makes the numbers points.
    pub(super) fn may_be_image(&self) -> bool {
        let is_of_rows = self.columns.is_some() || self.weights.is_some() || self.transpose.is_some();
        self.image.is_none() && !self.distances && !self.series && !is_of_rows
    }

    /// The same, with what the format settles.
    pub(super) fn of_format(&self, format: Format) -> Self {
        let image = if format.is_image() { Some(true) } else { self.image.or((!format.is_matrix()).then_some(false)) };
        Self { image, ..self.clone() }
    }

    /// Whether the numbers are distances alone, which need not be in columns.
    pub(super) fn is_bare_distances(&self) -> bool {
        self.distances && self.columns.is_none() && self.weights.is_none()
    }

    /// Refuses values that suit no input.
    pub(super) fn check(&self) -> Result<()> {
        if self.columns.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::usage(message![COLUMNS, " needs at least one name or position"]));
        }
        if let Some(mark) = self.decimal.filter(|mark| !matches!(mark, '.' | ',')) {
            return Err(Error::usage(message![DECIMAL, " must be '.' or ',', not {mark:?}"]));
        }
        let unusable = |c: &char| !c.is_ascii() || c.is_ascii_alphanumeric() || "\"\r\n.+-".contains(*c);
        if let Some(delimiter) = self.delimiter.filter(unusable) {
            let fix = "give an ASCII character that is no part of a number, such as ';'";
            return Err(Error::usage(message![DELIMITER, " cannot be {delimiter:?}; {fix}"]));
        }
        if let Some(level) = self.background.filter(|level| !level.is_finite()) {
            return Err(Error::usage(message![BACKGROUND, " is {level}; give a finite intensity"]));
        }
        Ok(())
    }

    /// Refuses options that would have no effect on this format.
    pub(super) fn check_applies(&self, format: Format) -> Result<()> {
        let text = matches!(format, Format::Table | Format::Xyz);
        let table = text || format == Format::Sheet;
        let matrix = format.is_matrix();
        let misplaced = [
            (self.array.is_some() && !format.is_archive(), ARRAY),
            (self.sheet.is_some() && format != Format::Sheet, SHEET),
            (self.header == Some(true) && !table, HEADER),
            (self.delimiter.is_some() && !text, DELIMITER),
            (self.decimal == Some(',') && !table, DECIMAL),
            (self.distances && !matrix, DISTANCES),
            (self.transpose == Some(true) && !matrix, TRANSPOSE),
            (self.image == Some(true) && !matrix && !format.is_image(), IMAGE),
        ];
        if let Some(&(_, option)) = misplaced.iter().find(|(given, _)| *given) {
            return Err(Error::usage(message![option, " does not apply to the {format} format; leave it out"]));
        }
        let image = self.image == Some(true) || format.is_image();
        let for_rows = [
            (self.columns.is_some() && image, COLUMNS),
            (self.transpose == Some(true) && (image || self.distances), TRANSPOSE),
            (self.distances && image, DISTANCES),
            (self.weights.is_some() && image, WEIGHTS),
            (self.skip_invalid && (image || self.distances), SKIP_INVALID),
        ];
        match for_rows.iter().find(|(given, _)| *given) {
            Some(&(_, option)) => {
                let input = if image { "an image" } else { "a distance matrix" };
                Err(Error::usage(message![option, " does not apply to {input}; leave it out"]))
            }
            None => Ok(()),
        }
    }

    /// Refuses the options of images, for numbers that turned out to be none.
    pub(super) fn check_is_no_image(&self) -> Result<()> {
        let for_images = [(self.invert == Some(true), INVERT), (self.background.is_some(), BACKGROUND)];
        for_images.iter().find(|(given, _)| *given).map_or(Ok(()), |&(_, option)| {
            let fix = message!["leave it out, or pass ", IMAGE.at(true), " if the numbers are pixels"];
            Err(Error::usage(message![option, " applies only to images; ", fix]))
        })
    }
}
