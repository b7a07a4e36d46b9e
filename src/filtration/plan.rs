//! The filtrations that some options ask for.

use super::baseline::Baseline;
use super::builder::BoxFiltration;
use super::result::Persistence;
use crate::cloud::Cloud;
use crate::error::Result;
use crate::frame::Count;
use crate::message::{Message, message};
use crate::options::common::{MAX_DIM, SEED, SOLVER};
use crate::options::filtration::{BOXES, DTM_MASS, FILTRATION, SUBSAMPLE};
use crate::options::frame::LANDMARKS;
use crate::options::machine::BACKEND;
use crate::options::{Backend, Filtration, FromOptions, Options, Solver};
use crate::resources::Resources;

/// Rips takes about a second on this many points.
const COMPARED_POINTS: usize = 2000;

/// One filtration or several, checked and ready to run.
#[derive(Clone, Debug)]
pub struct Plan {
    boxes: Option<BoxFiltration>,
    baselines: Vec<Baseline>,
    note: Option<Message>,
}

impl Plan {
    /// The filtration that the options choose. Options of the others are refused.
    pub fn single(options: &Options) -> Result<Self> {
        let filtration = options.value(FILTRATION);
        let unused = match filtration {
            Filtration::Box => vec![SUBSAMPLE, DTM_MASS],
            Filtration::Dtm => BOXES.settings.to_vec(),
            _ => [BOXES.settings, &[DTM_MASS]].concat(),
        };
        options.refuse_unused(&unused, message!["with ", FILTRATION.at(filtration)])?;
        if filtration == Filtration::Box {
            return Ok(Self { boxes: Some(BoxFiltration::from_options(options)?), baselines: Vec::new(), note: None });
        }
        let ignored =
            options.value::<Backend>(BACKEND) == Backend::Gpu || options.value::<Solver>(SOLVER) != Solver::Auto;
        let note = ignored.then(|| {
            message!["Rips and DTM run on the CPU and have no solver, whatever ", BACKEND, " and ", SOLVER, " say"]
        });
        Ok(Self { boxes: None, baselines: vec![baseline(filtration, options, None)], note })
    }

    /// Boxes, Rips and DTM.
    pub fn comparison(options: &Options) -> Result<Self> {
        let baselines = [Filtration::Rips, Filtration::Dtm].map(|kind| baseline(kind, options, Some(COMPARED_POINTS)));
        Ok(Self { boxes: Some(BoxFiltration::from_options(options)?), baselines: baselines.into(), note: None })
    }

    /// One of the filtrations of a comparison, by its position.
    pub fn only(self, position: usize) -> Self {
        match position.checked_sub(1) {
            None => Self { baselines: Vec::new(), ..self },
            Some(baseline) => Self { boxes: None, baselines: vec![self.baselines[baseline].clone()], ..self },
        }
    }

    /// A result for each filtration, in order.
    pub fn run(&self, cloud: &Cloud, resources: &Resources) -> Result<Vec<Persistence>> {
        let boxes = self.boxes.iter().map(|boxes| boxes.clone().resources(resources.clone()).run(cloud));
        let baselines = self.baselines.iter().map(|baseline| baseline.clone().resources(resources.clone()).run(cloud));
        let mut results = boxes.chain(baselines).collect::<Result<Vec<_>>>()?;
        results[0].notes.extend(self.note.clone());
        Ok(results)
    }
}

fn baseline(filtration: Filtration, options: &Options, subsample: Option<usize>) -> Baseline {
    let baseline = match filtration {
        Filtration::Dtm => Baseline::dtm(options.list(DTM_MASS).unwrap_or_else(|| vec![DTM_MASS.default_value()])),
        _ => Baseline::rips(),
    };
    let baseline = baseline.max_dimension(options.value(MAX_DIM)).seed(options.value(SEED));
    let baseline = options.get::<Count>(LANDMARKS).into_iter().fold(baseline, Baseline::landmarks);
    options
        .get(SUBSAMPLE)
        .or(subsample.filter(|_| !options.has(LANDMARKS)))
        .into_iter()
        .fold(baseline, Baseline::subsample)
}
