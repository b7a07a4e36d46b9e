//! The JSON documents of `run` and `compare`. They hold no timings, so the same input gives the same bytes.

use serde_json::{Value, json};

use crate::analysis::filtration::{Batch, Comparison, Feature, Persistence, Run};
use crate::base::VERSION;
use crate::base::options::as_json;
use crate::base::text::merged;
use crate::data::cloud::Cloud;
use crate::output::export::json::Json;
use crate::topology::diagram::Bar;

fn bar(bar: Bar) -> Value {
    // Infinity becomes null.
    json!([bar.birth(), bar.death()])
}

fn feature<'a>(feature: &'a Feature, cloud: &'a Cloud) -> Json<'a> {
    let location = feature.location().map(|place| cloud.reported(place));
    Json::from(json!({"dim": feature.dimension(), "bar": bar(feature.bar()), "location": location}))
        .with("rows", feature.rows())
        .with("path", Json::list(feature.path().iter().map(|place| json!(cloud.reported(place)))))
        .with("trace", Json::list(feature.trace().iter().map(|place| json!(place))))
}

fn one_run<'a>(run: &'a Run, cloud: &'a Cloud) -> Json<'a> {
    let parameter = merged([json!({"alpha": null}), run.share().into_iter().collect()]);
    let dimensions = 0..run.diagram.dimensions();
    let reading = |dimension| {
        let reading = run.diagram.reading(dimension);
        json!({"standing_out": reading.standing_out(), "ratio": reading.ratio(), "entropy": reading.entropy()})
    };
    let diagrams = dimensions.clone().map(|k| Json::list(run.diagram.bars(k).iter().copied().map(bar)));
    let too_coarse: Value = dimensions.clone().map(|k| run.diagram.reading(k).is_too_coarse()).collect();
    let doubtful: Value = dimensions.clone().map(|k| run.diagram.reading(k).doubtful()).collect();
    let heading = json!({"filtration": run.filtration().to_string(), "label": run.label()});
    let entry = Json::from(merged([heading, parameter, json!({"complete": run.complete})]))
        .with("diagrams", Json::list(diagrams))
        .with("reading", dimensions.map(reading).collect::<Value>())
        .with("too_coarse", too_coarse)
        .with("doubtful", doubtful);
    match &run.survey {
        Some(survey) => entry.with("features", Json::list(survey.features.iter().map(|one| feature(one, cloud)))),
        None => entry,
    }
}

fn consensus(result: &Persistence) -> Value {
    let of = |dimension| {
        let (standing_out, runs) = result.consensus(dimension);
        json!({"standing_out": standing_out, "runs": runs})
    };
    (0..result.runs[0].diagram.dimensions()).map(of).collect()
}

impl Persistence {
    /// Every parameter that its runs share, given or not, as its document has them.
    #[doc(hidden)]
    pub fn parameters(&self) -> Value {
        let first = &self.runs[0];
        let common = json!({"filtration": first.filtration().to_string(), "max_dim": first.diagram.dimensions() - 1});
        merged([common, self.parameters.clone(), self.cloud.transform_json()])
    }
}

fn heading<'a>(format: &str, result: &'a Persistence) -> Json<'a> {
    let (cloud, boxes) = (&result.cloud, result.runs[0].boxes());
    let heading = json!({
        "format": format,
        "version": VERSION,
        "points": cloud.len(),
        "dimension": cloud.dimension(),
        "axes": cloud.axes(),
        "skipped_rows": [],
        "pivots": result.runs[0].vertices(),
        "backend": result.backend().to_string(),
        "adapter": result.statistics().adapter_json(),
        "solver": boxes.map(|boxes| boxes.rule.solver.to_string()),
        "chosen": as_json(&result.chosen),
    });
    Json::from(heading).with("skipped_rows", cloud.listed_skipped_rows())
}

pub(super) fn run(result: &Persistence) -> Json<'_> {
    heading("boxfilt.run/1", result)
        .with("parameters", result.parameters())
        .with("consensus", consensus(result))
        .with("runs", Json::list(result.runs.iter().map(|run| one_run(run, &result.cloud))))
}

pub(super) fn compare(comparison: &Comparison) -> Json<'_> {
    let results = comparison.results();
    let filtration = |result: &Persistence| json!({"parameters": result.parameters(), "consensus": consensus(result)});
    let runs = results.iter().flat_map(Persistence::runs).map(|run| one_run(run, &results[0].cloud));
    heading("boxfilt.compare/1", &results[0])
        .with("filtrations", Json::list(results.iter().map(filtration)))
        .with("runs", Json::list(runs))
}

pub(super) fn batch(batch: &Batch) -> Json<'_> {
    let named = |(index, result)| run(result).with("name", json!(batch.name(index)));
    Json::from(json!({"format": "boxfilt.batch/1", "version": VERSION, "chosen": as_json(&batch.results()[0].chosen)}))
        .with("clouds", Json::list(batch.results().iter().enumerate().map(named)))
}
