//! The page of `run` and `compare`.

use serde_json::{Value, json};

use super::document::{Page, STAGE, fill, most_points};
use super::encoding::{floats, gaps, raster};
use super::growth::growth;
use crate::analysis::filtration::{Feature, Persistence};
use crate::base::error::Result;
use crate::base::message::Mention;
use crate::output::report::backdrop::mask;
use crate::output::report::chart::{Chart, Stack};
use crate::output::report::draw::{barcode, diagram};
use crate::output::report::space::Space;
use crate::output::report::study::{RINGS, Study, last_step, step_of, stopped, survey};
use crate::output::report::words::coordinates;

/// The bars located in each dimension of a run, unless the run has kept some.
const LOCATED: usize = 10;
/// Bytes for the unions of all the runs, and as many for their boxes.
const GROWTH_BYTES: usize = 3_000_000;
/// The most rows of a feature that are listed.
const LISTED: usize = 300;
/// The cells a side and the bytes of a component of an image.
const MASK_CELLS: usize = 400;
const MASK_BYTES: usize = 50_000;

pub(in crate::output::report) fn diagrams(study: &Study) -> Result<String> {
    let title = match study.charts[0].run.boxes() {
        _ if study.results.len() > 1 => "Filtrations compared",
        Some(_) => "Box filtration",
        None => "Persistence",
    };
    diagrams_below(study, title, "", "")
}

/// The same below some more `markup`, whose `script` runs last.
pub(in crate::output::report) fn diagrams_below(
    study: &Study,
    title: &str,
    markup: &str,
    script: &str,
) -> Result<String> {
    let cloud = study.results[0].cloud();
    let space = study.space(most_points(cloud))?;
    let (mut runs, mut choices, mut barcodes) = (Vec::new(), String::new(), String::new());
    for chart in &study.charts {
        runs.push(run(study, &space, chart)?);
        let title = chart.title();
        choices += &format!("<button type='button'>{}{}</button>", diagram(chart).finish(&title), verdicts(chart));
        barcodes += &barcode(chart).finish(&format!("Barcode: {title}"));
    }
    let compares = study.results.len() > 1;
    let (layout, scales) = (if compares { "compare" } else { "sweep" }, study.scales().unwrap_or_default());
    let slots = [
        STAGE,
        ("layout", layout),
        ("scales", scales),
        ("rings", RINGS),
        ("choices", &choices),
        ("barcodes", &barcodes),
    ];
    let mut summary = vec![cloud.description()];
    summary.extend(study.results.iter().map(Persistence::description));
    let page = Page {
        title,
        input: cloud.name(),
        summary: summary.join(" · "),
        body: markup.to_owned() + &fill(include_str!("assets/diagrams.html"), &slots),
        notes: study.notes(),
        spell: study.spell,
        space: &space,
        data: json!({"runs": runs}),
        scripts: &[
            include_str!("assets/union.js"),
            include_str!("assets/growth.js"),
            include_str!("assets/diagrams.js"),
            script,
        ],
    };
    Ok(page.html())
}

/// Markup for the reading of each dimension.
fn verdicts(chart: &Chart) -> String {
    chart.verdicts().iter().map(|verdict| format!("<span class='verdict'>{verdict}</span>")).collect()
}

fn run(study: &Study, space: &Space, chart: &Chart) -> Result<Value> {
    let (run, runs) = (chart.run, study.charts.len());
    // The runs of a sweep share the bars to locate, for each costs about as much as a run. Those that stand out come
    // on top, as far as the page stays small.
    let (shared, most) = (LOCATED * study.results.len() / runs, (10 * LOCATED / runs).clamp(1, LOCATED));
    let located = |dimension| {
        let ringed = chart.of_dimension(dimension).filter(|(_, stack)| stack.stands_out);
        ringed.last().map_or(0, |(_, stack)| stack.rank).max(shared).clamp(1, most)
    };
    let survey = survey(run, &(0..run.diagram().dimensions()).map(located).collect::<Vec<_>>())?;
    let step = |value: f64| run.boxes().and_then(|boxes| step_of(boxes, value));
    let bar = |stack: &Stack| {
        let own = survey.features.iter().filter(|feature| stack.holds(feature));
        json!({
            "name": stack.name(),
            "dimension": stack.dimension,
            "count": stack.count,
            "birth": step(stack.bar.birth()),
            "death": step(stack.bar.death()),
            "standing": stack.stands_out,
            "far": stack.is_far,
            "flag": (study.spell)(&Mention::new("features", Some(stack.rank.to_string()))),
            "cut": stack.cut_short,
            "features": own.map(|own| feature(space, own)).collect::<Value>(),
        })
    };
    let growth = run.boxes().zip(survey.growth.as_ref()).map(|(b, kept)| growth(space, b, kept, GROWTH_BYTES / runs));
    Ok(json!({
        "top": chart.top,
        "opening": chart.most_telling(),
        "bars": chart.stacks.iter().map(bar).collect::<Value>(),
        "refused": survey.features.is_empty() && run.survey.is_none(),
        "stopped": stopped(run),
        "bulk": run.boxes().map(|boxes| last_step(run, boxes)),
        "growth": growth,
    }))
}

fn feature(space: &Space, feature: &Feature) -> Value {
    let (rows, trace) = (feature.rows(), feature.drawn_trace());
    // A component's rows rise.
    let inside = |&place: &usize| rows.binary_search(&space.cloud.row(space.sample[place])).is_ok();
    let is_component = feature.dimension() == 0;
    let mask = if is_component { mask(space.cloud, rows, MASK_CELLS) } else { None };
    json!({
        "death": feature.location().map(coordinates),
        "size": rows.len(),
        "rows": rows[..rows.len().min(LISTED)],
        "members": (is_component && mask.is_none()).then(|| gaps((0..space.sample.len()).filter(inside))),
        "mask": mask.map(|mask| raster(space, &mask, MASK_BYTES)),
        "trace": (!trace.is_empty()).then(|| floats(trace.iter().flat_map(|point| space.units(point)))),
        "location": feature.location().map(|place| floats(space.units(place))),
    })
}
