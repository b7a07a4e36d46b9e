//! Drives the overlap kernel over tiles of the matrix.

use std::ops::Range;

use super::Gpu;
use super::device::fault;
use super::shader::{Kernel, Params};
use crate::error::Result;
use crate::geometry::Edge;
use crate::geometry::{NEVER, meet};
use crate::kernels::PackedHistories;

pub(super) fn run(gpu: &Gpu, chains: &PackedHistories, rows: Range<usize>) -> Result<Vec<Edge>> {
    let mut edges = Vec::new();
    let hull = chains.hull(rows.clone());
    let first = chains.near(&hull, rows.end).next().map_or(rows.end, |block| block.start);
    tile(gpu, chains, rows.clone(), first..rows.end, &mut edges)?;
    edges.sort_by_key(|edge| edge.u);
    Ok(edges)
}

/// Halves a tile until it fits the adapter. Columns are taken in order.
fn tile(
    gpu: &Gpu,
    chains: &PackedHistories,
    rows: Range<usize>,
    columns: Range<usize>,
    edges: &mut Vec<Edge>,
) -> Result<()> {
    if columns.start + 1 >= rows.end || !meet(&chains.hull(rows.clone()), &chains.hull(columns.clone())) {
        return Ok(());
    }
    let width = chains.faces + 1;
    let links =
        |range: &Range<usize>| &chains.links[chains.starts[range.start] * width..chains.starts[range.end] * width];
    let (items, index) = (rows.len() * columns.len(), 2 * (rows.len() + columns.len()));
    if items > gpu.capacity(1, 32 * width) || index + links(&rows).len() + links(&columns).len() > gpu.device.words {
        let halves = |range: &Range<usize>| {
            [range.start..range.start + range.len() / 2, range.start + range.len() / 2..range.end]
        };
        return match items {
            1 => Err(fault("the boxes of two pivots do not fit one of its buffers")),
            _ if rows.len() > columns.len() => {
                halves(&rows).into_iter().try_for_each(|rows| tile(gpu, chains, rows, columns.clone(), edges))
            }
            _ => halves(&columns).into_iter().try_for_each(|columns| tile(gpu, chains, rows.clone(), columns, edges)),
        };
    }
    let (mut input, mut at) = (Vec::new(), index);
    for pivot in rows.clone().chain(columns.clone()) {
        input.extend([at as i32, (at + chains.get(pivot).len()) as i32]);
        at += chains.get(pivot).len();
    }
    input.extend(links(&rows).iter().chain(links(&columns)));
    let params = Params { items: items as i32, columns: columns.len() as i32, ..Params::default() };
    for (u, row) in rows.zip(gpu.dispatch(Kernel::Overlap, params, &input, &[], 1)?.chunks_exact(columns.len())) {
        let row = (columns.start..u).zip(row).map(|(v, &word)| Edge { u: u as u32, v: v as u32, step: !word as u32 });
        edges.extend(row.filter(|edge| edge.step != NEVER));
    }
    Ok(())
}
