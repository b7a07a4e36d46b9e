//! Whether the columns of a table share a unit.

use super::structure::Sample;
use crate::base::error::Result;
use crate::base::options::Normalization;
use crate::data::cloud::Cloud;

/// Spreads within this factor of each other are alike.
const ALIKE: f64 = 2.0;
/// A column hardly counts if the widest spreads this many times as far.
const DROWNED: f64 = 8.0;
/// So many columns with structure show the shape by themselves, and so many of any kind show that the unit is shared.
const ENOUGH_WITH_STRUCTURE: usize = 12;
const ENOUGH: usize = 64;
/// Structure that is spread over more columns than this may be too faint in some to be found, so none is shrunk.
const FEW: usize = 8;

/// The normalisation that gives the columns one unit.
pub(super) struct Evening {
    pub normalization: Normalization,
    /// A column whose structure is lost without it, if that goes for a third of the structure.
    pub drowned: Option<Drowned>,
}

pub(super) struct Drowned {
    pub column: usize,
    pub widest: usize,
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
    let (wide, narrow) = falling.split_at(falling.partition_point(|&axis| ratio(axis) < DROWNED));
    if ratio(narrowest) <= ALIKE || wide.len() >= ENOUGH {
        return Ok(None);
    }
    let having =
        |structure: &[f64], axes: &[usize]| Vec::from_iter(axes.iter().copied().filter(|&a| structure[a] > 0.0));
    let structure = sample.structure();
    let (signal, seen) = (having(&structure, &falling), having(&structure, wide).len());
    if seen >= ENOUGH_WITH_STRUCTURE || signal.last().is_none_or(|&axis| ratio(axis) <= ALIKE) {
        return Ok(None);
    }
    // A narrow column that only follows the wide ones, as the height of a slightly tilted disc does, hides nothing.
    let fitted = &wide[..wide.len().min(1 + sample.rows() / 8)];
    let lost = if signal.len() > seen { having(&sample.residuals(fitted, narrow).structure(), narrow) } else { vec![] };
    let drowned = lost.first().filter(|_| 2 * lost.len() >= seen);
    let has_noise = signal.len() < falling.len() && signal.len() <= FEW;
    Ok(Some(Evening {
        normalization: if has_noise { Normalization::Signal } else { Normalization::Standard },
        drowned: drowned.map(|&column| Drowned { column, widest, ratio: ratio(column) }),
    }))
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
