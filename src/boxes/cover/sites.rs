//! Sites with their weights.

use std::ops::Deref;
use std::sync::Arc;

use super::counting;
use super::geometry::SiteGeometry;
use super::lattice::Lattice;
use crate::base::error::Result;
use crate::base::message::message;
use crate::base::options::filtration::PIXEL_SIZE;
use crate::base::options::frame::LANDMARKS;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;

/// One weighting of some sites. Other weightings, such as a cloud's resamples, can share the geometry.
#[derive(Debug)]
pub(crate) struct Sites {
    geometry: Arc<SiteGeometry>,
    pub weights: Vec<u32>,
    pub total_weight: usize,
}

impl Sites {
    pub fn new(cloud: &Cloud, lattice: Lattice, context: &Context) -> Result<Self> {
        cloud.check_dimension()?;
        let n = cloud.dimension();
        let cells: f64 = lattice.range.iter().map(|(low, high)| f64::from(high - low + 1)).product();
        let (points, most_sites) = (cloud.len() as f64, cells.min(cloud.len() as f64));
        let counting = (if cloud.counts().is_some() { 24.0 } else { 8.0 } * points)
            .min(4.0 * cells * rayon::current_num_threads() as f64);
        context.afford(
            "the cover",
            8.0 * points * n as f64 + counting + most_sites * (20 + 16 * n) as f64,
            message![
                if lattice.width > 0 { message!["use a larger ", PIXEL_SIZE, ", or "] } else { "use ".into() },
                LANDMARKS
            ],
        )?;
        let (corners, weights) = counting::count(cloud, &lattice);
        Ok(Self::weighted(Arc::new(SiteGeometry::new(&corners, lattice)), weights))
    }

    pub fn weighted(geometry: Arc<SiteGeometry>, weights: Vec<u32>) -> Self {
        Self { geometry, total_weight: weights.iter().map(|&weight| weight as usize).sum(), weights }
    }
}

impl Deref for Sites {
    type Target = SiteGeometry;

    #[inline(always)]
    fn deref(&self) -> &SiteGeometry {
        &self.geometry
    }
}
