//! `run`: its summary, its JSON and its other files.

use serde_json::json;

use crate::sandbox::*;

/// At α = 1 a box is the hull of its neighbourhood. The frame's pixels touch from the start. At step 5 the box of
/// (5, 0) takes in (0, 5) and (10, 5), and that of (5, 10) does too, so the two cover the hole.
const FRAME: &str = "run frame.csv --pixel-size 1 --alpha 1";

#[test]
fn the_summary_says_what_was_read_chosen_and_found() {
    let printed = Sandbox::with(&[("frame.csv", &frame())]).succeeds(FRAME);
    let settled = "pixel cover of size 1, 40 pivots, step 1, birth pivot, direct solver";
    has(
        &printed.out,
        &["frame.csv: 40 points in 2D; columns x, y\n", settled, "back end: cpu", "alpha=1\n", "heuristic"],
    );
    has(&printed.out, &["H0: 1 bar;", "►  [0, inf)\n", "H1: 1 bar; 1 stands out", "[0, 5)\n"]);
    assert_eq!(printed.err, "");
}

#[test]
fn the_document_has_the_diagrams_and_every_default() {
    let document = Sandbox::with(&[("frame.csv", &frame())]).json(FRAME);
    let heading = ["format", "points", "dimension", "pivots", "backend"].map(|field| &document[field]);
    assert_eq!(json!(heading), json!(["boxfilt.run/1", 40, 2, 40, "cpu"]));
    let parameters = ["cover", "step", "birth", "max_dim", "scale", "normalize"].map(|f| &document["parameters"][f]);
    assert_eq!(json!(parameters), json!(["pixel", 1.0, "pivot", 1, 1.0, "none"]));
    assert_eq!(document["runs"][0]["diagrams"], json!([[[0.0, null]], [[0.0, 5.0]]]));
    assert_eq!(document["runs"][0]["complete"], true);
}

#[test]
fn with_no_input_it_says_which_cloud_it_uses() {
    let sandbox = Sandbox::with(&[]);
    let printed = sandbox.succeeds("run --pixel-size 2");
    has(&printed.err, &["note: no input was given", "noisy-circle"]);
    has(&printed.out, &["noisy-circle (built in): 150 points in 2D"]);
    assert_eq!(sandbox.succeeds("run --pixel-size 2 --quiet").err, "");
}

#[test]
fn standard_input_a_file_and_a_built_in_cloud_agree() {
    let sandbox = Sandbox::with(&[]);
    sandbox.succeeds("example noisy-ellipse --seed 4 -o ellipse.csv");
    let expected = sandbox.succeeds("run --example noisy-ellipse --seed 4 --json").out;
    assert_eq!(sandbox.succeeds("run ellipse.csv --json").out, expected);
    let mut piped = assert_cmd::Command::from_std(sandbox.command("run - --json"));
    piped.write_stdin(sandbox.read("ellipse.csv")).assert().success().stdout(expected);
}

#[test]
fn threads_solvers_and_complexes_change_no_bar() {
    let sandbox = Sandbox::with(&[]);
    let runs = |flags: &str| sandbox.json(&format!("run --points 60 --pixel-size 10 {flags}"))["runs"].clone();
    let expected = runs("--threads 1 --complex flag");
    for flags in ["--threads 3", "--solver lp", "--complex cubical", "--backend cpu --pi 10"] {
        assert_eq!(runs(flags), expected, "{flags}");
    }
}

#[test]
fn a_sweep_holds_the_single_runs_in_order() {
    let sandbox = Sandbox::with(&[]);
    let single = |alpha: &str| sandbox.json(&format!("run --alpha {alpha}"))["runs"][0].clone();
    assert_eq!(sandbox.json("run --alpha 0.5,0.2")["runs"], json!([single("0.5"), single("0.2")]));
    // In 2D every α from 2/3 gives the same boxes.
    has(&sandbox.succeeds("run --alpha 0.7,0.8,0.9").out, &["box H0, bars standing out at each value: 1, 1, 1\n"]);
}

#[test]
fn a_run_that_is_stopped_says_so() {
    let sandbox = Sandbox::with(&[("frame.csv", &frame())]);
    let document = sandbox.json(&format!("{FRAME} --steps 2"));
    assert_eq!((&document["runs"][0]["complete"], bars(&document, 0, 1)), (&json!(false), vec![(0.0, INFINITY)]));
    has(&sandbox.succeeds(&format!("{FRAME} --steps 2")).out, &["stopped by --steps"]);
}

#[test]
fn files_take_their_format_from_their_extension() {
    let sandbox = Sandbox::with(&[("frame.csv", &frame())]);
    let printed = sandbox.succeeds(&format!("{FRAME} --json -o a.json -o a.CSV -o a.pers"));
    assert_eq!(sandbox.read("a.json"), printed.out);
    assert_eq!(sandbox.read("a.CSV"), "run,dim,birth,death\nalpha=1,0,0,inf\nalpha=1,1,0,5\n");
    assert!(sandbox.read("a.pers").ends_with("0 0 inf\n1 0 5\n"));
}

#[test]
fn boxes_are_listed_at_the_start_and_at_each_change() {
    let sandbox = Sandbox::with(&[("two.csv", "0\n3\n")]);
    sandbox.succeeds("run two.csv --cover point --step 1 --alpha 0.5,0.4 --boxes boxes.csv");
    let rows = "alpha,pivot,step,lo_0,hi_0 0.5,0,0,0,0 0.5,0,4,0,3 0.5,1,0,3,3 0.5,1,4,0,3 0.4,0,0,0,0 0.4,1,0,3,3";
    assert_eq!(sandbox.read("boxes.csv").lines().collect::<Vec<_>>().join(" "), rows);
}

#[test]
fn features_place_the_loop_in_the_hole() {
    let document = Sandbox::with(&[("frame.csv", &frame())]).json(&format!("{FRAME} --features 1"));
    let features = document["runs"][0]["features"].as_array().unwrap();
    let found = features.iter().find(|feature| feature["dim"] == 1).unwrap();
    assert_eq!(found["bar"], json!([0.0, 5.0]));
    assert!((0..2).all(|axis| (1.0..=10.0).contains(&found["location"][axis].as_f64().unwrap())), "{found}");
}

#[test]
fn a_coarse_pixel_gets_a_warning_with_a_size_that_suits() {
    let sandbox = Sandbox::with(&[]);
    for command in ["run", "mapper", "compare"] {
        let line = format!("{command} --example noisy-circle --scale 0.01 --pixel-size");
        let warning = sandbox.succeeds(&format!("{line} 2")).err;
        has(&warning, &["note: a pixel size of 2 leaves the cloud only", "try --pixel-size "]);
        let suited = warning.split_whitespace().last().unwrap();
        assert!(!sandbox.succeeds(&format!("{line} {suited}")).err.contains("pixel"), "{command}");
    }
}

#[test]
fn an_empty_diagram_is_explained() {
    let sandbox = Sandbox::with(&[("square.csv", SQUARE)]);
    assert_eq!(sandbox.json("run square.csv --mass 1")["runs"][0]["diagrams"], json!([[], []]));
    for command in ["run", "compare"] {
        has(&sandbox.succeeds(&format!("{command} square.csv --mass 1")).err, &["no box grew at mass=1", "--mass"]);
    }
}

#[test]
fn rips_says_that_it_takes_no_back_end() {
    let sandbox = Sandbox::with(&[("rectangle.csv", RECTANGLE)]);
    let printed = sandbox.succeeds("run rectangle.csv --filtration rips --backend gpu");
    has(&printed.err, &["run on the CPU"]);
    has(&printed.out, &["rips filtration of 4 points", "back end: cpu", "[4, 5)"]);
}
