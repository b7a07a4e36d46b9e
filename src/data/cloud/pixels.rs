//! The points of an image: the centre of each pixel that has weight.

use std::sync::Arc;

use super::image::Image;
use super::points::{Cloud, Weights};
use super::whole_weights::WholeWeights;
use crate::base::error::Result;
use crate::base::message::{Message, Notes};
use crate::base::parallel::{self, parts};

/// The pixels that stand out. Where none does, all weigh 1.
struct Lit<'a> {
    image: &'a Image,
    /// How many each block has.
    counts: Vec<usize>,
    is_blank: bool,
}

impl Lit<'_> {
    /// Positive if a pixel of this contrast is lit.
    fn weight(&self, contrast: f64) -> f64 {
        if self.is_blank { 1.0 } else { contrast - self.image.background.margin }
    }

    fn weights(&self) -> Vec<f64> {
        let mut all = vec![0.0; self.counts.iter().sum()];
        parallel::tasks(self.image.blocks().zip(parts(&mut all, self.counts.clone())), |(block, mut weights)| {
            self.image.each_row_of_contrast(block, &mut |_, row| {
                let mut at = 0;
                // Every pixel is written, and a lit one stays. Noise would make a branch unpredictable.
                for weight in row.iter().map(|&contrast| self.weight(contrast)) {
                    let Some(place) = weights.get_mut(at) else { break };
                    (*place, at) = (weight, at + usize::from(weight > 0.0));
                }
                weights = &mut std::mem::take(&mut weights)[at..];
            });
        });
        all
    }

    /// The centres of the lit pixels whose rounded weight is not 0, and the numbers of all other pixels.
    fn centres(&self, rounded: &mut [u32]) -> (Vec<f64>, Vec<usize>) {
        let (image, n, columns, rows) = (self.image, self.image.shape.len(), self.image.shape[0], self.image.shape[1]);
        let rounded = Vec::from_iter(parts(rounded, self.counts.clone()));
        let kept = parallel::tasks(&rounded, |weights| weights.iter().filter(|&&weight| weight > 0).count());
        let count: usize = kept.iter().sum();
        let (mut centres, mut others) = (vec![0.0; n * count], vec![0; image.values.len() - count]);
        let left = image.blocks().zip(&kept).map(|(block, kept)| block.len() * columns - kept);
        let places = parts(&mut centres, kept.iter().map(|kept| n * kept)).zip(parts(&mut others, left));
        let centre = |axis: usize, index: usize| (index as i64 as f64 + 0.5) * image.spacing[axis];
        parallel::tasks(image.blocks().zip(&rounded).zip(places), |((block, rounded), (centres, others))| {
            let mut done = [0; 3];
            image.each_row_of_contrast(block, &mut |row, contrast| {
                let (y, last) = (centre(1, row % rows), centre(n - 1, if n == 3 { row / rows } else { row }));
                let [mut lit, mut kept, mut left] = done;
                for (column, &own) in contrast.iter().enumerate() {
                    let is_lit = self.weight(own) > 0.0;
                    if is_lit && rounded[lit] > 0 {
                        (centres[kept], centres[kept + 1], centres[kept + n - 1]) = (centre(0, column), y, last);
                        kept += n;
                    } else {
                        others[left] = row * columns + column;
                        left += 1;
                    }
                    lit += usize::from(is_lit);
                }
                done = [lit, kept, left];
            });
        });
        (centres, others)
    }
}

impl Cloud {
    /// Each block of the image has `lit` pixels that stand out. The others become rows of weight 0.
    pub(crate) fn of_image(image: Image, lit: Vec<usize>, mut notes: Notes) -> Result<Self> {
        let is_blank = lit.iter().all(|&count| count == 0);
        let counts = if is_blank { image.blocks().map(|block| block.len() * image.shape[0]).collect() } else { lit };
        let lit = Lit { image: &image, counts, is_blank };
        let mut whole = WholeWeights::of(&lit.weights())?;
        notes.extend(whole.note().map(Message::from));
        let (centres, others) = lit.centres(&mut whole.counts);
        let cloud = || Self::new(centres, image.shape.len());
        let (cloud, weights) = parallel::join(cloud, || Weights::of_rounded(whole));
        let cloud = cloud?.without_shape_warning().with_provenance(others, notes);
        Ok(Self { image: Some(image), weights: Some(Arc::new(weights)), ..cloud })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn an_image_of_several_blocks_is_all_its_pixels_with_their_weights() {
        let mut random = Random::new(0);
        for shape in [vec![301, 500], vec![70_000, 2], vec![33, 50, 90]] {
            let pixels = 0..shape.iter().product();
            // Some are below the background, and some so light that rounding takes them.
            let values = Vec::from_iter(pixels.clone().map(|_| random.uniform(-0.5, 1.0).powi(5)));
            let index = |pixel: usize, axis: usize| pixel / shape[..axis].iter().product::<usize>() % shape[axis];
            let centres = pixels.flat_map(|pixel| (0..shape.len()).map(move |axis| index(pixel, axis) as f64 + 0.5));
            let weights = Vec::from_iter(values.iter().map(|value| value.max(0.0)));
            let table = Cloud::new(centres.collect(), shape.len()).unwrap().with_weights(&weights).unwrap();
            let image = Image::new(shape.clone(), values);
            let lit = image.lit_pixels();
            assert!(lit.len() > 1 && table.len() < lit.iter().sum());
            let cloud = Cloud::of_image(image, lit, Notes::default()).unwrap();
            assert!(cloud.coordinates() == table.coordinates() && cloud.skipped_rows() == table.skipped_rows());
            assert!(cloud.weights() == table.weights() && cloud.messages() == table.messages());
        }
    }
}
