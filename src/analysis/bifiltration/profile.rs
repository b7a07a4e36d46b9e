//! One vector of fixed length for each cloud.

use super::hilbert::betti_numbers;
use crate::analysis::filtration::{Aim, BoxFiltration, Choice, Chosen, Persistence, Stored};
use crate::base::decimal::Decimal;
use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::filtration::{STEP, STEPS};
use crate::data::cloud::Cloud;

/// The most steps of a profile.
const MAX_STEPS: u32 = 10_000;
/// The clouds that are worked on at once. Their diagrams are dropped before the next are begun.
const AT_ONCE: usize = 2048;

/// A grid of masses and steps, on which a cloud's Betti numbers are a vector that a classifier can take.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, Example};
///
/// let clouds = [Example::Ring.generate(Some(300), None, 0)?, Example::Ring.generate(Some(500), None, 1)?];
/// let profile = BoxFiltration::new().profile(&clouds)?;
/// let vectors = profile.transform(&clouds)?;
/// assert_eq!(vectors[1].len(), 2 * profile.labels().len() * profile.values().len());
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BoxProfile {
    builder: BoxFiltration,
    chosen: Chosen,
    labels: Vec<String>,
    values: Vec<f64>,
}

impl BoxFiltration {
    /// Settles a grid that suits some clouds. Whatever is set is kept.
    pub fn profile(&self, clouds: &[Cloud]) -> Result<BoxProfile> {
        self.profile_with(self.within(|context| Choice::new(self, clouds, Aim::Profile, context))?.options().to_vec())
    }

    /// The grid that was settled with these options.
    #[doc(hidden)]
    pub fn profile_with(&self, chosen: Chosen) -> Result<BoxProfile> {
        let whole = self.with(&chosen)?;
        let (length, steps) = whole.schedule().ok_or_else(|| Error::usage("a profile needs a length and its steps"))?;
        if !(1..=MAX_STEPS).contains(&steps) {
            return Err(Error::limit(message!["a profile has 1 to {MAX_STEPS} steps, not {steps}; set ", STEPS]));
        }
        let length = Decimal::length(length, STEP)?;
        Ok(BoxProfile {
            builder: self.clone().stored(Some(Stored::of_choice(chosen.clone()))),
            chosen,
            labels: whole.labels()?,
            values: (1..=steps).map(|step| length.times(step.into())).collect(),
        })
    }
}

impl BoxProfile {
    /// The label of the run at each mass, such as `mass=0.01`.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// The value of each step, from the first.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The options that were chosen from the clouds.
    #[doc(hidden)]
    pub fn chosen_options(&self) -> &Chosen {
        &self.chosen
    }

    /// For each cloud, its Betti numbers by dimension, then by mass and then by value.
    pub fn transform(&self, clouds: &[Cloud]) -> Result<Vec<Vec<usize>>> {
        let mut vectors = Vec::with_capacity(clouds.len());
        for clouds in clouds.chunks(AT_ONCE) {
            vectors.extend(self.builder.run_all(clouds)?.results().iter().map(|sweep| self.vector(sweep)));
        }
        Ok(vectors)
    }

    fn vector(&self, sweep: &Persistence) -> Vec<usize> {
        let diagrams = || sweep.runs().iter().map(|run| run.diagram());
        let of_dimension = |k| diagrams().flat_map(move |diagram| betti_numbers(diagram.bars(k), &self.values));
        (0..sweep.runs()[0].diagram().dimensions()).flat_map(of_dimension).collect()
    }
}
