//! `boxfilt-gpu compare`.

use boxfilt_gpu::front_end::filtration::COMPARE;
use boxfilt_gpu::front_end::{Group, Plan};
use boxfilt_gpu::{Comparison, Example, Filtration, Persistence, Run};
use clap::Args;

use crate::command::failure::Outcome;
use crate::command::features::Features;
use crate::command::flags::{Flags, Groups};
use crate::command::input::{INPUT, Input};
use crate::command::output::Output;
use crate::command::progress::Progress;
use crate::command::summary;

#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
-o writes .json, .csv, .pers, .html, .svg or .png.

Examples:
  boxfilt-gpu compare
  boxfilt-gpu compare cloud.csv --alpha 0.2,0.5 --dtm-mass 0.05,0.2 -o compare.html"
)]
pub struct Compare {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    features: Features,
}

impl Groups for Compare {
    const GROUPS: &[&[Group]] = &[COMPARE, INPUT];
}

impl Compare {
    pub fn execute(self) -> Outcome {
        let plan = Plan::comparison(&self.flags)?;
        self.features.check(&self.output)?;
        self.output.check(Persistence::EXPORTS, None, &[self.input.file()])?;
        let resources = self.flags.start()?;
        let (cloud, input) = self.input.load(Example::NoisyCircle, &self.flags, &resources, &self.output.notes)?;
        let progress = Progress::default();
        let compared = plan.run(&cloud, &progress.watch(resources, &self.output.notes)).and_then(Comparison::new);
        let comparison = progress.end(compared.and_then(|all| self.features.add(all, Comparison::with_features)))?;
        self.output.notes.relay(comparison.messages());
        self.output.send(&comparison, || self.summary(&input, &comparison))
    }

    fn summary(&self, input: &str, comparison: &Comparison) -> String {
        let mut text = format!("{input}\n{}", summary::chosen(&comparison.results()[0]));
        comparison.results().iter().for_each(|result| text += &(result.description() + "\n"));
        for run in comparison.runs().filter(|run| !run.is_complete()) {
            text += &format!("box {} was {}\n", run.label(), summary::STOPPED);
        }
        for dimension in 0..comparison.results()[0].runs()[0].diagram().dimensions() {
            let heading =
                [&format!("H{dimension}"), "bars", "longest", "second", "third", "1st/2nd", "stand out", "by"];
            let mut rows = vec![heading.map(str::to_owned).to_vec()];
            rows.extend(comparison.runs().map(|run| row(run, dimension)));
            text += &format!("\n{}", summary::table(&rows));
            let of_bulk = |run: &Run| run.bulk_reading(dimension).map(|one| format!("{}: {one}", run.label()));
            let verdicts: Vec<String> = comparison.runs().filter_map(of_bulk).collect();
            if !verdicts.is_empty() {
                text += &format!("Without the far rows, {}\n", verdicts.join("; "));
            }
        }
        text + "\n"
            + &comparison.results().iter().map(summary::consensus).collect::<String>()
            + &summary::closing(&comparison.results()[0])
    }
}

fn row(run: &Run, dimension: usize) -> Vec<String> {
    let (all, reading) = (run.diagram().bars(dimension), run.diagram().reading(dimension));
    let bars = summary::longest(all).concat();
    let times =
        |ratio: Option<f64>| ratio.filter(|r| r.is_finite()).map_or("-".to_owned(), |ratio| format!("{ratio:.1}×"));
    let name = if run.filtration() == Filtration::Box { format!("box {}", run.label()) } else { run.label() };
    let mut row = vec![name, all.len().to_string()];
    row.extend((0..3).map(|rank| bars.get(rank).map_or("-".to_owned(), |&bar| summary::interval(bar))));
    let separation = bars.get(1).map(|second| bars[0].persistence() / second.persistence());
    row.extend([times(separation), summary::standing_out(reading), times(reading.ratio())]);
    row
}
