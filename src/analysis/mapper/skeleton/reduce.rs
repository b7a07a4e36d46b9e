//! From a graph to the outline of its skeleton.

use super::cells::{Kind, candidates};
use super::outline::Outline;
use super::piece::Piece;
use super::samples::Sampler;
use super::sections::coarsen;
use super::threshold::{lasting_level, reeb_graph};
use super::{density, surface};
use crate::analysis::mapper::graph::MapperGraph;
use crate::analysis::mapper::kmeans::distinct;
use crate::base::error::Result;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;

/// The search for holes takes time in the cube of this.
pub(in crate::analysis::mapper) const MAX_CLUSTERS: usize = 2000;

/// A cluster is linked to none but this many of the nearest.
const CANDIDATES: usize = 24;

/// A tip of a given function is kept, whatever its shape, if it spans this share of the function's range, and this
/// many times the median difference across a link.
const LEAST_SPAN: f64 = 0.2;
const LEAST_DIFFERENCES: f64 = 2.5;

/// The default number of clusters: a tenth of the distinct points up to 200, or a third up to 40 if that is more.
pub(in crate::analysis::mapper) fn suited_clusters(cloud: &Cloud) -> usize {
    let points = distinct(cloud, 0..cloud.len(), 2000);
    (points / 10).max((points / 3).min(40))
}

/// What a skeleton follows.
pub(in crate::analysis::mapper) enum Function {
    Distance,
    Density,
    /// A value for each cluster, or NaN where it has none.
    Given(Vec<f64>),
}

pub(in crate::analysis::mapper) fn reduce(
    graph: &MapperGraph,
    function: &Function,
    pixel: f64,
    seed: u64,
    context: &Context,
) -> Result<Outline> {
    let sampler = Sampler::new(graph, pixel, seed);
    let centers = sampler.centers();
    let candidates = candidates(&centers, graph.edges.iter().map(|edge| [edge.source, edge.target]), CANDIDATES);
    let cells = match surface::cells(&sampler, &centers, &candidates, context)? {
        Some(cells) => cells,
        None => density::cells(&sampler, &centers, &candidates, context)?,
    };
    let (level, lasts) = lasting_level(&cells, context)?;
    let mut outline = Outline::new(graph.nodes.len(), lasts, cells.is_coarse);
    for piece in Piece::all(&cells, level) {
        let values: Vec<f64> = match function {
            Function::Distance => piece.depth.iter().map(|depth| depth * pixel).collect(),
            Function::Density => completed(&piece, piece.cells.iter().map(|cell| cell.log_density).collect()),
            Function::Given(values) => completed(
                &piece,
                piece.clusters.iter().map(|&cluster| values.get(cluster).copied().unwrap_or(f64::NAN)).collect(),
            ),
        };
        let least = least_span(&piece, &values);
        let is_kept = |vertices: &[usize]| {
            !matches!(function, Function::Distance) && span(vertices.iter().map(|&vertex| values[vertex])) > least
        };
        let mut reeb = reeb_graph(&piece, &values, cells.kind == Kind::Surface, is_kept);
        coarsen(&mut reeb, &piece);
        outline.add(&reeb, &piece, &values);
        context.check()?;
    }
    outline.attach_outliers(&cells.cells);
    Ok(outline)
}

/// Gives a vertex with no value that of the nearest with one.
fn completed(piece: &Piece, values: Vec<f64>) -> Vec<f64> {
    let nearest = |vertex: usize| {
        let order = piece.paths(vertex, 0).order;
        order.into_iter().map(|other| values[other]).find(|value| value.is_finite()).unwrap_or(f64::NAN)
    };
    (0..piece.len()).map(|vertex| if values[vertex].is_finite() { values[vertex] } else { nearest(vertex) }).collect()
}

fn span(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

fn least_span(piece: &Piece, values: &[f64]) -> f64 {
    let across = |vertex: usize| piece.neighbours(vertex).map(move |other| (values[other] - values[vertex]).abs());
    let mut differences: Vec<f64> = (0..piece.len()).flat_map(across).collect();
    differences.sort_by(f64::total_cmp);
    let noise = differences.get(differences.len() / 2).map_or(0.0, |median| LEAST_DIFFERENCES * median);
    noise.max(LEAST_SPAN * span(values.iter().copied()))
}
