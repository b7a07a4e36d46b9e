//! From a cloud to its graph: cover, clusters, growth, nerve, and on request the skeleton.

use std::sync::OnceLock;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::builder::Mapper;
use super::clusters::Clusters;
use super::columns;
use super::graph::{MapperEdge, MapperGraph};
use super::kmeans::Fit;
use super::lens::Lens;
use super::nerve::{self, Census};
use super::notes::{crowding, filled_loop, shadowing};
use super::parameters::{Parameters, Strength};
use super::skeleton::{self, Function, MAX_CLUSTERS};
use crate::analysis::filtration::uneven_spreads;
use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, Notes, message};
use crate::base::options::mapper::{ALPHA, CATEGORICAL, CLUSTERS, COLOR, LABELS, LENS, MASS};
use crate::base::options::{Birth, Stage};
use crate::base::resources::Context;
use crate::base::share::Share;
use crate::base::text::count;
use crate::boxes::cover::{Sites, Subject};
use crate::boxes::geometry::{Edge, Price, RADIUS};
use crate::boxes::growth::{Grower, Until};
use crate::boxes::kernels::with_backend;
use crate::data::cloud::{Cloud, Column};
use crate::data::frame::PrincipalAxes;

/// What `auto` stands for: ten landmarks for each of the most clusters that a default gives.
const LANDMARKS: usize = 2000;

fn fewer_nodes() -> Message {
    message!["use fewer ", CLUSTERS, ", or ", LABELS, " with fewer distinct values"]
}

/// For the pictures, until they read the typed parameters.
pub(super) fn as_value(parameters: &Parameters) -> Value {
    let Parameters { strength, pixel_size, step, steps, lens, .. } = parameters;
    let mut all =
        json!({"pixel_size": pixel_size, "step": step, "steps": steps, "lens": lens.as_ref().map(Lens::to_string)});
    match strength {
        Strength::Alpha(alpha) => all["alpha"] = json!(alpha),
        Strength::Mass(mass) => all["mass"] = json!(mass),
    }
    all
}

impl Mapper {
    /// Builds the graph.
    pub fn run(&self, cloud: &Cloud) -> Result<MapperGraph> {
        self.settings.resources.run(|context| self.compute(cloud, true, context))
    }

    pub(super) fn regrown(&self, cloud: &Cloud, parameters: &Parameters, context: &Context) -> Result<MapperGraph> {
        let clusters = Some(parameters.clusters).filter(|_| !parameters.is_labelled);
        Self { clusters, ..self.clone() }.compute(cloud, false, context)
    }

    fn compute(&self, cloud: &Cloud, reduces: bool, context: &Context) -> Result<MapperGraph> {
        let (attributes, color) = self.columns(cloud)?;
        let lens_column = self.lens_column(cloud, &attributes)?;
        cloud.check_dimension()?;
        let (price, strength) = self.price(cloud)?;
        self.clusters.map(|count| self.check_skeleton_size(count)).transpose()?;
        let mut notes = Notes::default();
        notes.extend(self.lens.as_ref().and_then(|lens| shadowing(lens, cloud)));
        let mut subject = Subject::new(cloud)?;
        notes.extend(uneven_spreads(cloud, &subject.bulk));
        if self.settings.pixel_size.is_none() {
            subject.gather_far_points();
        }
        let unthinned = subject.points().len();
        subject.thin(self.landmarks, LANDMARKS, context)?;
        let thinned = subject.landmarks.as_ref().filter(|chosen| chosen.points.len() < unthinned);
        let landmarks = thinned.map(|chosen| (chosen.points.len(), chosen.radius));
        // Boxes grow only where a step holds several points, so a small cloud needs larger pixels.
        let across = landmarks.map_or(size(cloud), |(count, _)| count as f64).sqrt();
        let sites = self.settings.pixels_of(&subject, across.clamp(10.0, 100.0), context, &mut notes)?;
        let pixel = sites.lattice.unit;
        let (rule, last) =
            self.settings.rule(&sites, price, Birth::Pivot, Decimal { digits: 3 * pixel.digits, ..pixel })?;
        let clusters = context.time(Stage::Clustering, || self.cluster(&subject, &sites, context))?;

        let count = clusters.members.len();
        self.check_skeleton_size(count)?;
        context.afford(&format!("a graph of {count} nodes"), (count as f64).powi(2) / 4.0, fewer_nodes())?;
        let pivots: Vec<i32> =
            clusters.members.par_iter().flat_map_iter(|members| pivot(cloud, &sites, members)).collect();
        let (boxes, edges) = with_backend(&sites, context, &mut notes, |kernels| {
            let grower = Grower { sites: &sites, kernels, context, rule };
            let histories = grower.histories(&pivots, Until::Step(last))?;
            Ok((histories.boxes_at(last), grower.edges(&histories.chains(last))?))
        })?;

        let census = context.time(Stage::Nerve, || Census::new(cloud, &sites));
        let parts = clusters.labels.into_par_iter().zip(&clusters.members).zip(boxes.par_chunks(sites.faces()));
        let nodes: Vec<_> = parts.map(|((label, members), faces)| census.node(label, members, faces)).collect();
        let bytes = edges.len() * 2 * (size_of::<Edge>() + size_of::<MapperEdge>());
        context.afford(&format!("a graph of {} edges", edges.len()), bytes as f64, fewer_nodes())?;
        let mut edges = context.time(Stage::Nerve, || census.edges(&edges, &nodes, &boxes, context))?;
        edges.retain(|edge| edge.shared >= self.min_shared);
        notes.extend(crowding(cloud, count, edges.len()).filter(|_| self.lens.is_none()));

        let parameters = Parameters {
            strength,
            pixel_size: pixel.value(),
            step: rule.schedule.length.value(),
            steps: self.settings.steps.unwrap_or(last),
            k_optimal: rule.k_optimal,
            is_labelled: self.labels.is_some(),
            clusters: count,
            seed: self.seed,
            min_shared: self.min_shared,
            color: self.color.as_ref().or(self.categorical.first()).cloned(),
            lens: self.lens.clone(),
            categorical: self.categorical.clone(),
            landmarks,
            far_rows: subject.bulk.far.iter().map(|&point| cloud.row(point)).collect(),
        };
        let betti = || nerve::betti_numbers(count, &edges, cloud.dimension(), context);
        let mut graph = MapperGraph {
            betti: context.time(Stage::Persistence, betti)?,
            triangles: self.triangles.then(|| nerve::triangles(count, &edges, context)).transpose()?,
            parameters: as_value(&parameters),
            settled: parameters,
            noise: clusters.noise.iter().map(|&point| cloud.row(point)).collect(),
            cloud: cloud.clone(),
            members: clusters.members,
            solver: rule.solver,
            backend: context.statistics().backend(),
            adapter: context.statistics().adapter().cloned(),
            statistics: context.statistics(),
            reduction: None,
            totals: OnceLock::new(),
            nodes,
            edges,
            attributes,
            color,
            notes,
        };
        if !reduces {
            return Ok(graph);
        }
        let function = match (&self.lens, lens_column.as_ref().and_then(Column::numbers)) {
            (None, _) => {
                let note = filled_loop(&graph, context)?;
                graph.notes.extend(note);
                return Ok(graph);
            }
            (_, Some(values)) => Function::Given(
                graph.members.iter().map(|points| columns::mean(cloud, points, |p| values[p])).collect(),
            ),
            (Some(Lens::Pca), _) => Function::Given(along_first_axis(&graph, &subject.bulk.far, context)?),
            (Some(Lens::Density), _) => Function::Density,
            _ => Function::Distance,
        };
        let outline = skeleton::reduce(&graph, &function, pixel.value(), self.seed, context)?;
        skeleton::assemble(graph, &outline, &census, &boxes, context)
    }

    /// The attributes, with the categorical columns as text, and the column to colour by.
    pub(super) fn columns(&self, cloud: &Cloud) -> Result<(Vec<Column>, Option<Column>)> {
        let (mut attributes, mut classes) = (cloud.attributes().to_vec(), Vec::new());
        for name in &self.categorical {
            let column = columns::as_texts(&columns::find(cloud, &attributes, name, CATEGORICAL)?);
            match attributes.iter_mut().find(|attribute| attribute.name() == column.name()) {
                Some(attribute) => *attribute = column.clone(),
                None => attributes.push(column.clone()),
            }
            classes.push((name, column));
        }
        let color = match &self.color {
            Some(name) if !self.categorical.contains(name) => Some(columns::find(cloud, &attributes, name, COLOR)?),
            chosen => classes.into_iter().find(|(name, _)| chosen.iter().all(|c| c == *name)).map(|(_, column)| column),
        };
        Ok((attributes, color))
    }

    fn lens_column(&self, cloud: &Cloud, attributes: &[Column]) -> Result<Option<Column>> {
        let Some(Lens::Column(name)) = &self.lens else { return Ok(None) };
        let column = columns::find(cloud, attributes, name, LENS)?;
        let fault = match column.numbers() {
            Some(values) if values.iter().any(|value| value.is_finite()) => return Ok(Some(column)),
            Some(_) => "has no value",
            None => "holds classes, which have no order",
        };
        Err(Error::usage(message![LENS, " {name:?} {fault}; give a column of numbers, distance, density or pca"]))
    }

    /// The price of growth, and the parameter that set it.
    fn price(&self, cloud: &Cloud) -> Result<(Price, Strength)> {
        let (weight, faces) = (cloud.total_weight(), 2 * cloud.dimension());
        match (&self.alpha, &self.mass) {
            (Some(_), Some(_)) => {
                Err(Error::usage(message![ALPHA, " and ", MASS, " set the same thing; give only one"]))
            }
            (None, Some(mass)) => Ok((Price::from_mass(mass, weight, faces), Strength::Mass(mass.value()))),
            (alpha, None) => {
                // A skeleton's clusters are small, and it can drop an edge but not add one.
                let alpha = alpha
                    .clone()
                    .map_or_else(|| if self.lens.is_some() { "0.5" } else { "0.1" }.parse::<Share>(), Ok)?;
                Ok((
                    Price::from_weighted_alpha(&alpha, cloud.weight_unit(), weight, faces),
                    Strength::Alpha(alpha.value()),
                ))
            }
        }
    }

    fn check_skeleton_size(&self, clusters: usize) -> Result<()> {
        if self.lens.is_none() || clusters <= MAX_CLUSTERS {
            return Ok(());
        }
        let (clusters, limit) = (count(clusters), count(MAX_CLUSTERS));
        Err(Error::limit(message!["{clusters} clusters is above a skeleton's limit of {limit}; ", fewer_nodes()]))
    }

    fn cluster(&self, subject: &Subject, sites: &Sites, context: &Context) -> Result<Clusters> {
        match (&self.labels, self.clusters) {
            (Some(_), Some(_)) => {
                Err(Error::usage(message![LABELS, " takes the place of ", CLUSTERS, "; give only one"]))
            }
            (Some(labels), None) => Clusters::from_labels(subject.cloud, labels),
            (None, chosen) => {
                let (suited, fit) = match self.lens {
                    Some(_) => (skeleton::suited_clusters(subject.cloud), Fit::Rough),
                    None => ((0.4 * size(subject.cloud).sqrt()).round() as usize, Fit::Close),
                };
                let suited = suited.clamp(12, 200).min(sites.len());
                context.progress(Stage::Clustering, 0.0)?;
                Clusters::from_kmeans(subject, chosen, suited, fit, self.seed, context)
            }
        }
    }
}

/// The number of points that defaults go by. Whole weights stand for repeated rows; others say nothing of the number.
fn size(cloud: &Cloud) -> f64 {
    (if cloud.weight_unit().value() < 1.0 { cloud.len() } else { cloud.total_weight() }) as f64
}

/// The smallest box of whole pixels around some points, within the range of the sites.
fn pivot(cloud: &Cloud, sites: &Sites, members: &[usize]) -> Vec<i32> {
    let n = cloud.dimension();
    let mut faces = vec![-RADIUS; 2 * n];
    for (axis, &(low, high)) in sites.lattice.range.iter().enumerate() {
        let values = members.iter().map(|&point| cloud.point(point)[axis]);
        let site = |x: f64| sites.lattice.site(axis, x).clamp(low, high);
        faces[axis] = -site(values.clone().fold(f64::INFINITY, f64::min));
        faces[n + axis] = site(values.fold(f64::NEG_INFINITY, f64::max)) + 1;
    }
    faces
}

/// Where each node's centre lies on the cloud's first principal axis.
fn along_first_axis(graph: &MapperGraph, far: &[usize], context: &Context) -> Result<Vec<f64>> {
    let axes = PrincipalAxes::of(&graph.cloud, far, 1, context)?;
    let along = |center: &[f64]| {
        let direction = axes.vectors.iter().take(1).flatten();
        center.iter().zip(axes.mean()).zip(direction).map(|((x, mean), direction)| (x - mean) * direction).sum()
    };
    Ok(graph.nodes.iter().map(|node| along(node.center())).collect())
}
