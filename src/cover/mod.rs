//! Turns a cloud into weighted sites on a lattice: its distinct points, or its occupied pixels.

mod lattice;
mod layers;
mod sites;

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

pub(crate) use lattice::{Extent, Lattice};
pub(crate) use layers::Layers;

use crate::cloud::Cloud;
use crate::error::Result;
use crate::geometry;
use crate::resources::Context;

/// The weighted sites of a cloud, in lexicographic order, so that nothing depends on the order of its rows.
#[derive(Debug)]
pub(crate) struct Sites {
    pub lattice: Lattice,
    /// The face coordinates of every site.
    pub boxes: Vec<i32>,
    pub weights: Vec<u32>,
    pub hull: Vec<i32>,
    pub layers: Layers,
    pub points: usize,
    by_axis: OnceLock<Vec<Vec<u32>>>,
}

impl Sites {
    pub fn new(cloud: &Cloud, lattice: Lattice, context: &Context) -> Result<Self> {
        let n = cloud.dimension();
        let cells: f64 = lattice.range.iter().map(|(low, high)| f64::from(high - low + 1)).product();
        let (points, most_sites) = (cloud.len() as f64, cells.min(cloud.len() as f64));
        let counting = (8.0 * points).min(4.0 * cells * rayon::current_num_threads() as f64);
        context.afford(
            "the cover",
            8.0 * points * n as f64 + counting + most_sites * (20 + 16 * n) as f64,
            "use a larger --pixel-size or fewer points",
        )?;
        let (corners, weights) = sites::count(cloud, &lattice);
        let mut boxes = Vec::with_capacity(2 * corners.len());
        for corner in corners.chunks_exact(n) {
            boxes.extend(corner.iter().map(|x| -x));
            boxes.extend(corner.iter().map(|x| x + lattice.width));
        }
        Ok(Self {
            hull: geometry::hull(2 * n, boxes.chunks_exact(2 * n)),
            layers: Layers::new(&boxes, &lattice.range, lattice.width),
            points: cloud.len(),
            by_axis: OnceLock::new(),
            lattice,
            boxes,
            weights,
        })
    }

    pub fn len(&self) -> usize {
        self.weights.len()
    }

    pub fn dimension(&self) -> usize {
        self.hull.len() / 2
    }

    pub fn faces(&self) -> usize {
        self.hull.len()
    }

    pub fn are_pixels(&self) -> bool {
        self.lattice.width == 1
    }

    #[inline(always)]
    pub fn get(&self, site: usize) -> &[i32] {
        &self.boxes[site * self.faces()..][..self.faces()]
    }

    /// The greatest distance between two sites.
    pub fn diameter(&self) -> i32 {
        self.lattice.range.iter().map(|(low, high)| high - low).max().unwrap_or(0)
    }

    /// For each axis, the sites by rising coordinate and then by number.
    pub fn by_axis(&self) -> &[Vec<u32>] {
        self.by_axis.get_or_init(|| {
            let order = |axis: usize| {
                let mut order: Vec<u32> = (0..self.len() as u32).collect();
                order.sort_by_key(|&site| -self.get(site as usize)[axis]);
                order
            };
            (0..self.dimension()).map(order).collect()
        })
    }

    /// The sites that a box, widened by `margin`, spans on the first axis.
    pub fn slab(&self, faces: &[i32], margin: i32) -> Range<usize> {
        let n = self.dimension();
        self.partition(|site| site[0] > faces[0] + margin)..self.partition(|site| site[n] <= faces[n] + margin)
    }

    /// The site of each point of the cloud that these sites came from.
    pub fn of_points(&self, cloud: &Cloud) -> Vec<u32> {
        let n = self.dimension();
        (cloud.coordinates().par_chunks_exact(n))
            .map_init(Vec::new, |lower, point| {
                lower.clear();
                lower.extend(point.iter().enumerate().map(|(axis, &x)| -self.lattice.site(axis, x)));
                self.partition(|site| site[..n] > lower[..]) as u32
            })
            .collect()
    }

    /// How many distinct points of the cloud share their site with another.
    pub fn merged(&self, cloud: &Cloud) -> usize {
        if self.len() == cloud.len() {
            return 0;
        }
        let mut points: Vec<&[f64]> = cloud.coordinates().chunks_exact(self.dimension()).collect();
        points.par_sort_unstable_by(|a, b| a.partial_cmp(b).expect("coordinates are finite"));
        points.dedup();
        points.len() - self.len()
    }

    fn partition(&self, before: impl Fn(&[i32]) -> bool) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if before(self.get(middle)) { low = middle + 1 } else { high = middle }
        }
        low
    }
}
