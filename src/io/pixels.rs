//! From an image to a cloud: the centre of each pixel, weighted by how far it stands out from the background.

use std::sync::Arc;

use super::budget::Budget;
use super::points::Points;
use super::request::Request;
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::reading::{BACKGROUND, INVERT};
use crate::data::cloud::{Cloud, Image};

impl Cloud {
    /// The shape and the values of the image that this cloud was read from, with the last axis running fastest.
    pub fn pixels(&self) -> Option<(Vec<usize>, &[f64])> {
        self.image().map(|image| (image.shape.iter().rev().copied().collect(), &image.values[..]))
    }

    /// Puts back what [`pixels`](Self::pixels) gave, on a copy of the same points. It is for the front ends.
    #[doc(hidden)]
    pub fn with_pixels(self, shape: &[usize], values: Vec<f64>) -> Result<Self> {
        let shape: Vec<usize> = shape.iter().rev().copied().collect();
        let inside = |point: &[f64]| point.iter().zip(&shape).all(|(&x, &size)| (0.0..size as f64).contains(&x));
        let fits = shape.len() == self.dimension()
            && shape.iter().copied().fold(1, usize::saturating_mul) == values.len()
            && values.iter().all(|value| value.is_finite())
            && self.coordinates().chunks_exact(shape.len()).all(inside);
        if !fits {
            return Err(Error::input("the points are not the pixels of this image; make the cloud from it again"));
        }
        Ok(self.with_image(Image { shape, values: Arc::new(values) }))
    }
}

/// The rows of `image` are those of the picture, from the top, one slice after another.
pub(super) fn cloud(image: Points, request: &Request, budget: &Budget) -> Result<Cloud> {
    let (columns, rows) = (image.dimension, image.len() / image.slices.unwrap_or(1));
    let shape: Vec<usize> = [columns, rows].into_iter().chain(image.slices).collect();
    let Points { coordinates: values, mut notes, .. } = image;
    let background = request.background.unwrap_or_else(|| default_background(&values, request.invert, &mut notes));
    let weight = |value: f64| if request.invert { background - value } else { value - background };

    let count = values.iter().filter(|&&value| weight(value) > 0.0).count();
    if count == 0 {
        let side = if request.invert { "darker" } else { "brighter" };
        let fix = message!["change ", BACKGROUND, " or ", INVERT];
        return Err(Error::input(message!["no pixel is {side} than the background, {background}; ", fix]));
    }
    budget.foresee(count as f64 * (8 * shape.len() + 12) as f64)?;
    let (mut coordinates, mut weights) = (budget.room(count * shape.len())?, budget.room(count)?);
    for (line, values) in values.chunks_exact(columns).enumerate() {
        let (y, z) = ((line % rows) as f64 + 0.5, (line / rows) as f64 + 0.5);
        for (column, &value) in values.iter().enumerate().filter(|&(_, &value)| weight(value) > 0.0) {
            coordinates.extend([column as f64 + 0.5, y]);
            coordinates.extend((shape.len() == 3).then_some(z));
            weights.push(weight(value));
        }
    }
    let centres = Points { coordinates, dimension: shape.len(), weights: Some(weights), notes, ..Points::default() };
    Ok(centres.into_cloud(budget)?.with_image(Image { shape, values: Arc::new(values) }))
}

/// Black, unless some pixel is darker; for an inverted image, its brightest pixel.
fn default_background(values: &[f64], invert: bool, notes: &mut Notes) -> f64 {
    if invert {
        return values.iter().copied().fold(f64::MIN, f64::max);
    }
    let least = values.iter().copied().fold(0.0, f64::min);
    if least < 0.0 {
        notes.push(message!["took the least value, {least}, as the background; ", BACKGROUND, " overrides this"]);
    }
    least
}
