//! The pieces and loops of a cloud on the graph that they were found on, for other analyses to build on.

use super::reading::{Method, Reading};
use super::rows::labels;
use super::verdict::Witness;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::boxes::growth::Settings;
use crate::data::cloud::Cloud;
use crate::data::neighbours::Neighbours;

/// As [`ShapeSearch`](crate::ShapeSearch) finds them, but that a possible piece stays in the one that it hangs on.
pub(crate) struct Pieces(Reading);

impl Pieces {
    pub fn of(cloud: &Cloud, seed: u64, context: &Context) -> Result<Self> {
        let (witnesses, settings) = (&Witness::ALL, &Settings::new());
        Method { settles_holes: false, witnesses, max_dimension: 1, settings, seed, context }.read(cloud).map(Self)
    }

    /// The cloud in the frame that it was read in.
    pub fn cloud(&self) -> &Cloud {
        &self.0.cloud
    }

    /// The graph on the sample.
    pub fn graph(&self) -> &Neighbours {
        &self.0.space.graph
    }

    /// The number of dimensions that the sample fills.
    pub fn dimension(&self) -> f64 {
        self.0.space.dimension
    }

    /// The graph's unit of length, in the cloud's.
    pub fn unit(&self) -> f64 {
        self.0.space.unit
    }

    /// Where a point of the cloud lies among those of the graph.
    pub fn coordinates(&self, point: &[f64]) -> Vec<f64> {
        self.0.space.coordinates(point)
    }

    /// The points of the graph that are in each piece.
    pub fn members(&self) -> Vec<Vec<usize>> {
        self.0.partition.members()
    }

    /// Whether most of some points of the graph lie on a clean curve or surface.
    pub fn are_flat(&self, points: &[usize]) -> bool {
        self.0.space.are_flat(points.iter().copied())
    }

    /// For each point of the cloud, the nearest point of the graph, unless it is of the background.
    pub fn representatives(&self, context: &Context) -> Result<Vec<Option<usize>>> {
        let own: Vec<_> = (0..).zip(&self.0.partition.pieces).map(|(point, piece)| piece.map(|_| point)).collect();
        labels(self.cloud(), &Vec::from_iter(0..self.cloud().len()), &self.0.space, &own, context)
    }

    /// For each clear loop of a piece, the piece's points that it passes, in order.
    pub fn rims(&self, piece: usize) -> Vec<Vec<usize>> {
        let pieces = &self.0.partition.pieces;
        let own = self.0.loops().filter(|hole| hole.pieces(pieces).first() == Some(&piece));
        own.map(|hole| hole.rim.iter().copied().filter(|&point| pieces[point] == Some(piece)).collect()).collect()
    }
}
