//! The options that the filtration and the mapper share, and their checks.

use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::common::{K_OPTIMAL, SOLVER};
use crate::base::options::filtration::{PIXEL_SIZE, STEP, STEPS};
use crate::base::options::{Birth, FromOptions, Options, Solver, Stage};
use crate::base::resources::{Context, Resources};
use crate::base::text::counted;
use crate::boxes::cover::{FEW_PIXELS, Lattice, Sites, Subject};
use crate::boxes::geometry::{NEVER, Price, Schedule};
use crate::boxes::growth::Rule;
use crate::data::cloud::Extent;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub pixel_size: Option<f64>,
    pub step: Option<f64>,
    pub steps: Option<u32>,
    pub solver: Solver,
    pub k_optimal: Option<u32>,
    pub resources: Resources,
}

impl FromOptions for Settings {
    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self {
            pixel_size: options.get(PIXEL_SIZE),
            step: options.get(STEP),
            steps: options.get(STEPS),
            solver: options.value(SOLVER),
            k_optimal: options.get(K_OPTIMAL),
            resources: Resources::from_options(options)?,
        })
    }
}

impl Settings {
    pub fn new() -> Self {
        Self {
            pixel_size: None,
            step: None,
            steps: None,
            solver: SOLVER.default_value(),
            k_optimal: None,
            resources: Resources::new(),
        }
    }

    /// The pixel cover. Its default size puts about `across` pixels along the longest side of the cloud's bulk.
    pub fn pixels_of(&self, subject: &Subject, across: f64, context: &Context, notes: &mut Notes) -> Result<Sites> {
        let chosen = self.pixel_size.map(|size| Decimal::length(size, PIXEL_SIZE)).transpose()?;
        let (cloud, extent) = (subject.cloud, &subject.bulk.extent);
        let suited = extent.round_part(across);
        let size = chosen.unwrap_or(suited);
        let lattice = |extent: &Extent| Lattice::pixels(extent, size);
        let sites = subject.sites(
            size.value(),
            lattice,
            chosen.is_none().then_some(("pixel size", PIXEL_SIZE)),
            context,
            notes,
        )?;
        let heaviest = sites.weights.iter().max().map_or(0, |&weight| weight as usize);
        let is_crowded = sites.len() > 1 && sites.len() <= 32 && heaviest >= 50.max(cloud.len() / 8);
        let is_plain = cloud.counts().is_none() && subject.landmarks.is_none();
        let diameter =
            if subject.bulk.far.is_empty() { sites.diameter() } else { (extent.length() / size.value()) as i32 };
        if diameter < FEW_PIXELS && extent.length() > 0.0 && size.value() > suited.value() {
            let pixels = counted(sites.len(), "pixel");
            notes.push(message![
                "a pixel size of {size} leaves the cloud only {pixels}, too few to show its shape; try ",
                PIXEL_SIZE.at(suited)
            ]);
        } else if chosen.is_none() && is_crowded && is_plain {
            notes.push(message![
                "the default pixel size of {size} puts {heaviest} points in one pixel; if far outliers stretched it, ",
                "give a smaller ",
                PIXEL_SIZE
            ]);
        }
        Ok(sites)
    }

    /// The point cover, its default step, and how many distinct points its lattice merged.
    pub fn points_of(
        &self,
        subject: &Subject,
        context: &Context,
        notes: &mut Notes,
    ) -> Result<(Sites, Decimal, usize)> {
        let (points, suited) = (subject.points(), subject.bulk.extent.round_part(100.0));
        let lattice = |extent: &Extent| Ok(Lattice::points(extent, points));
        let sites = subject.sites(
            suited.value() / 100.0,
            lattice,
            self.step.is_none().then_some(("step", STEP)),
            context,
            notes,
        )?;
        let merged = context.time(Stage::Cover, || sites.merged(points));
        if merged > 0 {
            let (merged, unit) = (counted(merged, "distinct point"), sites.lattice.unit);
            notes.push(format!("{merged} merged with a neighbour on the lattice of unit {unit}"));
        }
        Ok((sites, suited, merged))
    }

    /// Settles the solver and the step, whose default is `default_step`. Returns the rule and its last step.
    pub fn rule(&self, sites: &Sites, price: Price, birth: Birth, default_step: Decimal) -> Result<(Rule, u32)> {
        let solver = match (self.solver, self.k_optimal) {
            (Solver::Direct, Some(_)) => {
                return Err(Error::usage(message![K_OPTIMAL, " needs the LP solver; leave out ", SOLVER.at("direct")]));
            }
            (Solver::Auto, Some(_)) => Solver::Lp,
            (Solver::Auto, None) => Solver::Direct,
            (solver, _) => solver,
        };
        let step = self.step.map_or(Ok(default_step), |step| Decimal::length(step, STEP))?;
        let schedule = Schedule::new(step, sites.lattice.unit, sites.are_pixels());
        let rule = Rule { price, schedule, birth, solver, k_optimal: self.k_optimal };
        let last = rule.last_step(sites).min(self.steps.unwrap_or(NEVER));
        if last >= NEVER - 1 {
            let width = sites.lattice.unit.times(sites.diameter().into());
            return Err(Error::limit(message![
                STEP.at(step),
                " needs more than the limit of 2^31 steps to cross the cloud; try ",
                STEP.at(Decimal::round_near(width / 100.0)),
                ", or stop early with ",
                STEPS
            ]));
        }
        if !schedule.value(last).is_finite() {
            return Err(Error::limit(message![
                STEP.at(step),
                " makes the filtration's values overflow; use a smaller one"
            ]));
        }
        Ok((rule, last))
    }
}
