//! The box filtration as a witness: bars that live many times as long as they take to be born.

use super::evidence::{CLEAR, View};
use super::grid;
use super::space::Space;
use super::verdict::Witness;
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

const MASSES: [f64; 3] = [0.001, 0.005, 0.025];
const PLANE_CELLS: f64 = 112.0 * 112.0;
const SPACE_CELLS: f64 = 32.0 * 32.0 * 32.0;
const CELLS_PER_POINT: f64 = 40.0;
/// For pieces, loops and voids: the least log ratio of death to birth, and the same in units of its noise, 1/√γ.
const LEAST_RATIO: [f64; 3] = [1.0, 0.3, 0.1];
const LEAST_DEVIATIONS: [f64; 3] = [3.6, 0.65, 1.6];

/// One run of the ladder.
#[derive(Clone, Debug)]
pub(super) struct BoxRun {
    pub view: View,
    pub mass: f64,
    pub pixel_size: f64,
    /// The lengths of the bars in each dimension, in steps, falling.
    pub lengths: Vec<Vec<u32>>,
}

/// Runs the ladder in every space, as one batch.
pub(super) fn runs(
    spaces: &[&Space],
    max_dimension: usize,
    settings: &Settings,
    context: &Context,
    notes: &mut Notes,
) -> Result<Vec<BoxRun>> {
    let covers = spaces.iter().map(|space| cover(space, context)).collect::<Result<Vec<_>>>()?;
    let (mut jobs, mut rungs) = (Vec::new(), Vec::new());
    for (index, (sites, pivots, _)) in covers.iter().enumerate() {
        // A face that moves for less than one point would move for every outlier.
        let least = spaces[index].unit / sites.total_weight as f64;
        let mut masses = MASSES.map(|mass| mass.max(least).min(1.0)).to_vec();
        masses.dedup();
        for mass in masses {
            let price = Price::from_mass(&Share::try_from(mass)?, sites.total_weight, sites.faces());
            let (rule, last) = settings.rule(sites, price, Birth::Grown, sites.lattice.unit)?;
            jobs.push(Job { sites, pivots, rule, last, complex: Complex::Cubical });
            rungs.push((index, mass, mass / least));
        }
    }
    grow_all(&jobs, context, notes, |job, grown| {
        let (index, mass, gamma) = rungs[job];
        let (space, (sites, _, pixel_size)) = (spaces[index], &covers[index]);
        let Grown::Union { image, .. } = grown else { unreachable!("the jobs ask for unions") };
        let top = space.grid_homology(max_dimension);
        let cubical = Cubical::new(image, top, top > 0, context)?;
        let evidence = |pair: &Pair| {
            log_ratio(pair) / LEAST_RATIO[pair.dimension].max(LEAST_DEVIATIONS[pair.dimension] / gamma.sqrt())
        };
        // Boxes that fill the windows of a cage enclose a void that its points do not.
        let loops = cubical.pairs.iter().filter(|pair| pair.dimension == 1 && evidence(pair) >= CLEAR);
        let filled = loops.map(|pair| pair.death).min().unwrap_or(NEVER);
        let score = |pair: &Pair| if pair.dimension == 2 && pair.birth >= filled { 0.0 } else { evidence(pair) };
        let place = |axis: usize, at: f64| space.low[axis] + (sites.lattice.position(axis, 0) + at) * pixel_size;
        let candidates = grid::candidates(&cubical, place, score, |pair| f64::from(pair.birth + 2) * pixel_size);
        let mut lengths = vec![Vec::new(); max_dimension + 1];
        cubical.pairs.iter().for_each(|pair| lengths[pair.dimension].push(pair.death - pair.birth));
        lengths.iter_mut().for_each(|lengths| lengths.sort_by(|a, b| b.cmp(a)));
        let view = View { witness: Witness::Boxes, space: index, candidates };
        Ok(BoxRun { view, mass, pixel_size: *pixel_size, lengths })
    })
}

/// The sites in units of a pixel, and its size.
fn cover(space: &Space, context: &Context) -> Result<(Sites, Pivots, f64)> {
    // A grid much finer than the points adds only time.
    let most = if space.sides.len() < 3 { PLANE_CELLS } else { SPACE_CELLS };
    let size = space.pixel_size(most.min(CELLS_PER_POINT * space.bulk.len() as f64), 192.0);
    let cloud = Cloud::new(space.bulk.coordinates.iter().map(|x| x / size).collect(), space.sides.len())?;
    let cloud = cloud.select(&(0..cloud.len()).collect::<Vec<_>>(), Some(space.weights.clone()));
    let lattice = Lattice::pixels(&Extent::of(&cloud)?, Decimal::power_of_ten(0))?;
    let sites = Sites::new(&cloud, lattice, context)?;
    let pivots = Pivots::of_sites(&sites);
    Ok((sites, pivots, size))
}

/// The added steps keep a bar that the grid alone could make from counting as long.
fn log_ratio(pair: &Pair) -> f64 {
    match pair.death {
        NEVER if pair.dimension == 0 => f64::INFINITY,
        NEVER => 0.0,
        death => (f64::from(death + 1) / f64::from(pair.birth + 2)).ln(),
    }
}
