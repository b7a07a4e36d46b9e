//! Writers for a shape.

use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};

use super::file::{not_offered, save_with};
use super::json::Json;
use crate::analysis::shape::{Shape, ShapeFeature};
use crate::base::VERSION;
use crate::base::error::{Error, Result};
use crate::base::options::{Export, as_json};
use crate::base::text::write_json;
use crate::io::write_label_image;
use crate::output::report;

impl Shape {
    /// The formats that [`write`](Self::write) takes.
    pub const EXPORTS: &[Export] = &[Export::Json, Export::Csv, Export::Html, Export::Svg, Export::Png, Export::Tif];

    /// Writes the shape in one of its [`EXPORTS`](Self::EXPORTS). The CSV has each point's piece and phases, and the
    /// TIFF an image's [labels](Self::labels).
    pub fn write(&self, format: Export, out: &mut dyn Write) -> Result<()> {
        match format {
            Export::Json => write_json(out, &document(self)),
            Export::Csv => write_rows(self, out),
            Export::Tif => match self.image_size() {
                Some(size) => Ok(write_label_image(out, size, &self.labels()?)?),
                None => Err(Error::usage("a .tif has a label for each pixel, but the input is no image; write a .csv")),
            },
            Export::Html | Export::Svg | Export::Png => report::write(self, format, out),
            _ => Err(not_offered(format, Self::EXPORTS)),
        }
    }

    /// Saves the shape, whole or not at all, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = Export::of_path(&path, Self::EXPORTS)?;
        save_with(path, |out| self.write(format, out))
    }
}

fn feature(feature: &ShapeFeature) -> Value {
    json!({
        "dim": feature.dimension(),
        "verdict": feature.verdict().to_string(),
        "witness": feature.witness().to_string(),
        // Infinity becomes null.
        "score": feature.score(),
        "location": feature.location(),
        "radius": feature.radius(),
        "piece": feature.piece(),
        "size": feature.size(),
        "size_dim": feature.size_dimension(),
        "share": feature.share(),
        "resampled": feature.resampled(),
        "trace": feature.trace(),
    })
}

/// It holds no timings, so the same input gives the same bytes.
fn document(shape: &Shape) -> Json<'_> {
    let cloud = shape.cloud();
    let document = json!({
        "format": "boxfilt.shape/1",
        "version": VERSION,
        "points": cloud.len(),
        "dimension": cloud.dimension(),
        "axes": cloud.axes(),
        "skipped_rows": [],
        "backend": shape.backend().to_string(),
        "adapter": shape.record.adapter,
        "parameters": shape.record.parameters,
        "betti": shape.betti(),
        "cannot_tell": shape.cannot_tell(),
        "run": as_json(&shape.record.suggestion),
        "features": shape.features().iter().map(feature).collect::<Value>(),
    });
    Json::from(document).with("skipped_rows", cloud.listed_skipped_rows())
}

/// A line for each input row, so that the table can be set beside the input. Rows that were skipped are blank.
fn write_rows(shape: &Shape, out: &mut dyn Write) -> Result<()> {
    let (cloud, (pieces, phases)) = (shape.cloud(), shape.pieces_and_phases()?);
    writeln!(out, "row,piece{}", (0..phases.len()).map(|number| format!(",loop_{number}")).collect::<String>())?;
    let mut points = (0..cloud.len()).peekable();
    for row in 0..cloud.len() + cloud.skipped_rows().len() {
        let point = points.next_if(|&point| cloud.row(point) == row);
        match point.map(|point| pieces[point]) {
            Some(Some(piece)) => write!(out, "{row},{piece}")?,
            Some(None) => write!(out, "{row},background")?,
            None => write!(out, "{row},")?,
        }
        for phases in &phases {
            match point.and_then(|point| phases[point]) {
                Some(phase) => write!(out, ",{:.5}", phase.min(0.999_99))?,
                None => write!(out, ",")?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
