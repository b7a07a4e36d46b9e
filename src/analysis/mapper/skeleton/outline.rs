//! The skeleton on the sample, and then on clusters, numbered branch by branch.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::function::{Function, on_sample, ranks, smoothed};
use super::levels::LevelSets;
use super::loops::loops;
use super::piece::Piece;
use super::reeb::Reeb;
use super::sections::coarsen;
use super::tips::prune;
use crate::analysis::mapper::branch::BranchKind;
use crate::analysis::mapper::guide::Guide;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;

/// A branch that spans this share of a given function's range is kept, whatever its shape.
const LEAST_SPAN: f64 = 0.2;

/// The cross-sections of every piece, numbered through all the pieces.
pub(in crate::analysis::mapper) struct Skeleton {
    /// The graph of each piece, with the node of each of its sections.
    graphs: Vec<(Reeb, Vec<usize>)>,
    /// The section of each point of the sample that is in a piece.
    pub sections: Vec<usize>,
    /// The function at each point of the cloud.
    pub(super) values: Vec<f64>,
}

pub(super) struct Outline {
    /// The clusters of each node, rising.
    pub nodes: Vec<Vec<usize>>,
    /// The nodes along each branch, its forks included. A whole loop ends where it starts.
    pub chains: Vec<(BranchKind, Vec<usize>)>,
    pub components: usize,
}

fn span(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

/// The sections of a piece along some values on the sample, or else along its `depths`.
fn sections(piece: &Piece, depths: &[f64], given: Option<&[f64]>) -> Reeb {
    let values = given.map(|given| smoothed(piece, given));
    let sets = LevelSets::new(piece, values.as_deref().map(ranks).as_deref().unwrap_or(depths));
    let mut reeb = loops(piece, &sets).reeb;
    let least = values.as_ref().map(|values| (values, LEAST_SPAN * span(values.iter().copied())));
    let is_kept = |own: &[usize]| least.is_some_and(|(values, least)| span(own.iter().map(|&at| values[at])) > least);
    prune(&mut reeb, piece, span(depths.iter().copied()), is_kept);
    coarsen(&mut reeb, piece);
    reeb
}

impl Skeleton {
    pub fn new(guide: &Guide, function: Function, context: &Context) -> Result<Self> {
        let given = if let Function::Given(values) = &function { Some(on_sample(guide, values)) } else { None };
        let of_piece = |piece: &Piece| {
            let depths = piece.depths();
            context.check().map(|()| (sections(piece, &depths, given.as_deref()), depths))
        };
        let found: Vec<(Reeb, Vec<f64>)> = guide.pieces.par_iter().map(of_piece).collect::<Result<_>>()?;
        let (mut sections, mut distances) = (vec![0; guide.sample_size()], vec![0.0; guide.sample_size()]);
        let (mut graphs, mut count) = (Vec::new(), 0);
        for (piece, (reeb, depths)) in guide.pieces.iter().zip(found) {
            let nodes: Vec<usize> = reeb.nodes().collect();
            for (section, &node) in (count..).zip(&nodes) {
                reeb.members[node].iter().for_each(|&vertex| sections[piece.sampled[vertex]] = section);
            }
            piece.sampled.iter().zip(depths).for_each(|(&point, depth)| distances[point] = depth * guide.unit());
            count += nodes.len();
            graphs.push((reeb, nodes));
        }
        let values = match function {
            Function::Distance => guide.anchors.iter().map(|&anchor| distances[anchor]).collect(),
            Function::Given(values) => values,
        };
        Ok(Self { graphs, sections, values })
    }

    pub fn len(&self) -> usize {
        self.graphs.iter().map(|(_, nodes)| nodes.len()).sum()
    }

    /// Each cluster goes to the section that holds most of its weight, and a section that gets none is contracted.
    pub(super) fn outline(&self, guide: &Guide, cloud: &Cloud, clusters: &[Vec<usize>]) -> Outline {
        let mut held = vec![Vec::new(); self.len()];
        for (cluster, points) in clusters.iter().enumerate() {
            let mut weights: BTreeMap<usize, u64> = BTreeMap::new();
            for &point in points {
                *weights.entry(self.sections[guide.anchors[point]]).or_default() += u64::from(cloud.weight(point));
            }
            let heaviest = weights.into_iter().max_by_key(|&(_, weight)| weight);
            heaviest.into_iter().for_each(|(section, _)| held[section].push(cluster));
        }
        let (mut held, mut outline) =
            (held.into_iter(), Outline { nodes: Vec::new(), chains: Vec::new(), components: 0 });
        for (reeb, nodes) in &self.graphs {
            let mut reeb = reeb.clone();
            nodes.iter().zip(&mut held).for_each(|(&node, clusters)| reeb.members[node] = clusters);
            reeb.dissolve_empty();
            if reeb.nodes().any(|node| !reeb.members[node].is_empty()) {
                outline.add(&reeb);
            }
        }
        outline
    }
}

impl Outline {
    fn add(&mut self, reeb: &Reeb) {
        let mut chains = reeb.chains();
        if chains.is_empty() {
            chains.push(reeb.nodes().collect());
        }
        let mut numbers = BTreeMap::new();
        for chain in chains {
            let kind = match [chain[0], chain[chain.len() - 1]].map(|end| reeb.degree(end)) {
                [0 | 1, 0 | 1] => BranchKind::Piece,
                [1, _] => BranchKind::Flare,
                _ if reeb.is_on_loop(&chain) => BranchKind::Loop,
                _ => BranchKind::Bridge,
            };
            let mut add = |node: usize| {
                let mut clusters = reeb.members[node].clone();
                clusters.sort_unstable();
                self.nodes.push(clusters);
                self.nodes.len() - 1
            };
            let chain = chain.into_iter().map(|node| *numbers.entry(node).or_insert_with(|| add(node))).collect();
            self.chains.push((kind, chain));
        }
        self.components += 1;
    }
}
