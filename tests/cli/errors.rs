//! Mistakes get exit code 2 and a message with the cause and the fix.

use crate::sandbox::*;

#[test]
fn values_out_of_range() {
    let sandbox = Sandbox::with(&[("square.csv", SQUARE)]);
    let cases = [
        ("--alpha 2", "from 0 to 1"),
        ("--alpha -0.1", "from 0 to 1"),
        ("--mass 20%", "from 0 to 1"),
        ("--pixel-size 0", "positive"),
        ("--pixel-size -1", "positive"),
        ("--pixel-size nan", "positive"),
        ("--step inf", "positive"),
        ("--scale 0", "above 0"),
        ("--threads 0", "from 1 to 1024"),
        ("--max-memory lots", "4G"),
        ("--backend cuda", "auto, gpu, cpu"),
        ("--columns 5", "from 0 to 1"),
    ];
    for command in ["run", "mapper", "compare"] {
        for (flag, fix) in cases {
            sandbox.refuses(&format!("{command} square.csv {flag}"), &[flag.split(' ').next().unwrap(), fix]);
        }
    }
    sandbox.refuses("run --max-dim 99", &["--max-dim 99", "limit of 30"]);
    sandbox.refuses("example ring --points 0", &["--points", "at least 1"]);
    sandbox.refuses("example ring --noise -1", &["--noise", "from 0"]);
}

#[test]
fn numbers_that_cannot_be_read() {
    let sandbox = Sandbox::with(&[]);
    sandbox.refuses("run --pixel-size 0,5", &["'0,5'", "--pixel-size", "such as 0.5"]);
    sandbox.refuses("run --max-dim -1", &["'-1'", "--max-dim", "whole number"]);
    sandbox.refuses("example ring --points 1e6", &["'1e6'", "--points", "in digits"]);
    sandbox.refuses("mapper --clusters 99999999999999999999999", &["--clusters", "smaller"]);
    sandbox.refuses("bench --repeats 2.5", &["--repeats", "whole number"]);
}

#[test]
fn inputs_that_cannot_be_read() {
    let sandbox = Sandbox::with(&[
        ("typo.csv", "0,0\n1,1\n2,2\n3,3o\n4,4\n"),
        ("gap.csv", "0,0\n1,NaN\n2,2\n"),
        ("empty.csv", ""),
    ]);
    for command in ["run", "mapper", "compare", "bench --backend cpu"] {
        sandbox.refuses(&format!("{command} missing.csv"), &["missing.csv", "no such file"]);
        sandbox.refuses(&format!("{command} typo.csv"), &["typo.csv", "line 4", "3o"]);
        sandbox.refuses(&format!("{command} gap.csv"), &["gap.csv", "line 2", "--skip-invalid"]);
        sandbox.refuses(&format!("{command} empty.csv"), &["empty.csv"]);
        sandbox.refuses(&format!("{command} ."), &["folder"]);
        sandbox.refuses(&format!("{command} torus"), &["--example torus"]);
        sandbox.refuses(&format!("{command} --example donut"), &["donut", "torus"]);
    }
    assert_eq!(sandbox.json("run gap.csv --skip-invalid")["skipped_rows"], serde_json::json!([1]));
}

#[test]
fn flags_that_contradict_each_other_or_would_do_nothing() {
    let sandbox = Sandbox::with(&[("square.csv", SQUARE)]);
    sandbox.refuses("run --alpha 0.2 --mass 0.1", &["--alpha", "--mass"]);
    sandbox.refuses("run square.csv --example ring", &["INPUT", "--example"]);
    sandbox.refuses("run --cover point --pixel-size 1", &["leave out --pixel-size"]);
    sandbox.refuses("run --cover point --complex cubical", &["--complex flag"]);
    sandbox.refuses("run --k-optimal 2 --solver direct", &["--k-optimal", "leave out --solver direct"]);
    sandbox.refuses("run --filtration rips --alpha 0.2 --step 1", &["--alpha, --step", "leave them out"]);
    sandbox.refuses("run --dtm-mass 0.1", &["--dtm-mass", "--filtration box", "leave it out"]);
    sandbox.refuses("run --features", &["--features", "--json"]);
    sandbox.refuses("example --points 5", &["--points", "name of a cloud"]);
    sandbox.refuses("bench --backend cpu --alpha 0.5", &["--alpha", "--example"]);
}

#[cfg(all(target_os = "linux", feature = "gpu"))]
#[test]
fn with_no_driver_only_the_gpu_back_end_fails() {
    let sandbox = Sandbox::with(&[("square.csv", SQUARE)]);
    let nothing = sandbox.path("no-driver.json");
    let without = |line: &str, code| {
        let mut command = sandbox.command(line);
        command.env("VK_ICD_FILENAMES", &nothing).env("VK_DRIVER_FILES", &nothing).env_remove("VK_ADD_DRIVER_FILES");
        ends(&mut command, code)
    };
    for command in ["run", "mapper", "compare", "bench"] {
        let printed = without(&format!("{command} square.csv --backend gpu -o result.json"), 1);
        has(&printed.err, &["error: no GPU adapter", "driver", "--backend cpu"]);
        assert_eq!((printed.out, sandbox.names()), (String::new(), vec!["square.csv".to_owned()]));
    }
    assert_eq!(without("run --json", 0).out, sandbox.succeeds("run --json --backend cpu").out);
    has(&without("devices", 0).out, &["no GPU adapter was found", "auto uses the CPU"]);
}
