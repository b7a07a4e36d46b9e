//! The JSON documents of `run` and `compare`. They hold no timings, so the same input gives the same bytes.

use serde_json::{Value, json};

use crate::cloud::Cloud;
use crate::diagram::Bar;
use crate::filtration::{Comparison, Feature, Method, Persistence, Run};
use crate::text::merged;

fn bar(bar: Bar) -> Value {
    // Infinity becomes null.
    json!([bar.birth(), bar.death()])
}

fn feature(feature: &Feature, cloud: &Cloud) -> Value {
    json!({
        "dim": feature.dimension(),
        "bar": bar(feature.bar()),
        "location": feature.location().map(|place| cloud.reported(place)),
        "rows": feature.rows(),
        "path": feature.path().iter().map(|place| cloud.reported(place)).collect::<Value>(),
        "trace": feature.trace(),
    })
}

fn one_run(run: &Run, cloud: &Cloud) -> Value {
    let parameter = match &run.method {
        Method::Alpha(alpha) => json!({"alpha": alpha.value()}),
        Method::Mass(mass) => json!({"alpha": null, "mass": mass.value()}),
        Method::Dtm(mass) => json!({"alpha": null, "dtm_mass": mass.value()}),
        _ => json!({"alpha": null}),
    };
    let dimensions = 0..run.diagram.dimensions();
    let reading = |dimension| {
        let reading = run.diagram.reading(dimension);
        json!({"standing_out": reading.standing_out(), "ratio": reading.ratio(), "entropy": reading.entropy()})
    };
    let diagrams: Vec<Value> =
        dimensions.clone().map(|k| run.diagram.bars(k).iter().copied().map(bar).collect()).collect();
    let features = run
        .survey
        .as_ref()
        .map(|survey| json!({"features": survey.features.iter().map(|one| feature(one, cloud)).collect::<Value>()}));
    let too_coarse: Value = dimensions.clone().map(|k| run.diagram.reading(k).is_too_coarse()).collect();
    merged([
        json!({"filtration": run.filtration().to_string(), "label": run.label()}),
        parameter,
        json!({"complete": run.complete, "diagrams": diagrams, "reading": dimensions.map(reading).collect::<Value>()}),
        json!({"too_coarse": too_coarse}),
        features.unwrap_or_default(),
    ])
}

fn consensus(result: &Persistence) -> Value {
    let of = |dimension| {
        let (standing_out, runs) = result.consensus(dimension);
        json!({"standing_out": standing_out, "runs": runs})
    };
    (0..result.runs[0].diagram.dimensions()).map(of).collect()
}

fn parameters(result: &Persistence) -> Value {
    let first = &result.runs[0];
    let common = json!({"filtration": first.filtration().to_string(), "max_dim": first.diagram.dimensions() - 1});
    merged([common, result.parameters.clone(), result.cloud.transform_json()])
}

fn heading(format: &str, cloud: &Cloud, result: &Persistence) -> Value {
    let boxes = result.runs[0].boxes();
    let vertices = result.parameters.get("pixels").unwrap_or(&result.parameters["sampled_points"]);
    json!({
        "format": format,
        "points": cloud.len(),
        "dimension": cloud.dimension(),
        "axes": cloud.axes(),
        "skipped_rows": cloud.listed_skipped_rows(),
        "pivots": boxes.map_or(vertices.clone(), |boxes| boxes.pivots().into()),
        "backend": result.backend().to_string(),
        "adapter": result.statistics().adapter_json(),
        "solver": boxes.map(|boxes| boxes.rule.solver.to_string()),
    })
}

pub(super) fn run(result: &Persistence) -> Value {
    let mut body = json!({"parameters": parameters(result), "consensus": consensus(result)});
    body["runs"] = result.runs.iter().map(|run| one_run(run, &result.cloud)).collect();
    merged([heading("boxfilt.run/1", &result.cloud, result), body])
}

pub(super) fn compare(comparison: &Comparison) -> Value {
    let results = comparison.results();
    let filtration = |result| json!({"parameters": parameters(result), "consensus": consensus(result)});
    let mut body = json!({"filtrations": results.iter().map(filtration).collect::<Value>()});
    body["runs"] = comparison.runs().map(|run| one_run(run, &results[0].cloud)).collect();
    merged([heading("boxfilt.compare/1", &results[0].cloud, &results[0]), body])
}
