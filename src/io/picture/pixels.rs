//! From an image to a cloud: the centre of each pixel, weighted by how far it stands out from the background.

use super::background;
use super::grey::Grey;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message};
use crate::base::options::reading::{BACKGROUND, IMAGE, INVERT};
use crate::base::text::Number;
use crate::data::cloud::{Background, Cloud, Image, MONOMIALS, check_size};
use crate::io::budget::Budget;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::wording::shape_text;

/// How an image's values became points: the sides of a pixel, whether the shapes are dark, and the background's level
/// and margin.
type Reading = (Vec<f64>, bool, [f64; MONOMIALS], f64);

impl Cloud {
    /// The shape and the values of the image that this cloud was read from, with the last axis running fastest.
    /// A missing pixel is NaN.
    pub fn pixels(&self) -> Option<(Vec<usize>, &[f64])> {
        self.image().map(|image| (image.shape.iter().rev().copied().collect(), &image.values[..]))
    }

    /// What [`with_pixels`](Self::with_pixels) needs beside the pixels. It is for the front ends.
    #[doc(hidden)]
    pub fn pixel_reading(&self) -> Option<Reading> {
        let Image { spacing, background: Background { dark, level, margin }, .. } = self.image()?.clone();
        Some((spacing, dark, level, margin))
    }

    /// Puts back what [`pixels`](Self::pixels) gave, on a copy of the same points. It is for the front ends.
    #[doc(hidden)]
    pub fn with_pixels(self, shape: &[usize], values: Vec<f64>, reading: Option<Reading>) -> Result<Self> {
        let mut image = Image::new(shape.iter().rev().copied().collect(), values);
        if let Some((spacing, dark, level, margin)) = reading.clone() {
            (image.spacing, image.background) = (spacing, Background { dark, level, margin });
        }
        let inside = |point: &[f64]| {
            (0..point.len()).all(|axis| (0.0..image.shape[axis] as f64).contains(&(point[axis] / image.spacing[axis])))
        };
        let fits = [shape.len(), image.spacing.len()] == [self.dimension(); 2]
            && (2..=3).contains(&shape.len())
            && shape.iter().copied().fold(1, usize::saturating_mul) == image.values.len()
            && self.coordinates().chunks_exact(shape.len()).all(inside);
        if !fits {
            return Err(Error::input("the points are not the pixels of this image; make the cloud from it again"));
        }
        if reading.is_none() {
            image.background = background::find(&image, None);
        }
        Ok(self.with_image(image))
    }
}

/// The rows of `picture` are those of the image, from the top, one slice after another.
pub(in crate::io) fn cloud(picture: Points, request: &Request, budget: &Budget) -> Result<Cloud> {
    let (columns, rows) = (picture.dimension, picture.len() / picture.slices.unwrap_or(1));
    let shape: Vec<usize> = [columns, rows].into_iter().chain(picture.slices).collect();
    let Points { coordinates: values, mut notes, spacing, .. } = picture;
    let mut image = Image::new(shape, values);
    image.spacing.iter_mut().zip(spacing).for_each(|(side, given)| *side = given);
    if image.spacing.iter().any(|&side| side != 1.0) {
        let sides: Vec<String> = image.spacing.iter().map(|&side| Number(side).to_string()).collect();
        notes.push(format!("a pixel measures {}, and places are in those units", sides.join(" × ")));
    }
    budget.on_threads(|| {
        let in_blocks = settle_background(&mut image, request)?;
        let lit = in_blocks.iter().sum();
        notes.extend(background_note(&image, request, lit).filter(|_| !request.levels));

        let (pixels, n) = (image.values.len(), image.shape.len());
        let points = if lit == 0 { pixels } else { lit };
        check_size(points, n)?;
        budget.foresee(points as f64 * (8 * n + 12) as f64 + 8.0 * (pixels - points) as f64)?;
        Cloud::of_image(image, in_blocks, notes)
    })
}

/// Returns how many pixels of each block stand out.
fn settle_background(image: &mut Image, request: &Request) -> Result<Vec<usize>> {
    image.background = match (request.background, request.invert) {
        (Some(level), Some(dark)) => Background::even(level, dark),
        (Some(level), None) => Background::even(level, background::find(image, None).dark),
        (None, dark) => background::find(image, dark),
    };
    let (mut lit, is_unlit) = (image.lit_pixels(), |lit: &[usize]| lit.iter().all(|&count| count == 0));
    if is_unlit(&lit) {
        let dark = image.background.dark;
        image.background = match request.background {
            Some(level) => Background::even(level, request.invert.unwrap_or(!dark)),
            None => background::extreme(image, dark),
        };
        lit = image.lit_pixels();
    }
    match request.background {
        Some(level) if is_unlit(&lit) && !request.levels && !image.is_blank() => {
            let side = if image.background.dark { "darker" } else { "brighter" };
            let fix = message!["change ", BACKGROUND, " or ", INVERT];
            Err(Error::input(message!["no pixel is {side} than the background, {level}; ", fix]))
        }
        _ => Ok(lit),
    }
}

/// What was taken from the image, unless it is bright shapes on black.
fn background_note(image: &Image, request: &Request, lit: usize) -> Option<Message> {
    let Background { dark, level, margin } = image.background;
    if lit == 0 {
        return Some("the image is blank, so all its pixels weigh the same".into());
    }
    let cut = level[0] + if dark { -margin } else { margin };
    let cut = Number(format!("{cut:.4e}").parse().unwrap_or(cut));
    let ground = match request.background {
        None if !image.background.is_even() => Some(format!("an unevenly lit background of about {cut}")),
        None if cut.0 != 0.0 => Some(format!("a background of {cut}")),
        _ => None,
    };
    let shapes = if dark { "dark" } else { "bright" };
    match (ground, request.invert) {
        (Some(ground), None) => Some(message![
            "read {shapes} shapes on {ground}; ",
            BACKGROUND,
            " and ",
            INVERT.at(!dark),
            " override this"
        ]),
        (Some(ground), Some(_)) => Some(message!["read the shapes on {ground}; ", BACKGROUND, " overrides this"]),
        (None, None) if dark => Some(message!["read the shapes as dark; ", INVERT.at(false), " overrides this"]),
        (None, _) => None,
    }
}

/// Settles what a short last axis holds, in an array of three axes. Bytes in threes or fours are colours.
pub(in crate::io) fn without_colours(array: Points, request: &Request, budget: &Budget) -> Result<Points> {
    let Some(rows) = array.slices.filter(|_| array.dimension <= 4 && !request.levels) else { return Ok(array) };
    let (columns, channels, values) = (array.len() / rows, array.dimension, &array.coordinates);
    let greatest = values.iter().copied().fold(0.0, f64::max);
    let opaque = if greatest > 1.0 { 255.0 } else { 1.0 };
    let bytes = || values.iter().map(|value| value * (255.0 / opaque));
    let is_picture = channels >= 3
        && rows.min(columns) >= 16
        && bytes().all(|byte| (0.0..=255.0).contains(&byte) && (byte - byte.round()).abs() < 1e-4)
        // A volume of a few labels is none.
        && values.iter().any(|&value| value >= 16.0 || value.fract() != 0.0);
    if is_picture {
        let mut grey = Grey::new(rows * columns, opaque, budget)?;
        values.chunks_exact(channels).try_for_each(|pixel| grey.push(pixel))?;
        let mut picture = grey.into_points(columns, 1, request.invert);
        picture.notes.push("read the array's last axis as colours; put it first if it counts the slices of a volume");
        return Ok(picture);
    }
    if request.image.is_none() && rows.min(columns) > channels {
        let shape = shape_text(&[rows, columns, channels]);
        return Err(Error::input(message![
            "the array has shape {shape}, and its last axis may hold coordinates, colours or slices; reshape it to \
             (points, coordinates), average the colours, or pass ",
            IMAGE.at(true),
            " for a thin volume"
        ]));
    }
    Ok(array)
}
