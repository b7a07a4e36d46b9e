//! The classical filtrations of an image by its values. Each pixel is a closed top cell, as in GUDHI.

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::filtration::FILTRATION;
use crate::base::options::{Filtration, Stage};
use crate::base::parallel;
use crate::base::resources::Context;
use crate::boxes::coverage::{CoverageImage, UNCOVERED};
use crate::data::cloud::{Cloud, Image};
use crate::topology::diagram::{Bar, Diagram};
use crate::topology::persistence::{Cubical, Pair, morse};

/// Superlevel sets are the sublevel sets of the negated values, so that their bars run upwards too.
#[derive(Clone, Debug)]
pub(crate) struct LevelSets {
    image: Image,
    /// What the image's spacing is multiplied by.
    scale: f64,
    sign: f64,
}

impl LevelSets {
    /// `filtration` is `Sublevel` or `Superlevel`.
    pub fn of(cloud: &Cloud, filtration: Filtration) -> Result<Self> {
        let Some(image) = cloud.image() else {
            return Err(Error::usage(message![
                FILTRATION.at(filtration),
                " needs an image on its own axes; give an image file, or an array as an image"
            ]));
        };
        let sign = if filtration == Filtration::Superlevel { -1.0 } else { 1.0 };
        Ok(Self { image: image.clone(), scale: cloud.scale(), sign })
    }

    pub fn pixels(&self) -> usize {
        self.image.values.len()
    }

    pub fn diagram(&self, max_dimension: usize, context: &Context) -> Result<Diagram> {
        context.progress(Stage::Persistence, 0.0)?;
        context.time(Stage::Persistence, || {
            let mut bars = morse::bars(&self.image.shape, &self.image.values, self.sign, max_dimension, context)?;
            bars.resize(max_dimension + 1, Vec::new());
            // A diagram would sort them on one thread.
            parallel::tasks(&mut bars, |bars| bars.sort_unstable_by(Bar::order));
            Ok(Diagram::new(bars))
        })
    }

    /// The same bars with their cells, and the value of each step. The complex has the image's axes in reverse.
    pub fn persistence(&self, max_dimension: usize, traced: bool, context: &Context) -> Result<(Cubical, Vec<f64>)> {
        let sides: Vec<usize> = self.image.shape.iter().rev().copied().collect();
        let bytes = CoverageImage::bytes(self.pixels() as f64, sides.len()) + 28.0 * self.pixels() as f64;
        context.afford("the level sets of this image", bytes, "crop it, or bin its pixels")?;
        context.progress(Stage::Persistence, 0.0)?;
        context.time(Stage::Persistence, || {
            let (levels, values) = self.ranked();
            let coverage = CoverageImage::of_levels(&sides, &levels, context)?;
            drop(levels);
            Ok((Cubical::new(coverage, max_dimension.min(sides.len() - 1), traced, context)?, values))
        })
    }

    /// The level of each pixel, and the rising value of each level.
    fn ranked(&self) -> (Vec<u32>, Vec<f64>) {
        let level = |pixel: usize| morse::level(self.image.values[pixel], self.sign);
        let key = |pixel: usize| {
            u128::from(morse::ordered(level(pixel).to_bits() as i64).abs_diff(i64::MIN)) << 32 | pixel as u128
        };
        let mut sorted: Vec<u128> = (0..self.pixels()).filter(|&pixel| level(pixel).is_finite()).map(key).collect();
        parallel::sort(&mut sorted);
        let (mut levels, mut distinct) = (vec![UNCOVERED; self.pixels()], Vec::new());
        for same in sorted.chunk_by(|a, b| a >> 32 == b >> 32) {
            same.iter().for_each(|&key| levels[key as u32 as usize] = distinct.len() as u32);
            distinct.push(level(same[0] as u32 as usize));
        }
        (levels, distinct)
    }

    /// A pixel's position on each axis of the complex.
    fn indices(&self, mut pixel: usize) -> Vec<i32> {
        let index = |side: &usize| {
            let index = pixel % side;
            pixel /= side;
            index as i32
        };
        let mut indices: Vec<i32> = self.image.shape.iter().map(index).collect();
        indices.reverse();
        indices
    }

    /// The centre of a pixel, in the cloud's coordinates. Pixels are numbered with x fastest.
    pub fn center(&self, pixel: usize) -> Vec<f64> {
        let indices = self.indices(pixel).into_iter().rev().zip(&self.image.spacing);
        indices.map(|(index, side)| (f64::from(index) + 0.5) * side * self.scale).collect()
    }

    /// The centre of the cell that ends a bar.
    pub fn location(&self, cubical: &Cubical, pair: &Pair) -> Vec<f64> {
        let (faces, n) = (cubical.destroyer(pair), self.image.shape.len());
        let axes = (0..n).rev().zip(&self.image.spacing);
        axes.map(|(axis, side)| f64::from(faces[n + axis] - faces[axis]) / 2.0 * side * self.scale).collect()
    }

    /// The pixels of a bar's component just before its death.
    pub fn component(&self, cubical: &Cubical, pair: &Pair) -> Vec<usize> {
        let mut faces = Vec::new();
        for indices in (0..self.pixels()).map(|pixel| self.indices(pixel)) {
            faces.extend(indices.iter().map(|low| -low).chain(indices.iter().map(|low| low + 1)));
        }
        let inside = cubical.component(pair, faces.chunks_exact(2 * self.image.shape.len()));
        (0..self.pixels()).filter(|&pixel| inside[pixel]).collect()
    }

    /// A loop's pixels in order: beside each edge of its cycle, the one that enters first. The complex is traced.
    pub fn cycle(&self, cubical: &Cubical, pair: &Pair) -> Vec<usize> {
        let n = self.image.shape.len();
        let earliest = |edge: &Vec<i32>| {
            let mut pixels = vec![0];
            for (axis, &side) in self.image.shape.iter().rev().enumerate() {
                let beside = (edge[n + axis] - 1).max(0) as usize..=(-edge[axis] as usize).min(side - 1);
                pixels =
                    pixels.iter().flat_map(|pixel| beside.clone().map(move |index| pixel * side + index)).collect();
            }
            let value = |pixel: &usize| morse::level(self.image.values[*pixel], self.sign);
            pixels.into_iter().min_by(|a, b| value(a).total_cmp(&value(b))).expect("an edge bounds a pixel")
        };
        let mut path: Vec<usize> = cubical.loop_of(pair).iter().map(earliest).collect();
        path.dedup();
        path.truncate(path.len() - usize::from(path.len() > 1 && path.first() == path.last()));
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn the_gradient_gives_the_bars_of_the_whole_complex() {
        let (mut random, context, mut found) = (Random::new(0), Context::default(), [0; 3]);
        for case in 0..200 {
            let shape: Vec<usize> = (0..2 + case % 2).map(|_| 1 + random.below(9)).collect();
            let distinct = [2, 5, 1000][case % 3];
            let value = |_| match random.below(if case % 5 == 0 { 12 } else { 1 << 30 }) {
                odd @ 0..3 => [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][odd],
                _ => random.below(distinct) as f64 - 1.0,
            };
            let values = (0..shape.iter().product()).map(value).collect();
            let sign = if case % 4 < 2 { 1.0 } else { -1.0 };
            let levels = LevelSets { image: Image::new(shape, values), scale: 1.0, sign };
            let (cubical, values) = levels.persistence(2, false, &context).unwrap();
            let value = |step: u32| values.get(step as usize).copied().unwrap_or(f64::INFINITY);
            let whole = crate::topology::persistence::diagram(&cubical.pairs, 2, value);
            assert_eq!(levels.diagram(2, &context).unwrap(), whole, "{case}");
            (0..3).for_each(|dimension| found[dimension] += whole.bars(dimension).len());
        }
        assert!(found.iter().all(|&bars| bars > 100), "{found:?}");
    }
}
