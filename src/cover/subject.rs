//! Which points are covered, and which set the defaults.

use super::lattice::Lattice;
use super::sites::Sites;
use crate::cloud::{Cloud, Extent};
use crate::error::Result;
use crate::frame::{Bulk, Landmarks};
use crate::message::Notes;
use crate::options::Stage;
use crate::resources::Context;

/// A cloud to cover: its bulk sets the defaults, and its landmarks, if it has any, are the points covered.
pub(crate) struct Subject<'a> {
    pub cloud: &'a Cloud,
    pub bulk: Bulk,
    pub landmarks: Option<&'a Landmarks>,
}

impl<'a> Subject<'a> {
    pub fn new(cloud: &'a Cloud, landmarks: Option<&'a Landmarks>) -> Result<Self> {
        cloud.check_dimension()?;
        Ok(Self { cloud, bulk: Bulk::of(cloud)?, landmarks })
    }

    pub fn points(&self) -> &Cloud {
        self.landmarks.map_or(self.cloud, |landmarks| &landmarks.cloud)
    }

    /// Sites on a lattice at least as fine as `unit`, with a note on any far rows. `default` is what the bulk set.
    pub fn sites(
        &self,
        unit: f64,
        lattice: impl Fn(&Extent) -> Result<Lattice>,
        default: Option<&str>,
        context: &Context,
        notes: &mut Notes,
    ) -> Result<Sites> {
        let extent = self.landmarks.map_or(Ok(self.bulk.whole.clone()), |landmarks| Extent::of(&landmarks.cloud))?;
        let cut = extent.within_reach(&self.bulk.extent, unit);
        if let Some(note) = self.bulk.note(self.cloud).filter(|_| default.is_some() || cut.is_some()) {
            let default =
                default.map(|name| format!(", so the default {name} is taken from those")).unwrap_or_default();
            let moved = if cut.is_some() { ", but what the lattice cannot reach stands at its edge" } else { "" };
            notes.push(note.then(format!("{default}; every row is kept{moved}")));
        }
        let lattice = lattice(cut.as_ref().unwrap_or(&extent))?.cut(cut.is_some());
        context.time(Stage::Cover, || Sites::new(self.points(), lattice, context))
    }
}
