//! The figure of `run` and `compare`.

use super::growth::growth;
use super::sheet::{POINTS, captioned, cloud, grid, read_diagram};
use crate::analysis::filtration::{Feature, Survey};
use crate::base::error::Result;
use crate::output::report::chart::Chart;
use crate::output::report::draw::{PANEL, PLOT, Scene, Svg, barcode};
use crate::output::report::palette;
use crate::output::report::space::Space;
use crate::output::report::study::{RINGS, Study, survey};
use crate::output::report::words::some_of;

/// The most features of one dimension that are drawn on the cloud.
const FEATURES: usize = 3;

/// One run gets its cloud, diagram and barcode, and its growth below them. Several get the cloud and a diagram each.
pub(in crate::output::report) fn diagrams(study: &Study) -> Result<String> {
    let space = study.space(POINTS)?;
    let sheet = if let [chart] = &study.charts[..] {
        let counts = telling_counts(chart);
        let grows = chart.run.boxes().is_some() && space.cloud.dimension() <= 3;
        let survey =
            if grows || counts.iter().any(|&n| n > 0) { survey(chart.run, &counts)? } else { Default::default() };
        let mut panels =
            vec![features(&space, Some(chart), &telling(&survey, &counts)), read_diagram(chart), barcode(chart)];
        panels.extend(growth(&space, chart, &survey));
        grid(panels, 3)
    } else {
        let mut panels = vec![features(&space, None, &[])];
        panels.extend(study.charts.iter().map(read_diagram));
        let columns = if matches!(panels.len(), 3 | 5 | 6 | 9) { 3 } else { 4 };
        grid(panels, columns)
    };
    let notes =
        [[RINGS].into_iter().chain(study.scales()).map(str::to_owned).collect(), study.notes(), space.notes()].concat();
    Ok(captioned(sheet, &study.caption(), &notes))
}

/// How many bars of each dimension to draw: the loops and voids that stand out, or else the longest.
fn telling_counts(chart: &Chart) -> Vec<usize> {
    let (diagram, most_telling) =
        (chart.run.diagram(), chart.most_telling().map(|place| chart.stacks[place].dimension));
    let count = |k: usize| diagram.reading(k).standing_out().clamp(usize::from(most_telling == Some(k)), FEATURES);
    (0..diagram.dimensions()).map(|k| if k == 0 { 0 } else { count(k) }).collect()
}

/// Those features, for each dimension that has any.
fn telling<'a>(survey: &'a Survey, counts: &[usize]) -> Vec<&'a [Feature]> {
    let by_dimension = survey.features.chunk_by(|a, b| a.dimension() == b.dimension());
    by_dimension.map(|all| &all[..all.len().min(counts[all[0].dimension()])]).filter(|some| !some.is_empty()).collect()
}

/// The cloud, with features above it.
fn features(space: &Space, chart: Option<&Chart>, features: &[&[Feature]]) -> Svg {
    let (mut svg, scene) = (Svg::new(PANEL), Scene::new(space, &space.view, PLOT));
    let mut heading = vec![space.shown()];
    for some in features {
        let noun = if some[0].dimension() == 1 { "loop" } else { "void" };
        heading.push(match chart.map_or(0, |chart| chart.run.diagram().reading(some[0].dimension()).standing_out()) {
            0 => format!("longest {noun}"),
            standing_out => some_of(some.len(), standing_out, noun),
        });
    }
    scene.plot.heading(&mut svg, &heading.join(", "));
    cloud(&mut svg, &scene);
    for feature in features.iter().copied().flatten() {
        let colour = palette::of_dimension(feature.dimension());
        scene.trace(&mut svg, feature.drawn_trace(), colour, false);
        feature.location().iter().for_each(|place| scene.cross(&mut svg, place, colour));
    }
    svg
}
