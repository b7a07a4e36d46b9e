//! A graph as plain data, from which it is put together again with no search.

use std::sync::OnceLock;

use super::branch::{Branch, BranchKind, NodeKind};
use super::builder::Mapper;
use super::graph::{MapperEdge, MapperGraph, MapperNode, Reduction, Role};
use super::parameters::Parameters;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, Notes};
use crate::base::options::{Backend, Solver};
use crate::base::resources::{Adapter, Context, Statistics};
use crate::boxes::geometry::Bounds;
use crate::data::cloud::Cloud;

/// Each field is what the [`MapperGraph`]'s method of that name gave.
#[allow(missing_docs)]
pub struct StoredGraph {
    pub nodes: Vec<StoredNode>,
    /// The source, target, step, shared points and Jaccard index of each.
    pub edges: Vec<(usize, usize, u32, usize, f64)>,
    pub triangles: Option<Vec<[usize; 3]>>,
    pub noise_rows: Vec<usize>,
    pub betti_numbers: Vec<usize>,
    pub parameters: Parameters,
    pub backend: Backend,
    /// Its name, interface and driver, and whether it is software.
    pub adapter: Option<(String, String, String, bool)>,
    pub messages: Vec<Message>,
    /// These two make a skeleton of it.
    pub branches: Option<Vec<StoredBranch>>,
    pub outlier_rows: Vec<usize>,
    /// Release 98e48ad did not store a skeleton's, which is then grown again from the parameters.
    pub unreduced: Option<Box<StoredGraph>>,
}

/// Each field is what the [`MapperNode`]'s method of that name gave.
#[allow(missing_docs)]
pub struct StoredNode {
    pub label: String,
    pub rows: Vec<usize>,
    pub covered: usize,
    pub center: Vec<f64>,
    /// The low corner, and then the high one.
    pub bounds: Vec<f64>,
    pub branch: Option<usize>,
    pub clusters: Vec<usize>,
    pub lens: f64,
}

/// Each field is what the [`Branch`]'s method of that name gave.
#[allow(missing_docs)]
pub struct StoredBranch {
    pub kind: BranchKind,
    pub nodes: Vec<usize>,
    pub forks: Vec<usize>,
    pub rows: Vec<usize>,
    pub length: f64,
}

fn damaged() -> Error {
    Error::input("the stored graph does not fit its cloud; compute it again")
}

/// The points of some rows.
fn points(cloud: &Cloud, rows: &[usize]) -> Result<Vec<usize>> {
    let point = |&row: &usize| {
        let skipped = cloud.skipped_rows().binary_search(&row).err();
        skipped.map(|before| row - before).filter(|&point| point < cloud.len()).ok_or_else(damaged)
    };
    rows.iter().map(point).collect()
}

impl StoredGraph {
    /// Whether every number of a node or a branch is that of one, and every place has the cloud's dimension.
    fn fits(&self, cloud: &Cloud) -> bool {
        let (n, branches) = (cloud.dimension(), self.branches.as_deref().unwrap_or_default());
        let is_whole = |node: &StoredNode| {
            (node.center.len(), node.bounds.len()) == (n, 2 * n) && node.branch.is_none_or(|at| at < branches.len())
        };
        let mut named = (self.edges.iter().flat_map(|edge| [edge.0, edge.1]))
            .chain(self.triangles.iter().flatten().flatten().copied())
            .chain(branches.iter().flat_map(|branch| branch.nodes.iter().chain(&branch.forks)).copied());
        !self.nodes.is_empty()
            && self.betti_numbers.len() >= 2
            && self.nodes.iter().all(is_whole)
            && named.all(|node| node < self.nodes.len())
    }
}

impl Mapper {
    /// The graph that was stored. The cloud must be in the frame that the graph was made in.
    #[doc(hidden)]
    pub fn restore(&self, cloud: &Cloud, stored: StoredGraph) -> Result<MapperGraph> {
        self.settings.resources.run(|context| self.restored(cloud, stored, context))
    }

    fn restored(&self, cloud: &Cloud, stored: StoredGraph, context: &Context) -> Result<MapperGraph> {
        if !stored.fits(cloud) {
            return Err(damaged());
        }
        let StoredGraph { nodes, edges, parameters, branches, outlier_rows, unreduced, .. } = stored;
        let members = nodes.iter().map(|node| points(cloud, &node.rows)).collect::<Result<_>>()?;
        points(cloud, &stored.noise_rows)?;
        let mut degrees = vec![0; nodes.len()];
        edges.iter().flat_map(|edge| [edge.0, edge.1]).for_each(|end| degrees[end] += 1);
        let node = |(StoredNode { label, rows, covered, center, bounds, branch, clusters, lens }, degree)| {
            let role = branches.as_ref().map(|_| Role { kind: NodeKind::of_degree(degree), branch, clusters, lens });
            MapperNode { label, rows, covered, center, bounds: Bounds::new(bounds), role }
        };
        let nodes = nodes.into_iter().zip(degrees).map(node).collect();
        let edge = |(source, target, step, shared, jaccard)| MapperEdge { source, target, step, shared, jaccard };
        let branch = |StoredBranch { kind, nodes, forks, rows, length }| Branch { kind, nodes, forks, rows, length };
        let reduction = |branches: Vec<StoredBranch>| {
            let unreduced = match unreduced {
                Some(unreduced) => self.restored(cloud, *unreduced, context)?,
                None => self.regrown(cloud, &parameters, context)?,
            };
            let (branches, outliers) = (branches.into_iter().map(branch).collect(), points(cloud, &outlier_rows)?);
            Ok::<_, Error>(Box::new(Reduction { unreduced, branches, outliers, outlier_rows }))
        };
        let (attributes, color) = self.columns(cloud)?;
        let mut notes = Notes::default();
        notes.extend(stored.messages);
        let is_lp = self.settings.solver == Solver::Lp || parameters.k_optimal.is_some();
        Ok(MapperGraph {
            cloud: cloud.clone(),
            edges: edges.into_iter().map(edge).collect(),
            triangles: stored.triangles,
            noise: stored.noise_rows,
            betti: stored.betti_numbers,
            backend: stored.backend,
            adapter: stored.adapter.map(|(name, api, driver, software)| Adapter { name, api, driver, software }),
            solver: if is_lp { Solver::Lp } else { Solver::Direct },
            statistics: Statistics::default(),
            reduction: branches.map(reduction).transpose()?,
            totals: OnceLock::new(),
            parameters,
            nodes,
            members,
            color,
            notes,
            attributes,
        })
    }
}
