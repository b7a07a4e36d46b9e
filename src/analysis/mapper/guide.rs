//! What `shape` finds, in the form that the mapper builds on: a graph of neighbours on each piece, and a vertex of one
//! for each point of the cloud.

use rayon::prelude::*;

use super::skeleton::{Piece, open_gaps};
use crate::analysis::shape::Pieces;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;
use crate::data::neighbours::{KdTree, Neighbours, Points};
use crate::data::quantile::at_share;

/// The neighbours that a point's spacing is measured over.
const SPACING: usize = 10;
/// A point is in the fringe if its spacing is this many times that of one within two steps.
const FRINGE: f64 = 3.5;

pub(super) struct Guide {
    found: Pieces,
    pub pieces: Vec<Piece>,
    /// For each point of the cloud, the nearest vertex of its piece, as a point of the sample. The background takes
    /// the nearest of the vertices that the other points have.
    pub anchors: Vec<usize>,
    /// For each point of the cloud, whether it is in no piece.
    pub is_background: Vec<bool>,
    /// The same, or in the fringe of one.
    pub is_outlier: Vec<bool>,
}

/// Whether each point is far sparser than one close by. Such a fringe would fill holes and join flares. A sparse flare
/// is none, since all its points are sparse.
fn fringe(graph: &Neighbours) -> Vec<bool> {
    let step = |least: &[f64]| -> Vec<f64> {
        let near = graph.nearest.iter().zip(least);
        near.map(|(near, &own)| near.iter().map(|&(_, other)| least[other]).fold(own, f64::min)).collect()
    };
    let spacings = graph.spacings(SPACING);
    spacings.iter().zip(step(&step(&spacings))).map(|(&own, least)| own > FRINGE * least).collect()
}

/// Finds the nearest of some points of a sample.
fn nearest_of<'a>(graph: &Neighbours, points: &'a [usize]) -> impl Fn(&[f64]) -> usize + Sync + use<'a> {
    let tree = KdTree::new(&graph.points.select(points));
    move |place| points[tree.nearest(place, 1).first().map_or(0, |nearest| nearest.1)]
}

impl Guide {
    pub fn new(cloud: &Cloud, seed: u64, context: &Context) -> Result<Self> {
        let found = Pieces::of(cloud, seed, context)?;
        let (graph, members) = (found.graph(), found.members());
        let is_fringe = fringe(graph);
        let piece = |(piece, own): (usize, &Vec<usize>)| {
            let is_flat = found.are_flat(own);
            let inner: Vec<usize> = own.iter().copied().filter(|&point| is_flat || !is_fringe[point]).collect();
            // A sparse piece beside a dense one is fringe nearly all through.
            let points = if 2 * inner.len() > own.len() { &inner } else { own };
            let mut piece = Piece::new(graph, points, &found.rims(piece), is_flat);
            open_gaps(&mut piece);
            context.check().map(|()| piece)
        };
        let pieces: Vec<Piece> = members.par_iter().enumerate().map(piece).collect::<Result<_>>()?;

        let mut anchor_of: Vec<usize> = (0..graph.len()).collect();
        for (piece, own) in pieces.iter().zip(&members).filter(|(piece, own)| piece.len() < own.len()) {
            let nearest = nearest_of(graph, &piece.sampled);
            own.iter().for_each(|&point| anchor_of[point] = nearest(graph.points.get(point)));
        }
        let sampled = found.representatives(context)?;
        let mut is_anchor = vec![false; graph.len()];
        sampled.iter().flatten().for_each(|&point| is_anchor[anchor_of[point]] = true);
        let used: Vec<usize> = (0..graph.len()).filter(|&point| is_anchor[point]).collect();
        let nearest = nearest_of(graph, &used);
        let anchor = |(point, sampled): (usize, &Option<usize>)| match sampled {
            Some(sampled) => Ok(anchor_of[*sampled]),
            None => context.check().map(|()| nearest(&found.coordinates(found.cloud().point(point)))),
        };
        let anchors: Vec<usize> = sampled.par_iter().enumerate().map(anchor).collect::<Result<_>>()?;
        Ok(Self {
            is_background: sampled.iter().map(Option::is_none).collect(),
            is_outlier: sampled.iter().zip(&anchors).map(|(&sampled, &anchor)| sampled != Some(anchor)).collect(),
            found,
            pieces,
            anchors,
        })
    }

    /// The cloud in the frame that `shape` read it in.
    pub fn cloud(&self) -> &Cloud {
        self.found.cloud()
    }

    pub fn sample(&self) -> &Points {
        &self.found.graph().points
    }

    pub fn sample_size(&self) -> usize {
        self.sample().len()
    }

    /// The sample's unit of length, in the cloud's.
    pub fn unit(&self) -> f64 {
        self.found.unit()
    }

    /// The numbers of pieces and loops.
    pub fn betti(&self) -> [usize; 2] {
        [self.pieces.len(), self.pieces.iter().map(|piece| piece.rims.len()).sum()]
    }

    /// At each point of the cloud, the logarithm of the density over that of a typical point.
    pub fn log_densities(&self) -> Vec<f64> {
        let spacings = self.found.graph().spacings(SPACING);
        let typical = at_share(spacings.iter().copied(), 0.5);
        self.anchors.iter().map(|&anchor| self.found.dimension() * libm::log(typical / spacings[anchor])).collect()
    }
}
