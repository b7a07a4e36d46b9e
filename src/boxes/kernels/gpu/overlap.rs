//! Drives the overlap kernel over tiles of the matrix. Only the pairs that meet come back.

use std::ops::Range;

use super::list::List;
use super::records::OverlapParams;
use super::shader::{Kernel, Shader, Variant};
use crate::base::error::Result;
use crate::base::resources::gpu::{Groups, Recorder, Session, fault};
use crate::boxes::geometry::{Edge, meet};
use crate::boxes::kernels::packed_histories::PackedHistories;

/// The words of an edge in the list.
const EDGE: usize = 2;
/// About the most links that the bisection of one pair reads.
const LINKS: usize = 24;

pub(super) fn run(session: &Session, chains: &PackedHistories, rows: Range<usize>) -> Result<Vec<Edge>> {
    let mut edges = Vec::new();
    let hull = chains.hull(rows.clone());
    let first = chains.near(&hull, rows.end).next().map_or(rows.end, |block| block.start);
    tile(session, chains, rows.clone(), first..rows.end, &mut edges)?;
    edges.sort_unstable_by_key(|edge| u64::from(edge.u) << 32 | u64::from(edge.v));
    Ok(edges)
}

/// Halves a tile until it fits the adapter.
fn tile(
    session: &Session,
    chains: &PackedHistories,
    rows: Range<usize>,
    columns: Range<usize>,
    edges: &mut Vec<Edge>,
) -> Result<()> {
    if columns.start + 1 >= rows.end || !meet(&chains.hull(rows.clone()), &chains.hull(columns.clone())) {
        return Ok(());
    }
    let (width, limits, pairs) = (chains.faces + 1, session.limits(), rows.len() * columns.len());
    let links =
        |range: &Range<usize>| &chains.links[chains.starts[range.start] * width..chains.starts[range.end] * width];
    let words = (links(&rows).len() + links(&columns).len()).max(2 * (rows.len() + columns.len()));
    if pairs > limits.items(1, LINKS * width).min(List::room(session, EDGE)) || words > limits.words {
        let halves = |range: &Range<usize>| {
            [range.start..range.start + range.len() / 2, range.start + range.len() / 2..range.end]
        };
        return match pairs {
            1 => Err(fault("the boxes of two pivots do not fit one of its buffers")),
            _ if rows.len() > columns.len() => {
                halves(&rows).into_iter().try_for_each(|rows| tile(session, chains, rows, columns.clone(), edges))
            }
            _ => {
                halves(&columns).into_iter().try_for_each(|columns| tile(session, chains, rows.clone(), columns, edges))
            }
        };
    }
    let mut at = 0;
    let span = |pivot| {
        let end = at + chains.get(pivot).len() as i32;
        [std::mem::replace(&mut at, end), end]
    };
    let spans = session.upload(&rows.clone().chain(columns.clone()).map(span).collect::<Vec<_>>())?;
    let (links, list) = (session.upload(&[links(&rows), links(&columns)].concat())?, List::new(session, pairs, EDGE)?);
    let diagonal = rows.start as i32 - columns.start as i32;
    let params = OverlapParams { rows: rows.len() as i32, columns: columns.len() as i32, diagonal };
    let shader = Shader(Kernel::Overlap, Variant::of(chains.faces / 2));
    let reads = Recorder::new(session)
        .dispatch(shader, params, &[&spans, &links, &list.buffer], Groups::for_items(pairs))
        .submit(&[list.header()])?;
    list.drain(session, &reads[0], |edge| {
        let (row, column) = (edge[0] as usize / columns.len(), edge[0] as usize % columns.len());
        edges.push(Edge { u: (rows.start + row) as u32, v: (columns.start + column) as u32, step: edge[1] as u32 });
    })
}
