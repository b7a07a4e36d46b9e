//! The mapper's result.

use std::sync::OnceLock;

use super::branch::{Branch, NodeKind};
use super::columns::{self, Shade};
use super::parameters::{Parameters, Strength};
use super::profile::{Profile, Totals};
use crate::base::message::{Message, Notes};
use crate::base::options::{Backend, Solver};
use crate::base::resources::{Adapter, Statistics};
use crate::base::text::{Number, counted};
use crate::boxes::geometry::Bounds;
use crate::data::cloud::{Cloud, Column};

/// A cluster and its grown box. In a skeleton, several clusters and the least box around theirs.
#[derive(Clone, Debug, PartialEq)]
pub struct MapperNode {
    pub(super) label: String,
    pub(super) rows: Vec<usize>,
    pub(super) covered: usize,
    pub(super) center: Vec<f64>,
    pub(super) bounds: Bounds,
    pub(super) role: Option<Role>,
}

/// A node's place in a skeleton.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Role {
    pub kind: NodeKind,
    pub branch: Option<usize>,
    pub clusters: Vec<usize>,
    pub lens: f64,
}

impl MapperNode {
    pub(super) fn new(cloud: &Cloud, label: String, members: &[usize], covered: usize, bounds: Bounds) -> Self {
        let center = (0..cloud.dimension()).map(|axis| columns::mean(cloud, members, |point| cloud.point(point)[axis]));
        Self { label, rows: Vec::new(), covered, center: center.collect(), bounds, role: None }
            .with_rows(cloud, members)
    }

    pub(super) fn with_rows(self, cloud: &Cloud, members: &[usize]) -> Self {
        Self { rows: members.iter().map(|&point| cloud.row(point)).collect(), ..self }
    }

    /// The cluster's label, or its number under k-means. A skeleton joins its clusters' labels with `+`.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The cluster's input rows, rising.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// The number of points, of any cluster, whose pixel lies in the box. A point counts by its weight.
    pub fn covered(&self) -> usize {
        self.covered
    }

    /// The mean of the cluster's points. A skeleton leaves its outliers out.
    pub fn center(&self) -> &[f64] {
        &self.center
    }

    /// The box after the last step.
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// In a skeleton, whether it is a tip or a fork.
    pub fn kind(&self) -> Option<NodeKind> {
        self.role.as_ref().map(|role| role.kind)
    }

    /// In a skeleton, its place among the [branches](MapperGraph::branches). A fork has none.
    pub fn branch(&self) -> Option<usize> {
        self.role.as_ref()?.branch
    }

    /// In a skeleton, the nodes of the [unreduced graph](MapperGraph::unreduced) that it holds, rising.
    pub fn clusters(&self) -> &[usize] {
        self.role.as_ref().map_or(&[], |role| &role.clusters)
    }

    /// In a skeleton, the mean of the lens. It is NaN if the lens has no value in the node's component.
    pub fn lens(&self) -> Option<f64> {
        self.role.as_ref().map(|role| role.lens)
    }
}

/// Two nodes whose boxes meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MapperEdge {
    pub(crate) source: usize,
    pub(crate) target: usize,
    pub(crate) step: u32,
    pub(crate) shared: usize,
    pub(crate) jaccard: f64,
}

impl MapperEdge {
    /// The node with the lower number.
    pub fn source(&self) -> usize {
        self.source
    }

    /// The node with the higher number.
    pub fn target(&self) -> usize {
        self.target
    }

    /// The first step at which the boxes meet; 0 if they do before growing.
    pub fn step(&self) -> u32 {
        self.step
    }

    /// The number of points in both boxes after the last step.
    pub fn shared(&self) -> usize {
        self.shared
    }

    /// Those points, as a share of the points in either box.
    pub fn jaccard(&self) -> f64 {
        self.jaccard
    }
}

/// What a skeleton has beyond a graph.
#[derive(Clone, Debug)]
pub(super) struct Reduction {
    pub unreduced: MapperGraph,
    pub branches: Vec<Branch>,
    /// Rising points, and their rows.
    pub outliers: Vec<usize>,
    pub outlier_rows: Vec<usize>,
}

/// A box mapper graph, or its skeleton. See [`Mapper`](crate::Mapper) for an example.
#[derive(Clone, Debug)]
pub struct MapperGraph {
    pub(crate) cloud: Cloud,
    pub(crate) nodes: Vec<MapperNode>,
    /// The points of each node, which differ from its rows where rows were skipped.
    pub(crate) members: Vec<Vec<usize>>,
    pub(crate) edges: Vec<MapperEdge>,
    pub(crate) triangles: Option<Vec<[usize; 3]>>,
    pub(crate) noise: Vec<usize>,
    pub(crate) betti: Vec<usize>,
    pub(crate) color: Option<Column>,
    pub(super) parameters: Parameters,
    pub(crate) backend: Backend,
    pub(super) adapter: Option<Adapter>,
    pub(crate) solver: Solver,
    pub(crate) notes: Notes,
    pub(crate) statistics: Statistics,
    pub(super) attributes: Vec<Column>,
    pub(super) reduction: Option<Box<Reduction>>,
    pub(super) totals: OnceLock<Totals>,
}

impl MapperGraph {
    /// The cloud.
    pub fn cloud(&self) -> &Cloud {
        &self.cloud
    }

    /// The nodes. A node's number is its place here.
    pub fn nodes(&self) -> &[MapperNode] {
        &self.nodes
    }

    /// The edges, by source and then by target.
    pub fn edges(&self) -> &[MapperEdge] {
        &self.edges
    }

    /// The triples of nodes that are joined pairwise, if they were asked for.
    pub fn triangles(&self) -> Option<&[[usize; 3]]> {
        self.triangles.as_deref()
    }

    /// The input rows that are in no node: those labelled −1, or in a guided graph the background.
    pub fn noise_rows(&self) -> &[usize] {
        &self.noise
    }

    /// Whether the pieces and loops of the cloud's shape chose the clusters and the edges. See [`Mapper`](crate::Mapper).
    pub fn is_guided(&self) -> bool {
        self.parameters.is_guided
    }

    /// The numbers of components and loops of the nerve, and of voids for a cloud in 3 or more dimensions.
    pub fn betti_numbers(&self) -> &[usize] {
        &self.betti
    }

    /// The graph that a skeleton was reduced from; `None` unless this is a skeleton.
    pub fn unreduced(&self) -> Option<&MapperGraph> {
        self.reduction.as_ref().map(|reduction| &reduction.unreduced)
    }

    /// A skeleton's branches. A branch's number is its place here.
    pub fn branches(&self) -> &[Branch] {
        self.reduction.as_ref().map_or(&[], |reduction| &reduction.branches)
    }

    /// The input rows that a skeleton found too sparse to shape it, rising. Each is among the rows of a node near it.
    pub fn outlier_rows(&self) -> &[usize] {
        self.reduction.as_ref().map_or(&[], |reduction| &reduction.outlier_rows)
    }

    /// A skeleton's numbers of components, loops, tips and forks, in one line for people.
    pub fn skeleton_summary(&self) -> Option<String> {
        let of_kind = |kind: NodeKind| {
            counted(self.nodes.iter().filter(|node| node.kind() == Some(kind)).count(), &kind.to_string())
        };
        let (components, loops) = (counted(self.betti[0], "component"), counted(self.betti[1], "loop"));
        self.unreduced().map(|_| [components, loops, of_kind(NodeKind::Tip), of_kind(NodeKind::Fork)].join(", "))
    }

    /// The classes of some nodes' rows, and the columns that most set them apart. Panics if there is no such node.
    pub fn profile(&self, nodes: &[usize]) -> Profile {
        let outliers = self.reduction.as_ref().map_or(&[][..], |reduction| &reduction.outliers);
        // Not `get_or_init`: a worker that waits inside it could steal a task that calls this again.
        if self.totals.get().is_none() {
            _ = self.totals.set(Totals::new(&self.cloud, &self.attributes, &self.members, outliers));
        }
        let mut nodes = nodes.to_vec();
        nodes.sort_unstable();
        nodes.dedup();
        self.totals.wait().profile(&nodes)
    }

    /// The back end that ran: [`Backend::Cpu`] or [`Backend::Gpu`].
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The adapter whose shaders did work, if any did.
    pub fn adapter(&self) -> Option<&Adapter> {
        self.adapter.as_ref()
    }

    pub(crate) fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The settled parameters, in one line for people.
    pub fn description(&self) -> String {
        let parameters = self.parameters();
        let strength = match parameters.strength {
            Strength::Alpha(alpha) => format!("alpha {}", Number(alpha)),
            Strength::Mass(mass) => format!("mass {}", Number(mass)),
        };
        format!(
            "{} from {}{}, pixel size {}, {strength}, {} of {}, {} solver{}",
            counted(parameters.clusters, "cluster"),
            if parameters.is_guided { "k-means guided by shape" } else { parameters.clustering() },
            parameters.landmarks.map(|(count, _)| format!(", {}", counted(count, "landmark"))).unwrap_or_default(),
            Number(parameters.pixel_size),
            counted(parameters.steps as usize, "step"),
            Number(parameters.step),
            self.solver,
            parameters.lens.as_ref().map(|lens| format!(", skeleton along {lens}")).unwrap_or_default()
        )
    }

    /// What the colour column holds for each node, where it holds anything.
    #[doc(hidden)]
    pub fn colors(&self) -> Vec<Option<Shade<'_>>> {
        let known = |shade| Some(shade).filter(|shade| !matches!(shade, Shade::Mean(mean) if !mean.is_finite()));
        let colors = self.color.as_ref().map(|column| self.shades(column).into_iter().map(known).collect());
        colors.unwrap_or_else(|| vec![None; self.nodes.len()])
    }

    /// Warnings and remarks for the user to see.
    pub fn messages(&self) -> &[Message] {
        self.notes.messages()
    }

    /// What the computation spent.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// The cloud's attributes, with the categorical ones as text.
    pub(crate) fn attributes(&self) -> &[Column] {
        &self.attributes
    }

    /// What a column of the cloud holds for each node.
    pub(crate) fn shades<'a>(&self, column: &'a Column) -> Vec<Shade<'a>> {
        self.members.iter().map(|points| columns::shade(&self.cloud, column, points)).collect()
    }

    /// For each node, the classes of a text column with their weights, the heaviest first.
    pub(crate) fn class_mixes<'a>(&self, column: &'a Column) -> Vec<Vec<(&'a str, f64)>> {
        let mix = |points: &Vec<usize>| column.texts().map(|texts| columns::class_mix(&self.cloud, texts, points));
        self.members.iter().map(|points| mix(points).unwrap_or_default()).collect()
    }
}
