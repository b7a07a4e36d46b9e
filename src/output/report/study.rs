//! The runs of a result or a comparison, made ready to draw.

use std::sync::Arc;

use super::chart::{Chart, ends};
use super::note::Note;
use super::space::Space;
use super::words::{Spell, rounded};
use crate::analysis::filtration::{Boxes, Persistence, Run, Survey};
use crate::base::error::{ErrorKind, Result};
use crate::base::message::message;
use crate::base::options::common::MAX_DIM;
use crate::base::options::filtration::STEPS;
use crate::base::options::{Cover, Filtration};

/// The most marks in one dimension of a diagram, and in all the diagrams together.
const MARKS: usize = 1000;
const ALL_MARKS: usize = 8000;

/// How far to trust the rings on a diagram.
pub(super) const RINGS: &str = concat!("Ringed bars stand out. ", crate::topology::diagram::rule_in_words!());

pub(super) struct Study<'a> {
    pub results: &'a [Persistence],
    /// One for each run. Those of a sweep share their scale, so that they can be compared.
    pub charts: Vec<Chart<'a>>,
    pub spell: Spell,
}

impl<'a> Study<'a> {
    pub fn new(results: &'a [Persistence], spell: Spell) -> Self {
        let lists: usize = results.iter().flat_map(Persistence::runs).map(|run| run.diagram().dimensions()).sum();
        let marks = (ALL_MARKS / lists.max(1)).clamp(10, MARKS);
        let charts = results.iter().flat_map(|result| {
            let range = range(result);
            result.runs().iter().map(move |run| Chart::new(run, marks, range))
        });
        Self { results, charts: charts.collect(), spell }
    }

    pub fn space(&self, most_points: usize) -> Result<Space<'a>> {
        let pixels = self.charts.iter().filter_map(|chart| chart.run.boxes()).filter(|b| b.cover() == Cover::Pixel);
        Space::new(self.results[0].cloud(), pixels.map(Boxes::unit).fold(0.0, f64::max), most_points)
    }

    /// The settings that a reader of a figure needs. It names no solver, which would change the bytes.
    pub fn caption(&self) -> String {
        let mut parts = vec![self.results[0].cloud().description()];
        for result in self.results {
            parts.push(match result.runs()[0].boxes() {
                Some(boxes) => {
                    let cover = match boxes.cover() {
                        Cover::Pixel => format!("pixel size {}", rounded(boxes.unit(), 9)),
                        _ => "point cover".to_owned(),
                    };
                    format!("{cover}, step {}, birth {}", rounded(boxes.value(1), 9), boxes.birth())
                }
                None => result.description(),
            });
        }
        parts.join(" · ")
    }

    /// What the command says beside its summary, and what the diagrams leave out, each note once.
    pub fn notes(&self) -> Vec<Note> {
        let said = self.results[0].cloud().messages().iter().chain(self.results.iter().flat_map(Persistence::messages));
        let stopped = self.charts.iter().find_map(|chart| stopped(chart.run));
        let stopped = stopped.map(|fact| Note { fact, advice: message!["Leave out ", STEPS, " to see every end."] });
        let skips_voids = self.results[0].cloud().dimension() >= 3 && self.charts[0].run.diagram().dimensions() == 2;
        let voids = Note { fact: "Voids were not looked for.".into(), advice: message![MAX_DIM.at(2), " adds them."] };
        let far =
            "Bars that begin or end only where far rows are reached lie on the line marked far, and have no ring.";
        let far = self.charts.iter().any(Chart::reaches_far).then(|| far.into());
        let mut notes = Vec::new();
        for note in said.map(Note::from).chain(stopped).chain(skips_voids.then_some(voids)).chain(far) {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        notes
    }

    /// A warning against comparing diagrams by eye, if they need one.
    pub fn scales(&self) -> Option<&'static str> {
        (self.results.len() > 1)
            .then_some("The scales differ: each method has its own, so compare the ratios and not the bars' lengths.")
    }
}

/// What it means that a run was stopped, if it was.
pub(super) fn stopped(run: &Run) -> Option<String> {
    let boxes = run.boxes().filter(|_| !run.is_complete())?;
    let value = rounded(boxes.value(boxes.last_step()), 9);
    Some(format!(
        "The run was stopped at {value}, so a bar that is cut short may end at any later step. \
         Its ring, if it has one, is dashed."
    ))
}

/// The located bars and the growth of a run: those that it kept, or else as many of each dimension as `counts` has.
/// Locating takes more memory than the run did. Where it would pass the limit, a picture does without.
pub(super) fn survey(run: &Run, counts: &[usize]) -> Result<Arc<Survey>> {
    match run.survey.clone().map_or_else(|| run.repeat(counts, true).map(Arc::new), Ok) {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(Arc::default()),
        survey => survey,
    }
}

/// The step that has a value, unless that is infinite.
pub(super) fn step_of(boxes: &Boxes, value: f64) -> Option<u32> {
    value.is_finite().then(|| (value / boxes.value(1)).round() as u32)
}

/// The values that the diagrams of a result span. Lengths start at 0, and an image's values anywhere.
fn range(result: &Persistence) -> [f64; 2] {
    let is_length = !matches!(result.runs()[0].filtration(), Filtration::Sublevel | Filtration::Superlevel);
    let values = result.runs().iter().flat_map(shown_values).chain(is_length.then_some(0.0));
    let [low, top] = values.fold([f64::MAX, f64::MIN], |[low, top], value| [low.min(value), top.max(value)]);
    if low < top { [low, top] } else { [low, (low + low.abs().max(1.0)).min(f64::MAX)] }
}

/// The finite ends of the bulk's bars, or for boxes the step after the last of them.
fn shown_values(run: &Run) -> Vec<f64> {
    match run.boxes() {
        Some(boxes) => vec![boxes.value((last_step(run, boxes) + 1).min(boxes.last_step())).min(f64::MAX)],
        None => ends(run.bulk_diagram().as_ref().unwrap_or(run.diagram())).collect(),
    }
}

/// The last step that changes the diagram, far rows aside, or else the one at which the run was stopped.
pub(super) fn last_step(run: &Run, boxes: &Boxes) -> u32 {
    match run.bulk_diagram().filter(|bulk| ends(bulk).count() < ends(run.diagram()).count()) {
        Some(bulk) => ends(&bulk).filter_map(|value| step_of(boxes, value)).max().unwrap_or(0),
        None if run.is_complete() => boxes.last_change(),
        None => boxes.last_step(),
    }
}
