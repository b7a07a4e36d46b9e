//! What the features' places alone say of each row, where there is no sample to ask.

use super::constants::SAMPLE;
use super::feature::ShapeFeature;
use super::rows::labels;
use super::sample::Sample;
use super::space::Space;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;
use crate::data::frame::Bulk;
use crate::data::neighbours::{NEIGHBOURS, Points, distance};
use crate::data::quantile::at_share;
use crate::topology::persistence::Components;

/// For each clear loop, how far along its trace each point of its piece lies.
pub(super) fn phases_along_traces(
    cloud: &Cloud,
    features: &[ShapeFeature],
    pieces: &[Option<usize>],
) -> Vec<Vec<Option<f64>>> {
    let phases = |feature: &ShapeFeature| {
        let vertices = feature.trace[..feature.trace.len() - 1].iter().map(|place| cloud.transformed(place));
        let trace = Points::of(vertices, cloud.dimension());
        let nearest = || Points::new(cloud.coordinates().to_vec(), cloud.dimension()).nearest(trace.get(0)).0;
        let piece = feature.piece.or_else(|| pieces[nearest()]);
        parallel::map(cloud.len(), |at| {
            (piece.is_some() && pieces[at] == piece).then(|| trace.phase(cloud.point(at)).0)
        })
    };
    features.iter().filter(|feature| feature.dimension == 1 && feature.is_clear()).map(phases).collect()
}

/// A label for each input row. The densest points make up the pieces' shares, and each component of them goes to the
/// piece whose place and radius suit it best.
pub(super) fn labels_by_place(cloud: &Cloud, features: &[ShapeFeature], context: &Context) -> Result<Vec<u32>> {
    let pieces: Vec<&ShapeFeature> = features.iter().filter(|own| own.dimension == 0 && own.is_clear()).collect();
    let space = Space::new(&Sample::of(cloud, &Bulk::of(cloud)?, SAMPLE as usize, 0), context)?;
    let spacings = space.graph.spacings(NEIGHBOURS / 2);
    let limit = at_share(spacings.iter().copied(), pieces.iter().filter_map(|piece| piece.share).sum::<f64>().min(1.0));
    let mut parts = Components::new(space.len());
    for (u, v, length) in space.graph.edges() {
        if spacings[u].max(spacings[v]) <= limit && length <= spacings[u].min(spacings[v]) * 1.5 {
            parts.join(u as u32, v as u32, |point| point);
        }
    }
    let centres: Vec<Vec<f64>> =
        pieces.iter().map(|piece| space.coordinates(&cloud.transformed(&piece.location))).collect();
    let mut misfits: Vec<Vec<f64>> = vec![Vec::new(); space.len()];
    for point in (0..space.len()).filter(|&point| spacings[point] <= limit) {
        let sums = &mut misfits[parts.root(point as u32) as usize];
        sums.resize(pieces.len(), 0.0);
        for ((sum, centre), piece) in sums.iter_mut().zip(&centres).zip(&pieces) {
            *sum += (distance(space.point(point), centre) * space.unit - piece.radius).abs();
        }
    }
    let best = |point: u32| {
        misfits[parts.root(point) as usize].iter().zip(0..).min_by_key(|(sum, _)| sum.to_bits()).map(|best| best.1)
    };
    let of_sample: Vec<Option<usize>> = (0..space.len() as u32).map(best).collect();
    let mut all = vec![0; cloud.len() + cloud.skipped_rows().len()];
    for (point, piece) in
        labels(cloud, &Vec::from_iter(0..cloud.len()), &space, &of_sample, context)?.into_iter().enumerate()
    {
        all[cloud.row(point)] = piece.map_or(0, |piece| piece as u32 + 1);
    }
    Ok(all)
}
