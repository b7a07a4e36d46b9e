//! The pixels that a cloud was made from.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::points::Cloud;
use crate::base::parallel;
use crate::base::vector::widest;

/// Pixels to a task.
const BLOCK: usize = 1 << 16;

/// Pixel (i, j, k) is the cell from (i, j, k) to (i + 1, j + 1, k + 1), times the spacing.
#[derive(Clone, Debug)]
pub(crate) struct Image {
    /// Columns, rows and, for a volume, slices: the cloud's x, y and z. Row 0 is the top, so y points down.
    pub shape: Vec<usize>,
    /// The file's own values, x fastest. A missing pixel is NaN, and others may be infinite.
    pub values: Arc<Vec<f64>>,
    /// A pixel's side along each axis.
    pub spacing: Vec<f64>,
    pub background: Background,
}

/// What an image shows where there is no shape.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Background {
    /// Whether the shapes are darker than it.
    pub dark: bool,
    /// The coefficients of the [`monomials`]. Under even light all but the first are 0.
    pub level: [f64; MONOMIALS],
    /// How far its noise reaches. A pixel weighs what its contrast has beyond this.
    pub margin: f64,
}

pub(crate) const MONOMIALS: usize = 10;

/// Those of degree 2 or less, at a pixel of an image whose every axis runs from −1 to 1.
pub(crate) fn monomials(pixel: [usize; 3], shape: &[usize]) -> [f64; MONOMIALS] {
    let [x, y, z] = [0, 1, 2].map(|axis| centred(pixel[axis], *shape.get(axis).unwrap_or(&1)));
    [1.0, x, x * x, y, y * y, x * y, z, z * z, x * z, y * z]
}

fn centred(index: usize, side: usize) -> f64 {
    (2 * index + 1) as f64 / side as f64 - 1.0
}

impl Background {
    pub fn even(level: f64, dark: bool) -> Self {
        Self { dark, level: std::array::from_fn(|at| if at == 0 { level } else { 0.0 }), margin: 0.0 }
    }

    pub fn is_even(&self) -> bool {
        self.level[1..].iter().all(|&coefficient| coefficient == 0.0)
    }
}

impl Image {
    /// Bright shapes on black, in pixels of side 1.
    pub fn new(shape: Vec<usize>, values: Vec<f64>) -> Self {
        Self { spacing: vec![1.0; shape.len()], shape, values: Arc::new(values), background: Background::default() }
    }

    /// The rows of all the slices, in blocks that are each a task.
    pub fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let (rows, length) = (self.values.len() / self.shape[0], BLOCK.div_ceil(self.shape[0]));
        (0..rows).step_by(length).map(move |first| first..rows.min(first + length))
    }

    /// Gives `visit` the number of each row of a block, and how far its pixels stand out from the background towards
    /// the shapes. A pixel that is not finite has 0.
    pub fn each_row_of_contrast(&self, block: Range<usize>, visit: &mut dyn FnMut(usize, &[f64])) {
        let (&[columns, rows, ..], level) = (&self.shape[..], self.background.level) else { return };
        let sign = if self.background.dark { -1.0 } else { 1.0 };
        let xs: Vec<f64> = (0..columns).map(|column| centred(column, columns)).collect();
        let mut contrast = vec![0.0; columns];
        for row in block {
            let terms = monomials([0, row % rows, row / rows], &self.shape);
            let constant: f64 = [0, 3, 4, 6, 7, 9].iter().map(|&at| level[at] * terms[at]).sum();
            let slope = level[1] + level[5] * terms[3] + level[8] * terms[6];
            widest(
                #[inline(always)]
                || {
                    for ((contrast, value), x) in contrast.iter_mut().zip(&self.values[row * columns..]).zip(&xs) {
                        let difference = sign * (value - (constant + x * (slope + x * level[2])));
                        *contrast = if difference.is_finite() { difference } else { 0.0 };
                    }
                },
            );
            visit(row, &contrast);
        }
    }

    /// The contrast of every pixel. It is negative where noise lies on the far side of the background.
    pub fn contrast(&self) -> Vec<f32> {
        let (mut all, columns) = (vec![0.0; self.values.len()], self.shape[0]);
        let parts = parallel::parts(&mut all, self.blocks().map(|block| block.len() * columns));
        parallel::tasks(self.blocks().zip(parts), |(block, part)| {
            self.each_row_of_contrast(block.clone(), &mut |row, contrast| {
                let pairs = part[(row - block.start) * columns..].iter_mut().zip(contrast);
                pairs.for_each(|(narrow, &wide)| *narrow = (wide as f32).clamp(f32::MIN, f32::MAX));
            });
        });
        all
    }

    /// Whether all the finite pixels are equal.
    pub fn is_blank(&self) -> bool {
        let mut finite = self.values.iter().filter(|value| value.is_finite());
        finite.next().is_none_or(|first| finite.all(|value| value == first))
    }

    /// How many pixels of each block have weight.
    pub fn lit_pixels(&self) -> Vec<usize> {
        parallel::tasks(self.blocks(), |block| {
            let (mut count, margin) = (0, self.background.margin);
            self.each_row_of_contrast(block, &mut |_, row| count += row.iter().filter(|&&own| own > margin).count());
            count
        })
    }
}

impl Cloud {
    /// Marks the points, which are in the pixels' order, as the centres of some of an image's pixels.
    pub(crate) fn with_image(self, image: Image) -> Self {
        let pixel = |centre: &[f64]| {
            (0..centre.len())
                .rfold(0, |at, axis| at * image.shape[axis] + (centre[axis] / image.spacing[axis]) as usize)
        };
        let (mut unlit, mut next) = (Vec::new(), 0);
        for lit in self.coordinates.chunks_exact(self.dimension()).map(pixel).chain([image.values.len()]) {
            unlit.extend(next..lit);
            next = lit + 1;
        }
        Self { skipped_rows: Arc::new(unlit), image: Some(image), ..self }
    }

    /// The side of the image's pixels along an axis, in the cloud's coordinates.
    pub(crate) fn pixel_side(&self, axis: usize) -> f64 {
        self.scale() * self.image().map_or(1.0, |image| image.spacing[axis])
    }

    /// The longest side of the image's pixels, if this is an image. A finer grid would part its slices.
    pub(crate) fn longest_pixel_side(&self) -> Option<f64> {
        self.image().map(|image| (0..image.shape.len()).map(|axis| self.pixel_side(axis)).fold(0.0, f64::max))
    }

    /// The skipped rows for a document to list. An image's dark pixels are too many, and no fault.
    pub(crate) fn listed_skipped_rows(&self) -> &[usize] {
        if self.input().image.is_some() { &[] } else { &self.skipped_rows }
    }
}
