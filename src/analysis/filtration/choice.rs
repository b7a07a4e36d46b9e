//! The one choice of whatever options of a box filtration were not given: frame, price, lengths and landmarks.
//!
//! The choice is a list of options, and the run is then made just as if they had been given. It depends on neither the
//! order of the rows nor the machine.

use std::cell::LazyCell;

use super::batch::{named, no_clouds};
use super::builder::BoxFiltration;
use super::pilot;
use super::resolution::{Resolution, length_across};
use super::result::{auto_landmarks, check_homology};
use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::base::options::filtration::{ALPHA, COVER, GATHER_FAR_ROWS, MASS, PIXEL_SIZE, STEP, STEPS};
use crate::base::options::frame::{DELAY, FRAME, LANDMARKS};
use crate::base::options::{Cover, Setting, Stage};
use crate::base::parallel;
use crate::base::resources::Context;
use crate::data::cloud::Cloud;
use crate::data::frame::{self, Bulk};

/// Options, each with its value as text.
pub type Chosen = Vec<(Setting, String)>;

/// The paper's α, which suits clouds as small as its own: up to this weight, in up to three dimensions.
pub(super) const PAPER_ALPHA: &str = "0.2";
const PAPER_WEIGHT: f64 = 400.0;
/// The masses of a bifiltration. Each is about half the one before. Above a tenth, boxes leave out most of a ring.
const LADDER: [f64; 7] = [0.1, 0.05, 0.025, 0.01, 0.005, 0.0025, 0.001];
/// The masses of a profile, its pixels across a cloud, and the share of a cloud's length that its steps reach.
const PROFILE_MASSES: [f64; 4] = [0.05, 0.02, 0.008, 0.003];
const PROFILE_PIXELS: f64 = 32.0;
const PROFILE_REACH: f64 = 0.4;
/// The most clouds of a batch that the pilot tries.
const TRIED: usize = 5;

/// What the runs are for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    Diagram,
    Bifiltration,
    Profile,
}

/// The options that were chosen, and the clouds in the frame that is one of them.
pub(crate) struct Choice {
    pub(super) clouds: Vec<Cloud>,
    pub(super) options: Chosen,
}

impl Choice {
    /// The choice that a run makes when it is given nothing but the highest dimension of homology.
    pub fn of(cloud: &Cloud, max_dimension: usize, context: &Context) -> Result<Self> {
        let given = BoxFiltration::new().max_dimension(max_dimension);
        Self::new(&given, std::slice::from_ref(cloud), Aim::Diagram, context)
    }

    /// Beside those that were given, they repeat the run exactly.
    pub fn options(&self) -> &[(Setting, String)] {
        &self.options
    }

    /// One choice for all the clouds, led by the one of median length.
    pub fn new(given: &BoxFiltration, clouds: &[Cloud], aim: Aim, context: &Context) -> Result<Self> {
        check(given, clouds)?;
        if let Some(stored) = &given.stored {
            return Ok(Self { clouds: framed(clouds, &stored.chosen, context)?, options: stored.chosen.clone() });
        }
        context.time(Stage::Cover, || {
            let typical = typical(clouds)?;
            let mut frames = named(clouds, typical, frames(given, &clouds[typical], clouds.len() == 1, context))?;
            let best = if frames.len() > 1 { pilot::best_frame(&frames, given.max_dimension, context)? } else { 0 };
            let cloud = frames.swap_remove(best);
            let mut options = cloud.chosen_options().to_vec();
            // Each series of a batch has been embedded at its own lag.
            options.retain(|(setting, _)| clouds.len() == 1 || setting.name != DELAY.name);
            let mut clouds = if clouds.len() > 1 { framed(clouds, &options, context)? } else { vec![cloud.clone()] };
            clouds[typical] = cloud.clone();

            let resolution = LazyCell::new(|| Resolution::of(&cloud, context));
            let lead = Lead {
                given,
                aim,
                clouds: &clouds,
                typical,
                resolution: &|| resolution.as_ref().map_err(Error::clone),
            };
            let price = (!given.has_prices()).then(|| lead.price(context)).transpose()?;
            let options = options.into_iter().chain(price).chain(lead.cover()?).collect();
            Ok(Self { clouds, options })
        })
    }
}

/// Clouds in their frame, and the typical one that the other options are chosen for.
struct Lead<'a> {
    given: &'a BoxFiltration,
    aim: Aim,
    clouds: &'a [Cloud],
    typical: usize,
    /// The typical cloud's, which is found only if it is needed.
    resolution: &'a dyn Fn() -> Result<&'a Resolution>,
}

impl Lead<'_> {
    fn price(&self, context: &Context) -> Result<(Setting, String)> {
        let cloud = &self.clouds[self.typical];
        let weight = cloud.weight_unit().times(cloud.total_weight() as i64);
        let is_like_the_papers = weight.max(cloud.len() as f64) <= PAPER_WEIGHT && cloud.dimension() <= 3;
        match self.aim {
            Aim::Bifiltration => Ok((MASS, ladder(&LADDER, cloud))),
            Aim::Profile => Ok((MASS, ladder(&PROFILE_MASSES, cloud))),
            Aim::Diagram if self.given.is_sized() && is_like_the_papers => Ok((ALPHA, PAPER_ALPHA.to_owned())),
            Aim::Diagram => {
                let others = self.clouds.iter().enumerate().filter(|&(index, _)| index != self.typical);
                let others = others.step_by(self.clouds.len().div_ceil(TRIED - 1)).map(|(_, other)| other);
                let tried = [cloud].into_iter().chain(others).filter(|other| other.dimension() == cloud.dimension());
                pilot::best_price(tried.cloned().collect(), (self.resolution)()?, self.given.max_dimension, context)
            }
        }
    }

    /// The cover with its lengths and steps, and the points that it is made of.
    fn cover(&self) -> Result<Chosen> {
        let Self { given, aim, clouds, typical, .. } = *self;
        let (cloud, settings, mut options) = (&clouds[typical], &given.settings, Chosen::new());
        let cover = given.cover_in(cloud.dimension());
        let (setting, length) =
            if cover == Cover::Pixel { (PIXEL_SIZE, settings.pixel_size) } else { (STEP, settings.step) };
        if length.is_some() && aim == Aim::Diagram {
            return Ok(options);
        }
        let bulks = parallel::try_tasks(clouds.iter().enumerate(), |(at, cloud)| named(clouds, at, Bulk::of(cloud)))?;
        let extent = &bulks[typical].extent;
        let length = match length {
            Some(length) => length,
            None => {
                let chosen = match (aim, cover) {
                    (Aim::Profile, _) => length_across(cloud, extent, PROFILE_PIXELS)?,
                    (_, Cover::Point) => extent.round_part(100.0),
                    _ => (self.resolution)()?.pixel_size,
                };
                options.push((setting, chosen.to_string()));
                chosen.value()
            }
        };

        let steps_over = |reach: f64| (reach / settings.step.unwrap_or(length)).ceil().max(1.0) as u32;
        let steps = match aim {
            Aim::Profile => Some(steps_over(PROFILE_REACH * extent.length())),
            // By then each neighbourhood in the bulk holds all of it.
            Aim::Bifiltration => bulks[typical].if_far(steps_over(extent.length() + 2.0 * length)),
            Aim::Diagram => None,
        };
        options.extend(steps.filter(|_| settings.steps.is_none()).map(|steps| (STEPS, steps.to_string())));
        if given.is_sized() {
            return Ok(options);
        }

        if cover == Cover::Point && given.cover.is_none() {
            let count = auto_landmarks(given.max_dimension);
            let is_large = given.landmarks.is_none() && clouds.iter().any(|cloud| cloud.len() > count);
            options.push((COVER, cover.to_string()));
            options.extend(is_large.then(|| (LANDMARKS, count.to_string())));
        }
        let is_scattered = bulks.iter().zip(clouds).any(|(bulk, cloud)| bulk.is_scattered(cloud));
        options.extend((is_scattered && !given.gathers_far_rows).then(|| (GATHER_FAR_ROWS, true.to_string())));
        Ok(options)
    }
}

/// Those of some options that are the frame's.
pub(super) fn of_frame(options: &Chosen) -> Chosen {
    let is_of_frame = |option: &&(Setting, String)| FRAME.settings.iter().any(|own| own.name == option.0.name);
    options.iter().filter(is_of_frame).cloned().collect()
}

/// Refuses bad options before any work is spent on choosing the others.
fn check(given: &BoxFiltration, clouds: &[Cloud]) -> Result<()> {
    check_homology(given.max_dimension)?;
    given.methods()?;
    for (setting, length) in [(PIXEL_SIZE, given.settings.pixel_size), (STEP, given.settings.step)] {
        length.map(|length| Decimal::length(length, setting)).transpose()?;
    }
    if clouds.is_empty() { Err(no_clouds()) } else { Ok(()) }
}

/// The position of the cloud of median length, among those of the most dimensions. A cover that suits these suits
/// fewer, and a single point has no length to suit.
fn typical(clouds: &[Cloud]) -> Result<usize> {
    if clouds.len() == 1 {
        return Ok(0);
    }
    let size = |index: usize| {
        let length = named(clouds, index, Bulk::of(&clouds[index]))?.extent.length();
        Ok(((clouds[index].dimension(), length > 0.0), length.to_bits(), index))
    };
    let mut sizes = parallel::try_map(clouds.len(), size)?;
    sizes.sort_unstable();
    let first = sizes.partition_point(|size| size.0 < sizes[sizes.len() - 1].0);
    Ok(sizes[first.midpoint(sizes.len())].2)
}

/// The cloud in each frame that it may be run in. The frame of a batch rests on no one cloud's bars.
fn frames(given: &BoxFiltration, cloud: &Cloud, is_alone: bool, context: &Context) -> Result<Vec<Cloud>> {
    match (given.is_sized(), is_alone) {
        (true, _) => Ok(vec![frame::required(cloud, context)?]),
        (false, true) => frame::candidates(cloud, context),
        (false, false) => Ok(vec![frame::chosen(cloud, context)?]),
    }
}

fn framed(clouds: &[Cloud], options: &Chosen, context: &Context) -> Result<Vec<Cloud>> {
    let options = of_frame(options);
    let frame = |cloud| {
        if options.is_empty() { frame::required(cloud, context) } else { frame::with(cloud, &options, context) }
    };
    parallel::try_tasks(clouds.iter().enumerate(), |(index, cloud)| named(clouds, index, frame(cloud)))
}

/// Some falling masses, down to the first that is less than one point.
fn ladder(masses: &[f64], cloud: &Cloud) -> String {
    let whole = masses.iter().take_while(|&mass| mass * cloud.total_weight() as f64 >= 1.0).count();
    masses.iter().take(whole + 1).map(f64::to_string).collect::<Vec<_>>().join(",")
}
