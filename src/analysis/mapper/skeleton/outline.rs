//! A skeleton as groups of clusters, numbered branch by branch.

use std::collections::BTreeMap;

use super::cells::Cell;
use super::piece::Piece;
use super::reeb::Reeb;
use crate::analysis::mapper::branch::BranchKind;
use crate::analysis::mapper::lanes::squared_distance;

/// The clusters of one node.
pub(in crate::analysis::mapper) struct Group {
    /// Rising.
    pub clusters: Vec<usize>,
    /// Those that are in no piece, and nearer to this group than to any other.
    pub outliers: Vec<usize>,
    /// The mean of the lens.
    pub value: f64,
}

pub(in crate::analysis::mapper) struct Outline {
    pub groups: Vec<Group>,
    /// The groups along each branch, its forks included. A whole loop ends where it starts.
    pub chains: Vec<(BranchKind, Vec<usize>)>,
    pub pieces: usize,
    /// Whether the counts hold over a range of densities.
    pub lasts: bool,
    /// Whether many holes are only a few clusters across.
    pub is_coarse: bool,
    /// The group of each cluster that is no outlier.
    pub group_of: Vec<Option<usize>>,
}

impl Outline {
    pub(super) fn new(clusters: usize, lasts: bool, is_coarse: bool) -> Self {
        Self { groups: Vec::new(), chains: Vec::new(), pieces: 0, lasts, is_coarse, group_of: vec![None; clusters] }
    }

    pub(super) fn add(&mut self, reeb: &Reeb, piece: &Piece, values: &[f64]) {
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
            let number = |node: usize| {
                *numbers.entry(node).or_insert_with(|| self.add_group(piece, &reeb.vertices[node], values))
            };
            let chain = chain.into_iter().map(number).collect();
            self.chains.push((kind, chain));
        }
        self.pieces += 1;
    }

    fn add_group(&mut self, piece: &Piece, vertices: &[usize], values: &[f64]) -> usize {
        let mut clusters: Vec<usize> = vertices.iter().map(|&vertex| piece.clusters[vertex]).collect();
        clusters.sort_unstable();
        clusters.iter().for_each(|&cluster| self.group_of[cluster] = Some(self.groups.len()));
        let weight = piece.share(vertices);
        let value = vertices.iter().map(|&vertex| piece.cells[vertex].share / weight * values[vertex]).sum();
        self.groups.push(Group { clusters, outliers: Vec::new(), value });
        self.groups.len() - 1
    }

    pub(super) fn attach_outliers(&mut self, cells: &[Cell]) {
        for outlier in (0..self.group_of.len()).filter(|&cluster| self.group_of[cluster].is_none()) {
            let distance = |cell: &Cell| squared_distance(cell.center.iter().copied(), &cells[outlier].center);
            let placed = cells.iter().zip(&self.group_of).filter_map(|(cell, &group)| Some((distance(cell), group?)));
            let (_, nearest) = placed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a skeleton has a piece");
            self.groups[nearest].outliers.push(outlier);
        }
    }
}
