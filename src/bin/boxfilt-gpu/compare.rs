//! `boxfilt-gpu compare`.

use boxfilt_gpu::{Cloud, Comparison, Example, Filtration, Persistence, Resources, Result, Run};
use clap::Args;

use crate::flags::{BoxFlags, MachineFlags};
use crate::input::Input;
use crate::output::Output;
use crate::progress::Progress;
use crate::run::DiagramFlags;
use crate::{Outcome, summary};

/// Rips takes about a second on this many points.
const SUBSAMPLE: usize = 2000;

/// Show box, Rips and DTM diagrams of one cloud side by side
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
    diagrams: DiagramFlags,
    #[command(flatten)]
    boxes: BoxFlags,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    machine: MachineFlags,
}

impl Compare {
    pub fn execute(mut self) -> Outcome {
        self.output.check(Persistence::EXPORTS, None, &[self.input.file()])?;
        self.machine.threads.start()?;
        self.diagrams.subsample.get_or_insert(SUBSAMPLE);
        let (cloud, input) = self.input.load(Example::NoisyCircle, &self.machine, &self.output.notes)?;
        let progress = Progress::default();
        let comparison =
            progress.end(self.compute(&cloud, progress.watch(self.machine.resources(), &self.output.notes)))?;
        let mut notes: Vec<&String> = comparison.results().iter().flat_map(Persistence::notes).collect();
        notes.dedup();
        self.output.notes.say(notes);
        self.output.notes.say(comparison.results().iter().flat_map(summary::empty_runs));
        self.output.deliver(
            Persistence::EXPORTS,
            |format, out| comparison.write(format, out),
            || self.summary(&input, &comparison),
        )
    }

    fn compute(&self, cloud: &Cloud, resources: Resources) -> Result<Comparison> {
        let boxes = self.boxes.builder().max_dimension(self.diagrams.max_dim).solver(self.machine.solver);
        let mut results = vec![boxes.resources(resources.clone()).run(cloud)?];
        for filtration in [Filtration::Rips, Filtration::Dtm] {
            results.push(self.diagrams.baseline(filtration, self.input.draw.seed, resources.clone())?.run(cloud)?);
        }
        Comparison::new(results)
    }

    fn summary(&self, input: &str, comparison: &Comparison) -> String {
        let mut text = format!("{input}\n");
        comparison.results().iter().for_each(|result| text += &(result.description() + "\n"));
        for run in comparison.runs().filter(|run| !run.is_complete()) {
            text += &format!("box {} was {}\n", run.label(), summary::STOPPED);
        }
        for dimension in 0..=self.diagrams.max_dim {
            let heading =
                [&format!("H{dimension}"), "bars", "longest", "second", "third", "1st/2nd", "stand out", "by"];
            let mut rows = vec![heading.map(str::to_owned).to_vec()];
            rows.extend(comparison.runs().map(|run| row(run, dimension)));
            text += &format!("\n{}", summary::table(&rows));
        }
        text + "\n" + &comparison.results().iter().map(summary::consensus).collect::<String>() + summary::HEURISTIC
    }
}

fn row(run: &Run, dimension: usize) -> Vec<String> {
    let (bars, reading) = (summary::longest(run.diagram().bars(dimension)), run.diagram().reading(dimension));
    let times =
        |ratio: Option<f64>| ratio.filter(|r| r.is_finite()).map_or("-".to_owned(), |ratio| format!("{ratio:.1}×"));
    let name = if run.filtration() == Filtration::Box { format!("box {}", run.label()) } else { run.label() };
    let mut row = vec![name, bars.len().to_string()];
    row.extend((0..3).map(|rank| bars.get(rank).map_or("-".to_owned(), |&bar| summary::interval(bar))));
    let separation = bars.get(1).map(|second| bars[0].persistence() / second.persistence());
    row.extend([times(separation), reading.standing_out().to_string(), times(reading.ratio())]);
    row
}
