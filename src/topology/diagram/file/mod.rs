//! Diagram files: JSON, CSV and GUDHI's `.pers`.

mod cells;
mod csv;
mod json;
mod pers;

use std::borrow::Cow;
use std::path::Path;

use self::cells::{CLOUD_HINT, LabelledBars, Parsed};
use super::memory::{afford, too_large};
use super::{Bar, Diagram};
use crate::base::error::{Error, ErrorKind, Result};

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
        let reading = format!("{}: reading these diagrams", path.display());
        let is_memory = |error: &Error| error.kind() == ErrorKind::Limit;
        let text =
            crate::io::text(path).map_err(|error| if is_memory(&error) { too_large(&reading) } else { error })?;
        afford(&reading, bytes_to_parse(&text))?;
        parse(&text, &extension).map_err(|cause| Error::input(format!("{}: {cause}", path.display())))
    }
}

/// The most that [`parse`] takes beside the text. A list that grows may have twice the room that it uses.
fn bytes_to_parse(text: &str) -> usize {
    const BAR: usize = 2 * size_of::<Bar>();
    const RUN: usize = 400;
    const CELL: usize = 4 * size_of::<String>();
    let count = |text: &str, marks: &[u8]| text.bytes().filter(|byte| marks.contains(byte)).count();
    let copy = if text.contains('\r') { 2 * text.len() } else { 0 };
    if is_json(text) {
        return copy + (BAR + size_of::<Bar>()) * count(text, b"[") + RUN * count(text, b"{");
    }
    let (mut bars, mut runs, mut widest, mut last_label) = (0, 0, 0, "");
    for line in text.split(['\n', '\r']).filter(|line| !line.is_empty()) {
        // A label comes first, as in the files that the program writes.
        let label = if line.starts_with('#') { line } else { line.split([',', ';', '\t']).next().unwrap_or(line) };
        if label.starts_with(|c: char| c.is_alphabetic() || "#\"'".contains(c)) {
            runs += usize::from(std::mem::replace(&mut last_label, label) != label);
        }
        (bars, widest) = (bars + 1, widest.max(3 * line.len() + CELL * count(line, b",;\t| ")));
    }
    copy + BAR * bars + RUN * runs + widest
}

fn is_json(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

fn parse(text: &str, extension: &str) -> Parsed<Vec<(String, Diagram)>> {
    let mut text = Cow::from(text.trim_start_matches('\u{feff}'));
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    let mut runs = if is_json(&text) {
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
        runs.push(LabelledBars::default());
    }
    Ok(runs.into_iter().map(|(label, bars)| (label, Diagram::new(bars))).collect())
}

#[cfg(test)]
mod tests;
