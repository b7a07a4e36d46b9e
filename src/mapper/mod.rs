//! The box mapper: the nerve of boxes grown from clusters.

mod clusters;
mod graph;
mod kmeans;
mod weight_tree;

use rayon::prelude::*;
use serde_json::json;

use clusters::Clusters;
pub(crate) use graph::Shade;
pub use graph::{MapperEdge, MapperGraph, MapperNode};
use weight_tree::WeightTree;

use crate::cloud::Cloud;
use crate::cover::Sites;
use crate::error::{Error, Result};
use crate::geometry::Edge;
use crate::geometry::{self, Decimal, NEVER, Price, RADIUS, Share};
use crate::growth::{Grower, Settings, Until};
use crate::kernels::with_backend;
use crate::message::{Message, Notes, message};
use crate::options::common::SEED;
use crate::options::mapper::{ALPHA, CLUSTERS, COLOR, LABELS, MASS, MIN_SHARED, STEPS, TRIANGLES};
use crate::options::{Birth, FromOptions, Options, Solver, Stage};
use crate::persistence::Flag;
use crate::resources::{Context, Resources};
use crate::text::merged;

fn fewer_nodes() -> Message {
    message!["use fewer ", CLUSTERS, ", or ", LABELS, " with fewer distinct values"]
}

/// Builds a box mapper graph: clusters the cloud, takes the smallest box of whole pixels around each cluster, grows
/// the boxes, and joins those that meet.
///
/// ```
/// use boxfilt_gpu::{Example, Mapper};
///
/// let cloud = Example::Quadruped.generate(Some(5_000), None, 0)?;
/// let graph = Mapper::new().clusters(30).run(&cloud)?;
/// assert_eq!((graph.nodes().len(), graph.betti_numbers()[0]), (30, 1));
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mapper {
    settings: Settings,
    alpha: Option<Share>,
    mass: Option<Share>,
    clusters: Option<usize>,
    labels: Option<Vec<String>>,
    seed: u64,
    min_shared: usize,
    color: Option<String>,
    triangles: bool,
}

impl Default for Mapper {
    fn default() -> Self {
        Self::new()
    }
}

impl FromOptions for Mapper {
    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self {
            settings: Settings { steps: Some(options.value(STEPS)), ..Settings::from_options(options)? },
            alpha: options.get(ALPHA),
            mass: options.get(MASS),
            clusters: options.get(CLUSTERS),
            labels: None,
            seed: options.value(SEED),
            min_shared: options.value(MIN_SHARED),
            color: options.get(COLOR),
            triangles: options.is_on(TRIANGLES),
        })
    }
}

impl Mapper {
    /// The defaults: k-means, α = 0.1, and one step of three pixels.
    pub fn new() -> Self {
        Self {
            settings: Settings { steps: Some(STEPS.default_value()), ..Settings::new() },
            alpha: None,
            mass: None,
            clusters: None,
            labels: None,
            seed: SEED.default_value(),
            min_shared: MIN_SHARED.default_value(),
            color: None,
            triangles: false,
        }
    }

    /// The number of k-means clusters. The default is 0.4 √points, kept between 12 and 200.
    pub fn clusters(mut self, clusters: usize) -> Self {
        self.clusters = Some(clusters);
        self
    }

    /// A label for each input row, in place of k-means. Nodes follow the labels' sorted order, which is numeric if
    /// they are all numbers. Rows labelled −1 form no node, but still weigh on growth.
    pub fn labels(mut self, labels: impl IntoIterator<Item = impl ToString>) -> Self {
        self.labels = Some(labels.into_iter().map(|label| label.to_string()).collect());
        self
    }

    /// The seed of k-means; 0 by default.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The side of a pixel. The default is a round size that parts the extent into √points, from 10 to 100.
    pub fn pixel_size(mut self, size: f64) -> Self {
        self.settings.pixel_size = Some(size);
        self
    }

    /// A face moves when it gains a weight of (1 − α)/α.
    pub fn alpha(mut self, alpha: Share) -> Self {
        self.alpha = Some(alpha);
        self
    }

    /// In place of α: a face moves when it gains this share of the points.
    pub fn mass(mut self, mass: Share) -> Self {
        self.mass = Some(mass);
        self
    }

    /// The step length π.
    pub fn step(mut self, length: f64) -> Self {
        self.settings.step = Some(length);
        self
    }

    /// Grows the boxes for this many steps. Each edge has the step at which it appears.
    pub fn steps(mut self, last: u32) -> Self {
        self.settings.steps = Some(last);
        self
    }

    /// Keeps only the edges whose boxes share at least this many points.
    pub fn min_shared(mut self, points: usize) -> Self {
        self.min_shared = points;
        self
    }

    /// Colours the nodes by an axis or an attribute of the cloud.
    pub fn color(mut self, column: impl Into<String>) -> Self {
        self.color = Some(column.into());
        self
    }

    /// Whether to list the nerve's triangles too.
    pub fn triangles(mut self, listed: bool) -> Self {
        self.triangles = listed;
        self
    }

    /// How the boxes are solved for.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.settings.solver = solver;
        self
    }

    /// The paper's k-optimal expansion: stops the LP solver's search for the largest box after this many rounds.
    pub fn k_optimal(mut self, rounds: u32) -> Self {
        self.settings.k_optimal = Some(rounds);
        self
    }

    /// The back end, threads, memory and callbacks.
    pub fn resources(mut self, resources: Resources) -> Self {
        self.settings.resources = resources;
        self
    }

    /// Builds the graph.
    pub fn run(&self, cloud: &Cloud) -> Result<MapperGraph> {
        self.settings.resources.run(|context| self.compute(cloud, context))
    }

    fn compute(&self, cloud: &Cloud, context: &Context) -> Result<MapperGraph> {
        let color = self.color.as_deref().map(|name| graph::find_column(cloud, name)).transpose()?;
        let (points, faces, mut notes) = (cloud.len(), 2 * cloud.dimension(), Notes::default());
        let alpha = self.alpha.clone().unwrap_or_else(|| ALPHA.default_value());
        let (price, strength) = match &self.mass {
            None => (Price::from_alpha(&alpha, points, faces), json!({"alpha": alpha.value()})),
            Some(_) if self.alpha.is_some() => {
                return Err(Error::usage(message![ALPHA, " and ", MASS, " set the same thing; give only one"]));
            }
            Some(mass) => (Price::from_mass(mass, points, faces), json!({"alpha": null, "mass": mass.value()})),
        };
        // Boxes grow only where a step holds several points, so a small cloud needs larger pixels.
        let sites = self.settings.pixels(cloud, (points as f64).sqrt().clamp(10.0, 100.0), context, &mut notes)?;
        let pixel = sites.lattice.unit;
        let (rule, last) =
            self.settings.rule(&sites, price, Birth::Pivot, Decimal { digits: 3 * pixel.digits, ..pixel })?;
        let clusters = context.time(Stage::Clustering, || self.cluster(cloud, &sites, context))?;

        let count = clusters.members.len();
        context.afford(&format!("a graph of {count} nodes"), (count as f64).powi(2) / 4.0, fewer_nodes())?;
        let pivots: Vec<i32> =
            clusters.members.par_iter().flat_map_iter(|members| pivot(cloud, &sites, members)).collect();
        let (boxes, edges, backend) = with_backend(&sites, 0.0, context, &mut notes, |kernels| {
            let grower = Grower { sites: &sites, kernels, context, rule };
            let histories = grower.histories(&pivots, Until::Step(last))?;
            Ok((histories.boxes_at(last), grower.edges(&histories.chains(last))?, kernels.backend()))
        })?;
        let weight_tree = context.time(Stage::Nerve, || WeightTree::new(&sites));
        let grown = |node: usize| &boxes[node * faces..][..faces];
        let node = |(id, (members, label)): (usize, (&Vec<usize>, &String))| {
            MapperNode::new(
                cloud,
                label.clone(),
                members,
                weight_tree.inside(grown(id)),
                sites.lattice.bounds(grown(id)),
            )
        };
        let nodes: Vec<MapperNode> = clusters.members.par_iter().zip(&clusters.labels).enumerate().map(node).collect();
        let bytes = edges.len() * 2 * (size_of::<Edge>() + size_of::<MapperEdge>());
        context.afford(&format!("a graph of {} edges", edges.len()), bytes as f64, fewer_nodes())?;
        let edge = |edge: &Edge| {
            let (source, target) = (edge.v as usize, edge.u as usize);
            let shared = weight_tree.inside(&geometry::core(faces, [grown(source), grown(target)]));
            let jaccard = shared as f64 / (nodes[source].covered() + nodes[target].covered() - shared) as f64;
            context.check().map(|()| MapperEdge { source, target, step: edge.step, shared, jaccard })
        };
        let mut edges: Vec<MapperEdge> =
            context.time(Stage::Nerve, || edges.par_iter().map(edge).collect::<Result<_>>())?;
        edges.retain(|edge| edge.shared >= self.min_shared);
        edges.sort_unstable_by_key(|edge| (edge.source, edge.target));

        let parameters = json!({
            "pixel_size": pixel.value(),
            "step": rule.schedule.length.value(),
            "steps": self.settings.steps,
            "k_optimal": rule.k_optimal,
            "clustering": if self.labels.is_some() { "labels" } else { "k-means" },
            "clusters": nodes.len(),
            "seed": self.seed,
            "min_shared": self.min_shared,
            "color": self.color,
        });
        Ok(MapperGraph {
            betti: context
                .time(Stage::Persistence, || betti_numbers(nodes.len(), &edges, cloud.dimension(), context))?,
            triangles: self.triangles.then(|| graph::triangles(nodes.len(), &edges, context)).transpose()?,
            parameters: merged([strength, parameters, cloud.transform_json()]),
            noise: clusters.noise.iter().map(|&point| cloud.row(point)).collect(),
            cloud: cloud.clone(),
            members: clusters.members,
            solver: rule.solver,
            statistics: context.statistics(),
            nodes,
            edges,
            color,
            backend,
            notes,
        })
    }

    fn cluster(&self, cloud: &Cloud, sites: &Sites, context: &Context) -> Result<Clusters> {
        match (&self.labels, self.clusters) {
            (Some(_), Some(_)) => {
                Err(Error::usage(message![LABELS, " takes the place of ", CLUSTERS, "; give only one"]))
            }
            (Some(labels), None) => Clusters::from_labels(cloud, labels),
            (None, chosen) => {
                let suited = ((0.4 * (cloud.len() as f64).sqrt()).round() as usize).clamp(12, 200).min(sites.len());
                let count = chosen.unwrap_or(suited);
                context.progress(Stage::Clustering, 0.0)?;
                Ok(Clusters::from_numbers(&kmeans::kmeans(cloud, count, self.seed, &|| context.is_cancelled())?, count))
            }
        }
    }
}

/// The smallest box of whole pixels around some points.
fn pivot(cloud: &Cloud, sites: &Sites, members: &[usize]) -> Vec<i32> {
    let n = cloud.dimension();
    let mut faces = vec![-RADIUS; 2 * n];
    for axis in 0..n {
        let values = members.iter().map(|&point| cloud.point(point)[axis]);
        faces[axis] = -sites.lattice.site(axis, values.clone().fold(f64::INFINITY, f64::min));
        faces[n + axis] = sites.lattice.site(axis, values.fold(f64::NEG_INFINITY, f64::max)) + 1;
    }
    faces
}

/// Of the graph's flag complex, in dimensions 0 and 1, and 2 for a cloud in 3 or more.
fn betti_numbers(nodes: usize, edges: &[MapperEdge], dimension: usize, context: &Context) -> Result<Vec<usize>> {
    let highest = if dimension < 3 { 1 } else { 2 };
    let edges = edges.iter().map(|edge| Edge { u: edge.target as u32, v: edge.source as u32, step: 0 }).collect();
    let pairs = Flag::new(&vec![0; nodes], edges, None, highest, context)?.pairs;
    Ok((0..=highest).map(|k| pairs.iter().filter(|pair| pair.dimension == k && pair.death == NEVER).count()).collect())
}
