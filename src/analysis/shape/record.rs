//! A shape as plain data, from which it is restored without another search.

use serde_json::Value;

use super::feature::ShapeFeature;
use super::result::{Rows, Shape};
use super::traces::labels_by_place;
use super::verdict::{Verdict, Witness};
use crate::base::error::{Error, Result};
use crate::base::options::{Backend, Setting};
use crate::base::resources::Resources;
use crate::data::cloud::Cloud;
use crate::data::frame;

/// All that a shape says of the cloud as a whole.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct ShapeRecord {
    pub betti: Vec<usize>,
    pub features: Vec<ShapeFeature>,
    pub doubts: Vec<String>,
    pub suggestion: Vec<(Setting, String)>,
    pub parameters: Value,
    pub description: String,
    pub backend: Backend,
    pub adapter: Value,
}

/// The parts of a [`ShapeFeature`].
#[doc(hidden)]
pub struct FeatureRecord {
    pub dimension: usize,
    pub is_clear: bool,
    pub witness: Witness,
    pub score: f64,
    pub location: Vec<f64>,
    pub radius: f64,
    pub trace: Vec<Vec<f64>>,
    pub piece: Option<usize>,
    pub size: Option<(f64, usize)>,
    pub share: Option<f64>,
    pub resampled: Option<f64>,
}

impl From<FeatureRecord> for ShapeFeature {
    fn from(record: FeatureRecord) -> Self {
        let FeatureRecord { dimension, witness, score, location, radius, trace, piece, size, share, resampled, .. } =
            record;
        let verdict = if record.is_clear { Verdict::Clear } else { Verdict::Possible };
        Self { dimension, verdict, witness, score, location, radius, trace, piece, size, share, resampled }
    }
}

#[doc(hidden)]
impl Shape {
    pub fn record(&self) -> &ShapeRecord {
        &self.record
    }

    /// The options of the frame that the search chose.
    pub fn frame_options(&self) -> &[(Setting, String)] {
        self.framed.chosen_options()
    }

    /// The shape of a cloud that was read in the frame of these options. `rows` has the [labels](Self::labels), and
    /// for each loop the phase of each input row or NaN. Without them, rows go by the features' places.
    pub fn restore(
        cloud: Cloud,
        frame: &[(Setting, String)],
        record: ShapeRecord,
        rows: Option<(Vec<u32>, Vec<Vec<f64>>)>,
        resources: Resources,
    ) -> Result<Self> {
        let count = cloud.len() + cloud.skipped_rows().len();
        let (framed, rows) = resources.run(|context| {
            let framed = if frame.is_empty() { cloud.clone() } else { frame::with(&cloud, frame, context)? };
            let rows = match rows {
                Some((labels, phases)) if labels.len() == count && phases.iter().all(|own| own.len() == count) => {
                    Rows::Labelled(labels, Some(phases))
                }
                Some(_) => {
                    return Err(Error::input("the stored shape does not have a label for each row of its cloud"));
                }
                None => Rows::Labelled(labels_by_place(&framed, &record.features, context)?, None),
            };
            Ok((framed, rows))
        })?;
        Ok(Self::new(cloud, framed, record, rows, resources))
    }
}
