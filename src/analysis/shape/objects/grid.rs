//! The pixels of an image or a volume, and filters on them.

use crate::base::parallel;
use crate::base::random::Random;
use crate::base::vector::widest;
use crate::data::cloud::Image;
use crate::data::quantile::at_share;

/// The blocks along the longest side in which the background's level is measured.
const BLOCKS: usize = 12;

/// Values on a grid, x fastest.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    pub sides: [usize; 3],
    pub values: Vec<f32>,
}

impl Grid {
    pub fn of(image: &Image) -> Self {
        Self { sides: [0, 1, 2].map(|axis| *image.shape.get(axis).unwrap_or(&1)), values: image.contrast() }
    }

    pub fn strides(&self) -> [usize; 3] {
        [1, self.sides[0], self.sides[0] * self.sides[1]]
    }

    pub fn position(&self, pixel: usize) -> [usize; 3] {
        let row = pixel / self.sides[0];
        [pixel - row * self.sides[0], row % self.sides[1], row / self.sides[1]]
    }

    /// Visits the pixels that share a corner with one, and that one.
    #[inline]
    pub fn round(&self, pixel: usize, mut visit: impl FnMut(usize)) {
        let ([x, y, z], [columns, rows, slices]) = (self.position(pixel), self.sides);
        for slice in z.max(1) - 1..slices.min(z + 2) {
            for row in y.max(1) - 1..rows.min(y + 2) {
                let first = (slice * rows + row) * columns;
                (first + x.max(1) - 1..first + columns.min(x + 2)).for_each(&mut visit);
            }
        }
    }

    /// The label that all the labelled pixels round an inner pixel have, or 0 if there are none. It takes no branches.
    #[inline]
    pub fn only_label(&self, pixel: usize, labels: &[u32]) -> Option<u32> {
        let ([x, y, z], [columns, rows, slices]) = (self.position(pixel), self.sides);
        if !((1..columns - 1).contains(&x) && (1..rows - 1).contains(&y)) {
            return None;
        }
        let (mut least, mut most) = (u32::MAX, 0);
        for slice in z.max(1) - 1..slices.min(z + 2) {
            let corner = &labels[(slice * rows + y - 1) * columns + x - 1..][..2 * columns + 3];
            for &label in [0, columns, 2 * columns].into_iter().flat_map(|row| &corner[row..row + 3]) {
                (least, most) = (least.min(label.wrapping_sub(1)), most.max(label));
            }
        }
        (least.wrapping_add(1) == most).then_some(most)
    }

    /// The share of the pixels above `margin` that have at most one such neighbour.
    pub fn specks(&self, margin: f32) -> f64 {
        let (mut lit, mut specks, step) = (0u32, 0u32, (self.values.len() / (1 << 16)) | 1);
        for pixel in (0..self.values.len()).step_by(step).filter(|&pixel| self.values[pixel] > margin) {
            let mut others = 0;
            self.round(pixel, |near| others += u32::from(self.values[near] > margin));
            (lit, specks) = (lit + 1, specks + u32::from(others <= 2));
        }
        f64::from(specks) / f64::from(lit.max(1))
    }

    /// In a Gaussian window along one axis. The edge is mirrored, so that objects on it keep their height.
    pub fn blurred(&self, axis: usize, width: f64) -> Self {
        let (side, reach) = (self.sides[axis] as isize, (2.5 * width).round() as isize);
        let weights = || (-reach..=reach).map(|offset| libm::exp(-0.5 * (offset as f64 / width).powi(2)));
        let total: f64 = weights().sum();
        let weights: Vec<f32> = weights().map(|weight| (weight / total) as f32).collect();
        let mirrored = |at: isize| at.rem_euclid(2 * side).min(2 * side - 1 - at.rem_euclid(2 * side)) as usize;
        let (columns, stride, mut values) = (self.sides[0], self.strides()[axis], vec![0.0; self.values.len()]);
        let block = columns * (1 + (1 << 15) / columns);
        parallel::tasks(values.chunks_mut(block).enumerate(), |(index, rows)| {
            let mut padded = Vec::new();
            for (first, sums) in (index * block..).step_by(columns).zip(rows.chunks_mut(columns)) {
                let (row, at) = (&self.values[first..][..columns], self.position(first)[axis]);
                if axis == 0 {
                    padded.clear();
                    padded.extend((-reach..0).map(|at| row[mirrored(at)]));
                    padded.extend_from_slice(row);
                    padded.extend((side..side + reach).map(|at| row[mirrored(at)]));
                }
                // A new page that is read before it is written costs a second fault, which stalls every thread.
                sums.fill(0.0);
                for (offset, &weight) in (-reach..).zip(&weights) {
                    let terms = match axis {
                        0 => &padded[(offset + reach) as usize..],
                        _ => &self.values[first - at * stride + mirrored(at as isize + offset) * stride..],
                    };
                    widest(|| sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term));
                }
            }
        });
        Self { sides: self.sides, values }
    }

    /// A coarse grid of the lower quartiles of blocks. One above `most` lies in an object, and takes its neighbours'.
    pub fn levels(&self, most: f32) -> Self {
        let block = self.sides.into_iter().max().unwrap_or(1).div_ceil(BLOCKS).max(8);
        let mut coarse = Self { sides: self.sides.map(|side| side.div_ceil(block)), values: Vec::new() };
        let (mut random, strides) = (Random::new(0), self.strides());
        let quartile = |cell: usize| {
            let position = coarse.position(cell);
            let mut along =
                |axis: usize| (position[axis] * self.sides[axis] + random.below(self.sides[axis])) / coarse.sides[axis];
            let values =
                (0..64).map(|_| f64::from(self.values[(0..3).map(|axis| along(axis) * strides[axis]).sum::<usize>()]));
            Some(at_share(values, 0.25) as f32).filter(|&level| level <= most)
        };
        let mut levels: Vec<Option<f32>> = (0..coarse.sides.iter().product()).map(quartile).collect();
        for _ in 0..BLOCKS {
            let filled = |cell: usize| {
                let mut known = Vec::new();
                coarse.round(cell, |near| known.extend(levels[near]));
                (!known.is_empty()).then(|| known.iter().sum::<f32>() / known.len() as f32)
            };
            levels = (0..levels.len()).map(|cell| levels[cell].or_else(|| filled(cell))).collect();
        }
        coarse.values = levels.into_iter().map(Option::unwrap_or_default).collect();
        coarse
    }

    /// Takes away a coarse grid, interpolated linearly.
    pub fn subtract(&mut self, coarse: &Self) {
        let shares = [0, 1, 2].map(|axis| {
            let (side, cells) = (self.sides[axis], coarse.sides[axis]);
            let between = |at: usize| {
                let position = ((at as f32 + 0.5) * cells as f32 / side as f32 - 0.5).clamp(0.0, (cells - 1) as f32);
                [(position as usize, 1.0 - position.fract()), (position.ceil() as usize, position.fract())]
            };
            Vec::from_iter((0..side).map(between))
        });
        let (strides, rows) = (coarse.strides(), self.sides[1]);
        for (row, values) in self.values.chunks_mut(self.sides[0]).enumerate() {
            let mut line = vec![0.0; coarse.sides[0]];
            for ((y, a), (z, b)) in
                shares[1][row % rows].into_iter().flat_map(|y| shares[2][row / rows].map(|z| (y, z)))
            {
                let levels = &coarse.values[y * strides[1] + z * strides[2]..];
                line.iter_mut().zip(levels).for_each(|(sum, level)| *sum += a * b * level);
            }
            values
                .iter_mut()
                .zip(&shares[0])
                .for_each(|(value, [(i, a), (j, b)])| *value -= a * line[*i] + b * line[*j]);
        }
    }
}
