//! Notes on why a graph may show nothing, each with the option that would help.

use super::graph::{MapperEdge, MapperGraph, MapperNode};
use super::lanes::squared_distance;
use super::lens::Lens;
use super::nerve::betti_numbers;
use super::skeleton::quantile;
use crate::base::error::Result;
use crate::base::message::{Message, message};
use crate::base::options::frame::PROJECT;
use crate::base::options::mapper::{CLUSTERS, LENS, SKELETON, STEP};
use crate::base::resources::Context;
use crate::base::text::{count, counted};
use crate::data::cloud::Cloud;

/// With fewer nodes, even a plain shape has most of the possible edges.
const FEWEST_CROWDED: usize = 10;
/// A cluster is sparse below this share of the typical density. The smooth parts of a mesh are seldom as sparse.
const SPARSE: f64 = 0.2;
/// The points of a cluster that its spread is measured on.
const MEASURED: usize = 256;

pub(super) fn shadowing(lens: &Lens, cloud: &Cloud) -> Option<Message> {
    let name = matches!(lens, Lens::Density | Lens::Pca).then(|| lens.to_string())?;
    let is_column = cloud.input_axes().contains(&name) || cloud.attributes().iter().any(|column| column.name() == name);
    is_column.then(|| message![LENS.at(&name), " is the built-in lens; to follow the column {name:?}, rename it"])
}

pub(super) fn crowding(cloud: &Cloud, nodes: usize, edges: usize) -> Option<Message> {
    let possible = nodes * (nodes - 1) / 2;
    let other = match cloud.dimension() > 3 {
        true if !cloud.is_projected() => message![", best with ", PROJECT.at("auto")],
        true => Message::default(),
        false => message![", or use more ", CLUSTERS, " or a shorter ", STEP],
    };
    let present = format!("{} of the {} are present", count(edges), counted(possible, "possible edge"));
    (nodes >= FEWEST_CROWDED && 2 * edges > possible)
        .then(|| message!["{present}, which hides flares and loops; reduce the graph with ", SKELETON.at(true), other])
}

/// For a graph that has a loop only without its sparse clusters. No price of growth mends that, for outliers get
/// clusters of their own, whose boxes meet before they grow.
pub(super) fn filled_loop(graph: &MapperGraph, context: &Context) -> Result<Option<Message>> {
    if graph.betti[1] > 0 {
        return Ok(None);
    }
    let cloud = &graph.cloud;
    let weight = |point: &usize| f64::from(cloud.weight(*point));
    // Weight over area, since a loop is filled by a disc.
    let density = |(node, members): (&MapperNode, &Vec<usize>)| {
        let some = || members.iter().step_by(members.len().div_ceil(MEASURED));
        let square = |point: &usize| squared_distance(cloud.point(*point).iter().copied(), node.center());
        let area = some().map(|point| weight(point) * square(point)).sum::<f64>() / some().map(weight).sum::<f64>();
        let total: f64 = members.iter().map(weight).sum();
        (total / area, total)
    };
    let densities: Vec<(f64, f64)> = graph.nodes.iter().zip(&graph.members).map(density).collect();
    let least = SPARSE * quantile(densities.clone(), 0.5);
    let is_sparse = |node: usize| densities[node].0 < least;
    let sparse = (0..densities.len()).filter(|&node| is_sparse(node)).count();
    let is_dense = |edge: &MapperEdge| !is_sparse(edge.source) && !is_sparse(edge.target);
    let edges: Vec<MapperEdge> = graph.edges.iter().copied().filter(is_dense).collect();
    Ok((sparse > 0 && betti_numbers(densities.len(), &edges, 2, context)?[1] > 0).then(|| {
        let sparse = counted(sparse, "sparse cluster");
        message![
            "the graph would have a loop without {sparse}, perhaps of outliers; ",
            SKELETON.at(true),
            " sets outliers aside"
        ]
    }))
}
