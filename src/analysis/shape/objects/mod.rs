//! The shape of an image. Its pixels are counts on a grid already, so the merging and the tests run on that grid.

mod cavities;
mod field;
mod grid;
mod parts;

use std::cmp::Reverse;

use self::field::Field;
use self::grid::Grid;
use super::constants::POSSIBLE;
use super::feature::ShapeFeature;
use super::verdict::Witness;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::random::Random;
use crate::base::resources::Context;
use crate::data::cloud::Image;
use crate::data::neighbours::Points;
use crate::data::quantile::at_share;

/// The memory for each pixel.
const BYTES: f64 = 32.0;

pub(super) struct Objects {
    /// For each pixel, 1 more than the number of its piece, or 0 for the background.
    pub labels: Vec<u32>,
    pub features: Vec<ShapeFeature>,
    /// The window's standard deviation, in the finest pixels.
    pub width: f64,
    noise: f64,
}

/// The pixels that drain to one peak.
struct Basin {
    height: f64,
    score: f64,
    pixels: Vec<usize>,
    /// Those at half its peak or more.
    body: Vec<usize>,
}

impl Objects {
    /// None if the image is a picture of scattered points, which is read as their cloud.
    pub fn of(image: &Image, max_dimension: usize, context: &Context) -> Result<Option<Self>> {
        context.afford("the objects of the image", BYTES * image.values.len() as f64, "allow more, or crop it")?;
        let (grid, is_noisy) = (Grid::of(image), image.background.margin > 0.0);
        let specks = if is_noisy { 0.0 } else { grid.specks(0.0) };
        if specks > 0.5 {
            return Ok(None);
        }
        let field = Field::of(&grid, &image.spacing, !is_noisy && specks < 0.001);
        let objects = Self::in_field(&field, &image.spacing, max_dimension, context)?;
        let is_blank = is_noisy || grid.values.iter().all(|&value| value <= 0.0);
        Ok((is_blank || objects.features.iter().any(ShapeFeature::is_clear)).then_some(objects))
    }

    /// The features after as much noise again is added.
    pub fn resampled(
        &self,
        image: &Image,
        top: usize,
        random: &mut Random,
        context: &Context,
    ) -> Result<Vec<ShapeFeature>> {
        let mut grid = Grid::of(image);
        // A window of unit width divides the noise by this much along each axis.
        let noise = self.noise * libm::pow((1.88 * self.width.sqrt()).max(1.0), image.shape.len() as f64);
        grid.values.iter_mut().for_each(|value| *value += (noise * random.normals()[0]) as f32);
        Ok(Self::in_field(&Field::of(&grid, &image.spacing, self.width == 0.0), &image.spacing, top, context)?.features)
    }

    fn in_field(field: &Field, spacing: &[f64], max_dimension: usize, context: &Context) -> Result<Self> {
        context.check()?;
        let (mut labels, parts) = parts::parts(field);
        let basin =
            |part: &parts::Part| Basin { height: part.height.get(), score: part.score, pixels: vec![], body: vec![] };
        let mut basins: Vec<Basin> = parts.iter().map(basin).collect();
        for (pixel, label) in labels.iter_mut().enumerate().filter(|pair| *pair.1 > 0) {
            let basin = &mut basins[std::mem::take(label) as usize];
            if basin.score >= POSSIBLE {
                basin.pixels.push(pixel);
            }
        }
        basins.retain(|basin| basin.score >= POSSIBLE);
        parallel::tasks(&mut basins, |basin| basin.find_body(field));
        basins.sort_by_key(|basin| (basin.score < 1.0, Reverse(basin.body.len())));
        let clear = basins.partition_point(|basin| basin.score >= 1.0);
        (1..)
            .zip(&basins[..clear])
            .for_each(|(label, basin)| basin.body.iter().for_each(|&pixel| labels[pixel] = label));
        let all: usize = basins[..clear].iter().map(|basin| basin.body.len()).sum();
        let of_basin = |number: usize| {
            let (basin, piece) = (&basins[number], (number < clear).then_some(number));
            let mut features = basin.holes(field, spacing, if piece.is_some() { max_dimension } else { 0 }, context)?;
            let share = piece.map(|_| basin.body.len() as f64 / all as f64);
            features.push(ShapeFeature { share, ..basin.feature(&field.grid, spacing) });
            features.iter_mut().for_each(|feature| feature.piece = piece);
            Ok(features)
        };
        let mut features = parallel::try_map(basins.len(), of_basin)?.concat();
        features.sort_by_key(|feature| (feature.dimension, !feature.is_clear()));
        Ok(Self { labels, features, width: field.width, noise: field.noise })
    }
}

impl Basin {
    /// Its peak is taken from a high quantile, less what the noise adds to that.
    fn find_body(&mut self, field: &Field) {
        let values = || self.pixels.iter().map(|&pixel| f64::from(field.grid.values[pixel]));
        let peak = at_share(values().filter(|&value| 2.0 * value >= self.height), 0.9) - 1.3 * field.noise;
        let half = 0.5 * peak.clamp(self.height, 1.25 * self.height);
        self.body = self.pixels.iter().zip(values()).filter(|pair| pair.1 >= half).map(|pair| *pair.0).collect();
    }

    fn feature(&self, grid: &Grid, spacing: &[f64]) -> ShapeFeature {
        let centre =
            |&pixel: &usize| grid.position(pixel).into_iter().zip(spacing).map(|(at, side)| (at as f64 + 0.5) * side);
        let points = Points::new(self.body.iter().flat_map(centre).collect(), spacing.len());
        let size = Some((points.len() as f64 * spacing.iter().product::<f64>(), spacing.len()));
        ShapeFeature { size, ..ShapeFeature::new(0, Witness::Counts, self.score, points.mean(), points.radius()) }
    }

    fn holes(
        &self,
        field: &Field,
        spacing: &[f64],
        max_dimension: usize,
        context: &Context,
    ) -> Result<Vec<ShapeFeature>> {
        let positions: Vec<[usize; 3]> = self.pixels.iter().map(|&pixel| field.grid.position(pixel)).collect();
        let along = |axis: usize| positions.iter().map(move |position| position[axis]);
        let low = [0, 1, 2].map(|axis| along(axis).min().unwrap_or(0));
        let border = [1, 1, usize::from(field.grid.sides[2] > 1)];
        let sides = [0, 1, 2].map(|axis| along(axis).max().unwrap_or(0) - low[axis] + 1 + 2 * border[axis]);
        let mut own = Grid { sides, values: vec![0.0; sides.iter().product()] };
        let strides = own.strides();
        for (position, &pixel) in positions.iter().zip(&self.pixels) {
            let at: usize = (0..3).map(|axis| (position[axis] - low[axis] + border[axis]) * strides[axis]).sum();
            own.values[at] = field.grid.values[pixel] / self.height as f32;
        }
        let place = |at: &[f64]| {
            let along = |axis: usize| at.get(axis).map_or(0.5, |x| x - 1.0) + low[axis] as f64;
            Vec::from_iter(spacing.iter().enumerate().map(|(axis, side)| along(axis) * side))
        };
        let feature = |cavity: cavities::Cavity| {
            let (rim, centre) = (Points::of(cavity.rim.iter().map(place), spacing.len()), place(&cavity.centre));
            let (trace, radius) =
                (if cavity.dimension == 1 { rim.closed() } else { Vec::new() }, rim.radius_from(&centre));
            ShapeFeature { trace, ..ShapeFeature::new(cavity.dimension, Witness::Counts, cavity.score, centre, radius) }
        };
        let cavities = cavities::cavities(field, &own, self.height, max_dimension, context)?;
        Ok(cavities.into_iter().map(feature).collect())
    }
}
