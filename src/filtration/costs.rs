//! Cost models: which complex is faster, and how much work a GPU would take over.

use crate::cover::Sites;
use crate::coverage::CoverageImage;
use crate::error::{Error, Result};
use crate::growth::Rule;
use crate::message::message;
use crate::options::filtration::COMPLEX;
use crate::options::{Complex, Solver};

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

/// The boxes of one run that an adapter would solve. Only the table's ascent counts.
pub(super) fn adapter_work(sites: &Sites, rule: &Rule, last: u32) -> f64 {
    let on_grid = has_image(sites) && sites.layers.gapless && rule.solver == Solver::Direct;
    if on_grid { sites.len() as f64 * f64::from(last).min(f64::from(sites.diameter())) / 8.0 } else { 0.0 }
}
