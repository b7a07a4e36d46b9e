//! Diagram files: JSON, CSV and GUDHI's `.pers`.

mod cells;
mod csv;
mod json;
mod pers;

use std::path::Path;

use self::cells::{CLOUD_HINT, Parsed, Run};
use super::Diagram;
use crate::error::{Error, Result};

impl Diagram {
    /// Reads every run in a JSON, CSV or `.pers` file, with its label: `alpha=0.2`, `mass=0.01`, `dtm-mass=0.2`,
    /// `rips`, or an empty one where the file gives none. The format is told from the content.
    ///
    /// There is at least one run. CSV and `.pers` files do not record dimensions above the last that has a bar.
    ///
    /// ```
    /// use boxfilt_gpu::Diagram;
    ///
    /// let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("ring.pers");
    /// std::fs::write(&path, "# run: alpha=0.2\n0 0 inf\n1 12 34\n")?;
    ///
    /// let (label, diagram) = &Diagram::load(&path)?[0];
    /// assert_eq!((label.as_str(), diagram.bars(1)[0].death()), ("alpha=0.2", 34.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Vec<(String, Diagram)>> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        parse(&crate::io::text(path)?, &extension).map_err(|cause| Error::input(format!("{}: {cause}", path.display())))
    }
}

fn parse(text: &str, extension: &str) -> Parsed<Vec<(String, Diagram)>> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let mut runs = if text.trim_start().starts_with('{') {
        json::parse(&text)?
    } else if let Some(header) = csv::Header::find(&text) {
        csv::parse(&text, &header)?
    } else if extension == "json" {
        return Err(json::NOT_OURS.into());
    } else if matches!(extension, "csv" | "tsv") {
        return Err(format!("no header names the columns; start the file with dim,birth,death. {CLOUD_HINT}"));
    } else {
        pers::parse(&text)?
    };
    if runs.is_empty() {
        runs.push(Run::default());
    }
    Ok(runs.into_iter().map(|(label, bars)| (label, Diagram::new(bars))).collect())
}

#[cfg(test)]
mod tests;
