//! `example`, `devices`, `completions`, `bench` and the help.

use serde_json::json;

use crate::sandbox::*;

const COMMANDS: [&str; 10] =
    ["run", "shape", "bifiltration", "mapper", "compare", "distance", "bench", "example", "devices", "completions"];

#[test]
fn every_listed_cloud_is_written_at_any_size() {
    let sandbox = Sandbox::with(&[]);
    let list = sandbox.succeeds("example").out;
    has(&list, &["noisy-circle", "noisy-ellipse", "central-cluster", "concentric-circles", "torus", "quadruped"]);
    for name in list.lines().map(|line| line.split(' ').next().unwrap()) {
        let draw = |seed: u32| sandbox.succeeds(&format!("example {name} --points 7 --seed {seed}")).out;
        assert_eq!(draw(1).lines().count(), 7, "{name}");
        assert!(draw(1) == draw(1) && draw(1) != draw(2), "{name}");
    }
}

#[test]
fn noise_moves_points_off_the_sphere() {
    let sandbox = Sandbox::with(&[]);
    let on_sphere = |noise: u32| {
        let text = sandbox.succeeds(&format!("example sphere --points 30 --noise {noise}")).out;
        let squared = |line: &str| line.split(',').map(|x| x.parse::<f64>().unwrap().powi(2)).sum::<f64>();
        text.lines().filter(|line| (squared(line) - 2500.0).abs() < 1e-9).count()
    };
    assert_eq!((on_sphere(0), on_sphere(1)), (30, 0));
}

#[test]
fn devices_prints_the_same_adapters_in_both_forms() {
    let sandbox = Sandbox::with(&[]);
    let (document, text) = (sandbox.json("devices"), sandbox.succeeds("devices").out);
    assert_eq!(document["format"], "boxfilt.devices/1");
    assert_eq!(document["version"], env!("CARGO_PKG_VERSION"));
    for adapter in document["adapters"].as_array().unwrap() {
        has(&text, &[adapter["name"].as_str().unwrap()]);
    }
    has(&text, &[&format!("--backend auto uses {}", document["auto"].as_str().unwrap_or("the CPU"))]);
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    let sandbox = Sandbox::with(&[]);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = sandbox.succeeds(&format!("completions {shell}")).out;
        has(&script, &COMMANDS);
        has(&script, &["pixel-size", "min-shared"]);
    }
}

#[test]
fn bench_times_both_solvers() {
    let sandbox = Sandbox::with(&[("frame.csv", &frame())]);
    let line = "bench frame.csv --pixel-size 1 --backend cpu --repeats 2 --time-limit 1000";
    let document = sandbox.json(line);
    assert_eq!((&document["format"], &document["adapter"]), (&json!("boxfilt.bench/1"), &json!(null)));
    assert_eq!(document["version"], env!("CARGO_PKG_VERSION"));
    let case = &document["cases"][0];
    assert_eq!((&case["points"], each(&case["results"], "solver")), (&json!(40), json!(["direct", "lp"])));
    let solves = |solver: usize| case["results"][solver]["timings"]["lp_solves"].as_u64().unwrap();
    assert!(solves(0) == 0 && solves(1) > 0);
    has(&squeezed(&sandbox.succeeds(line).out), &["frame.csv: 40 points in 2D", "\ncpu direct ", "\ncpu lp "]);
}

/// The first adapter's name. A test that needs one is skipped without it, unless `BOXFILT_REQUIRE_GPU` is set.
fn first_adapter(sandbox: &Sandbox) -> Option<String> {
    let name = sandbox.json("devices")["adapters"][0]["name"].as_str().map(str::to_owned);
    assert!(name.is_some() || std::env::var_os("BOXFILT_REQUIRE_GPU").is_none(), "there is no adapter");
    name
}

#[test]
fn bench_counts_what_the_adapter_did() {
    let sandbox = Sandbox::with(&[("frame.csv", &frame())]);
    let Some(name) = first_adapter(&sandbox) else { return };
    let line =
        "bench frame.csv --pixel-size 1 --complex cubical --solver direct --repeats 1 --warm-up 0 --time-limit 1000";
    let document = sandbox.json(line);
    let [cpu, gpu] = [0, 1].map(|backend| &document["cases"][0]["results"][backend]["timings"]);
    assert_eq!((&cpu["submissions"], &cpu["kernels"], &gpu["adapter"]["name"]), (&json!(0), &json!([]), &json!(name)));
    let count = |field: &str| gpu[field].as_u64().unwrap();
    assert!((1..=16).contains(&count("submissions")) && count("bytes_downloaded") > 0);
    assert_eq!(count("bytes_uploaded") + count("bytes_downloaded"), count("bytes_moved"));
    has(&squeezed(&sandbox.succeeds(line).out), &[" submissions, ", "MB read back", "\nunion_ascent "]);
}

#[test]
fn bench_sums_up_each_job_in_one_row() {
    let sandbox = Sandbox::with(&[("frame.csv", &frame())]);
    let table = squeezed(&sandbox.succeeds("bench --backend cpu --time-limit 0").out);
    has(&table, &["| Job | Size | CPU | Has a shader |", "\n| image | 128² | - |", "\n| volume | 32³ | - |"]);
    assert!(table.lines().count() <= 16, "{table}");

    let Some(_) = first_adapter(&sandbox) else { return };
    let job = &sandbox.json("bench frame.csv --pixel-size 1 --solver direct --repeats 1 --time-limit 1000")["jobs"][0];
    let number = |field: &str| job[field].as_f64().unwrap();
    assert!(0.0 < number("share_with_shader") && number("share_with_shader") < 1.0 && number("cold_start") >= 0.0);
    assert_eq!(job["wins_from"].is_null(), number("adapter") >= number("cpu"));
}

#[test]
fn an_adapter_is_chosen_by_flag_or_by_variable() {
    let sandbox = Sandbox::with(&[("frame.csv", &frame())]);
    sandbox.refuses("run frame.csv --backend cpu --adapter 0", &["--adapter would have no effect"]);
    let Some(name) = first_adapter(&sandbox) else { return };
    let run = |flags: &str, code| {
        let mut command = sandbox.command(&format!("run frame.csv --pixel-size 4 --backend gpu {flags}"));
        ends(command.env("WGPU_ADAPTER_NAME", "no such card"), code)
    };
    has(&run("", 1).err, &["no adapter matches WGPU_ADAPTER_NAME=no such card", &name]);
    has(&run("--adapter 99", 1).err, &["no adapter matches --adapter 99"]);
    has(&run("--adapter 0", 0).out, &[&format!("gpu on {name}")]);
}

#[test]
fn the_help_lists_the_commands_and_gives_examples() {
    let sandbox = Sandbox::with(&[]);
    has(&sandbox.succeeds("--help").out, &COMMANDS);
    has(&ends(&mut sandbox.command(""), 2).err, &COMMANDS);
    has(&sandbox.succeeds("--version").out, &[env!("CARGO_PKG_VERSION")]);
    for command in COMMANDS.into_iter().filter(|&command| command != "devices") {
        has(&sandbox.succeeds(&format!("{command} --help")).out, &["Example", &format!("  boxfilt-gpu {command}")]);
    }
}

#[test]
fn the_manual_names_every_flag() {
    let manual = [
        include_str!("../../docs/commands.md"),
        include_str!("../../docs/formats.md"),
        include_str!("../../docs/images.md"),
    ];
    let flags = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        words.filter(|word| word.starts_with("--")).map(str::to_owned).collect()
    };
    let (sandbox, documented) = (Sandbox::with(&[]), flags(&manual.concat()));
    for command in COMMANDS {
        for flag in flags(&sandbox.succeeds(&format!("{command} --help")).out) {
            assert!(documented.contains(&flag), "docs/commands.md lacks {command} {flag}");
        }
    }
}
