//! Which points are covered, and which set the defaults.

use std::sync::Arc;

use serde_json::Value;

use super::lattice::Lattice;
use super::sites::Sites;
use crate::base::error::Result;
use crate::base::message::{Notes, message};
use crate::base::options::{Setting, Stage};
use crate::base::resources::Context;
use crate::base::text::merged;
use crate::data::cloud::{Cloud, Extent};
use crate::data::frame::{Bulk, Count, Landmarks};

/// A cloud to cover. Its bulk sets the defaults.
pub(crate) struct Subject<'a> {
    pub cloud: &'a Cloud,
    pub bulk: Bulk,
    /// The points covered in place of the cloud's.
    pub landmarks: Option<Arc<Landmarks>>,
    /// Whether one far point stands for all of them.
    is_gathered: bool,
    /// Whether landmarks were chosen to thin the cloud.
    is_thinned: bool,
}

impl<'a> Subject<'a> {
    pub fn new(cloud: &'a Cloud) -> Result<Self> {
        cloud.check_dimension()?;
        Ok(Self { cloud, bulk: Bulk::of(cloud)?, landmarks: None, is_gathered: false, is_thinned: false })
    }

    /// Lets one far point stand for them all, if they are scattered.
    pub fn gather_far_points(&mut self) {
        if self.bulk.is_scattered(self.cloud) {
            self.landmarks = Some(Arc::new(Landmarks::gathering(self.cloud, &self.bulk.far)));
            self.is_gathered = true;
        }
    }

    /// Covers landmarks, if they are wanted.
    pub fn thin(&mut self, wanted: Option<Count>, auto: usize, context: &Context) -> Result<()> {
        if let Some(chosen) = Landmarks::of(self.points(), wanted, auto, context)? {
            self.landmarks = Some(Arc::new(match &self.landmarks {
                Some(gathered) => gathered.then(chosen),
                None => chosen,
            }));
            self.is_thinned = true;
        }
        Ok(())
    }

    pub fn points(&self) -> &Cloud {
        self.landmarks.as_ref().map_or(self.cloud, |landmarks| &landmarks.cloud)
    }

    /// The parameters to record.
    pub fn json(&self) -> Value {
        let landmarks = self.landmarks.as_deref().filter(|_| self.is_thinned).map(Landmarks::json);
        let far = self.bulk.json(self.cloud);
        merged([landmarks.unwrap_or_default(), far])
    }

    /// Sites on a lattice at least as fine as `unit`, with a note on any far rows. `default` is what the bulk set.
    pub fn sites(
        &self,
        unit: f64,
        lattice: impl Fn(&Extent) -> Result<Lattice>,
        default: Option<(&str, Setting)>,
        context: &Context,
        notes: &mut Notes,
    ) -> Result<Sites> {
        let extent =
            self.landmarks.as_ref().map_or(Ok(self.bulk.whole.clone()), |landmarks| Extent::of(&landmarks.cloud))?;
        let cut = extent.within_reach(&self.bulk.extent, unit);
        if let Some(note) = self.bulk.note(self.cloud).filter(|_| default.is_some() || cut.is_some()) {
            let cause = default.map(|(name, _)| format!(", so the default {name} is taken from those"));
            let fate = match default {
                Some((_, option)) if self.is_gathered => {
                    message!["they are scattered, so they count as one heavy point unless you give ", option]
                }
                _ if cut.is_some() => "every row is kept, but what the lattice cannot reach stands at its edge".into(),
                _ => "every row is kept".into(),
            };
            notes.push(message![note, cause.unwrap_or_default(), "; ", fate]);
        }
        let lattice = lattice(cut.as_ref().unwrap_or(&extent))?.cut(cut.is_some());
        context.time(Stage::Cover, || Sites::new(self.points(), lattice, context))
    }
}
