//! Writers for a bifiltration: its table, and its complex for other programs.

use std::io::{self, Write};
use std::path::Path;

use serde_json::json;

use super::file::{not_offered, save_with};
use super::json::Json;
use crate::analysis::bifiltration::{Bifiltration, Multicritical};
use crate::base::error::Result;
use crate::base::options::Export;
use crate::base::text::{Number, write_json};
use crate::output::report;

impl Bifiltration {
    /// The formats that [`write`](Self::write) takes.
    pub const EXPORTS: &[Export] =
        &[Export::Json, Export::Csv, Export::Scc, Export::Rivet, Export::Html, Export::Svg, Export::Png];

    /// Writes the result in one of its [`EXPORTS`](Self::EXPORTS).
    pub fn write(&self, format: Export, out: &mut dyn Write) -> Result<()> {
        match format {
            Export::Json => write_json(out, &self.document()),
            Export::Csv => Ok(self.write_table(out)?),
            Export::Scc => Ok(self.complex()?.write_scc(out)?),
            Export::Rivet => Ok(self.complex()?.write_rivet(out)?),
            Export::Html | Export::Svg | Export::Png => report::write(self, format, out),
            _ => Err(not_offered(format, Self::EXPORTS)),
        }
    }

    /// Saves the result, whole or not at all, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = Export::of_path(&path, Self::EXPORTS)?;
        save_with(path, |out| self.write(format, out))
    }

    /// The sweep's own document, with the table.
    fn document(&self) -> Json<'_> {
        let table = |dimension| Json::list(self.hilbert(dimension).iter().map(|row| json!(row)));
        (self.sweep().document().with("format", json!("boxfilt.bifiltration/1")))
            .with("values", json!(self.values()))
            .with("masses", json!(self.masses()))
            .with("hilbert", Json::list((0..self.dimensions()).map(table)))
    }

    fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "dim,mass,value,betti")?;
        for dimension in 0..self.dimensions() {
            for (&mass, row) in self.masses().iter().zip(self.hilbert(dimension)) {
                for (&value, betti) in self.values().iter().zip(row) {
                    writeln!(out, "{dimension},{},{},{betti}", Number(mass), Number(value))?;
                }
            }
        }
        Ok(())
    }
}

impl Multicritical {
    /// The highest dimension comes first. The last size, 0, says that the vertices are listed too.
    fn write_scc(&self, out: &mut dyn Write) -> io::Result<()> {
        let dimensions = (0..self.dimensions()).rev();
        let sizes = spaced(dimensions.clone().map(|dimension| self.simplices(dimension).len()).chain([0]));
        writeln!(out, "scc2020\n2\n{sizes}")?;
        for (vertices, grades) in dimensions.flat_map(|dimension| self.simplices(dimension)) {
            let line = format!("{} ; {}", spaced(grades.as_flattened()), spaced(self.boundary(vertices)));
            writeln!(out, "{}", line.trim_end())?;
        }
        Ok(())
    }

    fn write_rivet(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "--datatype bifiltration\n--xlabel value\n--ylabel negated mass")?;
        for (vertices, grades) in (0..self.dimensions()).flat_map(|dimension| self.simplices(dimension)) {
            writeln!(out, "{} ; {}", spaced(vertices), spaced(grades.as_flattened()))?;
        }
        Ok(())
    }
}

/// Floats have no exponent here, since RIVET reads none.
fn spaced(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}
