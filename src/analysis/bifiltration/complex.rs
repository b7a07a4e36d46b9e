//! Chooses and grows the complex that stands for a bifiltration.
//!
//! A run stops once its nerve is a cone, while runs of greater mass go on. So that each layer still holds the one
//! before, it is made contractible outright from that step. That changes no homology, and no map between homologies.

use super::multicritical::{MAX_SIMPLICES, Multicritical, too_large};
use super::{grid, nerve};
use crate::analysis::filtration::Boxes;
use crate::base::error::Result;
use crate::base::message::Notes;
use crate::base::options::Complex;
use crate::boxes::cover::Sites;
use crate::boxes::coverage::CoverageImage;
use crate::boxes::geometry::NEVER;
use crate::boxes::growth::{Grown, Job, grow_all};

/// Up to this many boxes, a collapsed nerve is far smaller than a triangulated grid.
const FEW_BOXES: usize = 500;
/// The collapse takes about a minute on this many.
const MAX_BOXES: usize = 2500;

/// `Flag` for the collapsed nerve, or `Cubical` for the triangulated union. `dimensions` counts those of homology.
pub(super) fn route(sites: &Sites, dimensions: usize) -> Result<Complex> {
    let has_image = sites.are_pixels() && sites.dimension() <= 3;
    let simplices = has_image.then(|| CoverageImage::estimate(sites) * grid::per_cell(sites.dimension(), dimensions));
    match (sites.len(), simplices) {
        (..=FEW_BOXES, _) => Ok(Complex::Flag),
        (_, Some(simplices)) if simplices <= MAX_SIMPLICES as f64 => Ok(Complex::Cubical),
        (..=MAX_BOXES, _) => Ok(Complex::Flag),
        (_, Some(simplices)) => Err(too_large(format!("about {simplices:.0} simplices, against {MAX_SIMPLICES}"))),
        (boxes, None) => Err(too_large(format!("the nerve of {boxes} boxes, against {MAX_BOXES}"))),
    }
}

/// `layers` has falling masses with their boxes.
pub(super) fn of(layers: &[(f64, &Boxes)], dimensions: usize) -> Result<Multicritical> {
    let mut layers = layers.to_vec();
    layers.dedup_by_key(|layer| layer.0);
    let Job { sites, rule, .. } = layers[0].1.job();
    let complex = route(sites, dimensions)?;
    let jobs: Vec<Job> = layers.iter().map(|(_, boxes)| Job { complex, ..boxes.job() }).collect();
    layers[0].1.resources.run(|context| {
        let grown = grow_all(&jobs, context, &mut Notes::default(), |_, grown| Ok(grown))?;
        let ends = contractions(&grown);
        let top = if complex == Complex::Cubical { dimensions.min(sites.dimension()) } else { dimensions };
        let mut result = Multicritical::new(layers.iter().map(|layer| layer.0).collect(), rule.schedule, top);
        let (mut images, mut nerves) = (Vec::new(), Vec::new());
        for layer in grown {
            match layer {
                Grown::Union { image, .. } => images.push(image),
                Grown::Nerve { births, edges, .. } => nerves.push((births, edges)),
            }
        }
        match complex {
            Complex::Cubical => grid::triangulate(&images, &ends, &mut result, context)?,
            _ => nerve::expand(nerves, &ends, &mut result, context)?,
        }
        Ok(result)
    })
}

/// For each layer, a step from which it and all later layers are contractible, or `NEVER`. A box that meets all the
/// others still does at a lower mass, so each layer has been grown as far as that step.
fn contractions(layers: &[Grown]) -> Vec<u32> {
    let own = |layer: &Grown| match layer {
        Grown::Union { image, cone: true } => image.steps.last().copied().unwrap_or(0),
        Grown::Nerve { cone: Some(cone), .. } => cone.step,
        _ => NEVER,
    };
    (0..layers.len()).map(|layer| layers[layer..].iter().map(own).max().expect("there is a layer")).collect()
}
