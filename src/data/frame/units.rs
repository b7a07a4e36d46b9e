//! Whether the columns of a table share a unit.

use super::change::FEW_COLUMNS;
use super::structure::Sample;
use crate::base::error::Result;
use crate::base::options::Normalization;
use crate::data::cloud::Cloud;

/// Spreads within this factor of each other are alike: a round window suits them all.
pub(super) const ALIKE: f64 = 3.0;
/// A column is narrow, and hardly counts, if the widest spreads this many times as far.
const NARROW: f64 = 8.0;
/// So many wide columns with structure show the shape by themselves.
const ENOUGH: usize = 12;
/// Structure that is spread over more columns than this may be too faint in some to be found, so none is shrunk.
const FEW: usize = 8;
/// So many columns whose spreads fall in order are principal components. A sample may show a rise of `SLACK`.
const IN_ORDER: usize = 6;
const SLACK: f64 = 1.15;

/// The normalisation that gives the columns one unit.
pub(super) struct Evening {
    pub normalization: Normalization,
    /// Why the shape would be lost without it. If none, it is only a second guess.
    pub drowned: Option<Drowned>,
}

/// A column with structure, and one that spreads `ratio` times as far.
pub(super) struct Drowned {
    pub column: usize,
    pub wider: usize,
    pub ratio: f64,
}

/// None if evening the columns out could show nothing new.
pub(super) fn evening(cloud: &Cloud) -> Result<Option<Evening>> {
    if cloud.dimension() < 2 || cloud.has_shared_unit() {
        return Ok(None);
    }
    let sample = Sample::of(cloud)?;
    let spreads = &sample.spreads;
    let mut falling: Vec<usize> = (0..spreads.len()).filter(|&axis| spreads[axis] > 0.0).collect();
    falling.sort_by(|&a, &b| spreads[b].total_cmp(&spreads[a]));
    let [widest, .., narrowest] = falling[..] else { return Ok(None) };
    let ratio = |axis: usize| spreads[widest] / spreads[axis];
    let is_in_order = spreads.len() >= IN_ORDER && spreads.is_sorted_by(|a, b| SLACK * a >= *b);
    if ratio(narrowest) <= ALIKE || (is_in_order && ratio(narrowest) < NARROW * NARROW) {
        return Ok(None);
    }
    let (wide, narrow) = falling.split_at(falling.partition_point(|&axis| ratio(axis) < NARROW));
    let having =
        |structure: &[f64], axes: &[usize]| Vec::from_iter(axes.iter().copied().filter(|&a| structure[a] > 0.0));
    let structure = sample.structure();
    let (signal, seen) = (having(&structure, &falling), having(&structure, wide).len());
    let Some(&faintest) = signal.last().filter(|_| seen < ENOUGH) else {
        let guess = Evening { normalization: Normalization::Standard, drowned: None };
        return Ok((narrow.len() >= wide.len()).then_some(guess));
    };
    let loudest_noise = falling.iter().copied().find(|&axis| structure[axis] == 0.0).filter(|_| signal.len() <= FEW);
    // A narrow column that only follows the wide ones, as the height of a slightly tilted disc does, hides nothing.
    let fitted = &wide[..wide.len().min(1 + sample.rows() / 8)];
    let lost = if signal.len() > seen { having(&sample.residuals(fitted, narrow).structure(), narrow) } else { vec![] };
    let by_width = lost.first().filter(|_| 2 * lost.len() >= seen).map(|&column| (column, widest));
    // Three columns may be those of a long tube, whose length is no noise.
    let is_louder = |&noise: &usize| spreads.len() > FEW_COLUMNS && spreads[noise] > spreads[faintest];
    let by_noise = loudest_noise.filter(is_louder).map(|noise| (faintest, noise));
    let drowned =
        by_width.or(by_noise).map(|(column, wider)| Drowned { column, wider, ratio: spreads[wider] / spreads[column] });
    let normalization = if loudest_noise.is_some() { Normalization::Signal } else { Normalization::Standard };
    Ok((drowned.is_some() || ratio(faintest) > ALIKE).then_some(Evening { normalization, drowned }))
}

/// The standard deviation that a normalisation gives each column, if it acts on each by itself.
pub(super) fn spreads(cloud: &Cloud, normalization: Normalization) -> Result<Option<Vec<f64>>> {
    /// Small beside the others, but not so small as to hide what the test of structure missed.
    const OF_NOISE: f64 = 0.1;
    let spread = |strength: f64| if strength > 0.0 { 1.0 } else { OF_NOISE };
    Ok(match normalization {
        Normalization::Standard => Some(vec![1.0; cloud.dimension()]),
        Normalization::Signal => Some(Sample::of(cloud)?.structure().into_iter().map(spread).collect()),
        _ => None,
    })
}
