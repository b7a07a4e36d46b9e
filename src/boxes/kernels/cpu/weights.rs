//! The summed-area table of the sites' weights, over the occupied layers of the grid.

use super::planar::{self, DiagonalSums};
use crate::boxes::cover::{Layers, Sites};
use crate::boxes::kernels::table_shape::TableShape;

pub(super) struct Table {
    pub sums: Vec<u32>,
    pub strides: [usize; 3],
    /// The same with its diagonals, on a plane without gaps.
    pub plane: Option<Vec<DiagonalSums>>,
}

impl Table {
    pub fn bytes(sites: &Sites, shape: TableShape) -> f64 {
        shape.cells as f64
            * (4 + if sites.dimension() == 2 && sites.layers.gapless { size_of::<DiagonalSums>() } else { 0 }) as f64
    }

    pub fn new(sites: &Sites, TableShape { strides, cells }: TableShape) -> Self {
        let n = sites.dimension();
        let mut sums = vec![0; cells];
        for (site, &weight) in sites.boxes.chunks_exact(2 * n).zip(&sites.weights) {
            let cell: usize = (0..n).map(|axis| sites.layers.rank(n + axis, site[n + axis]) * strides[axis]).sum();
            sums[cell] = weight;
        }
        crate::boxes::geometry::accumulate(&mut sums, &strides[..n]);
        let plane = (n == 2 && sites.layers.gapless).then(|| planar::cells(&sums, strides[0]));
        Self { sums, strides, plane }
    }

    /// The weight inside a box.
    pub fn weight(&self, layers: &Layers, faces: &[i32]) -> u32 {
        let n = faces.len() / 2;
        let cut = |axis: usize, is_lower: bool| match is_lower {
            true => layers.by_face[axis].len() - layers.rank(axis, faces[axis]),
            false => layers.rank(n + axis, faces[n + axis]),
        };
        (0..1usize << n).fold(0, |sum: u32, lower| {
            let value = self.sums[(0..n).map(|a| cut(a, lower >> a & 1 == 1) * self.strides[a]).sum::<usize>()];
            if lower.count_ones() % 2 == 0 { sum.wrapping_add(value) } else { sum.wrapping_sub(value) }
        })
    }
}
