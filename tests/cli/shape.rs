//! `shape`: its words, files and flags. tests/shape checks its answers.

use serde_json::json;

use crate::sandbox::*;

const RING: &str = "shape --example ring --points 600";

#[test]
fn the_printed_command_shows_the_loop() {
    let sandbox = Sandbox::with(&[]);
    let out = sandbox.succeeds(RING).out;
    has(&out, &["1 piece and 1 loop", "loop 0: clear"]);
    let (_, command) = out.trim_end().rsplit_once("boxfilt-gpu ").unwrap();
    assert!(command.starts_with("run --example ring --points 600 --") && command.contains("--pixel-size"), "{command}");
    assert_eq!(sandbox.json(command)["consensus"][1]["standing_out"], 1);
}

#[test]
fn the_document_has_the_features_and_the_settings() {
    let document = Sandbox::with(&[]).json(&format!("{RING} --witnesses counts --resamples 2 --seed 7"));
    assert_eq!((&document["format"], &document["betti"]), (&json!("boxfilt.shape/1"), &json!([1, 1])));
    assert_eq!((&document["parameters"]["seed"], &document["parameters"]["resamples"]), (&json!(7), &json!(2)));
    let found = document["features"].as_array().unwrap().iter().find(|feature| feature["dim"] == 1).unwrap();
    assert_eq!(
        [&found["verdict"], &found["witness"], &found["resampled"]],
        [&json!("clear"), &json!("counts"), &json!(1.0)]
    );
    assert!(found["trace"].as_array().unwrap().len() > 100);
}

#[test]
fn the_table_has_a_line_for_each_input_row() {
    let sandbox = Sandbox::with(&[("frame.csv", &format!("0.5,0\nnone,3\n{}900,900\n", frame()))]);
    sandbox.succeeds("shape frame.csv --skip-invalid -o rows.csv");
    let table = sandbox.read("rows.csv");
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!((lines.len(), lines[0], lines[2], lines[43]), (44, "row,piece,loop_0", "1,,", "42,background,"));
    assert!(lines[3..43].iter().all(|line| line.contains(",0,0.")), "{table}");
}

#[test]
fn bad_flags_are_refused() {
    let sandbox = Sandbox::with(&[]);
    sandbox.refuses("shape --max-dim 3", &["--max-dim is 3", "0 to 2"]);
    sandbox.refuses("shape --witnesses rips", &["\"rips\"", "boxes, counts, dtm"]);
    sandbox.refuses("shape --max-memory 1MB", &["--max-memory"]);
}

#[test]
fn the_printed_command_names_a_chosen_window_once() {
    let series: String = (0..900).map(|t| format!("{}\n", (f64::from(t) / 7.0).sin())).collect();
    let sandbox = Sandbox::with(&[("wave.csv", &series)]);
    let out = sandbox.succeeds("shape wave.csv --delay auto").out;
    let (_, command) = out.trim_end().rsplit_once("boxfilt-gpu ").unwrap();
    assert_eq!(sandbox.json(command)["consensus"][1]["standing_out"], 1, "{command}");
}

#[test]
fn only_an_image_has_a_label_image() {
    Sandbox::with(&[]).refuses(&format!("{RING} -o labels.tif"), &["no image", ".csv"]);
}
