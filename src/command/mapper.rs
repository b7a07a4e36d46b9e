//! `boxfilt-gpu mapper`.

use std::path::PathBuf;

use boxfilt_gpu::front_end::mapper::{LABELS, MAPPER};
use boxfilt_gpu::front_end::{FromOptions, Group, counted};
use boxfilt_gpu::{Branch, Example, Mapper as Builder, MapperGraph, read_labels};
use clap::Args;

use crate::command::failure::Outcome;
use crate::command::flags::{Flags, Groups};
use crate::command::input::{INPUT, Input, named_file};
use crate::command::output::Output;
use crate::command::progress::Progress;
use crate::command::summary;

#[derive(Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
-o writes .json, .graphml, .dot, .csv, .obj, .ply, .html, .svg or .png.

Examples:
  boxfilt-gpu mapper -o graph.html
  boxfilt-gpu mapper shape.ply --skeleton -o skeleton.obj
  boxfilt-gpu mapper cells.csv --skeleton --categorical cluster -o cells.html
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
        let mut builder = Builder::from_options(&self.flags)?;
        let labels = self.labels.as_deref().map(|path| named_file(path, "--labels")).transpose()?;
        self.output.check(MapperGraph::EXPORTS, None, &[self.input.file(), labels])?;
        let resources = self.flags.start()?;
        let prepare = |cloud| builder.set_classes_aside(cloud);
        let (cloud, input) =
            self.input.load_with(Example::Quadruped, &self.flags, &resources, &self.output.notes, prepare)?;
        let labels = labels.map(|path| read_labels(path, cloud.len() + cloud.skipped_rows().len())).transpose()?;
        let builder = labels.into_iter().fold(builder, Builder::labels);
        let progress = Progress::default();
        let graph = progress.end(builder.resources(progress.watch(resources, &self.output.notes)).run(&cloud))?;
        self.output.notes.relay(graph.messages());
        self.output.send(&graph, || describe(&input, &graph))
    }
}

/// The most branches that the summary lists.
const LISTED: usize = 12;

fn size(graph: &MapperGraph) -> String {
    format!("{}, {}", counted(graph.nodes().len(), "node"), counted(graph.edges().len(), "edge"))
}

fn describe_graph(graph: &MapperGraph) -> Vec<String> {
    let mut parts = vec![size(graph)];
    parts.extend(graph.triangles().map(|triangles| counted(triangles.len(), "triangle")));
    parts.push(counted(graph.betti_numbers()[0], "component"));
    let betti: Vec<String> =
        graph.betti_numbers().iter().enumerate().map(|(k, count)| format!("b{k} = {count}")).collect();
    let mut lines = vec![parts.join(", "), format!("Betti numbers of the nerve: {}", betti.join(", "))];
    if !graph.is_guided() {
        let warning =
            "they are this graph's, not the cloud's, and can change with the clusters and --seed; see --skeleton";
        lines.push(warning.to_owned());
    }
    let empty = graph.edges().iter().filter(|edge| edge.shared() == 0).count();
    if empty > 0 && !graph.is_guided() {
        lines.push(format!("{} with no shared point; --min-shared 1 drops such edges", counted(empty, "edge")));
    }
    lines
}

fn describe_branch(graph: &MapperGraph, id: usize, branch: &Branch) -> String {
    let profile = graph.profile(branch.nodes());
    let mut parts = vec![counted(branch.rows().len(), "row"), format!("length {}", summary::short(branch.length()))];
    parts.extend(profile.contrasts().iter().take(2).map(|contrast| {
        format!("{} {}", if contrast.score() > 0.0 { "high" } else { "low" }, contrast.column().escape_debug())
    }));
    parts.extend(profile.classes().iter().take(1).map(|mix| {
        let (class, share) = &mix.shares()[0];
        format!("{:.0}% {} {class:?}", 100.0 * share, mix.column().escape_debug())
    }));
    format!("  branch {id}, a {}: {}", branch.kind(), parts.join(", "))
}

fn describe_skeleton(graph: &MapperGraph, unreduced: &MapperGraph) -> Vec<String> {
    let counts = graph.skeleton_summary().unwrap_or_default();
    let mut lines =
        vec![format!("skeleton: {counts}"), format!("{}, from a graph of {}", size(graph), size(unreduced))];
    let branches = graph.branches().iter().enumerate();
    lines.extend(branches.take(LISTED).map(|(id, branch)| describe_branch(graph, id, branch)));
    if graph.branches().len() > LISTED {
        lines.push(format!("  and {} more; the JSON and the CSV list them", graph.branches().len() - LISTED));
    }
    if !graph.outlier_rows().is_empty() {
        let outliers = counted(graph.outlier_rows().len(), "outlier");
        lines.push(format!("{outliers} shaped nothing, and went to the nearest nodes; the JSON and the CSV list them"));
    }
    lines
}

fn describe(input: &str, graph: &MapperGraph) -> String {
    let backend = summary::backend(graph.backend(), graph.statistics());
    let mut lines = vec![input.to_owned(), graph.description(), backend, String::new()];
    lines.extend(
        graph.unreduced().map_or_else(|| describe_graph(graph), |unreduced| describe_skeleton(graph, unreduced)),
    );
    if !graph.noise_rows().is_empty() {
        lines.push(format!(
            "{} {}, in no node; the JSON and the CSV list them",
            counted(graph.noise_rows().len(), "row"),
            if graph.is_guided() { "of background" } else { "labelled -1" }
        ));
    }
    lines.join("\n") + "\n"
}
