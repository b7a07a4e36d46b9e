//! The image that a cloud was read from, in shades of grey.

use std::ops::Range;

use crate::analysis::filtration::Raster;
use crate::data::cloud::{Cloud, Image};

/// The brightest shade.
pub(super) const WHITE: u32 = 255;
/// This share of the cells at each end is clipped, so that a few hot pixels do not darken the rest.
const CLIPPED: f64 = 0.001;

/// The flat image whose pixels are the cloud's points, if they still lie where its pixels do.
pub(super) fn flat_image(cloud: &Cloud) -> Option<&Image> {
    cloud.image().filter(|image| image.shape.len() == 2 && cloud.dimension() == 2 && cloud.has_input_axes())
}

/// The image in at most `most` equal cells a side, each with the mean of its pixels.
pub(super) fn shades(cloud: &Cloud, most: usize) -> Option<Raster> {
    let Image { shape, values, .. } = flat_image(cloud)?;
    let cells = [0, 1].map(|axis| (shape[axis] * most).div_ceil(shape[0].max(shape[1])).min(shape[axis]));
    let span = |axis: usize, cell: usize| cell * shape[axis] / cells[axis]..(cell + 1) * shape[axis] / cells[axis];
    let mean = |xs: Range<usize>, ys: Range<usize>| {
        let share = 1.0 / (xs.len() * ys.len()) as f64;
        ys.flat_map(|y| &values[y * shape[0]..][xs.clone()]).map(|value| value * share).sum::<f64>()
    };
    let means: Vec<f64> =
        (0..cells[0] * cells[1]).map(|at| mean(span(0, at / cells[1]), span(1, at % cells[1]))).collect();

    let (mut sorted, clipped) = (means.clone(), (CLIPPED * means.len() as f64) as usize);
    let mut range = |skipped: usize| {
        [skipped, means.len() - 1 - skipped].map(|rank| *sorted.select_nth_unstable_by(rank, f64::total_cmp).1)
    };
    let [low, high] = Some(range(clipped)).filter(|[low, high]| low < high).unwrap_or_else(|| range(0));
    let share = |mean: &f64| if low < high { mean.midpoint(-low) / high.midpoint(-low) } else { 0.5 };
    let cut = |axis: usize, cell: usize| cloud.scale() * (cell * shape[axis]) as f64 / cells[axis] as f64;
    Some(Raster {
        cuts: [0, 1].map(|axis| (0..=cells[axis]).map(|cell| cut(axis, cell)).collect()).into(),
        cells: means.iter().map(|mean| (share(mean).clamp(0.0, 1.0) * f64::from(WHITE)).round() as u32).collect(),
        sampled: cells != shape[..],
    })
}

/// Some rising pixels of the image, as the cells of value 0 among at most `most` a side.
pub(super) fn mask(cloud: &Cloud, pixels: &[usize], most: usize) -> Option<Raster> {
    let shape = &flat_image(cloud)?.shape;
    let cuts = [0, 1].map(|axis| (0..=shape[axis]).map(|cut| cut as f64 * cloud.scale()).collect());
    let value = |cell: &[usize]| pixels.binary_search(&(cell[1] * shape[0] + cell[0])).map_or(Raster::EMPTY, |_| 0);
    Some(Raster::sample(&cuts, most, value))
}
