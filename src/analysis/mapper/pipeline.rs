//! From a cloud to its graph: frame, clusters, cover, growth, nerve, and on request the skeleton.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::builder::Mapper;
use super::clusters::Clusters;
use super::columns;
use super::graph::{MapperEdge, MapperGraph};
use super::guide::Guide;
use super::guided::Strata;
use super::kmeans::Fit;
use super::lens::Lens;
use super::nerve::{self, Census};
use super::notes::{crowding, shadowing};
use super::parameters::{Parameters, Strength};
use super::skeleton::{Function, Skeleton, assemble};
use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, Notes, message};
use crate::base::options::mapper::{ALPHA, CATEGORICAL, CLUSTERS, COLOR, LABELS, LENS, MASS};
use crate::base::options::{Birth, Stage};
use crate::base::resources::Context;
use crate::base::share::Share;
use crate::boxes::cover::{Sites, Subject};
use crate::boxes::geometry::{Edge, Price, RADIUS};
use crate::boxes::growth::{Grower, Until};
use crate::boxes::kernels::with_backend;
use crate::data::cloud::{Cloud, Column};
use crate::data::frame::{self, Bulk, PrincipalAxes};

/// What `auto` stands for: ten landmarks for each of the most clusters that a default gives.
const LANDMARKS: usize = 2000;
/// The default step in pixels, and how often it may double so that the boxes of neighbours meet.
const STEP: u64 = 3;
const DOUBLINGS: u32 = 6;

fn fewer_nodes() -> Message {
    message!["use fewer ", CLUSTERS, ", or ", LABELS, " with fewer distinct values"]
}

impl Mapper {
    /// Builds the graph.
    pub fn run(&self, cloud: &Cloud) -> Result<MapperGraph> {
        self.settings.resources.run(|context| self.compute(cloud, context))
    }

    fn compute(&self, cloud: &Cloud, context: &Context) -> Result<MapperGraph> {
        self.check()?;
        let has_length = self.settings.pixel_size.is_some() || self.settings.step.is_some();
        let has_price = self.alpha.is_some() || self.mass.is_some() || self.settings.k_optimal.is_some();
        // One cluster shows no shape, in any frame.
        let is_open = !has_length && self.clusters != Some(1);
        let is_guided = is_open && !has_price && self.labels.is_none() && self.settings.steps == Some(1);
        let guide = (is_guided || self.lens.is_some()).then(|| Guide::new(cloud, self.seed, context)).transpose()?;
        let cloud = &match &guide {
            _ if !is_open => frame::required(cloud, context)?,
            Some(guide) => guide.cloud().clone(),
            None => frame::chosen(cloud, context)?,
        };
        let mut skeleton = None;
        if let (Some(lens), Some(guide)) = (&self.lens, &guide) {
            let function = self.function(lens, cloud, guide, context)?;
            skeleton = Some(context.time(Stage::Nerve, || Skeleton::new(guide, function, context))?);
        }
        let cluster = |guide| context.time(Stage::Clustering, || self.guided(cloud, guide, skeleton.as_ref(), context));
        let clusters = guide.as_ref().filter(|_| self.labels.is_none()).map(cluster).transpose()?.flatten();
        self.grown(cloud, clusters, skeleton.as_ref().zip(guide.as_ref()), context)
    }

    /// The graph under a skeleton that release 98e48ad stored without it. Its α was 0.5 unless one was given.
    pub(super) fn regrown(&self, cloud: &Cloud, parameters: &Parameters, context: &Context) -> Result<MapperGraph> {
        let clusters = Some(parameters.clusters).filter(|_| !parameters.is_labelled);
        let alpha = self.alpha.clone().or(Some("0.5".parse()?)).filter(|_| self.mass.is_none());
        Self { clusters, alpha, ..self.clone() }.grown(cloud, None, None, context)
    }

    /// The graph of some guided clusters, or else of the labels or of k-means, reduced to a skeleton if there is one.
    fn grown(
        &self,
        cloud: &Cloud,
        guided: Option<Clusters>,
        skeleton: Option<(&Skeleton, &Guide)>,
        context: &Context,
    ) -> Result<MapperGraph> {
        let ((attributes, color), is_guided) = (self.columns(cloud)?, guided.is_some());
        let (price, strength) = self.price(cloud, is_guided)?;
        let mut notes = Notes::default();
        notes.extend(cloud.choice_message());
        notes.extend(self.lens.as_ref().and_then(|lens| shadowing(lens, cloud)));
        let mut subject = Subject::new(cloud)?;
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
        let rule = |doublings: u32| {
            self.settings.rule(
                &sites,
                price,
                Birth::Pivot,
                Decimal { digits: (STEP << doublings) * pixel.digits, ..pixel },
            )
        };
        let cluster = || context.time(Stage::Clustering, || self.cluster(&subject, &sites, context));
        let clusters = guided.map_or_else(cluster, Ok)?;

        let count = clusters.members.len();
        context.afford(&format!("a graph of {count} nodes"), (count as f64).powi(2) / 4.0, fewer_nodes())?;
        let pivots: Vec<i32> =
            clusters.members.par_iter().flat_map_iter(|members| pivot(cloud, &sites, members)).collect();
        let may_double = self.settings.step.is_none() && strength == Strength::Alpha(1.0);
        let mut doublings = 0;
        let (rule, last, boxes, edges) = loop {
            let (rule, last) = rule(doublings)?;
            let (boxes, mut edges) = with_backend(&sites, context, &mut notes, |kernels| {
                let grower = Grower { sites: &sites, kernels, context, rule };
                let histories = grower.histories(&pivots, Until::Step(last))?;
                Ok((histories.boxes_at(last), grower.edges(&histories.chains(last))?))
            })?;
            edges.retain(|edge| clusters.pairs.as_ref().is_none_or(|pairs| pairs.contains(&[edge.v, edge.u])));
            let all_meet = clusters.pairs.as_ref().is_none_or(|pairs| pairs.len() == edges.len());
            if all_meet || !may_double || doublings == DOUBLINGS {
                break (rule, last, boxes, edges);
            }
            doublings += 1;
        };

        let census = context.time(Stage::Nerve, || Census::new(cloud, &sites));
        let parts = clusters.labels.into_par_iter().zip(&clusters.members).zip(boxes.par_chunks(sites.faces()));
        let nodes: Vec<_> = parts.map(|((label, members), faces)| census.node(label, members, faces)).collect();
        let bytes = edges.len() * 2 * (size_of::<Edge>() + size_of::<MapperEdge>());
        context.afford(&format!("a graph of {} edges", edges.len()), bytes as f64, fewer_nodes())?;
        let mut edges = context.time(Stage::Nerve, || census.edges(&edges, &nodes, &boxes, context))?;
        edges.retain(|edge| edge.shared >= self.min_shared);
        notes.extend(crowding(cloud, count, edges.len()).filter(|_| self.lens.is_none() && !is_guided));

        let parameters = Parameters {
            strength,
            pixel_size: pixel.value(),
            step: rule.schedule.length.value(),
            steps: self.settings.steps.unwrap_or(last),
            k_optimal: rule.k_optimal,
            is_labelled: self.labels.is_some(),
            is_guided,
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
        let graph = MapperGraph {
            betti: context.time(Stage::Persistence, betti)?,
            triangles: self.triangles.then(|| nerve::triangles(count, &edges, context)).transpose()?,
            parameters,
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
        match skeleton {
            Some(skeleton) => assemble(graph, skeleton, &census, &boxes, context),
            None => Ok(graph),
        }
    }

    fn check(&self) -> Result<()> {
        if self.alpha.is_some() && self.mass.is_some() {
            return Err(Error::usage(message![ALPHA, " and ", MASS, " set the same thing; give only one"]));
        }
        if self.labels.is_some() && self.clusters.is_some() {
            return Err(Error::usage(message![LABELS, " takes the place of ", CLUSTERS, "; give only one"]));
        }
        Ok(())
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

    fn function(&self, lens: &Lens, cloud: &Cloud, guide: &Guide, context: &Context) -> Result<Function> {
        let name = match lens {
            Lens::Distance => return Ok(Function::Distance),
            Lens::Density => return Ok(Function::Given(guide.log_densities())),
            Lens::Pca => return along_first_axis(cloud, context).map(Function::Given),
            Lens::Column(name) => name,
        };
        let fault = match columns::find(cloud, &self.columns(cloud)?.0, name, LENS)?.numbers() {
            Some(values) if values.iter().any(|value| value.is_finite()) => {
                return Ok(Function::Given(values.to_vec()));
            }
            Some(_) => "has no value",
            None => "holds classes, which have no order",
        };
        Err(Error::usage(message![LENS, " {name:?} {fault}; give a column of numbers, distance, density or pca"]))
    }

    /// The price of growth, and the parameter that set it.
    fn price(&self, cloud: &Cloud, is_guided: bool) -> Result<(Price, Strength)> {
        let (weight, faces) = (cloud.total_weight(), 2 * cloud.dimension());
        if let Some(mass) = &self.mass {
            return Ok((Price::from_mass(mass, weight, faces), Strength::Mass(mass.value())));
        }
        // A guided graph can drop an edge but not add one, so its boxes take in every point within reach.
        let alpha = self.alpha.clone().map_or_else(|| if is_guided { "1" } else { "0.1" }.parse::<Share>(), Ok)?;
        Ok((Price::from_weighted_alpha(&alpha, cloud.weight_unit(), weight, faces), Strength::Alpha(alpha.value())))
    }

    /// Clusters within the pieces, or within a skeleton's sections, unless more are wanted than the sample can tell apart.
    fn guided(
        &self,
        cloud: &Cloud,
        guide: &Guide,
        skeleton: Option<&Skeleton>,
        context: &Context,
    ) -> Result<Option<Clusters>> {
        context.progress(Stage::Clustering, 0.0)?;
        let skeleton = skeleton.filter(|skeleton| self.clusters.is_none_or(|count| count >= skeleton.len()));
        let strata = Strata::new(guide, skeleton.map(|skeleton| &skeleton.sections[..]))?;
        // A dozen nodes show little, so a small cloud gets up to twice as many.
        let suited = suited_clusters(cloud).max((strata.len() / 6).min(24));
        let count = match (self.clusters, skeleton) {
            (Some(count), _) => count,
            (None, Some(skeleton)) => suited.max(2 * skeleton.len()).min(strata.len()),
            (None, None) => return strata.fitting(suited.max(guide.pieces.len()), self.seed, context).map(Some),
        };
        (count <= strata.len()).then(|| strata.exactly(count, self.seed, context)).transpose()
    }

    fn cluster(&self, subject: &Subject, sites: &Sites, context: &Context) -> Result<Clusters> {
        if let Some(labels) = &self.labels {
            return Clusters::from_labels(subject.cloud, labels);
        }
        context.progress(Stage::Clustering, 0.0)?;
        let fit = if self.lens.is_some() { Fit::Rough } else { Fit::Close };
        let suited = suited_clusters(subject.cloud).min(sites.len());
        Clusters::from_kmeans(subject, self.clusters, suited, fit, self.seed, context)
    }
}

fn suited_clusters(cloud: &Cloud) -> usize {
    ((0.4 * size(cloud).sqrt()).round() as usize).clamp(12, 200)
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

/// Where each point lies on the cloud's first principal axis.
fn along_first_axis(cloud: &Cloud, context: &Context) -> Result<Vec<f64>> {
    let axes = PrincipalAxes::of(cloud, &Bulk::of(cloud)?.far, 1, context)?;
    let along = |point: &[f64]| {
        let direction = axes.vectors.iter().take(1).flatten();
        point.iter().zip(axes.mean()).zip(direction).map(|((x, mean), direction)| (x - mean) * direction).sum()
    };
    Ok(cloud.coordinates().chunks_exact(cloud.dimension()).map(along).collect())
}
