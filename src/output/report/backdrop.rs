//! The image that a cloud was read from, in shades of grey.

use std::ops::Range;

use crate::analysis::filtration::Raster;
use crate::data::cloud::{Cloud, Image};

/// The brightest shade.
pub(super) const WHITE: u32 = 255;
/// This share of the cells at each end is clipped, so that a few hot pixels do not darken the rest.
const CLIPPED: f64 = 0.001;

/// A flat image, as it lies in its cloud's space.
pub(super) struct FlatImage<'a> {
    pub shape: &'a [usize],
    values: &'a [f64],
    /// Along each axis, the cloud's origin and its unit of length, in pixels.
    origin: Vec<f64>,
    units: [f64; 2],
}

impl FlatImage<'_> {
    /// The coordinate that lies so many pixels along an axis.
    pub fn position(&self, axis: usize, pixels: f64) -> f64 {
        (pixels - self.origin[axis]) / self.units[axis]
    }
}

/// The flat image whose pixels are the cloud's points, unless they were turned.
pub(super) fn flat_image(cloud: &Cloud) -> Option<FlatImage<'_>> {
    let Image { shape, values, spacing, .. } =
        cloud.input().image().filter(|image| image.shape.len() == 2 && cloud.dimension() == 2)?;
    let in_pixels =
        |point: [f64; 2]| Vec::from_iter(cloud.untransformed(&point).iter().zip(spacing).map(|(x, side)| x / side));
    let [origin, right, down] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(in_pixels);
    let units = [right[0] - origin[0], down[1] - origin[1]];
    let is_upright = right[1] == origin[1] && down[0] == origin[0] && units.iter().all(|&unit| unit > 0.0);
    is_upright.then_some(FlatImage { shape, values, origin, units })
}

/// The image in at most `most` equal cells a side, each with the mean of its pixels. Missing ones are black.
pub(super) fn shades(cloud: &Cloud, most: usize) -> Option<Raster> {
    let image @ FlatImage { shape, values, .. } = &flat_image(cloud)?;
    let cells = [0, 1].map(|axis| (shape[axis] * most).div_ceil(shape[0].max(shape[1])).min(shape[axis]));
    let span = |axis: usize, cell: usize| cell * shape[axis] / cells[axis]..(cell + 1) * shape[axis] / cells[axis];
    let mean = |xs: Range<usize>, ys: Range<usize>| {
        let known = || ys.clone().flat_map(|y| &values[y * shape[0]..][xs.clone()]).filter(|value| value.is_finite());
        let count = known().count() as f64;
        known().map(|value| value / count).reduce(|a, b| a + b)
    };
    let means: Vec<Option<f64>> =
        (0..cells[0] * cells[1]).map(|at| mean(span(0, at / cells[1]), span(1, at % cells[1]))).collect();

    let mut sorted: Vec<f64> = means.iter().flatten().copied().collect();
    let (last, clipped) = (sorted.len().checked_sub(1)?, (CLIPPED * sorted.len() as f64) as usize);
    let mut range =
        |skipped: usize| [skipped, last - skipped].map(|rank| *sorted.select_nth_unstable_by(rank, f64::total_cmp).1);
    let [low, high] = Some(range(clipped)).filter(|[low, high]| low < high).unwrap_or_else(|| range(0));
    let share = |mean: f64| if low < high { mean.midpoint(-low) / high.midpoint(-low) } else { 0.5 };
    let cut = |axis: usize, cell: usize| image.position(axis, (cell * shape[axis]) as f64 / cells[axis] as f64);
    Some(Raster {
        cuts: [0, 1].map(|axis| (0..=cells[axis]).map(|cell| cut(axis, cell)).collect()).into(),
        cells: means
            .iter()
            .map(|mean| (mean.map_or(0.0, share).clamp(0.0, 1.0) * f64::from(WHITE)).round() as u32)
            .collect(),
        sampled: cells != shape[..],
    })
}

/// Some rising pixels of the image, as the cells of value 0 among at most `most` a side.
pub(super) fn mask(cloud: &Cloud, pixels: &[usize], most: usize) -> Option<Raster> {
    let image @ FlatImage { shape, .. } = &flat_image(cloud)?;
    let cuts = [0, 1].map(|axis| (0..=shape[axis]).map(|cut| image.position(axis, cut as f64)).collect());
    let value = |cell: &[usize]| pixels.binary_search(&(cell[1] * shape[0] + cell[0])).map_or(Raster::EMPTY, |_| 0);
    Some(Raster::sample(&cuts, most, value))
}
