//! The parts of a skeleton.

use std::fmt;

/// A skeleton's node, by its number of edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// None.
    Isolated,
    /// One.
    Tip,
    /// Two.
    Path,
    /// Three or more.
    Fork,
}

/// A skeleton's branch, by where it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BranchKind {
    /// From a tip to a fork.
    Flare,
    /// Between two forks, and on no loop.
    Bridge,
    /// A loop, or part of one.
    Loop,
    /// A whole component with no fork and no loop.
    Piece,
}

impl NodeKind {
    pub(super) fn of_degree(edges: usize) -> Self {
        *[Self::Isolated, Self::Tip, Self::Path].get(edges).unwrap_or(&Self::Fork)
    }
}

impl fmt::Display for NodeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["isolated", "tip", "path", "fork"][*self as usize])
    }
}

impl fmt::Display for BranchKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["flare", "bridge", "loop", "piece"][*self as usize])
    }
}

/// A longest run of a skeleton's nodes with no fork. Every node but the forks is in one branch.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    pub(super) kind: BranchKind,
    pub(super) nodes: Vec<usize>,
    pub(super) forks: Vec<usize>,
    pub(super) rows: Vec<usize>,
    pub(super) length: f64,
}

impl Branch {
    /// Where it ends.
    pub fn kind(&self) -> BranchKind {
        self.kind
    }

    /// Its nodes in order, from its tip if it has one.
    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }

    /// The forks at its ends.
    pub fn forks(&self) -> &[usize] {
        &self.forks
    }

    /// The input rows of its nodes, rising.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// The length of the line through its nodes' centres, out to those of its forks.
    pub fn length(&self) -> f64 {
        self.length
    }
}
