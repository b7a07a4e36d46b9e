//! The figure of `run` and `compare`.

use super::growth::growth;
use super::sheet::{Figure, POINTS, captioned, cloud, grid, read_diagram};
use crate::analysis::filtration::{Feature, Survey};
use crate::base::error::Result;
use crate::output::report::chart::{Chart, Stack};
use crate::output::report::draw::{PANEL, PLOT, Scene, Svg, barcode};
use crate::output::report::note::Note;
use crate::output::report::palette;
use crate::output::report::space::Space;
use crate::output::report::study::{RINGS, Study, survey};
use crate::output::report::words::some_of;

/// The most features of one dimension that are drawn on the cloud.
const FEATURES: usize = 8;

/// One run gets its cloud, diagram and barcode, and its growth below them. Several get the cloud and a diagram each.
pub(in crate::output::report) fn diagrams(study: &Study) -> Result<Figure> {
    let space = study.space(POINTS)?;
    let sheet = if let [chart] = &study.charts[..] {
        let counts = telling_counts(chart);
        let grows = chart.run.boxes().is_some() && space.cloud.dimension() <= 3;
        let survey =
            if grows || counts.iter().any(|&n| n > 0) { survey(chart.run, &counts)? } else { Default::default() };
        let mut panels = vec![features(&space, Some((chart, &survey))), read_diagram(chart), barcode(chart)];
        panels.extend(growth(&space, chart, &survey, None));
        grid(panels, 3)
    } else {
        let mut panels = vec![features(&space, None)];
        panels.extend(study.charts.iter().map(read_diagram));
        let columns = if matches!(panels.len(), 3 | 5 | 6 | 9) { 3 } else { 4 };
        grid(panels, columns)
    };
    let notes =
        [[RINGS].into_iter().chain(study.scales()).map(Note::from).collect(), study.notes(), space.notes()].concat();
    Ok(captioned(sheet, &study.caption(), &notes))
}

/// The loops or voids that stand out, or else the longest if nothing tells more.
fn telling<'a>(chart: &'a Chart, dimension: usize) -> impl Iterator<Item = &'a Stack> {
    let most_telling = chart.most_telling();
    let tells =
        move |(place, stack): &(usize, &Stack)| dimension > 0 && (stack.stands_out || most_telling == Some(*place));
    chart.of_dimension(dimension).filter(tells).map(|(_, stack)| stack)
}

fn most_drawn(chart: &Chart, dimension: usize) -> usize {
    chart.reading(dimension).standing_out().clamp(1, FEATURES)
}

/// How many of the longest bars of each dimension must be located, to draw the telling ones.
pub(in crate::output::report) fn telling_counts(chart: &Chart) -> Vec<usize> {
    let count = |dimension: usize| {
        let ranks = telling(chart, dimension).flat_map(|stack| stack.rank - stack.count + 1..=stack.rank);
        ranks.take(most_drawn(chart, dimension)).last().unwrap_or(0)
    };
    (0..chart.run.diagram().dimensions()).map(count).collect()
}

/// The cloud, with the telling features of a run above it.
fn features(space: &Space, run: Option<(&Chart, &Survey)>) -> Svg {
    let (mut svg, scene) = (Svg::new(PANEL), Scene::new(space, &space.view, PLOT));
    let mut heading = vec![space.shown()];
    cloud(&mut svg, &scene);
    for (chart, survey, dimension) in
        run.iter().flat_map(|&(chart, survey)| chart.dimensions().map(move |k| (chart, survey, k)))
    {
        let tells = |feature: &&Feature| telling(chart, dimension).any(|stack| stack.holds(feature));
        let drawn: Vec<&Feature> = survey.features.iter().filter(tells).take(most_drawn(chart, dimension)).collect();
        let (noun, colour) = (if dimension == 1 { "loop" } else { "void" }, palette::of_dimension(dimension));
        for feature in &drawn {
            scene.trace(&mut svg, feature.drawn_trace(), colour, false);
            feature.location().iter().for_each(|place| scene.cross(&mut svg, place, colour));
        }
        heading.extend((!drawn.is_empty()).then(|| match chart.reading(dimension).standing_out() {
            0 => format!("longest {noun}"),
            standing_out => some_of(drawn.len(), standing_out, noun),
        }));
    }
    scene.plot.heading(&mut svg, &heading.join(", "));
    svg
}
