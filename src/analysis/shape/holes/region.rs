//! Pieces that touch, with the background round them: the points in which holes are looked for.

use super::super::pieces::Partition;
use super::super::space::{GRID_AXES, Space};
use crate::data::neighbours::{Count, Points, between, distance};
use crate::data::quantile::at_share;
use crate::topology::persistence::Components;

pub(in super::super) struct Region<'a> {
    pub space: &'a Space,
    pub partition: &'a Partition,
    /// The region of each piece, and this one's.
    of_piece: &'a [u32],
    index: u32,
    is_alone: bool,
    /// Whether most of its points lie on a clean surface.
    pub is_surface: bool,
    /// The points of its pieces, rising.
    pub own: Vec<usize>,
    /// Those and the background within a box, on the leading axes and from the corner `low`.
    pub boxed: Points,
    pub low: Vec<f64>,
    pub sides: Vec<f64>,
}

/// For each piece, the least piece that it touches, directly or not.
pub(super) fn touching(partition: &Partition) -> Vec<u32> {
    let mut groups = Components::new(partition.scores.len());
    partition.contacts.iter().for_each(|&[a, b]| _ = groups.join(a as u32, b as u32, |piece| piece));
    (0..partition.scores.len() as u32).map(|piece| groups.root(piece)).collect()
}

impl<'a> Region<'a> {
    pub fn new(space: &'a Space, partition: &'a Partition, of_piece: &'a [u32], index: u32, own: Vec<usize>) -> Self {
        let axes = space.rank().min(GRID_AXES);
        let range = |axis: usize| {
            // A grid leaves out the ends of long tails, which would make its pixels coarse.
            let values = || own.iter().map(|&point| space.point(point)[axis]);
            let (low, high) = (at_share(values(), 0.005), at_share(values(), 0.995));
            let margin = 0.15 * (high - low);
            // A sparse stretch of a rim may have been taken for background.
            let beyond = partition.background.unwrap_or(0.0);
            let low = (values().fold(high, f64::min) - beyond).max(low - margin);
            (low, (values().fold(low, f64::max) + beyond).min(high + margin) - low)
        };
        let (low, sides): (Vec<f64>, Vec<f64>) = (0..axes).map(range).unzip();
        let middle: Vec<f64> = low.iter().zip(&sides).map(|(low, side)| low + side / 2.0).collect();
        let is_alone = of_piece.iter().all(|&region| region == index);
        let is_surface = space.is_surface(own.iter().copied());
        let mut region = Self {
            space,
            partition,
            of_piece,
            index,
            is_alone,
            is_surface,
            own,
            boxed: Points::new(Vec::new(), axes),
            low,
            sides,
        };
        let mut coordinates = Vec::new();
        space.graph.tree.within(&middle, 1.001 * distance(&middle, &region.low), |_, point| {
            let offsets = || space.point(point).iter().zip(&region.low).map(|(x, low)| x - low);
            if region.has(point) && offsets().zip(&region.sides).all(|(x, side)| (0.0..=*side).contains(&x)) {
                coordinates.extend(offsets());
            }
        });
        region.boxed.coordinates = coordinates;
        region
    }

    /// How many points chance had to make a hole among: its own, but no fewer than its share of all regions' tries.
    pub fn tries(&self) -> usize {
        self.own.len().max(self.boxed.len()) * self.of_piece.len().min(self.space.len() / self.own.len()).max(1)
    }

    /// Whether a point is in one of its pieces, or in none.
    pub fn has(&self, point: usize) -> bool {
        self.partition.pieces[point].is_none_or(|piece| self.of_piece[piece] == self.index)
    }

    /// The count in a window, where other regions' points stand for the background that they hide.
    pub fn count(&self, place: &[f64], radius: f64) -> Count {
        let Self { space, partition, .. } = *self;
        if self.is_alone {
            return space.graph.tree.count(place, radius);
        }
        let hidden =
            |point: usize, level: f64| libm::pow(partition.spacings[point] / level, space.rank() as f64).min(1.0);
        space.graph.tree.thinned_count(place, radius, |point| match self.has(point) {
            true => 1.0,
            false => partition.background.map_or(0.0, |level| hidden(point, level)),
        })
    }

    /// The count that the background alone gives a window on all the axes.
    pub fn background(&self, radius: f64) -> f64 {
        let rank = self.space.rank() as f64;
        // A spacing is about the distance to the fifth neighbour.
        self.partition.background.map_or(0.0, |spacing| 5.5 * libm::pow(radius / spacing, rank) * 2.0 / (rank + 2.0))
    }

    /// A place moved to the mean of the points near it. In the middle of an opening it stays, as they lie all round it.
    pub fn settled(&self, place: &[f64], reach: f64) -> Vec<f64> {
        let (radius, mut mean, mut total) = (1.5 * reach, place.to_vec(), 0.0);
        self.space.graph.tree.within(place, radius, |square, point| {
            let weight = 1.0 - (square / (radius * radius)).powi(4);
            if weight > 0.0 && self.has(point) {
                total += weight;
                mean = between(&mean, self.space.point(point), weight / total);
            }
        });
        mean
    }

    /// The highest dimension that a grid can speak of. Dropping axes makes voids out of folds.
    pub fn grid_homology(&self, max_dimension: usize) -> usize {
        max_dimension.min(if self.space.rank() > GRID_AXES { 1 } else { self.space.rank() - 1 })
    }

    /// The pixel size at which the box spans about `cells` pixels, and at most `across` on any axis.
    pub fn pixel_size(&self, cells: f64, across: f64) -> f64 {
        let longest = self.sides.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let volume: f64 = self.sides.iter().product();
        libm::pow(volume / cells, (self.sides.len() as f64).recip()).max(longest / across)
    }
}
