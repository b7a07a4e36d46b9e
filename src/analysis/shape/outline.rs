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
        Method { witnesses, max_dimension: 1, settings, seed, context }.read(cloud).map(Self)
    }

    /// The cloud in the frame that it was read in.
    pub fn cloud(&self) -> &Cloud {
        &self.0.cloud
    }

    pub fn count(&self) -> usize {
        self.0.partition.scores.len()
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

    /// The piece of each point of the graph, or none for the background.
    pub fn of_sample(&self) -> &[Option<usize>] {
        &self.0.partition.pieces
    }

    /// The same for each point of the cloud.
    pub fn of_points(&self, context: &Context) -> Result<Vec<Option<usize>>> {
        labels(self.cloud(), &Vec::from_iter(0..self.cloud().len()), &self.0.space, self.of_sample(), context)
    }

    /// For each clear loop, the points of the graph that it passes, in order.
    pub fn loops(&self) -> impl Iterator<Item = &[usize]> {
        self.0.loops().map(|hole| &hole.rim[..])
    }
}
