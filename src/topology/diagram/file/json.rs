//! The diagrams in the JSON documents of `run` and `compare`.

use serde::Deserialize;

use super::cells::{LabelledBars, Parsed, quoted};
use crate::base::error::Error;
use crate::topology::diagram::Bar;

pub(super) const NOT_OURS: &str =
    "there is no \"format\" that names a file of diagrams; give the output of `run` or `compare`";

#[derive(Deserialize)]
struct Envelope {
    format: Option<String>,
}

#[derive(Deserialize)]
struct Document {
    runs: Vec<SavedRun>,
}

#[derive(Deserialize)]
struct SavedRun {
    filtration: Option<String>,
    alpha: Option<f64>,
    mass: Option<f64>,
    dtm_mass: Option<f64>,
    diagrams: Vec<Vec<SavedBar>>,
}

/// Checked while parsing, so that a bad bar is reported with its line.
#[derive(Deserialize)]
#[serde(try_from = "(f64, Option<f64>)")]
struct SavedBar(Bar);

impl TryFrom<(f64, Option<f64>)> for SavedBar {
    type Error = Error;

    fn try_from((birth, death): (f64, Option<f64>)) -> Result<Self, Error> {
        Bar::new(birth, death.unwrap_or(f64::INFINITY)).map(Self)
    }
}

impl SavedRun {
    fn label(&self) -> String {
        match (self.filtration.as_deref(), self.dtm_mass, self.mass, self.alpha) {
            (Some("dtm") | None, Some(mass), _, _) => format!("dtm-mass={mass}"),
            (Some("box") | None, _, Some(mass), _) => format!("mass={mass}"),
            (Some("box") | None, _, _, Some(alpha)) => format!("alpha={alpha}"),
            (filtration, ..) => filtration.unwrap_or_default().to_owned(),
        }
    }
}

pub(super) fn parse(text: &str) -> Parsed<Vec<LabelledBars>> {
    let malformed = |cause: serde_json::Error| format!("{cause}; mend the file there, or save it again");
    // The format comes first, because a newer one may lay out its runs differently.
    let format = serde_json::from_str::<Envelope>(text).map_err(malformed)?.format.ok_or(NOT_OURS)?;
    match format.split_once('/') {
        Some(("boxfilt.run" | "boxfilt.compare", "1")) => {}
        Some(("boxfilt.run" | "boxfilt.compare", _)) => {
            return Err(format!("format {} is newer than this program reads; upgrade boxfilt-gpu", quoted(&format)));
        }
        _ => {
            return Err(format!("format {} holds no diagrams; give the output of `run` or `compare`", quoted(&format)));
        }
    }
    let runs = serde_json::from_str::<Document>(text).map_err(malformed)?.runs;
    if runs.is_empty() {
        return Err("\"runs\" is empty; give the output of `run` or `compare`".into());
    }
    let bars = |saved: &Vec<SavedBar>| saved.iter().map(|bar| bar.0).collect();
    Ok(runs.iter().map(|run| (run.label(), run.diagrams.iter().map(bars).collect())).collect())
}
