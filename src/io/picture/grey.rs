//! One intensity from the channels of each pixel.

use crate::base::error::Result;
use crate::io::budget::Budget;
use crate::io::points::Points;

/// The intensities of an image, while it is being read.
pub(super) struct Grey<'a> {
    budget: &'a Budget,
    pub(super) values: Vec<f64>,
    /// The share of each pixel that is transparent, up to the last that has any.
    clear: Vec<f32>,
    /// The value of white, and of a pixel that is not transparent at all.
    opaque: f64,
    coloured: bool,
}

/// The luma of ITU-R BT.601, as Pillow and OpenCV take it.
pub(super) fn luma(red: f64, green: f64, blue: f64) -> f64 {
    if red == green && green == blue { red } else { 0.299 * red + 0.587 * green + 0.114 * blue }
}

impl<'a> Grey<'a> {
    pub(super) fn new(pixels: usize, opaque: f64, budget: &'a Budget) -> Result<Self> {
        // Each pixel becomes a point or a skipped row, too.
        budget.foresee(16.0 * pixels as f64)?;
        Ok(Self { budget, values: budget.room(pixels)?, clear: Vec::new(), opaque, coloured: false })
    }

    /// `pixel` is grey or red, green and blue, and then perhaps an opacity.
    #[inline]
    pub(super) fn push(&mut self, pixel: &[f64]) -> Result<()> {
        if let [_, opacity] | [_, _, _, opacity] = *pixel
            && opacity < self.opaque
        {
            let missing = self.values.len() + 1 - self.clear.len();
            self.budget.reserve(&mut self.clear, missing)?;
            self.clear.resize(self.values.len(), 0.0);
            self.clear.push((1.0 - opacity / self.opaque) as f32);
        }
        self.values.push(match *pixel {
            [red, green, blue, ..] => {
                self.coloured |= red != green || green != blue;
                luma(red, green, blue)
            }
            _ => pixel[0],
        });
        Ok(())
    }

    /// Adds pixels whose channels alternate, each of one byte, or of two with the high one first.
    pub(super) fn extend(&mut self, samples: &[u8], channels: usize, is_wide: bool) -> Result<()> {
        let wide = |pair: &[u8]| f64::from(u16::from_be_bytes([pair[0], pair[1]]));
        match (channels, is_wide) {
            (1, false) => self.values.extend(samples.iter().map(|&byte| f64::from(byte))),
            (1, true) => self.values.extend(samples.chunks_exact(2).map(wide)),
            _ => {
                let mut pixel = [0.0; 4];
                for bytes in samples.chunks_exact(channels << usize::from(is_wide)) {
                    for (at, channel) in pixel[..channels].iter_mut().enumerate() {
                        *channel = if is_wide { wide(&bytes[2 * at..]) } else { bytes[at].into() };
                    }
                    self.push(&pixel[..channels])?;
                }
            }
        }
        Ok(())
    }

    /// `dark` is what the user said of the shapes.
    pub(super) fn into_points(mut self, columns: usize, slices: usize, dark: Option<bool>) -> Points {
        let note = (!self.clear.is_empty()).then(|| self.settle_transparency(dark));
        let mut points = Points::of_pixels(self.values, columns, slices);
        points.notes.extend(self.coloured.then_some("read the colours as grey: 0.299 red + 0.587 green + 0.114 blue"));
        points.notes.extend(note);
        points
    }

    /// A drawing is laid over black or white, whichever shows all of it. A picture with a background of its own has
    /// merely been trimmed, so its transparent pixels are missing.
    fn settle_transparency(&mut self, dark: Option<bool>) -> &'static str {
        let clear = |at: usize| self.clear.get(at).map_or(0.0, |&share| f64::from(share));
        let thickest = (0..self.values.len()).map(clear).fold(1.0, f64::min);
        let shown = || (0..self.values.len()).filter(|&at| clear(at) <= thickest.midpoint(1.0));
        let (least, most) =
            shown().map(|at| self.values[at]).fold((f64::MAX, f64::MIN), |(a, b), own| (a.min(own), b.max(own)));
        let is_trimmed = 4 * shown().count() > 3 * self.values.len() && most - least > self.opaque / 16.0;
        if is_trimmed {
            self.values
                .iter_mut()
                .zip(&self.clear)
                .filter(|(_, clear)| **clear > 0.5)
                .for_each(|own| *own.0 = f64::NAN);
            return "read the transparent pixels as missing";
        }
        let is_white = dark.unwrap_or(self.opaque - most > least);
        let ground = if is_white { self.opaque } else { 0.0 };
        self.values.iter_mut().zip(&self.clear).for_each(|(own, &clear)| *own += f64::from(clear) * (ground - *own));
        if is_white { "read the transparent pixels as over white" } else { "read the transparent pixels as over black" }
    }
}
