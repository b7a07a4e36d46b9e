//! `distance`.

use serde_json::json;

use crate::sandbox::*;

/// Matching the long bars costs 3, and leaving the short one unmatched costs 1.
fn sandbox() -> Sandbox {
    let sweep = "run,dim,birth,death\nalpha=0.2,1,0,2\nalpha=0.5,1,0,8\nmass=0.5,1,0,20\n";
    let files =
        [("a.pers", "0 0 inf\n1 0 10\n1 4 6\n"), ("b.pers", "1 1 13\n"), ("empty.pers", ""), ("sweep.csv", sweep)];
    Sandbox::with(&files)
}

#[test]
fn each_metric_gives_the_cost_of_the_best_matching() {
    let sandbox = sandbox();
    let document = sandbox.json("distance a.pers b.pers empty.pers");
    assert_eq!(document["format"], "boxfilt.distance/1");
    assert_eq!(document["matrix"], json!([[0.0, 3.0, 5.0], [3.0, 0.0, 6.0], [5.0, 6.0, 0.0]]));
    let distance = |flags: &str| sandbox.json(&format!("distance a.pers b.pers {flags}"))["matrix"][0][1].as_f64();
    assert_eq!(distance("--metric wasserstein"), Some(4.0));
    assert!((distance("--metric wasserstein --order 2").unwrap() - 10f64.sqrt()).abs() < 1e-12);
    assert_eq!(distance("--dim 0"), None);
}

#[test]
fn the_summary_and_the_csv_hold_the_matrix() {
    let sandbox = sandbox();
    let summary = squeezed(&sandbox.succeeds("distance a.pers b.pers -o matrix.csv").out);
    assert_eq!(summary, "bottleneck distance in dimension 1\n0 1\n0 a.pers 0 3\n1 b.pers 3 0\n");
    assert_eq!(sandbox.read("matrix.csv"), "0.0,3.0\n3.0,0.0\n");
    has(&squeezed(&sandbox.succeeds("distance a.pers b.pers --dim 0").out), &["a.pers 0 inf\n"]);
}

#[test]
fn a_run_is_at_no_distance_from_itself_in_any_format() {
    let sandbox = Sandbox::with(&[]);
    sandbox.succeeds("run --filtration dtm -o d.json -o d.csv -o d.pers");
    for dimension in [0, 1] {
        let document = sandbox.json(&format!("distance d.json d.csv d.pers --dim {dimension} --metric wasserstein"));
        assert_eq!(document["matrix"], json!(vec![[0.0; 3]; 3]));
    }
    sandbox.refuses("distance d.json d.csv --dim 2", &["d.json has no dimension 2", "--max-dim 2"]);
}

#[test]
fn one_run_of_a_sweep_is_chosen_by_label_position_or_value() {
    let sandbox = sandbox();
    for (run, half_length) in [("alpha=0.5", 4.0), ("alpha=0.50", 4.0), ("mass=1/2", 10.0), (".2", 1.0), ("2", 10.0)] {
        for line in [format!("sweep.csv#{run} empty.pers"), format!("sweep.csv empty.pers --run {run}")] {
            assert_eq!(sandbox.json(&format!("distance {line}"))["matrix"][0][1], half_length, "{line}");
        }
    }
    sandbox.refuses("distance sweep.csv a.pers", &["#0 alpha=0.2, #1 alpha=0.5, #2 mass=0.5", "--run"]);
    sandbox.refuses("distance sweep.csv#alpha=0.3 a.pers", &["has no run alpha=0.3", "#0 alpha=0.2"]);
    sandbox.refuses("distance a.pers#1 b.pers", &["has no run 1"]);
}

#[test]
fn a_file_without_the_run_that_was_asked_for_gets_a_note() {
    let printed = sandbox().succeeds("distance sweep.csv a.pers --run alpha=0.5");
    assert_eq!(printed.err, "note: a.pers holds only one run, which is used in place of alpha=0.5\n");
}

#[test]
fn mistakes_are_named() {
    let sandbox = sandbox();
    sandbox.write("cloud.csv", SQUARE);
    sandbox.succeeds("mapper cloud.csv -o graph.json");
    sandbox.refuses("distance a.pers cloud.csv", &["cloud.csv", "point cloud", "run -o"]);
    sandbox.refuses("distance a.pers graph.json", &["graph.json", "holds no diagrams"]);
    sandbox.refuses("distance a.pers", &["2 values required"]);
    sandbox.refuses("distance a.pers -", &["standard input", "name of a file"]);
    sandbox.refuses("distance a.pers b.pers --order 2", &["--order", "--metric wasserstein"]);
    sandbox.refuses("distance a.pers b.pers --metric wasserstein --order 0.5", &["--order", "at least 1"]);
}
