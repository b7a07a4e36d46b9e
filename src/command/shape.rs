//! `boxfilt-gpu shape`.

use boxfilt_gpu::front_end::frame::FRAME;
use boxfilt_gpu::front_end::shape::SHAPE;
use boxfilt_gpu::front_end::{FromOptions, Group, Kind};
use boxfilt_gpu::{Example, Message, ShapeSearch};
use clap::Args;

use crate::command::failure::{Outcome, flag, long, spelled};
use crate::command::flags::{Flags, Groups};
use crate::command::input::{INPUT, Input};
use crate::command::output::Output;
use crate::command::progress::Progress;
use crate::command::{shell, summary};

const FALLBACK: Example = Example::Ring;

#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
-o writes .json, .csv (each row's piece, and its position round each loop), .html, .svg or .png.
For an image, .tif gives a label for each pixel.

Examples:
  boxfilt-gpu shape --example torus
  boxfilt-gpu shape cloud.csv -o shape.html
  boxfilt-gpu shape cells.npy --resamples 50 -o rows.csv"
)]
pub struct Shape {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    output: Output,
}

impl Groups for Shape {
    const GROUPS: &[&[Group]] = &[SHAPE, INPUT];
}

impl Shape {
    pub fn execute(self) -> Outcome {
        let search = ShapeSearch::from_options(&self.flags)?;
        self.output.check(boxfilt_gpu::Shape::EXPORTS, None, &[self.input.file()])?;
        let resources = self.flags.start()?;
        let (cloud, input) = self.input.load(FALLBACK, &self.flags, &resources, &self.output.notes)?;
        let progress = Progress::default();
        let shape = progress.end(search.resources(progress.watch(resources, &self.output.notes)).run(&cloud))?;
        self.output.notes.relay(shape.messages());
        self.output.send(&shape, || self.describe(&input, &shape))
    }

    fn describe(&self, input: &str, shape: &boxfilt_gpu::Shape) -> String {
        let command = format!(
            "boxfilt-gpu run {} {}",
            self.same_input(&shape.run_options()).join(" "),
            spelled(&shape.run_options())
        );
        format!(
            "{input}\n{}\n{}\n\n{}\n\nThe diagram that shows this best:\n  {}\n",
            shape.description(),
            summary::backend(shape.backend(), shape.statistics()),
            shape.summary().join("\n  "),
            command.trim_end(),
        )
    }

    /// The arguments that give another command the same cloud, but for those that are now `chosen`.
    fn same_input(&self, chosen: &Message) -> Vec<String> {
        let mut words = vec![match &self.input.path {
            Some(path) => shell::file(path),
            None => format!("--example {}", self.input.example.unwrap_or(FALLBACK)),
        }];
        for &setting in INPUT.iter().chain([&FRAME]).flat_map(|group| group.settings) {
            let is_open = chosen.mentions().all(|option| option.name() != setting.name);
            let Some(values) = self.flags.list::<String>(setting).filter(|_| is_open) else { continue };
            words.push(match setting.kind {
                Kind::Switch | Kind::Toggle(_) => flag(&setting.at(&values[0])),
                _ => shell::option(&long(setting.name), &values.join(",")),
            });
        }
        words
    }
}
