//! `compare`.

use serde_json::json;

use crate::sandbox::*;

#[test]
fn the_baselines_of_a_rectangle_are_those_worked_out_by_hand() {
    let sandbox = Sandbox::with(&[("rectangle.csv", RECTANGLE)]);
    let document = sandbox.json("compare rectangle.csv --dtm-mass 0.5");
    assert_eq!(document["format"], "boxfilt.compare/1");
    assert_eq!(each(&document["runs"], "label"), json!(["alpha=1", "rips", "dtm-mass=0.5"]));
    assert_eq!((bars(&document, 1, 0), bars(&document, 1, 1)), (merging(&[3.0, 3.0, 4.0]), vec![(4.0, 5.0)]));
    // Each corner averages over itself and a point 3 away, which adds 2 √(9/2) to every edge.
    let [(birth, death)] = bars(&document, 2, 1)[..] else { panic!("DTM has one loop") };
    assert!((birth - 4.0 - 18f64.sqrt()).abs() < 1e-12 && (death - 5.0 - 18f64.sqrt()).abs() < 1e-12);
}

#[test]
fn each_run_is_what_the_run_command_gives() {
    let sandbox = Sandbox::with(&[]);
    let alone = ["--alpha 0.2", "--alpha 0.5", "--filtration rips", "--filtration dtm --dtm-mass 0.1"];
    let alone = alone.map(|flags| sandbox.json(&format!("run {flags}"))["runs"][0].clone());
    assert_eq!(sandbox.json("compare --alpha 0.2,0.5 --dtm-mass 0.1")["runs"], json!(alone));
}

#[test]
fn the_table_has_the_longest_bars_and_their_separation() {
    // Two rectangles far apart, with loops of lengths 3 and 1.
    let sandbox = Sandbox::with(&[("two.csv", &format!("{RECTANGLE}100,0\n109,0\n100,12\n109,12\n"))]);
    let table = squeezed(&sandbox.succeeds("compare two.csv").out);
    has(&table, &["H1 bars longest second third 1st/2nd", "\nrips 2 [12, 15) [4, 5) - 3.0× ", "\nbox alpha=1 "]);
}

#[test]
fn a_subsample_is_stated_once() {
    let sandbox = Sandbox::with(&[]);
    let printed = sandbox.succeeds("compare --subsample 40");
    assert_eq!(printed.err.matches("use 40 of the 150 points").count(), 1);
    assert_eq!(bars(&sandbox.json("compare --subsample 40"), 1, 0).len(), 40);
}

#[test]
fn a_run_that_is_stopped_says_so() {
    has(&Sandbox::with(&[]).succeeds("compare --alpha 0.2 --steps 2").out, &["box alpha=0.2 was stopped by --steps"]);
}
