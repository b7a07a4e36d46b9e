//! The filtrations that some options ask for.

use super::baseline::Baseline;
use super::batch::{Batch, named};
use super::builder::BoxFiltration;
use super::choice::{Aim, Choice, Chosen, of_frame};
use super::result::Persistence;
use super::stored::Stored;
use crate::base::error::Result;
use crate::base::message::{Message, message};
use crate::base::options::common::{MAX_DIM, SEED, SOLVER};
use crate::base::options::filtration::{BESIDE, BOXES, DTM_MASS, FILTRATION, SUBSAMPLE};
use crate::base::options::frame::LANDMARKS;
use crate::base::options::machine::BACKEND;
use crate::base::options::{Backend, Filtration, FromOptions, Options, Setting, Solver};
use crate::base::parallel;
use crate::base::resources::Resources;
use crate::data::cloud::Cloud;
use crate::data::frame::Count;

/// Rips takes about a second on this many points.
const COMPARED_POINTS: usize = 2000;
const OF_POINTS: [Filtration; 2] = [Filtration::Rips, Filtration::Dtm];
const OF_IMAGES: [Filtration; 2] = [Filtration::Sublevel, Filtration::Superlevel];

/// One filtration or several, checked and ready to run.
#[derive(Clone, Debug)]
pub struct Plan {
    boxes: BoxFiltration,
    options: Options,
    scope: Scope,
}

#[derive(Clone, Copy, Debug)]
enum Scope {
    Single(Filtration),
    Comparison,
    /// One filtration of a comparison, by its position.
    Part(usize),
}

impl Plan {
    /// The filtration that the options choose. Options of the others are refused.
    pub fn single(options: &Options) -> Result<Self> {
        let filtration = options.value(FILTRATION);
        let of_boxes = match filtration {
            Filtration::Box => Vec::new(),
            Filtration::Rips | Filtration::Dtm => BOXES.settings.to_vec(),
            _ => [BOXES.settings, &[LANDMARKS]].concat(),
        };
        refuse_unused(options, filtration, &of_boxes)?;
        Self::new(options, Scope::Single(filtration))
    }

    /// Boxes beside Rips and DTM, or for an image beside its level sets, unless the options choose one of those.
    pub fn comparison(options: &Options) -> Result<Self> {
        options.get(BESIDE).map(|filtration| refuse_unused(options, filtration, &[])).transpose()?;
        Self::new(options, Scope::Comparison)
    }

    fn new(options: &Options, scope: Scope) -> Result<Self> {
        Ok(Self { boxes: BoxFiltration::from_options(options)?, options: options.clone(), scope })
    }

    /// One of the filtrations of a comparison, by its position.
    pub fn only(self, position: usize) -> Self {
        Self { scope: Scope::Part(position), ..self }
    }

    /// See [`BoxFiltration::stored`].
    pub fn stored(self, stored: Option<Stored>) -> Self {
        Self { boxes: self.boxes.stored(stored), ..self }
    }

    /// A result for each filtration, in order. The baselines of a comparison take the frame of its boxes.
    pub fn run(&self, cloud: &Cloud, resources: &Resources) -> Result<Vec<Persistence>> {
        let filtrations = match self.scope {
            Scope::Single(filtration) => return Ok(vec![self.run_one(filtration, cloud, resources)?]),
            Scope::Comparison => self.compared(cloud),
            Scope::Part(position) => vec![self.compared(cloud)[position]],
        };
        let boxes = self.boxes.clone().resources(resources.clone());
        let mut choice =
            boxes.within(|context| Choice::new(&boxes, std::slice::from_ref(cloud), Aim::Diagram, context))?;
        // Landmarks that are given are the baselines' too, unless a subsample is given beside them.
        let has = |setting: Setting| choice.options.iter().any(|(chosen, _)| chosen.name == setting.name);
        if has(LANDMARKS) && !has(SUBSAMPLE) && !self.options.has(SUBSAMPLE) {
            choice.options.push((SUBSAMPLE, COMPARED_POINTS.to_string()));
        }
        let run = |filtration| match filtration {
            Filtration::Box => Ok(boxes.within(|context| boxes.grow(&choice, context))?.remove(0)),
            _ => Ok(Persistence {
                chosen: of_frame(&choice.options),
                ..self.run_one(filtration, &choice.clouds[0], resources)?
            }),
        };
        filtrations.into_iter().map(run).collect()
    }

    /// The one filtration of each of many clouds.
    pub fn run_all(&self, clouds: &[Cloud], resources: &Resources) -> Result<Batch> {
        let filtration = self.options.value(FILTRATION);
        if filtration == Filtration::Box {
            return self.boxes.clone().resources(resources.clone()).run_all(clouds);
        }
        let run = |(index, cloud)| named(clouds, index, self.run_one(filtration, cloud, resources));
        Batch::new(parallel::try_tasks(clouds.iter().enumerate(), run)?)
    }

    /// What [`run_all`](Self::run_all) would choose.
    pub fn choose(&self, clouds: &[Cloud], resources: &Resources) -> Result<Chosen> {
        match self.options.value(FILTRATION) {
            Filtration::Box => {
                resources.run(|context| Ok(Choice::new(&self.boxes, clouds, Aim::Diagram, context)?.options))
            }
            _ => Ok(Chosen::new()),
        }
    }

    fn run_one(&self, filtration: Filtration, cloud: &Cloud, resources: &Resources) -> Result<Persistence> {
        let Some(baseline) = self.baseline(filtration) else {
            return self.boxes.clone().resources(resources.clone()).run(cloud);
        };
        let mut result = baseline.resources(resources.clone()).run(cloud)?;
        result.notes.extend(self.note());
        self.boxes.stored.iter().for_each(|stored| stored.restore(&mut result.runs));
        Ok(result)
    }

    fn compared(&self, cloud: &Cloud) -> Vec<Filtration> {
        let options = &self.options;
        let baselines = match options.get(BESIDE) {
            Some(chosen) => vec![chosen],
            None if cloud.image().is_none() => OF_POINTS.to_vec(),
            None if options.has(DTM_MASS) || options.has(SUBSAMPLE) => [OF_POINTS, OF_IMAGES].concat(),
            None => OF_IMAGES.to_vec(),
        };
        [vec![Filtration::Box], baselines].concat()
    }

    fn baseline(&self, filtration: Filtration) -> Option<Baseline> {
        let options = &self.options;
        let baseline = match filtration {
            Filtration::Box => return None,
            Filtration::Rips => Baseline::rips(),
            Filtration::Dtm => Baseline::dtm(options.list(DTM_MASS).unwrap_or_else(|| vec![DTM_MASS.default_value()])),
            Filtration::Sublevel => Baseline::sublevel(),
            Filtration::Superlevel => Baseline::superlevel(),
        };
        let baseline = baseline.max_dimension(options.value(MAX_DIM)).seed(options.value(SEED));
        let is_compared = !matches!(self.scope, Scope::Single(_));
        let landmarks = options.get::<Count>(LANDMARKS).filter(|_| !(is_compared && options.has(SUBSAMPLE)));
        let subsample = options.get(SUBSAMPLE).or((is_compared && landmarks.is_none()).then_some(COMPARED_POINTS));
        let baseline = landmarks.into_iter().fold(baseline, Baseline::landmarks);
        Some(subsample.into_iter().fold(baseline, Baseline::subsample))
    }

    fn note(&self) -> Option<Message> {
        let subject = match self.scope {
            Scope::Single(Filtration::Rips | Filtration::Dtm) => "Rips and DTM",
            Scope::Single(Filtration::Sublevel | Filtration::Superlevel) => "level sets",
            _ => return None,
        };
        let (backend, solver): (Backend, Solver) = (self.options.value(BACKEND), self.options.value(SOLVER));
        (backend == Backend::Gpu || solver != Solver::Auto).then(|| {
            message!["{subject} run on the CPU and have no solver, whatever ", BACKEND, " and ", SOLVER, " say"]
        })
    }
}

/// Refuses `others`, and the options of the baselines that this filtration is not.
fn refuse_unused(options: &Options, filtration: Filtration, others: &[Setting]) -> Result<()> {
    let of_baselines: &[Setting] = match filtration {
        Filtration::Dtm => &[],
        Filtration::Rips => &[DTM_MASS],
        _ => &[SUBSAMPLE, DTM_MASS],
    };
    options.refuse_unused(others.iter().chain(of_baselines), message!["with ", FILTRATION.at(filtration)])
}
