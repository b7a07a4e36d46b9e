//! The answer: a cloud's features, and what they say of each point.

use std::sync::Arc;

use super::feature::ShapeFeature;
use super::reading::Reading;
use super::record::ShapeRecord;
use super::traces::phases_along_traces;
use super::words::column_shares;
use crate::analysis::filtration::{Persistence, Plan};
use crate::base::error::Result;
use crate::base::message::{Message, Notes};
use crate::base::options::frame::{DELAY, PROJECT};
use crate::base::options::{Backend, FromOptions, Normalization, Options, as_message};
use crate::base::resources::{Resources, Statistics};
use crate::data::cloud::Cloud;
use crate::data::frame::{self, Frame};

/// The most axes of a picture.
const DRAWN_AXES: usize = 3;

/// The pieces, loops and voids of the dense part of a cloud, as [`ShapeSearch`](crate::ShapeSearch) finds them.
#[derive(Clone, Debug)]
pub struct Shape {
    cloud: Cloud,
    /// In the frame that it was read in.
    pub(super) framed: Cloud,
    pub(crate) record: ShapeRecord,
    rows: Arc<Rows>,
    pub(super) column_shares: Vec<f64>,
    pub(super) notes: Notes,
    pub(super) statistics: Statistics,
    resources: Resources,
}

/// Where the rows' pieces and phases come from.
#[derive(Debug)]
pub(super) enum Rows {
    Sample(Box<Reading>),
    /// For each input row, 1 more than the number of its piece, or 0. If they are known, its phase round each loop.
    Labelled(Vec<u32>, Option<Vec<Vec<f64>>>),
}

impl Shape {
    pub(super) fn new(cloud: Cloud, framed: Cloud, record: ShapeRecord, rows: Rows, resources: Resources) -> Self {
        let (column_shares, rows, (notes, statistics)) = (column_shares(&framed), Arc::new(rows), Default::default());
        Self { cloud, framed, record, rows, column_shares, notes, statistics, resources }
    }

    /// The cloud, as it was given.
    pub fn cloud(&self) -> &Cloud {
        &self.cloud
    }

    /// The number of clear pieces, loops and voids, up to the highest dimension looked for.
    pub fn betti(&self) -> &[usize] {
        &self.record.betti
    }

    /// The features by dimension, and within it the clear ones first. Clear pieces come by falling share.
    pub fn features(&self) -> &[ShapeFeature] {
        &self.record.features
    }

    /// Each reason that the counts may be too low: too few points, too many dimensions or too much noise.
    pub fn cannot_tell(&self) -> &[String] {
        &self.record.doubts
    }

    /// For each point, the number of its clear piece, or none for the background.
    pub fn pieces(&self) -> Result<Vec<Option<usize>>> {
        self.pieces_at(&Vec::from_iter(0..self.cloud.len()))
    }

    /// The same for some of the points.
    pub(crate) fn pieces_at(&self, points: &[usize]) -> Result<Vec<Option<usize>>> {
        match &*self.rows {
            Rows::Sample(reading) => self.resources.run(|context| reading.pieces_at(points, context)),
            Rows::Labelled(labels, _) => {
                Ok(points.iter().map(|&point| (labels[self.cloud.row(point)] as usize).checked_sub(1)).collect())
            }
        }
    }

    /// The same, and for each clear loop how far round it each point lies, in [0, 1). Points outside the loop's piece
    /// have no phase.
    #[allow(clippy::type_complexity)]
    pub fn pieces_and_phases(&self) -> Result<(Vec<Option<usize>>, Vec<Vec<Option<f64>>>)> {
        let (cloud, pieces) = (&self.cloud, self.pieces()?);
        let loops = self.betti().get(1).copied().unwrap_or(0);
        let phases = self.resources.run(|context| {
            context.afford("the phases", 16.0 * (loops * cloud.len()) as f64, "allow more, or look for pieces only")?;
            let of_points = |of_rows: &Vec<f64>| {
                (0..cloud.len()).map(|at| Some(of_rows[cloud.row(at)]).filter(|x| !x.is_nan())).collect()
            };
            match &*self.rows {
                Rows::Sample(reading) => reading.phases(&pieces, context),
                Rows::Labelled(_, Some(phases)) => Ok(phases.iter().map(of_points).collect()),
                Rows::Labelled(_, None) => Ok(phases_along_traces(&self.framed, self.features(), &pieces)),
            }
        })?;
        Ok((pieces, phases))
    }

    /// For each input row, 0 for the background and otherwise 1 more than the number of its piece. An image has a row
    /// for each pixel, with x running fastest, so this is its label image.
    pub fn labels(&self) -> Result<Vec<u32>> {
        if let Rows::Labelled(labels, _) = &*self.rows {
            return Ok(labels.clone());
        }
        let mut labels = vec![0; self.cloud.len() + self.cloud.skipped_rows().len()];
        for (point, piece) in self.pieces()?.into_iter().enumerate() {
            labels[self.cloud.row(point)] = piece.map_or(0, |piece| piece as u32 + 1);
        }
        Ok(labels)
    }

    /// For an image, its columns, its rows and any slices.
    pub fn image_size(&self) -> Option<&[usize]> {
        self.cloud.input().image().map(|image| &image.shape[..])
    }

    /// The options of the single run whose diagram shows the features best.
    pub fn run_options(&self) -> Message {
        as_message(&self.record.suggestion)
    }

    /// Computes that run.
    pub fn persistence(&self) -> Result<Persistence> {
        let mut options = Options::default();
        // A series is embedded already.
        let mut wanted = self.record.suggestion.iter().filter(|(setting, _)| setting.name != DELAY.name);
        wanted.try_for_each(|(setting, value)| options.set(*setting, [value]))?;
        let cloud = Frame::from_options(&options)?.apply(self.cloud.clone(), &self.resources)?;
        Ok(Plan::single(&options)?.run(&cloud, &self.resources)?.remove(0))
    }

    /// The cloud to draw, and the features in its coordinates. It is in the input's units if that has few enough
    /// columns, and otherwise on its first principal axes.
    pub(crate) fn drawn(&self) -> Result<(Cloud, Vec<ShapeFeature>)> {
        let cloud = match self.framed.source().filter(|source| source.dimension() <= DRAWN_AXES) {
            Some(source) => source.unscaled(),
            None if self.framed.dimension() <= DRAWN_AXES => self.framed.clone(),
            None => {
                let options = [self.framed.chosen_options(), &[(PROJECT, DRAWN_AXES.to_string())]].concat();
                self.resources.run(|context| frame::with(&self.cloud, &options, context))?
            }
        };
        let axes = cloud.dimension().min(DRAWN_AXES);
        let place = |place: &Vec<f64>| cloud.transformed(place)[..axes].to_vec();
        let moved = |own: &ShapeFeature| ShapeFeature {
            location: place(&own.location),
            trace: own.trace.iter().map(place).collect(),
            ..own.clone()
        };
        let features = self.features().iter().map(moved).collect();
        if axes == cloud.dimension() {
            return Ok((cloud, features));
        }
        let leading = cloud.coordinates().chunks(cloud.dimension()).flat_map(|point| &point[..axes]).copied().collect();
        Ok((Cloud::new(leading, axes)?.with_axes(cloud.axes()[..axes].to_vec())?, features))
    }

    /// Whether its axes were brought to one spread before it was read.
    pub(crate) fn is_standardised(&self) -> bool {
        matches!(self.framed.normalization(), Normalization::Standard | Normalization::Whiten)
    }

    /// What was read, in one line for people.
    pub fn description(&self) -> &str {
        &self.record.description
    }

    /// The back end that grew the boxes: [`Backend::Cpu`] or [`Backend::Gpu`].
    pub fn backend(&self) -> Backend {
        self.record.backend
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
