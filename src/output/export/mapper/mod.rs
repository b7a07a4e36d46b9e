//! Writers for mapper graphs.

mod document;
mod formats;

use std::io::Write;
use std::path::Path;

use super::file::{not_offered, save_with};
use crate::analysis::mapper::MapperGraph;
use crate::base::error::Result;
use crate::base::options::Export;
use crate::base::text::write_json;
use crate::output::report;

impl MapperGraph {
    /// The formats that [`write`](Self::write) takes.
    pub const EXPORTS: &[Export] = &[
        Export::Json,
        Export::GraphMl,
        Export::Dot,
        Export::Csv,
        Export::Obj,
        Export::Ply,
        Export::Html,
        Export::Svg,
        Export::Png,
    ];

    /// Writes the graph in one of its [`EXPORTS`](Self::EXPORTS).
    pub fn write(&self, format: Export, out: &mut dyn Write) -> Result<()> {
        match format {
            Export::Json => write_json(out, &document::json(self)),
            Export::GraphMl => Ok(formats::graphml(self, out)?),
            Export::Dot => Ok(formats::dot(self, out)?),
            Export::Csv => Ok(formats::csv(self, out)?),
            Export::Obj => Ok(formats::obj(self, out)?),
            Export::Ply => Ok(formats::ply(self, out)?),
            Export::Html | Export::Svg | Export::Png => report::write(self, format, out),
            _ => Err(not_offered(format, Self::EXPORTS)),
        }
    }

    /// Saves the graph, whole or not at all, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = Export::of_path(&path, Self::EXPORTS)?;
        save_with(path, |out| self.write(format, out))
    }
}
