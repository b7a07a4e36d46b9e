//! `boxfilt-gpu run`.

use std::path::PathBuf;

use boxfilt_gpu::front_end::filtration::{FILTRATION, RUN};
use boxfilt_gpu::front_end::{Group, Plan};
use boxfilt_gpu::{Cloud, Example, Filtration, Persistence, Resources};
use clap::Args;

use crate::command::failure::{Failure, Outcome};
use crate::command::features::Features;
use crate::command::flags::{Flags, Groups};
use crate::command::input::{INPUT, Input};
use crate::command::output::{Output, save};
use crate::command::progress::Progress;
use crate::command::summary;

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
pub struct RunCommand {
    #[command(flatten)]
    input: Input,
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
        self.check()?;
        let resources = self.flags.start()?;
        let (cloud, input) = self.input.load(Example::NoisyCircle, &self.flags, &resources, &self.output.notes)?;
        let progress = Progress::default();
        let result = progress.end(self.compute(&plan, &cloud, &progress.watch(resources, &self.output.notes)))?;
        self.output.notes.relay(result.messages());
        self.output.send(&result, || summary::run(&input, &result))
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
