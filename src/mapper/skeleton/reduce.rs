//! From a graph to the outline of its skeleton.

use super::cells::Cells;
use super::outline::Outline;
use super::piece::Piece;
use super::sections::coarsen;
use super::threshold::{lasting_strength, reeb_graph};
use crate::error::Result;
use crate::mapper::graph::MapperGraph;
use crate::resources::Context;

/// The search for holes takes time in the cube of this.
pub(in crate::mapper) const MAX_CLUSTERS: usize = 2000;

/// A tip of a given function is kept, whatever its shape, if it spans this share of the function's range, and this
/// many times the median difference across a link.
const LEAST_SPAN: f64 = 0.2;
const LEAST_DIFFERENCES: f64 = 2.5;

/// What a skeleton follows.
pub(in crate::mapper) enum Function {
    Distance,
    Density,
    /// A value for each cluster, or NaN where it has none.
    Given(Vec<f64>),
}

pub(in crate::mapper) fn reduce(
    graph: &MapperGraph,
    function: &Function,
    pixel: f64,
    seed: u64,
    context: &Context,
) -> Result<Outline> {
    let cells = Cells::new(graph, pixel, seed, context)?;
    let mut outline = Outline::new(graph.nodes.len());
    for piece in Piece::all(&cells, lasting_strength(&cells, context)?) {
        let values: Vec<f64> = match function {
            Function::Distance => piece.depth.iter().map(|depth| depth * pixel).collect(),
            Function::Density => completed(&piece, piece.cells.iter().map(|cell| cell.log_density).collect()),
            Function::Given(values) => {
                completed(&piece, piece.clusters.iter().map(|&cluster| values[cluster]).collect())
            }
        };
        let least = least_span(&piece, &values);
        let is_kept = |vertices: &[usize]| {
            !matches!(function, Function::Distance) && span(vertices.iter().map(|&vertex| values[vertex])) > least
        };
        let mut reeb = reeb_graph(&piece, &values, cells.is_surface, is_kept);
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
        let order = piece.paths(vertex, 0, f64::INFINITY).order;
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
