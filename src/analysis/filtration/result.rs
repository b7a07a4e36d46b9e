//! Results of the filtrations.

use std::sync::Arc;

use super::boxes::Boxes;
use super::choice::Chosen;
use super::dtm_metric::DtmMetric;
use super::features::{Feature, Survey};
use crate::base::error::{Error, Result};
use crate::base::message::{Message, Notes, message};
use crate::base::options::common::MAX_DIM;
use crate::base::options::filtration::{ALPHA, DTM_MASS, MASS};
use crate::base::options::{Backend, Filtration, as_message};
use crate::base::resources::{Resources, Statistics};
use crate::base::share::Share;
use crate::base::text::{Number, counted};
use crate::data::cloud::Cloud;
use crate::topology::diagram::{Diagram, Reading};
use crate::topology::levels::LevelSets;

/// A filtration with its one parameter.
#[derive(Clone, Debug)]
pub(crate) enum Method {
    Alpha(Share),
    Mass(Share),
    Rips,
    Dtm(Share),
    Sublevel,
    Superlevel,
}

impl Method {
    pub(super) fn label(&self) -> String {
        match self {
            Self::Alpha(alpha) => format!("alpha={alpha}"),
            Self::Mass(mass) => format!("mass={mass}"),
            Self::Dtm(mass) => format!("dtm-mass={mass}"),
            other => other.filtration().to_string(),
        }
    }

    pub(super) fn filtration(&self) -> Filtration {
        match self {
            Self::Alpha(_) | Self::Mass(_) => Filtration::Box,
            Self::Rips => Filtration::Rips,
            Self::Dtm(_) => Filtration::Dtm,
            Self::Sublevel => Filtration::Sublevel,
            Self::Superlevel => Filtration::Superlevel,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Source {
    Boxes(Boxes),
    Points(DtmMetric),
    Levels { levels: LevelSets, cloud: Cloud, resources: Resources },
}

/// One filtration of a cloud at one value of its parameter.
#[derive(Clone, Debug)]
pub struct Run {
    pub(crate) method: Method,
    pub(crate) diagram: Diagram,
    pub(crate) complete: bool,
    /// If some rows are far, a value after which only they can change the diagram.
    pub(super) bulk_end: Option<f64>,
    pub(super) source: Source,
    /// Kept by `with_features`, for the JSON and for pictures.
    pub(crate) survey: Option<Arc<Survey>>,
}

impl Run {
    /// The family of the filtration.
    pub fn filtration(&self) -> Filtration {
        self.method.filtration()
    }

    /// The run's name in tables and files: `alpha=0.2`, `mass=0.01`, `dtm-mass=0.2`, `rips`, `sublevel` or
    /// `superlevel`.
    pub fn label(&self) -> String {
        self.method.label()
    }

    /// The name of the option that a sweep varies, and its value in this run.
    #[doc(hidden)]
    pub fn share(&self) -> Option<(&'static str, f64)> {
        match &self.method {
            Method::Alpha(alpha) => Some((ALPHA.name, alpha.value())),
            Method::Mass(mass) => Some((MASS.name, mass.value())),
            Method::Dtm(mass) => Some((DTM_MASS.name, mass.value())),
            _ => None,
        }
    }

    /// The persistence diagram.
    pub fn diagram(&self) -> &Diagram {
        &self.diagram
    }

    /// If a few rows are far, the diagram without the bars that begin or end only as they are reached. Those are so
    /// long that no other [stands out](Diagram::reading) beside them.
    pub fn bulk_diagram(&self) -> Option<Diagram> {
        self.bulk_end.map(|value| self.diagram.settled_by(value))
    }

    /// The reading of that diagram, if it differs from the whole one's.
    #[doc(hidden)]
    pub fn bulk_reading(&self, dimension: usize) -> Option<Reading> {
        let reading = self.bulk_diagram()?.reading(dimension);
        (reading.to_string() != self.diagram.reading(dimension).to_string()).then_some(reading)
    }

    /// False if a limit on the steps stopped the run before one box met all the others. Endless bars may then end.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The boxes, for a box filtration.
    pub fn boxes(&self) -> Option<&Boxes> {
        match &self.source {
            Source::Boxes(boxes) => Some(boxes),
            _ => None,
        }
    }

    /// How many pivots, points or pixels the filtration is built on.
    pub(crate) fn vertices(&self) -> usize {
        match &self.source {
            Source::Boxes(boxes) => boxes.pivots(),
            Source::Points(metric) => metric.points.len(),
            Source::Levels { levels, .. } => levels.pixels(),
        }
    }

    /// Places the `count` longest bars of each dimension, by dimension and then longest first. This repeats the run.
    pub fn features(&self, count: usize) -> Result<Vec<Feature>> {
        Ok(self.repeat(&vec![count; self.diagram.dimensions()], false)?.features)
    }

    /// Places as many bars of each dimension as `counts` has, and keeps the growth if it is to be `drawn`.
    pub(crate) fn repeat(&self, counts: &[usize], drawn: bool) -> Result<Survey> {
        match &self.source {
            Source::Boxes(boxes) => Survey::of_boxes(boxes, counts, drawn),
            Source::Points(metric) => Survey::of_points(metric, counts),
            Source::Levels { levels, cloud, resources } => Survey::of_levels(levels, cloud, resources, counts),
        }
    }
}

/// The diagrams of one cloud under one filtration, for each value of a sweep.
///
/// ```
/// use boxfilt_gpu::{BoxFiltration, Example, Export};
///
/// let cloud = Example::NoisyCircle.generate(None, None, 0)?;
/// let result = BoxFiltration::new().alphas(["0.2".parse()?, "0.5".parse()?]).run(&cloud)?;
/// let mut csv = Vec::new();
/// result.write(Export::Csv, &mut csv)?;
/// assert!(csv.starts_with(b"run,dim,birth,death\nalpha=0.2,0,"));
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Persistence {
    pub(crate) cloud: Cloud,
    pub(crate) runs: Vec<Run>,
    /// For the record alone.
    pub(crate) parameters: serde_json::Value,
    pub(crate) chosen: Chosen,
    pub(super) notes: Notes,
    pub(super) statistics: Statistics,
}

impl Persistence {
    /// The cloud.
    pub fn cloud(&self) -> &Cloud {
        &self.cloud
    }

    /// The runs, in the order asked for. There is at least one.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The back end that ran: [`Backend::Cpu`] or [`Backend::Gpu`].
    pub fn backend(&self) -> Backend {
        self.statistics.backend()
    }

    /// The settled parameters, in one line for people.
    pub fn description(&self) -> String {
        describe(&self.runs[0])
    }

    /// The options that were chosen from the data, as [mentions](Message::mentions). Beside those that were given,
    /// they repeat the run exactly.
    pub fn chosen(&self) -> Message {
        as_message(&self.chosen)
    }

    /// Warnings and remarks for the user to see.
    pub fn messages(&self) -> &[Message] {
        self.notes.messages()
    }

    /// What the computation spent.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// The commonest number of bars that stand out in a dimension (the lower on a tie), and how many runs have it.
    pub fn consensus(&self, dimension: usize) -> (usize, usize) {
        let mut counts: Vec<usize> =
            self.runs.iter().map(|run| run.diagram.reading(dimension).standing_out()).collect();
        counts.sort_unstable();
        let commonest = counts.chunk_by(|a, b| a == b).rev().max_by_key(|same| same.len()).expect("there is a run");
        (commonest[0], commonest.len())
    }

    /// Adds each run's [`features`](Run::features) to the JSON document. A page then locates the same bars.
    pub fn with_features(mut self, count: usize) -> Result<Self> {
        for run in &mut self.runs {
            run.survey = Some(Arc::new(run.repeat(&vec![count; run.diagram.dimensions()], true)?));
        }
        Ok(self)
    }
}

/// Several filtrations of one cloud, side by side.
///
/// ```
/// use boxfilt_gpu::{Baseline, BoxFiltration, Comparison, Example};
///
/// let cloud = Example::NoisyCircle.generate(None, None, 0)?;
/// let comparison = Comparison::new(vec![BoxFiltration::new().run(&cloud)?, Baseline::rips().run(&cloud)?])?;
/// assert_eq!(comparison.runs().map(|run| run.label()).collect::<Vec<_>>(), ["mass=0.02", "rips"]);
/// # Ok::<(), boxfilt_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comparison {
    results: Vec<Persistence>,
}

impl Comparison {
    /// Gathers one or more results of the same cloud.
    pub fn new(results: Vec<Persistence>) -> Result<Self> {
        let same = |pair: &[Persistence]| pair[0].cloud.coordinates() == pair[1].cloud.coordinates();
        if results.is_empty() || !results.windows(2).all(same) {
            return Err(Error::usage("a comparison needs at least one result, and all of the same cloud"));
        }
        Ok(Self { results })
    }

    /// Applies [`Persistence::with_features`] to each result.
    pub fn with_features(self, count: usize) -> Result<Self> {
        Ok(Self { results: self.results.into_iter().map(|result| result.with_features(count)).collect::<Result<_>>()? })
    }

    /// The results, in order.
    pub fn results(&self) -> &[Persistence] {
        &self.results
    }

    /// The notes of all the results, each once.
    pub fn messages(&self) -> Vec<&Message> {
        let all: Vec<&Message> = self.results.iter().flat_map(Persistence::messages).collect();
        (0..all.len()).filter(|&i| !all[..i].contains(&all[i])).map(|i| all[i]).collect()
    }

    /// The runs of all the results.
    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.results.iter().flat_map(Persistence::runs)
    }
}

fn describe(run: &Run) -> String {
    let (filtration, vertices) = (run.filtration(), run.vertices());
    let boxes = match &run.source {
        Source::Boxes(boxes) => boxes,
        Source::Points(metric) => {
            let noun = if metric.landmarks.is_some() { "landmark" } else { "point" };
            return format!("{filtration} filtration of {}", counted(vertices, noun));
        }
        Source::Levels { .. } => {
            let sign = if filtration == Filtration::Superlevel { ", with bars in negated values" } else { "" };
            return format!("{filtration} sets of {}{sign}", counted(vertices, "pixel"));
        }
    };
    let landmarks = boxes.thinned_to.map(|count| counted(count, "landmark") + ", ").unwrap_or_default();
    let (unit, pivots) = (Number(boxes.unit()), counted(vertices, "pivot"));
    let cover = match boxes.sites.are_pixels() {
        true => format!("pixel cover of size {unit}"),
        false => format!("point cover on a lattice of {unit}"),
    };
    let rounds = boxes.rule.k_optimal.map(|k| format!(" ({k}-optimal)")).unwrap_or_default();
    format!(
        "{landmarks}{cover}, {pivots}, step {}, birth {}, {} solver{rounds}, {} complex",
        Number(boxes.value(1)),
        boxes.rule.birth,
        boxes.rule.solver,
        boxes.complex
    )
}

/// As many landmarks as take about a second. Voids cost far more than loops.
pub(super) fn auto_landmarks(max_dimension: usize) -> usize {
    if max_dimension < 2 { 1000 } else { 400 }
}

/// The highest homology dimension that can be asked for.
const MAX_HOMOLOGY: usize = 30;

pub(super) fn check_homology(dimension: usize) -> Result<()> {
    if dimension > MAX_HOMOLOGY {
        return Err(Error::limit(message![
            MAX_DIM.at(dimension),
            " is above the limit of {MAX_HOMOLOGY}; 1 or 2 is usual"
        ]));
    }
    Ok(())
}
