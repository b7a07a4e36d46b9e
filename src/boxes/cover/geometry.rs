//! Where the sites are.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::counting::sites_by_table;
use super::lattice::Lattice;
use super::layers::Layers;
use crate::base::parallel;
use crate::boxes::geometry;
use crate::data::cloud::Cloud;

/// The sites' positions, in lexicographic order, so that nothing depends on the order of a cloud's rows.
#[derive(Debug)]
pub(crate) struct SiteGeometry {
    pub lattice: Lattice,
    /// The face coordinates of every site.
    pub boxes: Arc<[i32]>,
    pub hull: Vec<i32>,
    pub layers: Layers,
    by_axis: OnceLock<Vec<Vec<u32>>>,
}

impl SiteGeometry {
    /// From each site's lowest corner.
    pub(super) fn new(corners: &[i32], lattice: Lattice) -> Self {
        let n = lattice.dimension();
        let mut boxes = Vec::with_capacity(2 * corners.len());
        for corner in corners.chunks_exact(n) {
            boxes.extend(corner.iter().map(|x| -x));
            boxes.extend(corner.iter().map(|x| x + lattice.width));
        }
        Self {
            hull: geometry::hull(2 * n, boxes.chunks_exact(2 * n)),
            layers: Layers::new(&boxes, &lattice.range, lattice.width),
            by_axis: OnceLock::new(),
            boxes: boxes.into(),
            lattice,
        }
    }

    pub fn len(&self) -> usize {
        self.boxes.len() / self.faces()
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
        if let Some(sites) = sites_by_table(cloud, &self.lattice, &self.boxes) {
            return sites;
        }
        let n = self.dimension();
        let sites = parallel::ranges(cloud.len(), |points| {
            let mut lower = Vec::new();
            let site = |point: usize| {
                lower.clear();
                lower.extend(cloud.point(point).iter().enumerate().map(|(axis, &x)| -self.lattice.site(axis, x)));
                self.partition(|site| site[..n] > lower[..]) as u32
            };
            points.map(site).collect::<Vec<u32>>()
        });
        sites.concat()
    }

    /// How many distinct points of the cloud share their site with another.
    pub fn merged(&self, cloud: &Cloud) -> usize {
        if self.len() == cloud.len() {
            return 0;
        }
        let mut points: Vec<&[f64]> = cloud.coordinates().chunks_exact(self.dimension()).collect();
        points.sort_unstable_by(|a, b| a.partial_cmp(b).expect("coordinates are finite"));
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
