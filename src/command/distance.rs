//! `boxfilt-gpu distance`.

use std::io::Write;
use std::path::{Path, PathBuf};

use boxfilt_gpu::front_end::distance::{DISTANCE, METRIC};
use boxfilt_gpu::front_end::{FromOptions, Group};
use boxfilt_gpu::{Bar, Diagram, Export, Metric, Result, Share};
use clap::Args;
use serde_json::json;

use crate::command::failure::{Failure, Outcome};
use crate::command::flags::{Flags, Groups};
use crate::command::input::named_file;
use crate::command::output::Output;
use crate::command::progress::Progress;
use crate::command::summary;

const EXPORTS: &[Export] = &[Export::Json, Export::Csv];

#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
-o writes .json or .csv.

Examples:
  boxfilt-gpu distance a.json b.pers c.csv
  boxfilt-gpu distance a.json b.json --run alpha=0.2 --metric wasserstein --order 2
  boxfilt-gpu distance sweep.json#0 sweep.json#alpha=0.5"
)]
pub struct Distance {
    /// Diagrams as .json, .csv or .pers. FILE#RUN takes one run of a sweep
    #[arg(value_name = "FILE", required = true, num_args = 2..)]
    files: Vec<PathBuf>,
    /// Homology dimension
    #[arg(long, value_name = "D", default_value_t = 1)]
    dim: usize,
    /// The run to take from each file that holds several: its label, such as alpha=0.2, or its position from 0
    #[arg(long, value_name = "RUN")]
    run: Option<String>,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    output: Output,
}

impl Groups for Distance {
    const GROUPS: &[&[Group]] = &[DISTANCE];
}

/// A file's name may itself hold a `#`.
fn split(argument: &Path) -> (&Path, Option<&str>) {
    let parts = argument.to_str().and_then(|text| text.rsplit_once('#')).filter(|_| !argument.exists());
    parts.map_or((argument, None), |(file, run)| (Path::new(file), Some(run)))
}

/// A run by its label, its position or its value alone. Values are compared as numbers, so 0.50 finds 0.5.
fn find(labels: &[&str], run: &str) -> Option<usize> {
    let value = |text: &str| text.parse::<Share>().ok().map(|share| share.value());
    let (name, wanted) = run.split_once('=').map_or((None, run), |(name, wanted)| (Some(name), wanted));
    let matches = |label: &&str| {
        label.split_once('=').is_some_and(|(found, number)| {
            name.is_none_or(|name| name == found) && value(number).is_some() && value(number) == value(wanted)
        })
    };
    (labels.iter().position(|label| *label == run))
        .or(run.parse().ok().filter(|&position| position < labels.len()))
        .or(labels.iter().position(matches))
}

impl Distance {
    pub fn execute(self) -> Outcome {
        let (metric, name): (_, String) = (Metric::from_options(&self.flags)?, self.flags.value(METRIC));
        let order = if let Metric::Wasserstein(order) = metric { Some(order) } else { None };
        self.output.check(EXPORTS, None, &self.files.iter().map(|file| Some(split(file).0)).collect::<Vec<_>>())?;
        let resources = self.flags.start()?;
        let runs = self.files.iter().map(|file| self.load(file)).collect::<Outcome<Vec<_>>>()?;
        let bars: Vec<&[Bar]> = runs.iter().map(|(_, diagram)| diagram.bars(self.dim)).collect();
        let progress = Progress::default();
        let matrix = progress.end(metric.matrix_with(&bars, &progress.watch(resources, &self.output.notes)))?;

        let names: Vec<String> = self.files.iter().map(|file| file.display().to_string()).collect();
        let write = |format: Export, out: &mut dyn Write| -> Result<()> {
            if format == Export::Csv {
                let line = |row: &Vec<f64>| row.iter().map(|x| format!("{x:?}")).collect::<Vec<_>>().join(",");
                return Ok(matrix.iter().try_for_each(|row| writeln!(out, "{}", line(row)))?);
            }
            let labels: Vec<&String> = runs.iter().map(|(label, _)| label).collect();
            let parameters = json!({"dim": self.dim, "metric": name, "order": order});
            let document = json!({"format": "boxfilt.distance/1", "parameters": parameters, "files": names, "runs": labels, "matrix": matrix});
            Ok(writeln!(out, "{document}")?)
        };
        self.output.deliver(EXPORTS, write, || {
            let mut rows = vec![
                [String::new(), String::new()].into_iter().chain((0..names.len()).map(|i| i.to_string())).collect(),
            ];
            for (index, (name, row)) in names.iter().zip(&matrix).enumerate() {
                rows.push(
                    [index.to_string(), name.clone()]
                        .into_iter()
                        .chain(row.iter().map(|&x| summary::short(x)))
                        .collect(),
                );
            }
            let order = order.map(|order| format!(" of order {order}")).unwrap_or_default();
            format!("{name} distance{order} in dimension {}\n{}", self.dim, summary::table(&rows))
        })
    }

    fn load(&self, argument: &Path) -> Outcome<(String, Diagram)> {
        let (file, own) = split(argument);
        let (mut runs, name) = (Diagram::load(named_file(file, "diagrams")?)?, file.display());
        let labels: Vec<&str> = runs.iter().map(|(label, _)| label.as_str()).collect();
        let wanted = own.or(self.run.as_deref());
        let chosen = match (wanted, wanted.and_then(|run| find(&labels, run))) {
            (_, Some(position)) => position,
            (None, None) if runs.len() == 1 => 0,
            (Some(run), None) if runs.len() == 1 && own.is_none() => {
                self.output.notes.say([format!("{name} holds only one run, which is used in place of {run}")]);
                0
            }
            _ => {
                let lacking = wanted.map(|run| format!("has no run {run}, and ")).unwrap_or_default();
                let listed = labels.iter().enumerate().map(|(position, label)| format!("#{position} {label}"));
                return Err(Failure::usage(format!(
                    "{name} {lacking}holds {}; choose one with --run RUN or {name}#RUN",
                    listed.collect::<Vec<_>>().join(", ")
                )));
            }
        };
        let (label, diagram) = runs.swap_remove(chosen);
        // Only JSON tells a dimension that was not computed from one with no bars.
        if self.dim >= diagram.dimensions() {
            if Export::of_path(file, &[Export::Json]).is_ok() {
                let dim = self.dim;
                return Err(Failure::usage(format!(
                    "{name} has no dimension {dim}; lower --dim, or run again with --max-dim {dim}"
                )));
            }
            self.output.notes.say([format!("{name} has no bars in dimension {}", self.dim)]);
        }
        Ok((label, diagram))
    }
}
