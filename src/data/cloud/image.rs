//! The pixels that a cloud was made from.

use std::sync::Arc;

use super::points::{Cloud, Image};

impl Cloud {
    /// Marks the points, which are in the pixels' order, as the centres of some of an image's pixels. The others
    /// become rows of weight 0.
    pub(crate) fn with_image(self, image: Image) -> Self {
        let pixel =
            |centre: &[f64]| centre.iter().zip(&image.shape).rfold(0, |at, (&x, side)| at * side + x as i32 as usize);
        let (mut dark, mut next) = (Vec::with_capacity(image.values.len() - self.len()), 0);
        for lit in self.coordinates.chunks_exact(self.dimension()).map(pixel).chain([image.values.len()]) {
            if next < lit {
                dark.extend(next..lit);
            }
            next = lit + 1;
        }
        Self { skipped_rows: Arc::new(dark), image: Some(image), ..self }
    }

    /// The skipped rows for a document to list. An image's dark pixels are too many, and no fault.
    pub(crate) fn listed_skipped_rows(&self) -> &[usize] {
        if self.input().image.is_some() { &[] } else { &self.skipped_rows }
    }
}
