//! The Betti numbers at each value and mass.

use std::sync::OnceLock;

use super::complex;
use super::hilbert::{betti_numbers, masses};
use super::multicritical::Multicritical;
use crate::analysis::filtration::{Aim, BoxFiltration, Boxes, Persistence, Run};
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::common::K_OPTIMAL;
use crate::base::options::filtration::{STEP, STEPS};
use crate::data::cloud::Cloud;

/// The most values in the table.
const MAX_VALUES: u32 = 50_000;

/// The box filtration over both its value and its mass, so that no mass need be chosen.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, Example};
///
/// let cloud = Example::Ring.generate(Some(5_000), None, 0)?;
/// let result = BoxFiltration::new().pixel_size(4.0).bifiltration(&cloud)?;
/// let mass = result.masses().iter().position(|&mass| mass == 0.025).expect("it is on the ladder");
/// let value = result.values().iter().position(|&value| value == 40.0).expect("it is ten steps");
/// assert_eq!(result.hilbert(1)[mass][value], 1);
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bifiltration {
    sweep: Persistence,
    values: Vec<f64>,
    masses: Vec<f64>,
    hilbert: Vec<Vec<Vec<usize>>>,
    complex: OnceLock<Multicritical>,
}

impl BoxFiltration {
    /// Computes the Betti numbers at every step, for each mass or α. If neither is set, the masses are a ladder from
    /// 0.1 down to 0.001, or to the first that is less than one point. The steps stop short of any far rows.
    pub fn bifiltration(&self, cloud: &Cloud) -> Result<Bifiltration> {
        if self.is_k_optimal() {
            return Err(Error::usage(message![
                "with ",
                K_OPTIMAL,
                " a box need not grow as the mass falls, so there is no bifiltration; leave it out"
            ]));
        }
        Bifiltration::of(self.run_for(cloud, Aim::Bifiltration)?)
    }

    /// Refuses a cloud whose [`Bifiltration::complex`] is sure to be too large, before any box grows.
    pub fn check_complex(&self, cloud: &Cloud) -> Result<()> {
        complex::route(self.sites_of(cloud)?.as_ref(), 1).map(drop)
    }
}

fn boxes(run: &Run) -> &Boxes {
    run.boxes().expect("the sweep is of boxes")
}

impl Bifiltration {
    fn of(sweep: Persistence) -> Result<Self> {
        let runs = sweep.runs();
        let end = |run: &Run| if run.is_complete() { boxes(run).last_change() } else { boxes(run).last_step() };
        let last = runs.iter().map(end).max().expect("a sweep has a run");
        if last >= MAX_VALUES {
            return Err(Error::limit(message![
                "a table of {last} values is above the limit of {MAX_VALUES}; use a larger ",
                STEP,
                " or fewer ",
                STEPS
            ]));
        }
        let values: Vec<f64> = (0..=last).map(|step| boxes(&runs[0]).value(step)).collect();
        let table = |dimension| runs.iter().map(|run| betti_numbers(run.diagram().bars(dimension), &values)).collect();
        let hilbert = (0..runs[0].diagram().dimensions()).map(table).collect();
        Ok(Self { masses: masses(&sweep), values, hilbert, sweep, complex: OnceLock::new() })
    }

    /// Applies [`Persistence::with_features`] to the runs.
    pub fn with_features(self, count: usize) -> Result<Self> {
        Ok(Self { sweep: self.sweep.with_features(count)?, ..self })
    }

    /// The value of each step, up to the last at which any Betti number changes or the runs were stopped.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The masses, in the order asked for. An α stands for the mass (1 − α)/α over the total weight.
    pub fn masses(&self) -> &[f64] {
        &self.masses
    }

    /// The number of homology dimensions, from 0.
    pub fn dimensions(&self) -> usize {
        self.hilbert.len()
    }

    /// The Hilbert function: for each mass, the Betti number at each value. Panics beyond the dimensions computed.
    pub fn hilbert(&self, dimension: usize) -> &[Vec<usize>] {
        &self.hilbert[dimension]
    }

    /// The run of each mass, with its diagram and boxes, and the notes.
    pub fn sweep(&self) -> &Persistence {
        &self.sweep
    }

    /// The positions of the masses from the greatest to the least, which is the order in which boxes grow.
    pub fn by_falling_mass(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.masses.len()).collect();
        order.sort_by(|&a, &b| self.masses[b].total_cmp(&self.masses[a]));
        order
    }

    /// A simplicial complex with the same persistence module as the boxes, in the dimensions computed. The first call
    /// grows the boxes again, and refuses a complex of more than two million simplices.
    pub fn complex(&self) -> Result<&Multicritical> {
        if let Some(complex) = self.complex.get() {
            return Ok(complex);
        }
        let layer = |run: usize| (self.masses[run], boxes(&self.sweep.runs()[run]));
        let layers: Vec<_> = self.by_falling_mass().into_iter().map(layer).collect();
        complex::of(&layers, self.dimensions()).map(|complex| self.complex.get_or_init(|| complex))
    }
}
