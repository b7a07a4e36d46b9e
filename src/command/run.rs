//! `boxfilt-gpu run`.

use std::path::{Path, PathBuf};

use boxfilt_gpu::front_end::filtration::{FILTRATION, RUN};
use boxfilt_gpu::front_end::{Group, Plan};
use boxfilt_gpu::{Batch, Cloud, Example, Filtration, Persistence, Resources};
use clap::Args;

use crate::command::failure::{Failure, Outcome, spelled};
use crate::command::features::Features;
use crate::command::flags::{Flags, Groups};
use crate::command::input::{INPUT, Input};
use crate::command::output::{Output, save};
use crate::command::progress::Progress;
use crate::command::summary;

#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
-o writes .json, .csv, .pers, .html, .svg or .png; for several inputs, the first three.

Examples:
  boxfilt-gpu run --example ring
  boxfilt-gpu run cloud.csv --alpha 0.1,0.2,0.5 -o report.html
  boxfilt-gpu run clouds/*.csv -o diagrams.csv
  boxfilt-gpu run scan.ply --max-dim 2 --json --features > diagrams.json"
)]
pub struct RunCommand {
    #[command(flatten)]
    input: Input,
    /// Further files. All are one batch, with one choice of options, so that their diagrams can be compared
    #[arg(value_name = "MORE", help_heading = None)]
    more: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    output: Output,
    /// Write every box, to the last step, as CSV
    #[arg(long = "boxes", value_name = "FILE", help_heading = "Output")]
    boxes_file: Option<PathBuf>,
    #[command(flatten)]
    features: Features,
}

impl Groups for RunCommand {
    const GROUPS: &[&[Group]] = &[RUN, INPUT];
}

impl RunCommand {
    pub fn execute(self) -> Outcome {
        let plan = Plan::single(&self.flags)?;
        if !self.more.is_empty() {
            return self.execute_batch(&plan);
        }
        self.check()?;
        let resources = self.flags.start()?;
        let (cloud, input) = self.input.load(Example::NoisyCircle, &self.flags, &resources, &self.output.notes)?;
        let progress = Progress::default();
        let result = progress.end(self.compute(&plan, &cloud, &progress.watch(resources, &self.output.notes)))?;
        self.output.notes.relay(result.messages());
        self.output.send(&result, || summary::run(&input, &result))
    }

    fn execute_batch(&self, plan: &Plan) -> Outcome {
        let (notes, paths) = (&self.output.notes, Vec::from_iter(self.input.path.iter().chain(&self.more)));
        if self.boxes_file.is_some() {
            return Err(Failure::usage("--boxes writes the boxes of one cloud; give one INPUT"));
        }
        self.features.check(&self.output)?;
        self.output.check(Batch::EXPORTS, None, &Vec::from_iter(paths.iter().map(|path| Some(Path::new(path)))))?;
        let resources = self.flags.start()?;
        let load = |path: &&PathBuf| {
            let input = Input { path: Some(path.into()), example: None };
            let (cloud, _) = input.load(Example::NoisyCircle, &self.flags, &resources, notes)?;
            Ok(cloud.with_name(path.display().to_string()))
        };
        let clouds = paths.iter().map(load).collect::<Outcome<Vec<Cloud>>>()?;
        let progress = Progress::default();
        let batch = plan.run_all(&clouds, &progress.watch(resources, notes));
        let batch = progress.end(batch.and_then(|batch| self.features.add(batch, Batch::with_features)))?;
        for (index, result) in batch.results().iter().enumerate() {
            notes.say(result.messages().iter().map(|note| format!("{}: {}", batch.name(index), spelled(note))));
        }
        self.output.deliver(Batch::EXPORTS, |format, out| batch.write(format, out), || summary::batch(&batch))
    }

    /// Checks the outputs.
    fn check(&self) -> Outcome {
        let filtration: Filtration = self.flags.value(FILTRATION);
        if self.boxes_file.is_some() && filtration != Filtration::Box {
            return Err(Failure::usage(format!(
                "--boxes would have no effect with --filtration {filtration}; leave it out"
            )));
        }
        self.features.check(&self.output)?;
        // A name with no extension may be a pipe or a device.
        let is_other =
            |path: &&PathBuf| *path == "-" || path.extension().is_some_and(|end| !end.eq_ignore_ascii_case("csv"));
        if let Some(path) = self.boxes_file.as_ref().filter(is_other) {
            return Err(Failure::usage(format!("--boxes writes CSV, not {}; end the name in .csv", path.display())));
        }
        self.output.check(Persistence::EXPORTS, self.boxes_file.as_deref(), &[self.input.file()])
    }

    fn compute(&self, plan: &Plan, cloud: &Cloud, resources: &Resources) -> Outcome<Persistence> {
        let result = plan.run(cloud, resources)?.remove(0);
        if let Some(path) = &self.boxes_file {
            save(path, |out| result.write_boxes(out))?;
        }
        Ok(self.features.add(result, Persistence::with_features)?)
    }
}
