//! The boxes that growth starts from.

use std::sync::Arc;

use super::geometry::SiteGeometry;

/// Starting boxes in face coordinates, within the sites' hull. They need not be sites.
#[derive(Clone, Debug)]
pub(crate) struct Pivots {
    faces: usize,
    boxes: Arc<[i32]>,
}

impl Pivots {
    /// Every site, in order.
    pub fn of_sites(sites: &SiteGeometry) -> Self {
        Self { faces: sites.faces(), boxes: sites.boxes.clone() }
    }

    pub fn len(&self) -> usize {
        self.boxes.len() / self.faces
    }

    pub fn get(&self, pivot: usize) -> &[i32] {
        &self.boxes[pivot * self.faces..][..self.faces]
    }

    pub fn all(&self) -> &[i32] {
        &self.boxes
    }

    pub fn iter(&self) -> impl Iterator<Item = &[i32]> {
        self.boxes.chunks_exact(self.faces)
    }
}
