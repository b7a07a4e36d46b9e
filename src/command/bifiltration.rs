//! `boxfilt-gpu bifiltration`.

use boxfilt_gpu::front_end::bifiltration::BIFILTRATION;
use boxfilt_gpu::front_end::{FromOptions, Group};
use boxfilt_gpu::{BoxFiltration, Example, Export};
use clap::Args;

use crate::command::failure::Outcome;
use crate::command::features::Features;
use crate::command::flags::{Flags, Groups};
use crate::command::input::{INPUT, Input};
use crate::command::output::Output;
use crate::command::progress::Progress;
use crate::command::summary::{self, short};

/// The most values that the summary shows.
const COLUMNS: usize = 72;

#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
-o writes .json, .csv, .html, .svg or .png; or the complex, as .scc (scc2020) or .rivet.

Examples:
  boxfilt-gpu bifiltration --example ring -o ring.html
  boxfilt-gpu bifiltration cloud.csv --mass 0.05,0.02,0.01 -o cloud.scc"
)]
pub struct Bifiltration {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    features: Features,
}

impl Groups for Bifiltration {
    const GROUPS: &[&[Group]] = &[BIFILTRATION, INPUT];
}

impl Bifiltration {
    pub fn execute(self) -> Outcome {
        let (builder, offered) = (BoxFiltration::from_options(&self.flags)?, boxfilt_gpu::Bifiltration::EXPORTS);
        self.features.check(&self.output)?;
        self.output.check(offered, None, &[self.input.file()])?;
        let resources = self.flags.start()?;
        let (cloud, input) = self.input.load(Example::Ring, &self.flags, &resources, &self.output.notes)?;
        let progress = Progress::default();
        let builder = builder.resources(progress.watch(resources, &self.output.notes));
        // The complex is made before any file is written, so that a refusal leaves none.
        let compute = || {
            let exported = self.output.writes(&[Export::Scc, Export::Rivet]);
            exported.then(|| builder.check_complex(&cloud)).transpose()?;
            let result = builder.bifiltration(&cloud)?;
            exported.then(|| result.complex()).transpose()?;
            self.features.add(result, boxfilt_gpu::Bifiltration::with_features)
        };
        let result = progress.end(compute())?;
        self.output.notes.relay(result.sweep().messages());
        self.output.send(&result, || summary(&input, &result))
    }
}

/// A map of each dimension's Betti numbers, with a row for each mass.
fn summary(input: &str, result: &boxfilt_gpu::Bifiltration) -> String {
    let (sweep, values) = (result.sweep(), result.values());
    let mut text = summary::heading(input, sweep);
    let stride = values.len().div_ceil(COLUMNS);
    let mark = |&betti: &usize| match betti {
        0 => '·',
        _ => char::from_digit(betti.min(10) as u32, 10).unwrap_or('+'),
    };
    for dimension in 0..result.dimensions() {
        let last = values[(values.len() - 1) / stride * stride];
        let mut rows = vec![vec![format!("H{dimension}"), format!("values from 0 to {}", short(last))]];
        rows.extend(result.by_falling_mass().into_iter().map(|run| {
            let marks = result.hilbert(dimension)[run].iter().step_by(stride).map(mark).collect();
            vec![sweep.runs()[run].label(), marks]
        }));
        text += &format!("\n{}", summary::table(&rows));
    }
    if sweep.runs().iter().any(|run| !run.is_complete()) {
        text += &format!("\nThe runs were {}.", summary::STOPPED);
    }
    text + "\nEach mark is a Betti number: · is 0, and + is 10 or more. A lasting feature is a wide region.\n"
}
