//! The mapper's result.

use std::collections::BTreeMap;

use crate::cloud::{Cloud, Column};
use crate::error::{Error, Result};
use crate::geometry::Bounds;
use crate::message::{Message, Notes, message};
use crate::options::mapper::{COLOR, TRIANGLES};
use crate::options::{Backend, Solver};
use crate::resources::{Context, Statistics};
use crate::text::{Number, counted};

/// A cluster and its grown box.
#[derive(Clone, Debug, PartialEq)]
pub struct MapperNode {
    label: String,
    rows: Vec<usize>,
    covered: usize,
    center: Vec<f64>,
    bounds: Bounds,
}

impl MapperNode {
    pub(super) fn new(cloud: &Cloud, label: String, members: &[usize], covered: usize, bounds: Bounds) -> Self {
        let center = (0..cloud.dimension()).map(|axis| mean(members.iter().map(|&point| cloud.point(point)[axis])));
        let rows = members.iter().map(|&point| cloud.row(point)).collect();
        Self { label, rows, covered, center: center.collect(), bounds }
    }

    /// The cluster's label, or its number under k-means.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The cluster's input rows, rising.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// The number of points, of any cluster, whose pixel lies in the box.
    pub fn covered(&self) -> usize {
        self.covered
    }

    /// The mean of the cluster's points.
    pub fn center(&self) -> &[f64] {
        &self.center
    }

    /// The box after the last step.
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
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

/// What a column holds for one node.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shade<'a> {
    /// NaN where every value is missing.
    Mean(f64),
    /// The first in sorted order, on a tie.
    Commonest(&'a str),
}

/// A box mapper graph. See [`Mapper`](crate::Mapper) for an example.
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
    pub(crate) parameters: serde_json::Value,
    pub(crate) backend: Backend,
    pub(crate) solver: Solver,
    pub(crate) notes: Notes,
    pub(crate) statistics: Statistics,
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

    /// The input rows labelled −1, which are in no node.
    pub fn noise_rows(&self) -> &[usize] {
        &self.noise
    }

    /// The numbers of components and loops of the nerve, and of voids for a cloud in 3 or more dimensions.
    pub fn betti_numbers(&self) -> &[usize] {
        &self.betti
    }

    /// The back end that ran: [`Backend::Cpu`] or [`Backend::Gpu`].
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The settled parameters, in one line for people.
    pub fn description(&self) -> String {
        let number = |name: &str| Number(self.parameters[name].as_f64().unwrap_or_default());
        let strength = if self.parameters["alpha"].is_null() { "mass" } else { "alpha" };
        format!(
            "{} from {}, pixel size {}, {strength} {}, {} of {}, {} solver",
            counted(self.nodes.len(), "cluster"),
            self.parameters["clustering"].as_str().unwrap_or_default(),
            number("pixel_size"),
            number(strength),
            counted(number("steps").0 as usize, "step"),
            number("step"),
            self.solver
        )
    }

    /// Warnings and remarks for the user to see.
    pub fn notes(&self) -> &[String] {
        self.notes.texts()
    }

    /// The same notes, with their options as data.
    pub fn messages(&self) -> &[Message] {
        self.notes.messages()
    }

    /// What the computation spent.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// What a column of the cloud holds for each node.
    pub(crate) fn shades<'a>(&self, column: &'a Column) -> Vec<Shade<'a>> {
        let shade = |members: &Vec<usize>| match (column.numbers(), column.texts()) {
            (Some(numbers), _) => Shade::Mean(mean(members.iter().map(|&p| numbers[p]).filter(|x| x.is_finite()))),
            (_, texts) => {
                let mut counts = BTreeMap::new();
                members.iter().for_each(|&p| *counts.entry(texts.unwrap_or_default()[p].as_str()).or_insert(0) += 1);
                Shade::Commonest(counts.into_iter().rev().max_by_key(|&(_, count)| count).map_or("", |(text, _)| text))
            }
        };
        self.members.iter().map(shade).collect()
    }
}

/// A running mean, which cannot overflow and is exact for equal values.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    values
        .zip(1u32..)
        .fold(f64::NAN, |mean, (x, count)| if count == 1 { x } else { mean + (x - mean) / f64::from(count) })
}

/// An attribute or an axis by name, or an axis by position.
pub(super) fn find_column(cloud: &Cloud, name: &str) -> Result<Column> {
    if let Some(attribute) = cloud.attributes().iter().find(|column| column.name() == name) {
        return Ok(attribute.clone());
    }
    let axis = cloud.axes().iter().position(|axis| axis == name).or(name.parse().ok());
    let Some(axis) = axis.filter(|&axis| axis < cloud.dimension()) else {
        let names = cloud.axes().iter().map(String::as_str).chain(cloud.attributes().iter().map(Column::name));
        return Err(Error::usage(message![
            COLOR,
            " {name:?} is not a column; use one of ",
            format!("{:?}", names.collect::<Vec<_>>())
        ]));
    };
    let values = cloud.coordinates().iter().skip(axis).step_by(cloud.dimension());
    Ok(Column::from_numbers(&cloud.axes()[axis], values.copied().collect()))
}

/// `edges` are sorted, and so are the triangles.
pub(super) fn triangles(nodes: usize, edges: &[MapperEdge], context: &Context) -> Result<Vec<[usize; 3]>> {
    let mut higher = vec![Vec::new(); nodes];
    edges.iter().for_each(|edge| higher[edge.source].push(edge.target));
    let mut triangles = Vec::new();
    for &MapperEdge { source: a, target: b, .. } in edges {
        triangles.extend(higher[b].iter().filter(|c| higher[a].binary_search(c).is_ok()).map(|&c| [a, b, c]));
        let bytes = 2.0 * size_of_val(&triangles[..]) as f64;
        if !context.fits(bytes) {
            let what = format!("listing just the first {} triangles", triangles.len());
            context.afford(&what, bytes, message!["leave out ", TRIANGLES])?;
        }
        context.check()?;
    }
    Ok(triangles)
}
