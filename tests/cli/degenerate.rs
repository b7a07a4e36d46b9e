//! Small and degenerate clouds, against answers worked out from the definitions.

use serde_json::{Value, json};

use crate::sandbox::*;

fn sandbox(cloud: &str) -> Sandbox {
    Sandbox::with(&[("cloud.csv", cloud)])
}

#[test]
fn a_single_place_is_one_endless_bar_and_one_node() {
    for (cloud, points) in [("3\n".to_owned(), 1), ("0,0\n".to_owned(), 1), ("1.5,-2.5,1e8\n".repeat(20), 20)] {
        let sandbox = sandbox(&cloud);
        for flags in ["", "--alpha 0", "--alpha 1", "--normalize standard", "--normalize whiten"] {
            for command in ["run", "run --cover point", "run --complex cubical", "compare"] {
                let diagrams = each(&sandbox.json(&format!("{command} cloud.csv {flags}"))["runs"], "diagrams");
                let expected = vec![json!([[[0.0, null]], []]); if command == "compare" { 3 } else { 1 }];
                assert_eq!(diagrams, json!(expected), "{command} {flags}");
            }
            let graph = sandbox.json(&format!("mapper cloud.csv {flags}"));
            assert_eq!((each(&graph["nodes"], "covered"), &graph["edges"]), (json!([points]), &json!([])));
        }
        has(&sandbox.succeeds("run cloud.csv -o a.json").out, &["H0: 1 bar", "H1: 0 bars"]);
        assert_eq!(sandbox.json("distance a.json a.json")["matrix"], json!([[0.0, 0.0], [0.0, 0.0]]));
        let bench = sandbox.json("bench cloud.csv --backend cpu --repeats 1 --time-limit 1000");
        assert_eq!(bench["cases"][0]["points"], points);
    }
}

#[test]
fn two_points_join_from_an_alpha_of_one_half() {
    let sandbox = sandbox("0\n3\n");
    let apart = vec![(0.0, INFINITY); 2];
    for (alpha, joined) in [("0", false), ("0.49", false), ("0.5", true), ("1", true)] {
        // A point is strictly within 4 of the other, and a pixel's centre strictly within 3 of the other pixel.
        for (cover, death) in [("--cover point --step 1", 4.0), ("--pixel-size 1", 3.0)] {
            let document = sandbox.json(&format!("compare cloud.csv {cover} --alpha {alpha}"));
            assert_eq!(
                bars(&document, 0, 0),
                if joined { merging(&[death]) } else { apart.clone() },
                "{alpha} {cover}"
            );
            assert_eq!(bars(&document, 1, 0), merging(&[3.0]));
        }
        let graph = sandbox.json(&format!("mapper cloud.csv --pixel-size 1 --alpha {alpha}"));
        assert_eq!(each(&graph["edges"], "shared"), if joined { json!([2]) } else { json!([]) });
    }
}

#[test]
fn points_on_a_line_merge_at_their_gaps_and_have_no_loop() {
    // Gaps of 2, 3 and 5 in the maximum norm, and `stretch` times that in the Euclidean one.
    let lines = [("0\n2\n5\n10\n", 1.0), ("0,7\n2,7\n5,7\n10,7\n", 1.0), ("0,0\n2,1.5\n5,3.75\n10,7.5\n", 1.25)];
    for (cloud, stretch) in lines {
        let sandbox = sandbox(cloud);
        for (cover, deaths) in [("--cover point --step 1", [3.0, 4.0, 6.0]), ("--pixel-size 1", [2.0, 3.0, 5.0])] {
            let document = sandbox.json(&format!("compare cloud.csv {cover} --alpha 1 --max-dim 2"));
            assert_eq!(bars(&document, 0, 0), merging(&deaths), "{cloud} {cover}");
            assert_eq!(bars(&document, 1, 0), merging(&[2.0, 3.0, 5.0].map(|gap| gap * stretch)));
            assert!((0..3).all(|run| bars(&document, run, 1).is_empty() && bars(&document, run, 2).is_empty()));
        }
        // One step of three pixels crosses the first two gaps.
        assert_eq!(sandbox.json("mapper cloud.csv --pixel-size 1 --alpha 1")["betti"], json!([2, 0]), "{cloud}");
    }
}

#[test]
fn a_constant_column_changes_no_bar_and_no_edge() {
    let sandbox = Sandbox::with(&[("flat.csv", &frame()), ("raised.csv", &frame().replace('\n', ",7.5\n"))]);
    for flags in ["--pixel-size 1", "--pixel-size 0.25 --normalize standard"] {
        let results = |name: &str| {
            let runs = sandbox.json(&format!("compare {name} {flags}"))["runs"].clone();
            (runs, sandbox.json(&format!("mapper {name} {flags} --clusters 8"))["edges"].clone())
        };
        assert_eq!(results("raised.csv"), results("flat.csv"), "{flags}");
    }
    has(&sandbox.succeeds("run raised.csv --normalize whiten").err, &["pc2", "constant or collinear"]);
}

#[test]
fn at_an_alpha_of_zero_nothing_grows() {
    let sandbox = sandbox(&frame());
    let diagrams =
        |flags: &str| sandbox.json(&format!("run cloud.csv --alpha 0 {flags}"))["runs"][0]["diagrams"].clone();
    assert_eq!(diagrams("--pixel-size 1"), json!([[[0.0, null]], [[0.0, null]]]));
    assert_eq!(diagrams("--cover point"), json!([vec![json!([0.0, null]); 40], []]));
    assert_eq!(sandbox.json("mapper cloud.csv --alpha 0 --pixel-size 1 --clusters 40")["betti"], json!([1, 1]));
}

#[test]
fn dimension_zero_alone_has_the_same_bars() {
    let sandbox = sandbox(RECTANGLE);
    for complex in ["flag", "cubical"] {
        let line = format!("compare cloud.csv --alpha 1 --pixel-size 1 --complex {complex} --max-dim 0");
        let expected = json!([[[0.0, 3.0], [0.0, 3.0], [0.0, 4.0], [0.0, null]]]);
        assert_eq!(each(&sandbox.json(&line)["runs"], "diagrams"), json!(vec![expected; 3]));
        assert!(!sandbox.succeeds(&line).out.contains("H1"));
    }
}

#[track_caller]
fn assert_scaled(found: Vec<(f64, f64)>, unit: &[(f64, f64)], scale: f64) {
    let close = |x: f64, unit: f64| x == unit || (x / scale - unit).abs() < 1e-9;
    let same = found.len() == unit.len() && found.iter().zip(unit).all(|(a, b)| close(a.0, b.0) && close(a.1, b.1));
    assert!(same, "{found:?} is not {unit:?} times {scale}");
}

#[test]
fn a_square_has_the_same_bars_at_any_scale_and_place() {
    let mut graphs: Vec<Value> = Vec::new();
    for (low, high, scale) in [(0.0, 1.0, 1.0), (0.0, 0.001, 0.001), (0.0, 1000.0, 1000.0), (1e8, 1e8 + 1.0, 1.0)] {
        let sandbox = sandbox(&format!("{low},{low}\n{high},{low}\n{low},{high}\n{high},{high}\n"));
        // The default step is 1/100 of the side. All three other corners arrive together, so no loop forms.
        for (cover, death) in [("pixel", 1.0), ("point", 1.01)] {
            let document = sandbox.json(&format!("compare cloud.csv --alpha 1 --cover {cover} -o {cover}.json"));
            assert_scaled(bars(&document, 0, 0), &merging(&[death; 3]), scale);
            assert_eq!(bars(&document, 0, 1), []);
            assert_scaled(bars(&document, 1, 0), &merging(&[1.0; 3]), scale);
            assert_scaled(bars(&document, 1, 1), &[(1.0, 2f64.sqrt())], scale);
        }
        let distance = sandbox.json("distance pixel.json#0 point.json#0 --dim 0")["matrix"][0][1].as_f64().unwrap();
        assert!((distance / scale - 0.01).abs() < 1e-9);
        // The mapper's step is three pixels of a tenth of the side.
        let graph = sandbox.json("mapper cloud.csv --alpha 1 --steps 10");
        graphs.push(each(&graph["edges"], "step"));
    }
    assert_eq!(graphs, vec![json!(vec![4; 6]); 4]);
}
