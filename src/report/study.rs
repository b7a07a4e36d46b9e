//! The runs of a result or a comparison, made ready to draw.

use super::bars::Bars;
use super::space::Space;
use super::words::{counted, rounded};
use crate::error::{ErrorKind, Result};
use crate::{Boxes, Cover, Feature, Filtration, Persistence, Run};

/// The most marks in one dimension of a diagram, and in all the diagrams together.
const MARKS: usize = 1000;
const ALL_MARKS: usize = 8000;

pub(super) struct Study<'a> {
    pub results: &'a [Persistence],
    pub entries: Vec<Entry<'a>>,
}

pub(super) struct Entry<'a> {
    pub run: &'a Run,
    pub bars: Bars,
    /// Where the axes end. A sweep shares one value, so that its diagrams can be compared.
    pub top: f64,
}

impl<'a> Study<'a> {
    pub fn new(results: &'a [Persistence]) -> Self {
        let lists: usize = results.iter().flat_map(Persistence::runs).map(|run| run.diagram().dimensions()).sum();
        let marks = (ALL_MARKS / lists.max(1)).clamp(10, MARKS);
        let entries = results.iter().flat_map(|result| {
            let top = result.runs().iter().map(last_value).fold(0.0, f64::max).min(f64::MAX);
            let top = if top > 0.0 { top } else { 1.0 };
            result.runs().iter().map(move |run| Entry { run, bars: Bars::new(run.diagram(), marks), top })
        });
        Self { results, entries: entries.collect() }
    }

    pub fn space(&self, most_points: usize) -> Space<'a> {
        let pixels = self.entries.iter().filter_map(|entry| entry.run.boxes()).filter(|b| b.cover() == Cover::Pixel);
        Space::new(self.results[0].cloud(), pixels.map(Boxes::unit).fold(0.0, f64::max), most_points)
    }

    /// The settings that a reader of a figure needs. It names no solver, which would change the bytes.
    pub fn caption(&self) -> String {
        let cloud = self.results[0].cloud();
        let mut parts = vec![format!("{} in {}D", counted(cloud.len(), "point"), cloud.dimension())];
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
}

impl Entry<'_> {
    /// `Box, α = 0.2`, `Rips` or `DTM, mass = 0.2`.
    pub fn title(&self) -> String {
        let label = self.run.label();
        let value = label.split_once('=').map_or("", |(_, value)| value);
        match self.run.filtration() {
            Filtration::Rips => "Rips".to_owned(),
            Filtration::Dtm => format!("DTM, mass = {value}"),
            _ if label.starts_with("mass") => format!("Box, mass = {value}"),
            _ => format!("Box, α = {value}"),
        }
    }

    /// Locating bars takes more memory than finding them. Where it would pass the limit, a picture does without.
    pub fn features(&self, count: usize) -> Result<Vec<Feature>> {
        match self.run.features(count) {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(Vec::new()),
            features => features,
        }
    }
}

/// The last step worth showing: the one after the diagram is final.
pub(super) fn last_step(run: &Run, boxes: &Boxes) -> u32 {
    if run.is_complete() { boxes.last_step().min(boxes.last_change() + 1) } else { boxes.last_step() }
}

/// The step that has a value.
pub(super) fn step_of(boxes: &Boxes, value: f64) -> u32 {
    ((value / boxes.value(1)).round() as u32).min(boxes.last_step())
}

fn last_value(run: &Run) -> f64 {
    if let Some(boxes) = run.boxes() {
        return boxes.value(last_step(run, boxes));
    }
    let bars = (0..run.diagram().dimensions()).flat_map(|dimension| run.diagram().bars(dimension));
    bars.flat_map(|bar| [bar.birth(), bar.death()]).filter(|value| value.is_finite()).fold(0.0, f64::max)
}
