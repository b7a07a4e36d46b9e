//! The summed-area table of the sites' weights, over the occupied layers of the grid.

use crate::cover::Sites;
use crate::kernels::TableShape;

pub(super) fn summed(sites: &Sites, shape: TableShape) -> Vec<u32> {
    let n = sites.dimension();
    let mut table = vec![0; shape.cells];
    for (site, &weight) in sites.boxes.chunks_exact(2 * n).zip(&sites.weights) {
        let cell: usize = (0..n).map(|axis| sites.layers.rank(n + axis, site[n + axis]) * shape.strides[axis]).sum();
        table[cell] = weight;
    }
    crate::geometry::accumulate(&mut table, &shape.strides[..n]);
    table
}
