//! What a front end keeps of a result, beside its cloud and options, so that it comes out the same in any release.
//!
//! Boxes and bars are fixed by their definitions. Only the choice of options and the readings rest on rules that may
//! change, so those are what is kept.

use std::collections::HashMap;

use super::choice::Chosen;
use super::result::{Persistence, Run};
use crate::topology::diagram::Reading;

/// The choice and the readings of a result.
#[derive(Clone, Debug)]
pub struct Stored {
    /// The options that were chosen. Where releases that chose nothing had a default, that still applies.
    pub chosen: Chosen,
    /// For each run's label, the reading of each dimension. Those releases kept none, and had a rule of their own.
    pub readings: Option<HashMap<String, Vec<Reading>>>,
}

impl Stored {
    /// That of the filtrations of one cloud.
    pub fn of(results: &[Persistence]) -> Self {
        let read = |run: &Run| (run.label(), (0..run.diagram.dimensions()).map(|k| run.diagram.reading(k)).collect());
        let readings = results.iter().flat_map(Persistence::runs).map(read).collect();
        Self { chosen: results[0].chosen.clone(), readings: Some(readings) }
    }

    /// A choice to make of other clouds, whose diagrams are read anew.
    pub fn of_choice(chosen: Chosen) -> Self {
        Self { chosen, readings: Some(HashMap::new()) }
    }

    pub(super) fn restore(&self, runs: &mut [Run]) {
        for run in runs {
            let label = run.label();
            match &self.readings {
                Some(readings) => run.diagram.keep_readings(readings.get(&label).cloned().unwrap_or_default()),
                None => run.diagram.keep_readings_by_gaps(),
            }
        }
    }
}
