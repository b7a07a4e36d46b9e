//! Diagram files: JSON, CSV and GUDHI's `.pers`.

mod csv;
mod json;
mod pers;

use std::fmt::Display;
use std::path::Path;

use super::{Bar, Diagram};
use crate::cloud::MAX_DIMENSION;
use crate::error::{Error, Result};

/// A failure to parse, before the file's name is added.
type Parsed<T> = std::result::Result<T, String>;
/// A run's label, and its bars by dimension.
type Run = (String, Vec<Vec<Bar>>);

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

const CLOUD_HINT: &str = "If this is a point cloud, first save its diagram with `run -o FILE.json`";

fn at_line(index: usize, cause: impl Display) -> String {
    format!("line {}: {cause}", index + 1)
}

/// A cell for a message, cut short if the file is not what it should be.
fn quoted(cell: &str) -> String {
    format!("{:?}", cell.chars().take(40).collect::<String>())
}

fn number(cell: &str) -> Parsed<f64> {
    let value = cell.replace('−', "-").replace('∞', "inf").parse().ok().filter(|x: &f64| !x.is_nan());
    value.ok_or_else(|| format!("{} is not a number; write numbers as 1.5, and an endless death as inf", quoted(cell)))
}

/// The bars of the dimension that a cell names.
fn dimension<'a>(bars: &'a mut Vec<Vec<Bar>>, cell: &str) -> Parsed<&'a mut Vec<Bar>> {
    let value = number(cell).ok().filter(|x| x.fract() == 0.0 && (0.0..=MAX_DIMENSION as f64).contains(x));
    let dimension = value.ok_or_else(|| {
        format!("{} is not a dimension; give a whole number from 0 to {MAX_DIMENSION}. {CLOUD_HINT}", quoted(cell))
    })? as usize;
    bars.resize(bars.len().max(dimension + 1), Vec::new());
    Ok(&mut bars[dimension])
}

fn bar(birth: &str, death: &str) -> Parsed<Bar> {
    Bar::new(number(birth)?, number(death)?).map_err(|error| error.to_string())
}

#[cfg(test)]
mod tests;
