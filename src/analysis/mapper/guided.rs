//! Clusters within the pieces that `shape` finds, and the pairs of them to join.
//!
//! Boxes meet across gaps, and in many dimensions nearly all of them do. Links between neighbouring points do not, so
//! the pairs with the most links are taken, as many as give the graph the pieces and loops that `shape` found.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::clusters::Clusters;
use super::guide::Guide;
use super::kmeans::{Fit, kmeans};
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::boxes::geometry::Edge;
use crate::data::cloud::Cloud;
use crate::data::neighbours::{KdTree, Points};
use crate::topology::persistence::Flag;

/// How far apart k-means sees two strata, in the sample's extents.
const APART: f64 = 1e3;
/// The multiples of the default number of clusters that are tried after it, in order.
const MULTIPLES: [f64; 5] = [1.5, 2.25, 3.4, 5.0, 0.67];
/// Beyond the first try, the fewest vertices for each cluster.
const FEWEST_VERTICES: usize = 4;

/// The vertices of all the pieces, with one more axis that sets their strata far apart, so that no cluster has two.
pub(super) struct Strata<'a> {
    guide: &'a Guide,
    /// The vertices that stand for a point of the cloud. A sample may have others, where rows were repeated or rounded.
    anchors: Cloud,
    /// For each point of the sample that is a vertex, the nearest of those.
    nearest: Vec<usize>,
}

impl<'a> Strata<'a> {
    /// `sections` has a stratum for each point of the sample. Without it, they are the pieces.
    pub fn new(guide: &'a Guide, sections: Option<&[usize]>) -> Result<Self> {
        let mut is_anchor = vec![false; guide.sample_size()];
        guide.anchors.iter().for_each(|&anchor| is_anchor[anchor] = true);
        let place = |&(piece, point): &(usize, usize)| {
            [guide.sample().get(point), &[APART * sections.map_or(piece, |sections| sections[point]) as f64]].concat()
        };
        let pieces = guide.pieces.iter().enumerate();
        let vertices = pieces.flat_map(|(index, piece)| piece.sampled.iter().map(move |&point| (index, point)));
        let (own, others): (Vec<_>, Vec<_>) = vertices.partition(|&(_, point)| is_anchor[point]);
        let anchors = Points::of(own.iter().map(place), guide.sample().dimension + 1);
        let (tree, mut nearest) = (KdTree::new(&anchors), vec![0; guide.sample_size()]);
        own.iter().enumerate().for_each(|(at, &(_, point))| nearest[point] = at);
        others.iter().for_each(|other| nearest[other.1] = tree.nearest(&place(other), 1)[0].1);
        Ok(Self { guide, anchors: Cloud::new(anchors.coordinates, anchors.dimension)?, nearest })
    }

    /// The most clusters that it can make.
    pub fn len(&self) -> usize {
        self.anchors.len()
    }

    /// Tries several numbers of clusters, from about `suited`, until the graph has the right Betti numbers.
    pub fn fitting(&self, suited: usize, seed: u64, context: &Context) -> Result<Clusters> {
        let mut best = self.attempt(suited.min(self.len()), seed, context)?;
        for multiple in MULTIPLES {
            let count = (multiple * suited as f64) as usize;
            if best.error > 0 && (self.guide.pieces.len()..=self.len() / FEWEST_VERTICES).contains(&count) {
                best = std::cmp::min_by_key(best, self.attempt(count, seed, context)?, |attempt| attempt.error);
            }
        }
        Ok(self.clusters(best))
    }

    pub fn exactly(&self, count: usize, seed: u64, context: &Context) -> Result<Clusters> {
        Ok(self.clusters(self.attempt(count, seed, context)?))
    }

    fn attempt(&self, count: usize, seed: u64, context: &Context) -> Result<Attempt> {
        let numbers = kmeans(&self.anchors, count, Fit::Rough, seed, &|| context.is_cancelled())?;
        let mut links: FxHashMap<[u32; 2], usize> = FxHashMap::default();
        for piece in &self.guide.pieces {
            let ends = piece.pairs().map(|pair| pair.map(|vertex| numbers[self.nearest[piece.sampled[vertex]]]));
            ends.filter(|[a, b]| a != b).for_each(|[a, b]| *links.entry([a.min(b), a.max(b)]).or_default() += 1);
        }
        let mut pairs: Vec<[u32; 2]> = links.keys().copied().collect();
        pairs.sort_unstable_by_key(|pair| (Reverse(links[pair]), *pair));
        let (error, taken) = best_prefix(count, &pairs, self.guide.betti(), context)?;
        pairs.truncate(taken);
        Ok(Attempt { count, numbers, pairs, error })
    }

    fn clusters(&self, Attempt { count, numbers, pairs, .. }: Attempt) -> Clusters {
        let (mut members, mut noise) = (vec![Vec::new(); count], Vec::new());
        for (point, &anchor) in self.guide.anchors.iter().enumerate() {
            match self.guide.is_background[point] {
                true => noise.push(point),
                false => members[numbers[self.nearest[anchor]] as usize].push(point),
            }
        }
        Clusters { noise, pairs: Some(pairs.into_iter().collect()), ..Clusters::numbered(members) }
    }
}

struct Attempt {
    count: usize,
    /// The cluster of each anchor.
    numbers: Vec<u32>,
    pairs: Vec<[u32; 2]>,
    /// By how much the Betti numbers miss.
    error: usize,
}

/// How near the Betti numbers of the first few pairs' flag complex come to those wanted, and how many pairs that takes:
/// of those that do as well, the number nearest to what a drawing can show.
fn best_prefix(nodes: usize, pairs: &[[u32; 2]], wanted: [usize; 2], context: &Context) -> Result<(usize, usize)> {
    let edges = (1..).zip(pairs).map(|(step, &[v, u])| Edge { u, v, step }).collect();
    let mut changes = vec![[0isize; 2]; pairs.len() + 2];
    for bar in Flag::new(&vec![0; nodes], edges, None, 1, context)?.pairs {
        changes[bar.birth as usize][bar.dimension] += 1;
        changes[(bar.death as usize).min(pairs.len() + 1)][bar.dimension] -= 1;
    }
    let errors = changes[..=pairs.len()].iter().scan(wanted.map(|count| -(count as isize)), |excess, change| {
        *excess = [excess[0] + change[0], excess[1] + change[1]];
        // A piece that falls apart is worse than any number of loops.
        Some(excess[0].unsigned_abs() * pairs.len() + excess[1].unsigned_abs())
    });
    let legible = (4 * nodes).min(nodes * nodes / 8).max(2 * nodes);
    Ok(errors
        .zip(0..)
        .min_by_key(|&(error, taken): &(usize, usize)| (error, taken.abs_diff(legible)))
        .unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weakest_pair_is_left_out_if_it_fills_a_loop() {
        let square = [[0, 1], [1, 2], [2, 3], [0, 3], [0, 2]];
        let taken = |wanted| best_prefix(4, &square, wanted, &Context::default()).unwrap();
        assert_eq!([[1, 1], [1, 0], [2, 0], [1, 2]].map(taken), [(0, 4), (0, 5), (0, 2), (1, 4)]);
    }
}
