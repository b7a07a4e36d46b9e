//! Far rows, many dimensions, landmarks, weights, images and series, and the notes on runs that show nothing.

mod choice;

use std::f64::consts::TAU;

use serde_json::{Value, json};

use crate::sandbox::*;

/// Numbers from −1 to 1 with no pattern to speak of.
fn jitter(seed: usize) -> f64 {
    ((seed * seed) as f64 * 0.754_877_666_246_692_7).fract() * 2.0 - 1.0
}

fn table(rows: usize, columns: usize, cell: impl Fn(usize, usize) -> f64) -> String {
    let row = |i| (0..columns).map(|j| format!("{:.6}", cell(i, j))).collect::<Vec<_>>().join(",") + "\n";
    (0..rows).map(row).collect()
}

/// A unit circle of 100 points, in a plane that involves every column.
fn circle(columns: usize, noise: f64) -> String {
    let along = |i: usize, j: usize| (TAU * (i as f64 / 100.0 - j as f64 / (2 * columns) as f64)).cos();
    table(100, columns, |i, j| along(i, j) * (2.0 / columns as f64).sqrt() + noise * jitter(i * columns + j))
}

/// A bright ring on a ground of this intensity.
fn ring_image(ground: f64) -> String {
    table(32, 40, |y, x| if (11.0..14.0).contains(&(x as f64 - 20.0).hypot(y as f64 - 16.0)) { 200.0 } else { ground })
}

fn loops(document: &Value) -> &Value {
    &document["runs"][0]["reading"][1]["standing_out"]
}

#[test]
fn one_far_row_leaves_the_rings_bar() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("ring.csv", &(sandbox.succeeds("example ring").out + "2000,0\n"));
    let printed = sandbox.succeeds("run ring.csv --mass 0.025");
    has(&printed.out, &["15,001 points", "pixel cover of size 1.5,", "; 1 stands out by 10.0×"]);
    has(&printed.err, &["row 15000 (counting from 0) lies far", "every row is kept"]);
}

#[test]
fn a_far_row_does_not_hide_the_pieces() {
    let blobs = table(90, 2, |i, j| (i % 3 * 20) as f64 + jitter(2 * i + j)) + "-9999,-9999\n";
    let sandbox = Sandbox::with(&[("blobs.csv", &blobs)]);
    has(&sandbox.succeeds("run blobs.csv --alpha 0.5").out, &["2 stand out", "without the far rows, 3 stand out"]);
    has(&sandbox.succeeds("compare blobs.csv --alpha 0.5").out, &["Without the far rows", "rips: 3 stand out"]);
}

#[test]
fn a_ring_round_a_tight_cluster_is_not_far() {
    let ring = |i: usize, j: usize| (TAU * (i as f64 / 250.0 - j as f64 / 4.0)).cos();
    let cluster = table(5_000, 2, |i, j| 0.03 * jitter(2 * i + j));
    let sandbox = Sandbox::with(&[("ring.csv", &(table(250, 2, ring) + &cluster))]);
    assert_eq!(loops(&sandbox.json("run ring.csv")), 1);
    sandbox.write("outliers.csv", &(table(250, 2, |i, j| jitter(7 * i + 3 * j)) + &cluster));
    has(&sandbox.succeeds("run outliers.csv").err, &["far from the other"]);
}

/// Each run shows nothing, and its note's last advice then shows the loop.
#[test]
fn a_note_names_the_cause_and_a_flag_that_mends_it() {
    let stretched = table(100, 2, |i, j| (TAU * (i as f64 / 100.0 - j as f64 / 4.0)).cos() * [1.0, 500.0][j]);
    let sandbox =
        Sandbox::with(&[("2.csv", &circle(2, 0.0)), ("30.csv", &circle(30, 0.02)), ("units.csv", &stretched)]);
    for (input, flags, cause) in [
        ("30.csv", "--project none --alpha 0.2", "most boxes never join another at alpha=0.2; in 30D"),
        ("2.csv", "--alpha 0.001", "most boxes never join"),
        ("2.csv", "--alpha 0.03", "may pass over whole parts"),
        ("2.csv", "--alpha 1 --step 0.5", "too coarse to tell"),
    ] {
        let line = format!("run {input} {flags}");
        assert_eq!(loops(&sandbox.json(&line)), 0, "{line}");
        let notes = sandbox.succeeds(&line).err;
        let note = notes.lines().find(|note| note.contains(cause)).unwrap_or_else(|| panic!("{line}: {notes}"));
        let advice = &note[note.rfind("--").unwrap()..];
        assert_eq!(loops(&sandbox.json(&format!("run {input} {advice}"))), 1, "{note}");
    }
    has(&sandbox.succeeds("run units.csv --step 10").err, &["spreads 500 times as far", "--normalize standard"]);
    has(&sandbox.succeeds("run 2.csv --mass 1").err, &["at mass=1", "--mass 0.02"]);
    has(&sandbox.succeeds("run --example ring --alpha 0.2").err, &["--alpha", "too weak", "--mass 0.001,0.005,0.025"]);
    for line in ["run 2.csv", "run 2.csv --alpha 0.001,0.2", "run 30.csv --project auto", "compare 2.csv"] {
        assert_eq!(sandbox.succeeds(line).err, "", "{line}");
    }
}

#[test]
fn the_summary_says_what_was_used_and_what_it_cannot_tell() {
    let sandbox = Sandbox::with(&[("2.csv", &circle(2, 0.0)), ("wide.csv", &circle(200, 0.001))]);
    let coarse = "run 2.csv --alpha 1 --step 0.5";
    has(&sandbox.succeeds(coarse).out, &["columns x, y\n", "H1: 1 bar; too coarse to tell"]);
    let run = &sandbox.json(coarse)["runs"][0];
    assert_eq!((&run["too_coarse"], &run["reading"][1]["standing_out"]), (&json!([false, true]), &json!(0)));
    has(&sandbox.succeeds("run wide.csv").out, &["chosen from the data: --normalize none --project 2"]);
    sandbox.refuses("run wide.csv --project none", &["200 coordinates", "--project auto"]);
    let projected = sandbox.succeeds("run wide.csv --project 3 --alpha 0.5,0.7").out;
    has(&projected, &["in 200D, projected to 3D with over 99% of the variance", "and 188 others", "--max-dim 2"]);
    has(&projected, &["H1, bars standing out at each value: 1, 1\n", "repeat its accidents"]);
}

#[test]
fn ripsers_triangles_and_squares_are_read_alike() {
    let square = "0,3,4,5\n3,0,5,4\n4,5,0,3\n5,4,3,0\n";
    let files = [("square.csv", square), ("lower.txt", "3\n4,5\n5,4,3\n"), ("skew.csv", "0,1,2\n1,0,3\n2,9,0\n")];
    let sandbox = Sandbox::with(&files);
    for name in ["square.csv", "lower.txt"] {
        let document = sandbox.json(&format!("compare {name} --distances"));
        assert_eq!(bars(&document, 1, 1), [(4.0, 5.0)]);
        assert!(document["filtrations"][0]["parameters"]["distortion"].as_f64().unwrap() < 1e-9);
    }
    sandbox.refuses("run skew.csv --distances", &["row 2, column 1", "symmetric"]);
    sandbox.refuses("run square.csv --distances --normalize whiten", &["--normalize", "--distances"]);
}

#[test]
fn a_refusal_for_size_names_landmarks_and_they_mend_it() {
    let sandbox = Sandbox::with(&[]);
    let line = "run --example loop-10d --points 12000 --max-memory 40M";
    sandbox.refuses("run --example loop-10d --cover point --max-memory 200kB", &["--landmarks"]);
    for filtration in ["box --step 2", "rips"] {
        sandbox.refuses(&format!("{line} --filtration {filtration}"), &["--landmarks auto"]);
        let document = sandbox.json(&format!("{line} --filtration {filtration} --landmarks 60"));
        assert_eq!(json!([document["points"], document["pivots"], loops(&document)]), json!([12_000, 60, 1]));
    }
}

#[test]
fn a_column_of_weights_gives_what_repeating_gives() {
    let (mut weighted, mut repeated) = ("x,y,w\n".to_owned(), String::new());
    for (index, row) in circle(2, 0.1).lines().enumerate() {
        weighted += &format!("{row},{}\n", index % 4);
        repeated += &format!("{row}\n").repeat(index % 4);
    }
    let sandbox = Sandbox::with(&[("weighted.csv", &weighted), ("repeated.csv", &repeated)]);
    let runs = |input: &str| sandbox.json(&format!("compare {input} --mass 0.01,0.03"))["runs"].clone();
    assert_eq!(runs("weighted.csv --weights w"), runs("repeated.csv"));
}

#[test]
fn an_image_is_compared_with_its_level_sets() {
    let sandbox = Sandbox::with(&[("ring.csv", &ring_image(0.0)), ("grey.csv", &ring_image(90.0))]);
    let document = sandbox.json("compare ring.csv --image");
    assert_eq!(each(&document["runs"], "label"), json!(["mass=0.02", "sublevel", "superlevel"]));
    assert_eq!((loops(&document), bars(&document, 2, 1)), (&json!(1), vec![(-200.0, 0.0)]));
    let parameters = &document["filtrations"][0]["parameters"];
    assert_eq!(
        json!([parameters["pixel_size"], parameters["image_size"], document["skipped_rows"]]),
        json!([1.0, [40, 32], []])
    );
    let chosen = sandbox.json("compare ring.csv --image --filtration rips");
    assert_eq!(each(&chosen["runs"], "label"), json!(["mass=0.02", "rips"]));
    has(&sandbox.succeeds("run ring.csv --image --filtration superlevel").out, &["40 × 32 image", "[-200, 0)\n"]);
    sandbox.refuses("run ring.csv --image --filtration sublevel --landmarks 9", &["--landmarks", "no effect"]);

    assert_eq!(
        sandbox.json("run grey.csv --image")["runs"],
        sandbox.json("run grey.csv --image --background 90")["runs"]
    );
    assert_eq!(loops(&sandbox.json("run grey.csv --image")), 1);
    has(
        &sandbox.succeeds("run grey.csv --image --background 0").err,
        &["100% of the pixels have weight", "--background"],
    );
}

#[test]
fn delays_give_what_the_shifted_columns_give() {
    let value = |t: usize| (t as f64 * TAU / 24.7).sin();
    let (series, shifted) = (table(150, 1, |t, _| value(t)), table(138, 3, |t, j| value(t + 6 * j)));
    let sandbox = Sandbox::with(&[("series.csv", &series), ("shifted.csv", &shifted)]);
    let document = sandbox.json("run series.csv --delay 3,6 --alpha 0.7");
    assert_eq!(document["runs"], sandbox.json("run shifted.csv --alpha 0.7")["runs"]);
    assert_eq!((&document["axes"], &document["parameters"]["lag"]), (&json!(["x", "x+6", "x+12"]), &json!(6)));
    assert_eq!(loops(&sandbox.json("run series.csv --delay 2")), 1);
    sandbox.refuses("run shifted.csv --delay 2", &["one column", "--columns"]);
    sandbox.refuses("run series.csv --delay 3,75", &["150 values is too short"]);
    sandbox.refuses("run series.csv --delay 1", &["from 2 to 128"]);
    sandbox.refuses("run series.csv --delay 2,3,4", &["--delay"]);
}
