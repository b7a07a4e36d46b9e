//! The answer: a cloud's features, and what they say of each point.

use std::sync::Arc;

use serde_json::Value;

use super::basis::GRID_AXES;
use super::feature::ShapeFeature;
use super::reading::Reading;
use super::words;
use crate::analysis::filtration::{Persistence, Plan};
use crate::base::error::Result;
use crate::base::message::{Mention, Message, Notes};
use crate::base::options::{Backend, FromOptions, Options, Setting};
use crate::base::resources::{Resources, Statistics};
use crate::data::cloud::Cloud;
use crate::data::frame::Frame;

/// The pieces, loops and voids of the dense part of a cloud, as [`ShapeSearch`](crate::ShapeSearch) finds them.
#[derive(Clone, Debug)]
pub struct Shape {
    pub(super) cloud: Cloud,
    pub(super) reading: Arc<Reading>,
    pub(super) betti: Vec<usize>,
    pub(super) features: Vec<ShapeFeature>,
    pub(super) doubts: Vec<String>,
    pub(super) suggestion: Vec<(Setting, String)>,
    pub(crate) settings: Value,
    pub(super) description: String,
    pub(super) notes: Notes,
    pub(super) statistics: Statistics,
    pub(super) resources: Resources,
}

impl Shape {
    /// The cloud.
    pub fn cloud(&self) -> &Cloud {
        &self.cloud
    }

    /// The number of clear pieces, loops and voids, up to the highest dimension looked for.
    pub fn betti(&self) -> &[usize] {
        &self.betti
    }

    /// The features by dimension, and within it the clear ones first. Clear pieces come by falling size.
    pub fn features(&self) -> &[ShapeFeature] {
        &self.features
    }

    /// Each reason that the counts may be too low: too few points, too many dimensions or too much noise.
    pub fn cannot_tell(&self) -> &[String] {
        &self.doubts
    }

    /// The answer in plain words: the counts, a line for each feature, and one for each reason to doubt the counts.
    pub fn summary(&self) -> Vec<String> {
        let counts = words::counts(&self.betti);
        let headline = match self.doubts.is_empty() {
            true => format!("The dense part has {counts}."),
            false => format!("Cannot tell for sure. What is clear: {counts}."),
        };
        let doubts = self.doubts.iter().map(|doubt| format!("Cannot tell, as {doubt}."));
        [headline].into_iter().chain(words::lines(&self.features)).chain(doubts).collect()
    }

    /// For each point, the number of its clear piece, or none for the background.
    pub fn pieces(&self) -> Result<Vec<Option<usize>>> {
        self.resources.run(|context| self.reading.pieces_of(&self.cloud, context))
    }

    /// The same for some of the points.
    pub(crate) fn pieces_at(&self, points: &[usize]) -> Result<Vec<Option<usize>>> {
        self.resources.run(|context| self.reading.pieces_of(&self.cloud.select(points, None), context))
    }

    /// The same, and for each clear loop how far along its trace each point lies, in [0, 1). Points outside the loop's
    /// piece have no phase.
    #[allow(clippy::type_complexity)]
    pub fn pieces_and_phases(&self) -> Result<(Vec<Option<usize>>, Vec<Vec<Option<f64>>>)> {
        let pieces = self.pieces()?;
        let phases = self.resources.run(|context| {
            self.reading.clear(1).map(|found| self.reading.phases_of(&self.cloud, &pieces, found, context)).collect()
        })?;
        Ok((pieces, phases))
    }

    /// The options of the single run whose diagram shows the features best.
    pub fn run_options(&self) -> Message {
        Message::joined(self.suggestion.iter().map(|(setting, value)| -> Mention { setting.at(value) }), " ")
    }

    /// Computes that run.
    pub fn persistence(&self) -> Result<Persistence> {
        let mut options = Options::default();
        self.suggestion.iter().try_for_each(|(setting, value)| options.set(*setting, [value]))?;
        let cloud = Frame::from_options(&options)?.apply(self.cloud.clone(), &self.resources)?;
        Ok(Plan::single(&options)?.run(&cloud, &self.resources)?.remove(0))
    }

    /// The cloud to draw, which has its principal axes if it has more than three, and the features in its coordinates.
    pub(crate) fn drawn(&self) -> Result<(Cloud, Vec<ShapeFeature>)> {
        let basis = &self.reading.spaces[0].basis;
        let (unit, axes) = (basis.units[0], basis.rank().min(GRID_AXES));
        let features = |place: &dyn Fn(&[f64]) -> Vec<f64>| {
            let pairs = self.reading.features.iter().zip(&self.features);
            pairs.map(|(found, feature)| ShapeFeature::new(found, feature.resampled(), unit, place)).collect()
        };
        if self.cloud.dimension() <= GRID_AXES {
            return Ok((self.cloud.clone(), features(&|place| basis.place(place))));
        }
        let scaled = |place: &[f64]| place[..axes].iter().map(|x| x * unit).collect::<Vec<f64>>();
        let all: Vec<usize> = (0..self.cloud.len()).collect();
        let points = self.resources.run(|_| Ok(basis.project(&self.cloud, &all, axes)))?;
        let cloud = Cloud::new(points.iter().flat_map(scaled).collect(), axes)?;
        let cloud = cloud.select(&all, self.cloud.counts().map(<[u32]>::to_vec));
        Ok((cloud.with_axes((0..axes).map(|axis| format!("pc{axis}")).collect())?, features(&scaled)))
    }

    /// The settings that were chosen, in one line for people.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The back end that grew the boxes: [`Backend::Cpu`] or [`Backend::Gpu`].
    pub fn backend(&self) -> Backend {
        self.statistics.backend()
    }

    /// Warnings and remarks for the user to see.
    pub fn messages(&self) -> &[Message] {
        self.notes.messages()
    }

    /// What the computation spent.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}
