//! A discrete gradient on the grid of an image's pixels. Each cell belongs to the lower star of its latest corner.

use super::BATCH;
use super::star::{Star, Stars, bits, center, offset};
use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::vector::widest;
use crate::topology::meter::Meter;

/// An integer that rises as the image's value falls. Vertices enter by height, and then by number.
pub(super) type Height = i64;
/// The layer around the image enters first, and the one around that never does.
const SHELL: Height = Height::MIN;
const OUTSIDE: Height = Height::MAX;

/// Between a float's bits and an integer in the same order, either way.
pub(crate) fn ordered(bits: i64) -> i64 {
    bits ^ (bits >> 63 & i64::MAX)
}

/// The value at which a pixel enters. A missing one never does, and a bar cannot be born before the least finite value.
#[inline(always)]
pub(crate) fn level(value: f64, sign: f64) -> f64 {
    // Adding zero makes −0 and 0 one value.
    match sign * value + 0.0 {
        level if level >= f64::MIN => level,
        f64::NEG_INFINITY => f64::MIN,
        _ => f64::INFINITY,
    }
}

pub(super) fn value(height: Height) -> f64 {
    if height == SHELL { f64::INFINITY } else { f64::from_bits(ordered(!height) as u64) }
}

#[derive(Clone, Copy)]
pub(super) struct Critical {
    pub height: Height,
    pub vertex: u32,
    pub cell: u8,
}

pub(super) struct Gradient<const N: usize> {
    heights: Vec<Height>,
    strides: [usize; N],
    /// From a vertex to the far corner of each of its cells.
    offsets: Vec<isize>,
    pub stars: &'static Stars,
    /// The lower star of each vertex.
    numbers: Vec<u16>,
    /// The critical edges, and in 3D the critical squares, by vertex. Those of one height enter in this order.
    pub critical: [Vec<Critical>; 2],
}

impl<const N: usize> Gradient<N> {
    pub fn new(shape: [usize; N], values: &[f64], sign: f64, meter: Meter) -> Result<Self> {
        let padded = shape.map(|side| side + 4);
        let vertices: f64 = padded.iter().map(|&side| side as f64).product();
        meter.context.afford("the level sets of this image", 64.0 * vertices, "crop it, or bin its pixels")?;
        if vertices >= f64::from(u32::MAX) {
            return Err(Error::limit("with its border, the image is above the limit of 2^32 pixels; crop it"));
        }
        let (strides, width): ([usize; N], _) =
            (std::array::from_fn(|axis| padded[..axis].iter().product()), padded[0]);
        let mut heights = vec![0; vertices as usize];
        let fill = |(line, heights): (usize, &mut [Height])| {
            let index = |axis: usize| line * width / strides[axis] % padded[axis];
            let depth = (1..N).map(|axis| index(axis).min(padded[axis] - 1 - index(axis))).min();
            heights.fill(if depth == Some(0) { OUTSIDE } else { SHELL });
            (heights[0], heights[width - 1]) = (OUTSIDE, OUTSIDE);
            if depth > Some(1) {
                let start = (1..N).rev().fold(0, |start, axis| start * shape[axis] + index(axis) - 2) * shape[0];
                for (height, value) in heights[2..].iter_mut().zip(&values[start..][..shape[0]]) {
                    *height = !ordered(level(*value, sign).to_bits() as i64);
                }
            }
        };
        let lines = BATCH.div_ceil(width);
        parallel::tasks((0..).step_by(lines).zip(heights.chunks_mut(lines * width)), |(first, heights)| {
            (first..).zip(heights.chunks_mut(width)).for_each(fill);
        });
        let offset_of = |cell| (0..N).map(|axis| offset(cell, axis) * strides[axis] as isize).sum();
        let offsets = (0..=2 * center::<N>()).map(offset_of).collect();
        let (mut numbers, critical) = (vec![0; heights.len()], Default::default());
        let gradient = Self { heights, strides, offsets, stars: Stars::get::<N>(), numbers: Vec::new(), critical };
        let count = meter.counter(numbers.len().div_ceil(lines * width));
        let found =
            parallel::try_tasks((0..).step_by(lines).zip(numbers.chunks_mut(lines * width)), |(first, numbers)| {
                let mut found = [Vec::new(), Vec::new()];
                for (line, numbers) in (first..).zip(numbers.chunks_mut(width)) {
                    gradient.classify(line * width + 1, &mut numbers[1..width - 1], &mut found);
                }
                count().map(|()| found)
            })?;
        let critical =
            [0, 1].map(|dimension| found.iter().map(|found| &found[dimension][..]).collect::<Vec<_>>().concat());
        Ok(Self { numbers, critical, ..gradient })
    }

    /// Finds the stars of the vertices of one line, and their critical cells.
    fn classify(&self, start: usize, numbers: &mut [u16], found: &mut [Vec<Critical>; 2]) {
        let own = &self.heights[start..][..numbers.len()];
        if own[0] == OUTSIDE {
            return;
        }
        let mut masks = vec![0u32; own.len()];
        widest(
            #[inline(always)]
            || {
                for (cell, &offset) in self.offsets.iter().enumerate() {
                    let (others, tie) = (&self.heights[start.wrapping_add_signed(offset)..], Height::from(offset <= 0));
                    for (mask, (own, other)) in masks.iter_mut().zip(own.iter().zip(others)) {
                        *mask |= u32::from(*other < own + tie) << cell;
                    }
                }
                // A cell is in the star only if all its corners are earlier.
                for (across, shift) in self.stars.across[..N].iter().zip([1, 3, 9]) {
                    for mask in &mut masks {
                        let facets = *mask & across;
                        *mask &= facets | (facets << shift) | (facets >> shift);
                    }
                }
            },
        );
        for (at, (mask, number)) in masks.iter().zip(numbers).enumerate() {
            let critical;
            (*number, critical) = self.stars.find::<N>(*mask);
            for cell in bits(critical) {
                let dimension = self.stars.facets[cell as usize].count_ones() as usize;
                found[dimension - 1].push(Critical { height: own[at], vertex: (start + at) as u32, cell });
            }
        }
    }

    pub fn len(&self) -> usize {
        self.heights.len()
    }

    pub fn order(&self, vertex: u32) -> (Height, u32) {
        (self.heights[vertex as usize], vertex)
    }

    pub fn star(&self, vertex: u32) -> &Star {
        &self.stars.all[self.numbers[vertex as usize] as usize]
    }

    /// The far corner of a vertex's cell.
    pub fn moved(&self, vertex: u32, cell: u8) -> u32 {
        vertex.wrapping_add_signed(self.offsets[cell as usize] as i32)
    }

    /// The next vertex along the gradient. A minimum stays.
    pub fn descent(&self, vertex: u32) -> u32 {
        self.moved(vertex, self.star(vertex).partners[center::<N>() as usize])
    }

    /// A cube has the number of its first corner.
    #[inline(always)]
    fn corners(&self, cube: u32) -> impl Iterator<Item = usize> {
        let offset = |corner: usize| (0..N).map(|axis| (corner >> axis & 1) * self.strides[axis]).sum::<usize>();
        (0..1 << N).map(move |corner| cube as usize + offset(corner))
    }

    pub fn height_of_cube(&self, cube: u32) -> Height {
        self.corners(cube).map(|vertex| self.heights[vertex]).fold(Height::MIN, Height::max)
    }

    /// The next cube against the gradient. A critical one stays, and cube 0 stands for all that are in no star.
    #[inline(always)]
    pub fn ascent(&self, cube: u32) -> u32 {
        let ways =
            self.corners(cube).zip(0..).map(|(vertex, at)| self.stars.ascents[self.numbers[vertex] as usize][at]);
        ways.sum::<u8>().checked_sub(1).map_or(0, |way| self.moved(cube, way))
    }

    pub fn cubes_beside(&self, facet: &Critical) -> [u32; 2] {
        let back = |wanted: isize| {
            (0..N).filter(|&axis| offset(facet.cell, axis) == wanted).map(|axis| self.strides[axis] as u32).sum::<u32>()
        };
        [facet.vertex - back(-1), facet.vertex - back(-1) - back(0)]
    }
}
