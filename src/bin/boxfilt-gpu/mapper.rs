//! `boxfilt-gpu mapper`.

use std::path::PathBuf;

use boxfilt_gpu::front_end::mapper::{LABELS, MAPPER};
use boxfilt_gpu::front_end::{FromOptions, Group, counted};
use boxfilt_gpu::{Example, Mapper as Builder, MapperGraph, read_labels};
use clap::Args;

use crate::failure::Outcome;
use crate::flags::{Flags, Groups};
use crate::input::{INPUT, Input, named_file};
use crate::output::Output;
use crate::progress::Progress;
use crate::summary;

/// Summarise a cloud as a box mapper graph
#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
-o writes .json, .graphml, .dot, .csv, .obj, .ply, .html, .svg or .png.

Examples:
  boxfilt-gpu mapper -o graph.html
  boxfilt-gpu mapper shape.ply --clusters 80 --min-shared 1 -o skeleton.obj
  boxfilt-gpu mapper cells.csv --labels leiden.txt --color type -o graph.graphml"
)]
pub struct Mapper {
    #[arg(long, value_name = LABELS.placeholder, help = LABELS.help, help_heading = "Graph")]
    labels: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    output: Output,
}

impl Groups for Mapper {
    const GROUPS: &[&[Group]] = &[MAPPER, INPUT];
}

impl Mapper {
    pub fn execute(self) -> Outcome {
        let builder = Builder::from_options(&self.flags)?;
        let labels = self.labels.as_deref().map(|path| named_file(path, "--labels")).transpose()?;
        self.output.check(MapperGraph::EXPORTS, None, &[self.input.file(), labels])?;
        let resources = self.flags.start()?;
        let (cloud, input) = self.input.load(Example::Quadruped, &self.flags, &resources, &self.output.notes)?;
        let labels = labels.map(|path| read_labels(path, cloud.len() + cloud.skipped_rows().len())).transpose()?;
        let builder = labels.into_iter().fold(builder, Builder::labels);
        let progress = Progress::default();
        let graph = progress.end(builder.resources(progress.watch(resources, &self.output.notes)).run(&cloud))?;
        self.output.notes.relay(graph.messages());
        self.output.deliver(MapperGraph::EXPORTS, |format, out| graph.write(format, out), || describe(&input, &graph))
    }
}

fn describe(input: &str, graph: &MapperGraph) -> String {
    let mut parts = vec![counted(graph.nodes().len(), "node"), counted(graph.edges().len(), "edge")];
    parts.extend(graph.triangles().map(|triangles| counted(triangles.len(), "triangle")));
    parts.push(counted(graph.betti_numbers()[0], "component"));
    let betti: Vec<String> =
        graph.betti_numbers().iter().enumerate().map(|(k, count)| format!("b{k} = {count}")).collect();
    let mut lines = vec![
        input.to_owned(),
        graph.description(),
        summary::backend(graph.backend(), graph.statistics()),
        String::new(),
        parts.join(", "),
        format!("Betti numbers of the nerve: {}", betti.join(", ")),
    ];
    let empty = graph.edges().iter().filter(|edge| edge.shared() == 0).count();
    if empty > 0 {
        lines.push(format!("{} with no shared point; --min-shared 1 drops such edges", counted(empty, "edge")));
    }
    if !graph.noise_rows().is_empty() {
        lines.push(format!(
            "{} labelled -1, in no node; the JSON and the CSV list them",
            counted(graph.noise_rows().len(), "row")
        ));
    }
    lines.join("\n") + "\n"
}
