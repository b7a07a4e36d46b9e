//! Writers for diagrams: one result, a comparison or a batch.

mod boxes;
mod document;

use std::io::Write;
use std::path::Path;

use super::diagrams::{write_csv, write_pers};
use super::file::{not_offered, save_with};
use super::json::Json;
use crate::analysis::filtration::{Batch, Comparison, Persistence};
use crate::base::error::Result;
use crate::base::options::Export;
use crate::base::text::write_json;
use crate::output::report;

impl Persistence {
    /// The formats that [`write`](Self::write) takes.
    pub const EXPORTS: &[Export] = &[Export::Json, Export::Csv, Export::Pers, Export::Html, Export::Svg, Export::Png];

    /// Writes the result in one of its [`EXPORTS`](Self::EXPORTS).
    pub fn write(&self, format: Export, out: &mut dyn Write) -> Result<()> {
        match format {
            Export::Json => write_json(out, &self.document()),
            _ => write_diagrams(std::slice::from_ref(self), format, out),
        }
    }

    /// The document of `run`, which others extend.
    pub(super) fn document(&self) -> Json<'_> {
        document::run(self)
    }

    /// Saves the result, whole or not at all, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = Export::of_path(&path, Self::EXPORTS)?;
        save_with(path, |out| self.write(format, out))
    }
}

impl Comparison {
    /// Writes the comparison in one of [`Persistence::EXPORTS`].
    pub fn write(&self, format: Export, out: &mut dyn Write) -> Result<()> {
        match format {
            Export::Json => write_json(out, &document::compare(self)),
            _ => write_diagrams(self.results(), format, out),
        }
    }

    /// Saves the comparison, whole or not at all, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = Export::of_path(&path, Persistence::EXPORTS)?;
        save_with(path, |out| self.write(format, out))
    }
}

impl Batch {
    /// The formats that [`write`](Self::write) takes.
    pub const EXPORTS: &[Export] = &[Export::Json, Export::Csv, Export::Pers];

    /// Writes the batch in one of its [`EXPORTS`](Self::EXPORTS). A run's label starts with its cloud's name.
    pub fn write(&self, format: Export, out: &mut dyn Write) -> Result<()> {
        let of_cloud = |index: usize| {
            let runs = self.results()[index].runs().iter();
            runs.map(move |run| (format!("{} {}", self.name(index), run.label()), &run.diagram))
        };
        let labelled = || Vec::from_iter((0..self.results().len()).flat_map(of_cloud));
        match format {
            Export::Json => write_json(out, &document::batch(self)),
            Export::Csv => Ok(write_csv(out, &labelled())?),
            Export::Pers => Ok(write_pers(out, &labelled())?),
            _ => Err(not_offered(format, Self::EXPORTS)),
        }
    }

    /// Saves the batch, whole or not at all, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = Export::of_path(&path, Self::EXPORTS)?;
        save_with(path, |out| self.write(format, out))
    }
}

/// The formats that one result and a comparison write alike.
fn write_diagrams(results: &[Persistence], format: Export, out: &mut dyn Write) -> Result<()> {
    let labelled: Vec<_> = results.iter().flat_map(Persistence::runs).map(|run| (run.label(), &run.diagram)).collect();
    match format {
        Export::Csv => Ok(write_csv(out, &labelled)?),
        Export::Pers => Ok(write_pers(out, &labelled)?),
        Export::Html | Export::Svg | Export::Png => report::write(results, format, out),
        _ => Err(not_offered(format, Persistence::EXPORTS)),
    }
}
