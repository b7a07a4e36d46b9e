//! Results of the filtrations, and the ways to save them.

use std::io::Write;
use std::path::Path;

use super::baseline::Weighted;
use super::{Boxes, Feature, document, features};
use crate::cloud::Cloud;
use crate::diagram::{self, Diagram};
use crate::error::{Error, Result};
use crate::geometry::Share;
use crate::options::{Backend, Export, Filtration};
use crate::output::{not_offered, save_with, write_json};
use crate::report;
use crate::resources::Statistics;

/// A filtration with its one parameter.
#[derive(Clone, Debug)]
pub(super) enum Method {
    Alpha(Share),
    Mass(Share),
    Rips,
    Dtm(Share),
}

#[derive(Clone, Debug)]
pub(super) enum Source {
    Boxes(Boxes),
    Points(Weighted),
}

/// One filtration of a cloud at one value of its parameter.
#[derive(Clone, Debug)]
pub struct Run {
    pub(super) method: Method,
    pub(super) diagram: Diagram,
    pub(super) complete: bool,
    pub(super) source: Source,
    pub(super) features: Option<Vec<Feature>>,
}

impl Run {
    /// The family of the filtration.
    pub fn filtration(&self) -> Filtration {
        match self.method {
            Method::Alpha(_) | Method::Mass(_) => Filtration::Box,
            Method::Rips => Filtration::Rips,
            Method::Dtm(_) => Filtration::Dtm,
        }
    }

    /// The run's name in tables and files: `alpha=0.2`, `mass=0.01`, `rips` or `dtm-mass=0.2`.
    pub fn label(&self) -> String {
        match &self.method {
            Method::Alpha(alpha) => format!("alpha={alpha}"),
            Method::Mass(mass) => format!("mass={mass}"),
            Method::Rips => "rips".to_owned(),
            Method::Dtm(mass) => format!("dtm-mass={mass}"),
        }
    }

    /// The persistence diagram.
    pub fn diagram(&self) -> &Diagram {
        &self.diagram
    }

    /// False if a limit on the steps stopped the run before one box met all the others. Endless bars may then end.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The boxes, for a box filtration.
    pub fn boxes(&self) -> Option<&Boxes> {
        match &self.source {
            Source::Boxes(boxes) => Some(boxes),
            Source::Points(_) => None,
        }
    }

    /// Places the `count` longest bars of each dimension, by dimension and then longest first. This repeats the run.
    pub fn features(&self, count: usize) -> Result<Vec<Feature>> {
        let max_dimension = self.diagram.dimensions() - 1;
        match &self.source {
            Source::Boxes(boxes) => features::of_boxes(boxes, max_dimension, count),
            Source::Points(metric) => features::of_points(metric, max_dimension, count),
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
    pub(super) cloud: Cloud,
    pub(super) runs: Vec<Run>,
    pub(super) parameters: serde_json::Value,
    pub(super) backend: Backend,
    pub(super) notes: Vec<String>,
    pub(super) statistics: Statistics,
}

impl Persistence {
    /// The formats that [`write`](Self::write) takes.
    pub const EXPORTS: &[Export] = &[Export::Json, Export::Csv, Export::Pers, Export::Html, Export::Svg, Export::Png];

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
        self.backend
    }

    /// The settled parameters, in one line for people.
    pub fn description(&self) -> String {
        document::describe(self)
    }

    /// Warnings and remarks for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.notes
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

    /// Adds each run's [`features`](Run::features) to the JSON document.
    pub fn with_features(mut self, count: usize) -> Result<Self> {
        for run in &mut self.runs {
            run.features = Some(run.features(count)?);
        }
        Ok(self)
    }

    /// Writes the result in one of its [`EXPORTS`](Self::EXPORTS).
    pub fn write(&self, format: Export, out: &mut dyn Write) -> Result<()> {
        match format {
            Export::Json => write_json(out, &document::run(self)),
            _ => write_diagrams(std::slice::from_ref(self), format, out),
        }
    }

    /// Saves the result, whole or not at all, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = Export::of_path(&path, Self::EXPORTS)?;
        save_with(path, |out| self.write(format, out))
    }

    /// Writes every box, to the last step, as CSV: a row for each pivot at step 0 and at each change.
    pub fn write_boxes(&self, out: &mut dyn Write) -> Result<()> {
        for (index, run) in self.runs.iter().enumerate() {
            let (Method::Alpha(share) | Method::Mass(share), Some(boxes)) = (&run.method, run.boxes()) else {
                return Err(Error::usage("only the box filtration has boxes; leave out --boxes or --filtration"));
            };
            if index == 0 {
                let corner =
                    |end: &str| (0..self.cloud.dimension()).map(|axis| format!(",{end}_{axis}")).collect::<String>();
                writeln!(out, "alpha,pivot,step{}{}", corner("lo"), corner("hi"))?;
            }
            let alpha = match run.method {
                Method::Mass(_) => 1.0 / (1.0 + share.value() * self.cloud.len() as f64),
                _ => share.value(),
            };
            boxes.write_rows(&alpha.to_string(), out)?;
        }
        Ok(())
    }
}

/// The formats that one result and a comparison write alike.
fn write_diagrams(results: &[Persistence], format: Export, out: &mut dyn Write) -> Result<()> {
    let labelled: Vec<_> = results.iter().flat_map(Persistence::runs).map(|run| (run.label(), &run.diagram)).collect();
    match format {
        Export::Csv => Ok(diagram::write_csv(out, &labelled)?),
        Export::Pers => Ok(diagram::write_pers(out, &labelled)?),
        Export::Html | Export::Svg | Export::Png => report::diagrams(results, format, out),
        _ => Err(not_offered(format, Persistence::EXPORTS)),
    }
}

/// Several filtrations of one cloud, side by side.
///
/// ```
/// use boxfilt_gpu::{Baseline, BoxFiltration, Comparison, Example};
///
/// let cloud = Example::NoisyCircle.generate(None, None, 0)?;
/// let comparison = Comparison::new(vec![BoxFiltration::new().run(&cloud)?, Baseline::rips().run(&cloud)?])?;
/// assert_eq!(comparison.runs().map(|run| run.label()).collect::<Vec<_>>(), ["alpha=0.2", "rips"]);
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

    /// The results, in order.
    pub fn results(&self) -> &[Persistence] {
        &self.results
    }

    /// The runs of all the results.
    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.results.iter().flat_map(Persistence::runs)
    }

    /// Writes the comparison in one of [`Persistence::EXPORTS`].
    pub fn write(&self, format: Export, out: &mut dyn Write) -> Result<()> {
        match format {
            Export::Json => write_json(out, &document::compare(self)),
            _ => write_diagrams(&self.results, format, out),
        }
    }

    /// Saves the comparison, whole or not at all, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = Export::of_path(&path, Persistence::EXPORTS)?;
        save_with(path, |out| self.write(format, out))
    }
}
