//! The places and sizes of a reading's features, in the units of the input.

use std::f64::consts::PI;

use super::feature::ShapeFeature;
use super::holes::Hole;
use super::reading::Reading;
use super::space::GRID_AXES;
use super::verdict::Witness;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::cloud::Extent;
use crate::data::neighbours::{NEIGHBOURS, Points, distance};
use crate::data::quantile::at_share;

/// A radius is measured on about this many coordinates, and shares on at least this many rows.
const COORDINATES: usize = 1 << 16;
const ROWS: usize = 4_096;

impl Reading {
    /// By dimension, and within it the clear ones first. A lone piece needs no evidence, and is put down to `first`.
    pub fn features(&self, first: Witness, context: &Context) -> Result<Vec<ShapeFeature>> {
        let (partition, members) = (&self.partition, self.partition.members());
        let (drawn, mut rows) = (self.cloud.drawn(self.space.len().max(ROWS), 0), vec![0.0; members.len()]);
        self.pieces_at(&drawn, context)?.into_iter().flatten().for_each(|piece| rows[piece] += 1.0);
        let clear = members.iter().zip(&partition.scores).enumerate().map(|(piece, (points, &score))| {
            let witness = if members.len() == 1 { first } else { Witness::Counts };
            let share = Some(rows[piece] / drawn.len() as f64);
            ShapeFeature { piece: Some(piece), share, ..self.piece(points, witness, score) }
        });
        let possible = partition.possible.iter().map(|(points, score)| self.piece(points, Witness::Counts, *score));
        let mut features: Vec<_> = clear.chain(possible).chain(self.holes.iter().map(|hole| self.hole(hole))).collect();
        self.keep_within_bounds(&mut features)?;
        Ok(features)
    }

    fn measured(
        &self,
        dimension: usize,
        witness: Witness,
        score: f64,
        centre: &[f64],
        points: &Points,
    ) -> ShapeFeature {
        let (cloud, centre) = (&self.cloud, self.space.place(centre));
        let middle = cloud.unwrapped(&centre);
        let step = points.len() / (COORDINATES / middle.len()).max(64) + 1;
        let places = points.iter().step_by(step).map(|point| cloud.unwrapped(&self.space.place(point)));
        let radius = Points::of(places, middle.len()).radius_from(&middle);
        ShapeFeature::new(dimension, witness, score, cloud.untransformed(&centre), radius)
    }

    fn piece(&self, own: &[usize], witness: Witness, score: f64) -> ShapeFeature {
        let points = self.space.graph.points.select(own);
        ShapeFeature { size: Some(self.size(own)), ..self.measured(0, witness, score, &points.mean(), &points) }
    }

    /// The measure of some points in the dimension that they fill, and that dimension. The ball that reaches a point's
    /// k-th neighbour holds the room of k points.
    fn size(&self, own: &[usize]) -> (f64, usize) {
        let graph = &self.space.graph;
        let inverse = at_share(own.iter().take(256).map(|&point| graph.inverse_dimension(point)), 0.5);
        let (filled, rank) = (inverse.recip().round() as usize, self.space.rank());
        // A curve or a surface has no edge to speak of, so wider balls lose nothing, and they even out its noise.
        let (dimension, balls) = match self.space.are_flat(own.iter().copied()) {
            true => (filled.clamp(1, self.space.wide_axes - 1), NEIGHBOURS),
            false => (if rank > GRID_AXES { filled.clamp(1, rank) } else { rank }, NEIGHBOURS / 2),
        };
        let ball = libm::pow(PI, dimension as f64 / 2.0) / libm::tgamma(dimension as f64 / 2.0 + 1.0);
        let room = |&point: &usize| {
            let near = &graph.nearest[point][..balls.min(own.len() - 1)];
            let held = (near.len() * (near.len() + 1) / 2).max(1) as f64;
            ball * near.iter().map(|near| libm::pow(near.0, dimension as f64)).sum::<f64>() / held
        };
        let unit = libm::pow(self.space.unit, dimension as f64) * self.cloud.input_measure(dimension as f64);
        (own.iter().map(room).sum::<f64>() * unit, dimension)
    }

    fn hole(&self, hole: &Hole) -> ShapeFeature {
        let (centre, points) =
            hole.trace.as_ref().map_or_else(|| self.void(hole), |trace| (trace.mean(), trace.clone()));
        let trace = hole.trace.iter().flat_map(Points::closed);
        ShapeFeature {
            trace: trace.map(|point| self.cloud.untransformed(&self.space.place(&point))).collect(),
            piece: hole.pieces(&self.partition.pieces).first().copied(),
            ..self.measured(hole.dimension, hole.witness, hole.score, &centre, &points)
        }
    }

    /// The middle of a void, which is as far from its wall as it gets, and the nearest points of that wall.
    fn void(&self, hole: &Hole) -> (Vec<f64>, Points) {
        let graph = &self.space.graph;
        // Of a long void, such as a tube's, only the wall nearby says where the middle is.
        let wall = |centre: Vec<f64>| {
            let nearest = graph.tree.nearest(&centre, 2 * hole.rim.len()).into_iter().map(|near| near.1);
            let own = nearest.filter(|&point| self.partition.pieces[point].is_some());
            let mut near: Vec<&[f64]> = own.map(|point| graph.points.get(point)).collect();
            let inner = near.get(NEIGHBOURS / 2).map_or(f64::INFINITY, |point| distance(point, &centre));
            near.retain(|point| distance(point, &centre) <= 1.5 * inner);
            let points = if near.is_empty() { graph.points.select(&hole.rim) } else { Points::of(near, centre.len()) };
            (centre, points)
        };
        let rim = graph.points.select(&hole.rim);
        let mut centre = rim.mean();
        centre[..hole.centre.len()].copy_from_slice(&hole.centre);
        let (mut best, mut step) = (wall(centre.clone()), 0.25);
        // It goes no further, or it would leave through an opening.
        let reach = 0.7 * rim.radius_from(&centre);
        for _ in 0..24 {
            let (mean, radius) = (best.1.mean(), best.1.radius_from(&best.0));
            let times = step * radius / distance(&mean, &best.0).max(f64::MIN_POSITIVE);
            let next = wall(best.0.iter().zip(mean).map(|(x, mean)| x + times.min(1.0) * (x - mean)).collect());
            if distance(&next.0, &centre) < reach && next.1.radius_from(&next.0) > radius {
                best = next;
            } else {
                step /= 2.0;
            }
        }
        best
    }

    /// What a projection dropped is put at its mean, which may carry a place a little past the cloud's bounds.
    fn keep_within_bounds(&self, features: &mut [ShapeFeature]) -> Result<()> {
        let input = self.cloud.input();
        if self.cloud.is_projected() && input.has_input_axes() {
            let Extent { low, high } = Extent::of(input)?;
            let ends = [input.untransformed(&low), input.untransformed(&high)];
            for place in features.iter_mut().flat_map(|own| own.trace.iter_mut().chain([&mut own.location])) {
                let bounds = ends[0].iter().zip(&ends[1]);
                place.iter_mut().zip(bounds).for_each(|(x, (a, b))| *x = x.clamp(a.min(*b), a.max(*b)));
            }
        }
        Ok(())
    }
}
