//! Files that earlier versions wrote stay readable, and today's output keeps what they hold.
//!
//! The files beside this one are never written again. A new format version adds a new file.

use std::path::{Path, PathBuf};

use assert_cmd::Command;
use boxfilt_gpu::Diagram;
use serde_json::Value;

const RUN: &str = "run cloud.csv --pixel-size 1 --alpha 0.5,1 --complex flag --backend cpu --solver direct";
const COMPARE: &str =
    "compare cloud.csv --pixel-size 1 --mass 0.05 --dtm-mass 0.25 --complex flag --backend cpu --solver direct";
const MAPPER: &str = "mapper cloud.csv --labels labels.txt --pixel-size 1 --alpha 0.5 --step 3 --steps 2 --color kind \
                      --triangles --backend cpu --solver direct";
const DISTANCE: &str = "distance run-1.json#0 run-1.csv#1 compare-1.json#rips --metric wasserstein";

fn saved(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/saved").join(name)
}

fn read(path: &Path) -> String {
    // Git may check the files out with CRLF.
    std::fs::read_to_string(path).unwrap().replace('\r', "")
}

/// What a command writes today, in the format of a saved file.
fn today(line: &str, name: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_boxfilt-gpu"));
    command.current_dir(saved("")).args(line.split_whitespace()).arg("-o").arg(folder.path().join(name));
    command.assert().success();
    read(&folder.path().join(name))
}

/// Objects may gain fields, but nothing may go or change.
fn assert_kept(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old {
                let place = format!("{place}.{key}");
                let now = new.get(key).unwrap_or_else(|| panic!("{place} is gone"));
                // The complex, and the cycle that stands for a loop, are choices among equally right ones.
                let is_cycle = place.contains(".features") && ["location", "rows", "path"].contains(&key.as_str());
                // Which bars stand out is an opinion on the diagram, and a release may improve it.
                if ["reading", "consensus"].contains(&key.as_str()) {
                    assert_same_fields(value, now, &place);
                } else if key != "complex" && !is_cycle {
                    assert_kept(value, now, &place);
                }
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            (0..old.len()).for_each(|i| assert_kept(&old[i], &new[i], &format!("{place}[{i}]")));
        }
        _ => assert_eq!(old, new, "{place}"),
    }
}

#[test]
fn documents_keep_every_field_and_value() {
    let with_features = format!("{RUN} --features 1");
    for (kind, line) in [("run", &*with_features), ("compare", COMPARE), ("mapper", MAPPER), ("distance", DISTANCE)] {
        let name = format!("{kind}-1.json");
        let old: Value = serde_json::from_str(&read(&saved(&name))).unwrap();
        assert_eq!(old["format"], format!("boxfilt.{kind}/1"));
        assert_kept(&old, &serde_json::from_str(&today(line, &name)).unwrap(), &name);
    }
}

#[test]
fn tables_of_bars_are_written_as_before() {
    for name in ["run-1.csv", "run-1.pers"] {
        assert_eq!(today(RUN, name), read(&saved(name)), "{name}");
    }
}

#[test]
fn saved_diagrams_load_whole() {
    let files = ["run-1.json", "run-1.csv", "run-1.pers"].map(|name| (name, "run-1.json"));
    for (name, document) in files.into_iter().chain([("compare-1.json", "compare-1.json")]) {
        let document: Value = serde_json::from_str(&read(&saved(document))).unwrap();
        let (loaded, runs) = (Diagram::load(saved(name)).unwrap(), document["runs"].as_array().unwrap());
        assert_eq!(loaded.len(), runs.len(), "{name}");
        for ((label, diagram), run) in loaded.iter().zip(runs) {
            // An infinite death becomes null, as in the document.
            let bars = |k| diagram.bars(k).iter().map(|bar| Value::from([bar.birth(), bar.death()])).collect::<Value>();
            assert_eq!(run["label"], **label, "{name}");
            assert_eq!(run["diagrams"], (0..diagram.dimensions()).map(bars).collect::<Value>(), "{name}");
        }
    }
}

/// For documents whose values depend on the machine. Null stands for any value.
fn assert_same_fields(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().for_each(|(key, value)| {
            let place = format!("{place}.{key}");
            assert_same_fields(value, new.get(key).unwrap_or_else(|| panic!("{place} is gone")), &place);
        }),
        (Value::Array(old), Value::Array(new)) => new.iter().for_each(|new| assert_same_fields(&old[0], new, place)),
        (Value::Null, _) | (_, Value::Null) => {}
        _ => assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{place}"),
    }
}

#[test]
fn reports_on_the_machine_keep_every_field() {
    let bench = "bench --example noisy-circle --repeats 1 --solver direct --backend cpu";
    for (name, line) in [("bench-1.json", bench), ("devices-1.json", "devices")] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_boxfilt-gpu"));
        let output = command.args(line.split(' ')).arg("--json").assert().success().get_output().stdout.clone();
        let (old, new): (Value, Value) =
            (serde_json::from_str(&read(&saved(name))).unwrap(), serde_json::from_slice(&output).unwrap());
        assert_eq!(old["format"], new["format"]);
        assert_same_fields(&old, &new, name);
    }
}
