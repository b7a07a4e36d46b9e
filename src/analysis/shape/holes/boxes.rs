//! The box filtration as a proposer: bars that live long for the steps that they take to be born.

use super::super::constants::BOX_RATIO;
use super::super::verdict::Witness;
use super::proposal::{Proposal, View};
use super::region::Region;
use crate::base::decimal::Decimal;
use crate::base::error::Result;
use crate::base::message::Notes;
use crate::base::options::{Birth, Complex};
use crate::base::resources::Context;
use crate::base::share::Share;
use crate::boxes::cover::{Lattice, Pivots, Sites};
use crate::boxes::geometry::{NEVER, Price};
use crate::boxes::growth::{Grown, Job, Settings, grow_all};
use crate::data::cloud::{Cloud, Extent};
use crate::topology::persistence::{Cubical, Pair};

const MASSES: [f64; 2] = [0.002, 0.015];
const PLANE_CELLS: f64 = 80.0 * 80.0;
const SPACE_CELLS: f64 = 24.0 * 24.0 * 24.0;
/// A grid much finer than the points adds only time.
const CELLS_PER_POINT: f64 = 20.0;

/// The views of each region, grown as one batch.
pub(super) fn views(
    regions: &[Region],
    max_dimension: usize,
    settings: &Settings,
    context: &Context,
) -> Result<Vec<Vec<View>>> {
    let covers = regions.iter().map(|region| cover(region, context)).collect::<Result<Vec<_>>>()?;
    let (mut jobs, mut owners) = (Vec::new(), Vec::new());
    for (index, (sites, pivots, _)) in covers.iter().enumerate() {
        // A face that moves for less than one point would move for every outlier.
        let mut masses = MASSES.map(|mass| mass.max((sites.total_weight as f64).recip())).to_vec();
        masses.dedup();
        for mass in masses {
            let price = Price::from_mass(&Share::try_from(mass)?, sites.total_weight, sites.faces());
            let (rule, last) = settings.rule(sites, price, Birth::Grown, sites.lattice.unit)?;
            jobs.push(Job { sites, pivots, rule, last, complex: Complex::Cubical });
            owners.push(index);
        }
    }
    let views = grow_all(&jobs, context, &mut Notes::default(), |job, grown| {
        let (region, (sites, _, pixel_size)) = (&regions[owners[job]], &covers[owners[job]]);
        let Grown::Union { image, .. } = grown else { unreachable!("the jobs ask for unions") };
        let cubical = Cubical::new(image, region.grid_homology(max_dimension), true, context)?;
        // The added steps keep a bar that the grid alone could make from counting as long.
        let is_long = |pair: &&Pair| {
            pair.dimension > 0
                && pair.death != NEVER
                && f64::from(pair.death + 1) >= BOX_RATIO * f64::from(pair.birth + 2)
        };
        let place = |axis: usize, at: f64| region.low[axis] + (sites.lattice.position(axis, 0) + at) * pixel_size;
        let proposal = |pair: &Pair| {
            let reach = f64::from(pair.birth + 2) * pixel_size;
            let found = Proposal::of_image(&cubical, pair, &place, reach, None);
            // Boxes close a wall away from its points.
            let gate = region.settled(&region.settled(&found.gate, reach), reach);
            Proposal { gate, finest: 0.6 * found.finest, ..found }
        };
        Ok(View {
            witness: Witness::Boxes,
            is_blurred: true,
            proposals: cubical.pairs.iter().filter(is_long).map(proposal).collect(),
        })
    })?;
    let mut all: Vec<Vec<View>> = regions.iter().map(|_| Vec::new()).collect();
    owners.into_iter().zip(views).for_each(|(owner, view)| all[owner].push(view));
    Ok(all)
}

/// The sites in units of a pixel, and its size.
fn cover(region: &Region, context: &Context) -> Result<(Sites, Pivots, f64)> {
    let most = if region.sides.len() < 3 { PLANE_CELLS } else { SPACE_CELLS };
    let size = region.pixel_size(most.min(CELLS_PER_POINT * region.boxed.len() as f64), 160.0);
    let cloud = Cloud::new(region.boxed.coordinates.iter().map(|x| x / size).collect(), region.sides.len())?;
    let lattice = Lattice::pixels(&Extent::of(&cloud)?, Decimal::power_of_ten(0))?;
    let sites = Sites::new(&cloud, lattice, context)?;
    let pivots = Pivots::of_sites(&sites);
    Ok((sites, pivots, size))
}
