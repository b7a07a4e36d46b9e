//! `boxfilt-gpu mapper`.

use std::path::PathBuf;

use boxfilt_gpu::{Example, Mapper as Builder, MapperGraph, Share, read_labels};
use clap::Args;

use crate::flags::{MachineFlags, given};
use crate::input::{Input, named_file};
use crate::output::Output;
use crate::progress::Progress;
use crate::summary::counted;
use crate::{Outcome, summary};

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
    /// Number of k-means clusters [default: 0.4 √points, from 12 to 200]
    #[arg(long, value_name = "K")]
    clusters: Option<usize>,
    /// Your own clustering: one label for each input row; -1 is noise
    #[arg(long, value_name = "FILE", conflicts_with = "clusters")]
    labels: Option<PathBuf>,
    /// Side of a pixel [default: a round size near 1/100 of the extent, coarser under 10,000 points]
    #[arg(long, value_name = "H")]
    pixel_size: Option<f64>,
    /// From 0 to 1; higher grows the boxes more [default: 0.1]
    #[arg(long, value_name = "A")]
    alpha: Option<Share>,
    /// In place of --alpha: the share of the points that a face may leave outside
    #[arg(long, value_name = "M", conflicts_with = "alpha")]
    mass: Option<Share>,
    /// Step length [default: three pixels]
    #[arg(long, visible_alias = "pi", value_name = "PI")]
    step: Option<f64>,
    /// Steps to grow for; each edge has the step at which it appears
    #[arg(long, value_name = "M", default_value_t = 1)]
    steps: u32,
    /// Stop the LP solver's search for the largest box after K rounds; implies --solver lp
    #[arg(long, value_name = "K")]
    k_optimal: Option<u32>,
    /// Keep only the edges whose boxes share at least N points
    #[arg(long, value_name = "N", default_value_t = 0)]
    min_shared: usize,
    /// Colour the nodes by a column, numeric or categorical
    #[arg(long, value_name = "COLUMN")]
    color: Option<String>,
    /// List the nerve's triangles too
    #[arg(long)]
    triangles: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    machine: MachineFlags,
}

impl Mapper {
    pub fn execute(self) -> Outcome {
        let labels = self.labels.as_deref().map(|path| named_file(path, "--labels")).transpose()?;
        self.output.check(MapperGraph::EXPORTS, None, &[self.input.file(), labels])?;
        self.machine.threads.start()?;
        let (cloud, input) = self.input.load(Example::Quadruped, &self.machine, &self.output.notes)?;
        let labels = labels.map(|path| read_labels(path, cloud.len() + cloud.skipped_rows().len())).transpose()?;

        let mut builder = Builder::new().steps(self.steps).min_shared(self.min_shared).triangles(self.triangles);
        builder = given(builder, self.clusters, Builder::clusters);
        builder = given(builder, labels, Builder::labels);
        builder = given(builder, self.pixel_size, Builder::pixel_size);
        builder = given(builder, self.alpha, Builder::alpha);
        builder = given(builder, self.mass, Builder::mass);
        builder = given(builder, self.step, Builder::step);
        builder = given(builder, self.k_optimal, Builder::k_optimal);
        builder = given(builder, self.color, Builder::color);
        let progress = Progress::default();
        let resources = progress.watch(self.machine.resources(), &self.output.notes);
        let builder = builder.seed(self.input.draw.seed).solver(self.machine.solver).resources(resources);
        let graph = progress.end(builder.run(&cloud))?;
        self.output.notes.say(graph.notes());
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
