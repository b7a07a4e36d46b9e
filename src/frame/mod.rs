//! The coordinates that a cloud is studied in.

use crate::cloud::Cloud;
use crate::error::Result;
use crate::options::frame::{NORMALIZE, SCALE};
use crate::options::{FromOptions, Normalization, Options};
use crate::resources::Resources;

/// What is done to a cloud between reading it and computing anything.
#[derive(Clone, Debug)]
pub struct Frame {
    scale: f64,
    normalization: Normalization,
}

impl Frame {
    /// The cloud in this frame.
    pub fn apply(&self, cloud: Cloud, resources: &Resources) -> Result<Cloud> {
        resources.run(|_| cloud.transformed(self.scale, self.normalization))
    }
}

impl FromOptions for Frame {
    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self { scale: options.value(SCALE), normalization: options.value(NORMALIZE) })
    }
}
