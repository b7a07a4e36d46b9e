//! `mapper`: its flags reach the library, whose graphs tests/mapper checks in full.

use serde_json::json;

use crate::sandbox::*;

/// Pixels 0 and 1 are one cluster, 2 and 3 the next, and 8 the last. Pixel 20 is noise.
fn sandbox() -> Sandbox {
    Sandbox::with(&[("line.csv", "x,kind\n0,u\n1,u\n2,v\n3,v\n8,w\n20,w\n"), ("labels.txt", "a\na\nb\nb\nc\n-1\n")])
}

/// With α = 1 and steps of one pixel, a box takes in every point within as many pixels as there are steps.
const LINE: &str = "mapper line.csv --labels labels.txt --pixel-size 1 --step 1 --alpha 1";

#[test]
fn the_document_accounts_for_every_row() {
    let document = sandbox().json(&format!("{LINE} --color kind"));
    assert_eq!(document["format"], "boxfilt.mapper/1");
    let first = json!({
        "id": 0, "rows": [0, 1], "label": "a", "covered": 3, "center": [0.5],
        "box": {"lo": [0.0], "hi": [3.0]}, "color": "u",
    });
    assert_eq!(document["nodes"][0], first);
    assert_eq!(each(&document["nodes"], "rows"), json!([[0, 1], [2, 3], [4]]));
    assert_eq!(document["noise_rows"], json!([5]));
    assert_eq!(document["edges"], json!([{"source": 0, "target": 1, "step": 0, "shared": 2, "jaccard": 0.5}]));
}

#[test]
fn steps_triangles_and_min_shared_shape_the_graph() {
    let sandbox = sandbox();
    // At step 5 the last box reaches back to pixel 3, which the other two hold by then.
    let document = sandbox.json(&format!("{LINE} --steps 6 --triangles"));
    assert_eq!((each(&document["edges"], "step"), &document["triangles"]), (json!([0, 5, 5]), &json!([[0, 1, 2]])));
    assert_eq!(sandbox.json(&format!("{LINE} --min-shared 3"))["components"], 3);
}

#[test]
fn the_summary_counts_the_graph() {
    let summary = sandbox().succeeds(LINE).out;
    has(&summary, &["6 points in 1D", "3 clusters from labels, pixel size 1, alpha 1, 1 step of 1,"]);
    has(&summary, &["3 nodes, 1 edge, 2 components\n", "b0 = 2, b1 = 0\n", "this graph's", "1 row labelled -1"]);
}

#[test]
fn with_no_input_it_draws_the_four_legged_figure() {
    let printed = Sandbox::with(&[]).succeeds("mapper --points 4000 --clusters 20");
    has(&printed.err, &["no input was given", "quadruped"]);
    has(&printed.out, &["4,000 points in 3D", "20 nodes", ", 1 component\n"]);
}

#[test]
fn a_skeleton_is_marked_in_the_summary_and_the_exports() {
    let arm =
        |row: usize| [(1, 0), (0, 1), (-1, -1)].map(|(x, y)| (x * (row / 3) as i32, y * (row / 3) as i32))[row % 3];
    let rows: String = (0..300).map(|row| format!("{},{},{}\n", arm(row).0, arm(row).1, row % 3 * 70)).collect();
    let sandbox = Sandbox::with(&[("star.csv", &format!("x,y,arm\n{rows}"))]);
    let line = "mapper star.csv --skeleton --categorical arm";
    has(
        &sandbox.succeeds(line).out,
        &["in 2D", "skeleton: 1 component, 0 loops, 3 tips, 1 fork\n", "100% arm \"140\""],
    );
    let document = sandbox.json(line);
    assert_eq!(each(&document["branches"], "kind"), json!(["flare", "flare", "flare"]));
    sandbox.succeeds(&format!("{line} -o g.csv -o g.graphml -o g.dot -o g.obj"));
    let (csv, flare) = (sandbox.read("g.csv"), &document["branches"][2]["rows"]);
    let in_flare = csv.lines().skip(1).enumerate().filter(|(_, line)| line.split(',').nth(4) == Some("2"));
    assert_eq!(&json!(in_flare.map(|(row, _)| row).collect::<Vec<_>>()), flare);
    assert_eq!(sandbox.read("g.graphml").matches("<data key=\"kind\">tip<").count(), 3);
    assert_eq!(sandbox.read("g.dot").matches("kind=\"fork\"").count(), 1);
    assert_eq!(sandbox.read("g.obj").matches("\nl ").count(), document["edges"].as_array().unwrap().len());
}

#[test]
fn every_export_is_written_in_one_run() {
    let sandbox = sandbox();
    sandbox.succeeds(&format!("{LINE} -o g.json -o g.graphml -o g.dot -o g.csv -o g.obj -o g.ply"));
    for (name, start) in [("g.json", "{"), ("g.graphml", "<?xml"), ("g.dot", "graph "), ("g.ply", "ply\n")] {
        assert!(sandbox.read(name).starts_with(start), "{name}");
    }
    assert_eq!(sandbox.read("g.csv"), "row,node,label\n0,0,a\n1,0,a\n2,1,b\n3,1,b\n4,2,c\n5,-1,-1\n");
    assert_eq!(sandbox.read("g.obj"), "v 0.5 0 0\nv 2.5 0 0\nv 8 0 0\nl 1 2\n");
}

#[test]
fn labels_in_a_csv_cannot_become_formulas() {
    let sandbox = sandbox();
    sandbox.write("labels.txt", "=1+1\n+A1\n-A1\n@A1\n-2\nplain\n");
    sandbox.succeeds(&format!("{LINE} -o rows.csv"));
    let rows = sandbox.read("rows.csv");
    let labels: Vec<_> = rows.lines().skip(1).map(|row| row.rsplit(',').next().unwrap()).collect();
    assert_eq!(labels, ["\"'=1+1\"", "\"'+A1\"", "\"'-A1\"", "\"'@A1\"", "-2", "plain"]);
}

#[test]
fn mistakes_are_named() {
    let sandbox = sandbox();
    sandbox.write("short.txt", "1\n2\n");
    sandbox.write("noise.txt", &"-1\n".repeat(6));
    sandbox.refuses("mapper line.csv --labels short.txt", &["short.txt", "2 labels", "6 rows"]);
    sandbox.refuses("mapper line.csv --labels noise.txt", &["every label is -1"]);
    sandbox.refuses("mapper line.csv --labels -", &["--labels", "standard input", "name of a file"]);
    sandbox.refuses("mapper line.csv --labels labels.txt --clusters 2", &["--labels", "--clusters"]);
    sandbox.refuses("mapper line.csv --clusters 7", &["only 6 distinct points", "--clusters 6"]);
    sandbox.refuses("mapper line.csv --clusters 0", &["--clusters", "at least 1"]);
    sandbox.refuses("mapper line.csv --color sort", &["\"sort\" is not a column", "kind"]);
    sandbox.refuses("mapper line.csv --lens kind", &["--lens", "holds classes"]);
    sandbox.refuses("mapper line.csv --categorical sort", &["--categorical", "\"sort\" is not a column"]);
    sandbox.refuses("mapper line.csv -o graph.pers", &["graph.pers", ".graphml"]);
}
