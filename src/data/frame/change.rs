//! One normalisation and one choice of axes, applied to a cloud or a sparse matrix. Whether they were given or chosen,
//! they pass through here, and so give the same bits.

use super::axes::PrincipalAxes;
use super::bulk::Bulk;
use super::rank::{self, Rank};
use super::rows::{self, RowScaling};
use super::sparse::SparseTable;
use super::{structure, units};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::Normalization;
use crate::base::options::frame::{NORMALIZE, PROJECT};
use crate::base::resources::Context;
use crate::base::text::percent;
use crate::data::cloud::{Axes, Cloud, Count, MAX_DIMENSION, SparseMatrix, stratified};

/// A choice of axes that rests on no floor of noise is worth a note if it keeps less of the variance than this.
const MOST_VARIANCE: f64 = 0.9;
/// A cloud with no more columns than this keeps them unless it is told otherwise.
pub(super) const FEW_COLUMNS: usize = 3;

/// With no `axes`, the cloud is projected only if that leaves some out.
pub(super) fn changed(
    cloud: &Cloud,
    normalization: Normalization,
    axes: Option<Axes>,
    context: &Context,
) -> Result<Cloud> {
    let is_projected = match axes {
        Some(axes) => axes != Axes::Own,
        None if normalization == Normalization::Whiten => cloud.dimension() > MAX_DIMENSION,
        None => cloud.dimension() > FEW_COLUMNS,
    };
    if normalization != Normalization::None && (!is_projected || RowScaling::applies(normalization)) {
        let bytes = size_of_val(cloud.coordinates()) as f64;
        context.afford("normalising the cloud", bytes, "take a sample of it")?;
    }
    let scaled = RowScaling::applies(normalization).then(|| rows::normalized(cloud, normalization)).transpose()?;
    let cloud = scaled.as_ref().unwrap_or(cloud);
    let spreads = units::spreads(cloud, normalization)?;
    if is_projected && let Some(projected) = projected(cloud, normalization, spreads.as_deref(), axes, context)? {
        return Ok(projected);
    }
    let mut cloud = cloud.clone();
    if spreads.is_some() || normalization == Normalization::Whiten {
        // Coordinates too large to have an extent can still be normalised.
        let bulk = Bulk::by_column(&cloud).ok();
        cloud.normalize(normalization, spreads.as_deref(), bulk.as_ref().map_or(&[], |bulk| &bulk.far))?;
        if let Some(note) = bulk.and_then(|bulk| bulk.note(&cloud)) {
            cloud.add_note(message![note, ", so ", NORMALIZE, " takes the spreads of those"]);
        }
    }
    Ok(cloud)
}

fn projected(
    cloud: &Cloud,
    normalization: Normalization,
    spreads: Option<&[f64]>,
    asked: Option<Axes>,
    context: &Context,
) -> Result<Option<Cloud>> {
    let bulk = if spreads.is_some() { Bulk::by_column(cloud) } else { Bulk::of(cloud) }?;
    let bytes = PrincipalAxes::bytes(cloud, most(asked));
    context.afford("the projection", bytes, message!["keep fewer axes with ", PROJECT])?;
    let axes = PrincipalAxes::new(cloud, &bulk.far, most(asked), spreads, context)?;
    let rank = axes.rank(&|count| Ok(axes.scores(&cloud.distinct_sample(structure::ROWS), count)))?;
    let rank =
        if cloud.delays().is_some_and(|delays| delays.spans_period) { rank.of_cycles(&axes.variances) } else { rank };
    let kept = kept(asked, rank, &axes);
    if asked.is_none() && kept == cloud.dimension() {
        return Ok(None);
    }
    let (coordinates, map) =
        axes.projection(axes.scores(cloud, kept), kept, normalization == Normalization::Whiten, rank);
    let mut projected = cloud.clone().without_shape_warning().projected(coordinates, map, normalization)?;
    note_missing_floor(&mut projected, asked, rank);
    if let Some(note) = bulk.note(cloud) {
        projected.add_note(note.then(", so the axes are fitted to those"));
    }
    Ok(Some(projected))
}

/// The rows of a matrix that is too wide to be made dense, on its principal axes.
pub(super) fn projected_sparse(
    matrix: &SparseMatrix,
    scale: f64,
    normalization: Normalization,
    asked: Option<Axes>,
    context: &Context,
) -> Result<Cloud> {
    if asked == Some(Axes::Own) || normalization == Normalization::Signal {
        let option = if asked == Some(Axes::Own) { PROJECT.at("none") } else { NORMALIZE.at(normalization) };
        let fault = format!(" does not apply to a sparse matrix of more than {MAX_DIMENSION} columns; leave it out");
        return Err(Error::usage(message![option, fault]));
    }
    let bytes = SparseTable::bytes(matrix, most(asked));
    context.afford("the projection", bytes, "leave out some of the rows or columns")?;
    let table = SparseTable::new(matrix, scale, normalization)?;
    let axes = table.axes(most(asked), normalization == Normalization::Standard, context)?;
    let rows = |count: usize| stratified(matrix.len(), None, count, 0);
    let rank = axes.rank(&|count| table.scores(&axes, &rows(structure::ROWS), count, context))?;
    let kept = kept(asked, rank, &axes);
    let scores = table.scores(&axes, &rows(matrix.len()), kept, context)?;
    let (coordinates, map) = axes.projection(scores, kept, normalization == Normalization::Whiten, rank);
    let row_size = table.scaling.map(|scaling| scaling.usual);
    let mut cloud = Cloud::of_sparse(matrix, scale, row_size, coordinates, map, normalization)?;
    note_missing_floor(&mut cloud, asked, rank);
    Ok(cloud)
}

/// The axes to find. They do not depend on how many of the usual ones are kept, and so neither do their bits.
fn most(asked: Option<Axes>) -> usize {
    let given = if let Some(Axes::Principal(Count::Exactly(count))) = asked { count } else { 0 };
    given.max(rank::SEEN)
}

fn kept(asked: Option<Axes>, rank: Rank, axes: &PrincipalAxes) -> usize {
    // A cloud that nobody asked to project keeps a plane to be drawn in.
    let count = if let Some(Axes::Principal(count)) = asked { count.or(rank.axes) } else { rank.axes.max(2) };
    count.min(axes.vectors.len())
}

fn note_missing_floor(cloud: &mut Cloud, asked: Option<Axes>, rank: Rank) {
    let is_guess = asked == Some(Axes::Principal(Count::Auto)) && !rank.has_floor;
    if let Some(share) = cloud.variance_kept().filter(|&share| is_guess && share < MOST_VARIANCE) {
        cloud.add_note(message![
            "no axes stand clear of the noise, so ",
            PROJECT.at(Count::Auto),
            format!(" kept {}, with {} of the variance; try other numbers too", cloud.dimension(), percent(share))
        ]);
    }
}
