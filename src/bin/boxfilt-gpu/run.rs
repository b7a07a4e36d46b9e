//! `boxfilt-gpu run`.

use std::path::PathBuf;

use boxfilt_gpu::{Backend, Baseline, Cloud, Example, Filtration, Persistence, Resources, Result, Share, Solver};
use clap::Args;

use crate::flags::{BoxFlags, MachineFlags, given, listed, one_of, refuse_unused};
use crate::input::Input;
use crate::output::{Output, save};
use crate::progress::Progress;
use crate::{Failure, Outcome, summary};

/// Compute the box filtration of a cloud and its persistence diagrams
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
-o writes .json, .csv, .pers, .html, .svg or .png.

Examples:
  boxfilt-gpu run --pixel-size 2
  boxfilt-gpu run cloud.csv --alpha 0.1,0.2,0.5 -o report.html
  boxfilt-gpu run --example ring --pixel-size 2 --mass 0.025
  boxfilt-gpu run scan.ply --max-dim 2 --json --features > diagrams.json"
)]
pub struct Run {
    /// The box filtration, or a baseline to compare it with
    #[arg(long, default_value = "box", value_parser = one_of::<Filtration>(&["box", "rips", "dtm"]))]
    filtration: Filtration,
    #[command(flatten)]
    diagrams: DiagramFlags,
    #[command(flatten)]
    boxes: BoxFlags,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    /// Write every box, to the last step, as CSV
    #[arg(long = "boxes", value_name = "FILE", help_heading = "Output")]
    boxes_file: Option<PathBuf>,
    /// Add to the JSON where the N longest bars of each dimension die, and their rows and cycles
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "5", help_heading = "Output")]
    features: Option<usize>,
    #[command(flatten)]
    machine: MachineFlags,
}

#[derive(Args)]
pub struct DiagramFlags {
    /// Highest homology dimension
    #[arg(long, value_name = "D", default_value_t = 1)]
    pub max_dim: usize,
    /// The share of the points that DTM averages over; a list is a sweep [default: 0.2]
    #[arg(long, value_name = "M,…", value_delimiter = ',')]
    dtm_mass: Vec<Share>,
    /// Run Rips and DTM on at most N points, drawn at random [default: all; for compare, 2000]
    #[arg(long, value_name = "N")]
    pub subsample: Option<usize>,
}

impl DiagramFlags {
    pub fn baseline(&self, filtration: Filtration, seed: u64, resources: Resources) -> Result<Baseline> {
        let baseline = match filtration {
            Filtration::Dtm => Baseline::dtm(listed(&self.dtm_mass).unwrap_or(vec!["0.2".parse()?])),
            _ => Baseline::rips(),
        };
        Ok(given(baseline, self.subsample, Baseline::subsample)
            .max_dimension(self.max_dim)
            .seed(seed)
            .resources(resources))
    }
}

impl Run {
    pub fn execute(self) -> Outcome {
        self.check()?;
        self.machine.threads.start()?;
        let (cloud, input) = self.input.load(Example::NoisyCircle, &self.machine, &self.output.notes)?;
        let progress = Progress::default();
        let result =
            progress.end(self.compute(&cloud, progress.watch(self.machine.resources(), &self.output.notes)))?;
        self.output.notes.say(result.notes());
        self.output.notes.say(summary::empty_runs(&result));
        self.output.deliver(
            Persistence::EXPORTS,
            |format, out| result.write(format, out),
            || summary::run(&input, &result),
        )
    }

    fn check(&self) -> Outcome {
        let mut unused = if self.filtration == Filtration::Box { Vec::new() } else { self.boxes.used() };
        let others = [
            ("--boxes", self.boxes_file.is_some() && self.filtration != Filtration::Box),
            ("--subsample", self.diagrams.subsample.is_some() && self.filtration == Filtration::Box),
            ("--dtm-mass", !self.diagrams.dtm_mass.is_empty() && self.filtration != Filtration::Dtm),
        ];
        unused.extend(others.into_iter().filter_map(|(flag, unused)| unused.then_some(flag)));
        refuse_unused(&unused, format_args!("with --filtration {}", self.filtration))?;
        if self.features.is_some() && !self.output.wants_json() {
            refuse_unused(&["--features"], "without --json or -o FILE.json")?;
        }
        if self.filtration != Filtration::Box
            && (self.machine.backend == Backend::Gpu || self.machine.solver != Solver::Auto)
        {
            self.output
                .notes
                .say(["Rips and DTM run on the CPU and have no solver, whatever --backend and --solver say"]);
        }
        // A name with no extension may be a pipe or a device.
        let is_other =
            |path: &&PathBuf| *path == "-" || path.extension().is_some_and(|end| !end.eq_ignore_ascii_case("csv"));
        if let Some(path) = self.boxes_file.as_ref().filter(is_other) {
            return Err(Failure::usage(format!("--boxes writes CSV, not {}; end the name in .csv", path.display())));
        }
        self.output.check(Persistence::EXPORTS, self.boxes_file.as_deref(), &[self.input.file()])
    }

    fn compute(&self, cloud: &Cloud, resources: Resources) -> Outcome<Persistence> {
        let result = if self.filtration == Filtration::Box {
            let builder = self.boxes.builder().max_dimension(self.diagrams.max_dim);
            builder.solver(self.machine.solver).resources(resources).run(cloud)?
        } else {
            self.diagrams.baseline(self.filtration, self.input.draw.seed, resources)?.run(cloud)?
        };
        if let Some(path) = &self.boxes_file {
            save(path, |out| result.write_boxes(out))?;
        }
        match self.features {
            Some(count) => Ok(result.with_features(count)?),
            None => Ok(result),
        }
    }
}
