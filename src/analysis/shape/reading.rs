//! From a sample to its features: every witness in every space, and then one answer.

use rayon::prelude::*;

use super::basis::Basis;
use super::boxes::{self, BoxRun};
use super::evidence::{CLEAR, Candidate, View};
use super::found::Found;
use super::holes::{holes, refuse_cuts};
use super::pieces::{Partition, pieces};
use super::sample::Sample;
use super::series::revisits;
use super::space::Space;
use super::verdict::Witness;
use super::{counts, dtm};
use crate::base::error::Result;
use crate::base::message::Notes;
use crate::base::options::Stage;
use crate::base::resources::Context;
use crate::boxes::growth::Settings;
use crate::data::cloud::Cloud;

/// What is held fixed while a cloud and its resamples are read.
pub(super) struct Method<'a> {
    pub cloud: &'a Cloud,
    /// Whether its rows follow each other in time.
    pub is_series: bool,
    pub bases: &'a [Basis],
    pub witnesses: &'a [Witness],
    pub max_dimension: usize,
    pub settings: &'a Settings,
    pub context: &'a Context,
}

#[derive(Clone, Debug)]
pub(super) struct Reading {
    /// One for each basis. The first is the plain one.
    pub spaces: Vec<Space>,
    pub box_runs: Vec<BoxRun>,
    /// By dimension, and the clear ones first.
    pub features: Vec<Found>,
    pub partition: Partition,
}

impl Reading {
    pub fn clear(&self, dimension: usize) -> impl Iterator<Item = &Found> {
        self.features.iter().filter(move |found| found.dimension == dimension && found.is_clear())
    }
}

impl Method<'_> {
    /// Reads some samples. Their boxes grow in one batch.
    pub fn read(&self, samples: &[Sample], notes: &mut Notes) -> Result<Vec<Reading>> {
        let spaces_of = |sample: &Sample| -> Result<Vec<Space>> {
            self.bases.iter().map(|basis| Space::new(self.cloud, sample, basis, self.context)).collect()
        };
        let spaces: Vec<Vec<Space>> =
            self.context.time(Stage::Cover, || samples.par_iter().map(spaces_of).collect::<Result<_>>())?;
        let mut box_runs = vec![Vec::new(); samples.len()];
        if self.witnesses.contains(&Witness::Boxes) {
            let all: Vec<&Space> = spaces.iter().flatten().collect();
            for mut run in boxes::runs(&all, self.max_dimension, self.settings, self.context, notes)? {
                let sample = run.view.space / self.bases.len();
                run.view.space %= self.bases.len();
                box_runs[sample].push(run);
            }
        }
        let read = |(spaces, box_runs)| self.combine(spaces, box_runs);
        self.context.time(Stage::Persistence, || spaces.into_par_iter().zip(box_runs).map(read).collect())
    }

    fn combine(&self, spaces: Vec<Space>, box_runs: Vec<BoxRun>) -> Result<Reading> {
        let Self { max_dimension, context, .. } = *self;

        let mut views: Vec<View> = box_runs.iter().map(|run| run.view.clone()).collect();
        for (index, space) in spaces.iter().enumerate() {
            context.progress(Stage::Persistence, index as f64 / spaces.len() as f64)?;
            let asked = |witness| self.witnesses.contains(&witness);
            let (counts, dtm) = rayon::join(
                || asked(Witness::Counts).then(|| counts::views(space, index, max_dimension, context)),
                || asked(Witness::Dtm).then(|| dtm::views(space, index, max_dimension, context)),
            );
            for found in counts.into_iter().chain(dtm) {
                views.extend(found?);
            }
        }
        if views.iter().all(|view| view.clear(0).next().is_none()) {
            // No witness had points enough for a view.
            let place = spaces[0].graph.points.get(0).to_vec();
            let whole = Candidate { dimension: 0, score: f64::INFINITY, place, cycle: None };
            views.push(View { witness: self.witnesses[0], space: 0, candidates: vec![whole] });
        }

        // Whitening makes a surface's density uneven, and so gives it holes. In space it is only a last resort.
        let mut used: Vec<&View> = views.iter().filter(|view| view.space == 0 || spaces[0].basis.rank() < 3).collect();
        let mut holes = self.holes(&spaces, &used)?;
        if used.len() < views.len() && !holes.iter().any(Found::is_clear) {
            used = views.iter().collect();
            holes = self.holes(&spaces, &used)?;
        }
        let clear = |holes: &[Found]| holes.iter().filter(|hole| hole.is_clear()).cloned().collect::<Vec<_>>();
        let mut loops = clear(&holes);
        let (mut features, mut partition) = self.pieces(&spaces, &views, &loops);
        refuse_cuts(&mut holes, &spaces, &partition);
        if clear(&holes).len() < loops.len() {
            // A refused loop may have joined two pieces.
            loops = clear(&holes);
            (features, partition) = self.pieces(&spaces, &views, &loops);
        }
        let (space, is_unsure) = (&spaces[partition.space], loops.len() < holes.len());
        if self.witnesses.contains(&Witness::Dtm)
            && let Some(view) = dtm::within_pieces(space, &partition, is_unsure, max_dimension, context)?
            && (1..=max_dimension).any(|k| view.clear(k).count() > loops.iter().filter(|f| f.dimension == k).count())
        {
            holes = self.holes(&spaces, &[&used[..], &[&view]].concat())?;
            refuse_cuts(&mut holes, &spaces, &partition);
        }
        features.extend(holes);
        Ok(Reading { spaces, box_runs, features, partition })
    }

    fn pieces(&self, spaces: &[Space], views: &[View], loops: &[Found]) -> (Vec<Found>, Partition) {
        let (found, partition) = pieces(spaces, views, loops, CLEAR);
        if self.is_series && partition.limits.len() > 1 && !revisits(self.cloud, &spaces[partition.space], &partition) {
            return pieces(spaces, views, loops, f64::INFINITY);
        }
        (found, partition)
    }

    fn holes(&self, spaces: &[Space], views: &[&View]) -> Result<Vec<Found>> {
        let mut found = Vec::new();
        for dimension in 1..=self.max_dimension {
            // A path encloses a void only by chance, unless it winds round a torus.
            if dimension == 1 || !self.is_series || found.iter().any(Found::is_clear) {
                found.extend(holes(spaces, views, dimension, self.is_series.then_some(self.cloud), self.context)?);
            }
        }
        Ok(found)
    }
}
