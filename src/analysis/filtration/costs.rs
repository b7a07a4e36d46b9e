//! The cost model that chooses a complex.

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::Complex;
use crate::base::options::filtration::COMPLEX;
use crate::boxes::cover::Sites;
use crate::boxes::coverage::CoverageImage;
use crate::boxes::growth::Rule;

fn has_image(sites: &Sites) -> bool {
    sites.are_pixels() && sites.dimension() <= 3
}

/// The choice depends on the cloud and the steps alone, so a result's bytes do not depend on the machine.
pub(super) fn settle_complex(
    chosen: Complex,
    max_dimension: usize,
    sites: &Sites,
    rule: &Rule,
    last: u32,
) -> Result<Complex> {
    match chosen {
        Complex::Cubical if !has_image(sites) => Err(Error::usage(message![
            COMPLEX.at("cubical"),
            " needs a pixel cover in at most 3 dimensions; use ",
            COMPLEX.at("flag")
        ])),
        Complex::Auto if !has_image(sites) => Ok(Complex::Flag),
        Complex::Auto => {
            // Rough nanoseconds: each step sweeps the cells, and each pair that can meet is an edge to look at.
            // Voids need a collapse, which costs far more for each edge.
            let sweeps = f64::from(last).min(sites.layers.counts().sum::<usize>() as f64 * 4.0) / 2.0;
            let cubical = CoverageImage::estimate(sites) * (sweeps + if sites.dimension() < 3 { 30.0 } else { 120.0 });
            let pairs = (sites.len() as f64).powi(2) / 2.0;
            let voids = max_dimension.min(sites.dimension() - 1) > 1;
            let each_edge = 100.0 + sites.len() as f64 / if voids { 1.0 } else { 40.0 };
            let flag = pairs * (0.2 + rule.meeting_share(sites, last) * each_edge);
            Ok(if cubical < flag { Complex::Cubical } else { Complex::Flag })
        }
        chosen => Ok(chosen),
    }
}
