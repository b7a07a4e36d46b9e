//! The supply side of the transport problem.

use crate::base::vector::lanes;
use crate::boxes::cover::Sites;
use crate::boxes::geometry::{Price, RADIUS};

/// The sites, padded to whole vectors with faces that they lie far inside.
pub(crate) struct Supplies<'a, const L: usize> {
    pub rows: Vec<[i32; L]>,
    weights: &'a [u32],
    pub price: Price,
}

impl<'a, const L: usize> Supplies<'a, L> {
    pub fn new(sites: &'a Sites, price: Price) -> Self {
        let rows = (0..sites.len()).map(|site| padded(sites.get(site), -RADIUS)).collect();
        Self { rows, weights: &sites.weights, price }
    }

    #[inline(always)]
    pub fn supply(&self, site: u32) -> u64 {
        u64::from(self.weights[site as usize]) * self.price.q
    }
}

pub(super) fn padded<const L: usize>(faces: &[i32], filler: i32) -> [i32; L] {
    lanes(|f| faces.get(f).copied().unwrap_or(filler))
}
