//! Extreme requests finish, or are refused with the flag to change.

use crate::sandbox::*;

const COMMANDS: [&str; 3] = ["run", "mapper", "compare"];

/// The word that follows `before` in the advice that ends a message.
fn advised(message: &str, before: &str) -> String {
    message.rsplit_once(before).unwrap().1.split([',', ' ', '\n']).next().unwrap().to_owned()
}

#[test]
fn a_tiny_pixel_is_refused_with_a_size_that_works() {
    let sandbox = Sandbox::with(&[("square.csv", SQUARE)]);
    for command in COMMANDS {
        let line = format!("{command} square.csv --max-memory 4G --pixel-size");
        let message = ends(&mut sandbox.command(&format!("{line} 1e-12")), 2).err;
        has(&message, &["--pixel-size 1e-12 is too fine"]);
        assert_eq!(sandbox.json(&format!("{line} {}", advised(&message, "at least ")))["points"], 4);
    }
}

#[test]
fn a_tiny_step_is_refused_unless_the_steps_are_few() {
    let sandbox = Sandbox::with(&[("square.csv", SQUARE)]);
    for command in ["run", "run --cover point", "compare"] {
        let line = format!("{command} square.csv --alpha 1 --step 1e-12");
        sandbox.refuses(&line, &["--step 1e-12", "try --step 0.01", "--steps"]);
        assert_eq!(bars(&sandbox.json(&format!("{line} --steps 1000")), 0, 0), [(0.0, INFINITY); 4]);
    }
    assert_eq!(sandbox.json("mapper square.csv --alpha 1 --step 1e-12")["components"], 4);
}

#[test]
fn the_largest_coordinates_need_a_scale() {
    let sandbox = Sandbox::with(&[("huge.csv", "-1e308,0\n1e308,0\n")]);
    for command in COMMANDS {
        sandbox.refuses(&format!("{command} huge.csv"), &["1e308", "--scale"]);
        sandbox.refuses(&format!("{command} huge.csv --scale 10"), &["overflows", "--scale"]);
    }
    let death = bars(&sandbox.json("compare huge.csv --scale 1e-300"), 1, 0)[0].1;
    assert!((death / 2e8 - 1.0).abs() < 1e-12);
}

#[test]
fn ten_thousand_columns_are_projected_or_refused() {
    let row = |value: &str| vec![value; 10_000].join(",") + "\n";
    let sandbox = Sandbox::with(&[("wide.csv", &(row("0.5") + &row("1.5") + &row("4.5")))]);
    for command in COMMANDS {
        let line = format!("{command} wide.csv --no-transpose");
        assert_eq!(sandbox.json(&line)["points"], 3);
        sandbox.refuses(&format!("{line} --project none"), &["10000", "limit of 128", "--columns"]);
        assert_eq!(sandbox.json(&format!("{line} --columns 0,9999"))["dimension"], 2);
    }
}

#[test]
fn the_thirtieth_digit_of_alpha_counts() {
    // A box reaches the other point from α = 1/2 on, and a float would round both values to that.
    let sandbox = Sandbox::with(&[("two.csv", "0\n3\n")]);
    for (alpha, components) in [(format!("0.4{}", "9".repeat(29)), 2), (format!("0.5{}1", "0".repeat(28)), 1)] {
        let flags = format!("two.csv --pixel-size 1 --step 5 --alpha {alpha}");
        for command in ["run", "run --solver lp", "compare"] {
            let bars = bars(&sandbox.json(&format!("{command} {flags}")), 0, 0);
            assert_eq!(bars.iter().filter(|bar| bar.1 == INFINITY).count(), components, "{command} {flags}");
        }
        assert_eq!(sandbox.json(&format!("mapper {flags}"))["components"], components);
    }
}

#[test]
fn work_that_would_not_fit_is_refused_with_its_estimate() {
    let sandbox = Sandbox::with(&[]);
    let line = "run --example quadruped --points 42000 --cover point --max-dim 3";
    sandbox.refuses(&format!("{line} --max-memory 4G"), &["needs about", "allows 4.3 GB", "--cover pixel"]);
    sandbox.refuses("run --example ring --filtration rips", &["15000 points", "--subsample"]);
    sandbox.refuses("run --example ring --points 3000 --filtration dtm --max-memory 50MB", &["50.0 MB", "--subsample"]);
    sandbox.refuses("compare --points 2000000 --max-memory 10M", &["32 MB", "lower --points"]);
    sandbox.refuses("example ring --points 9000000000", &["limit", "--points"]);

    sandbox.write("own.txt", &(0..20_000).map(|row| format!("{row}\n")).collect::<String>());
    sandbox.refuses("mapper --labels own.txt --max-memory 50MB", &["20000 nodes", "needs about", "--labels"]);
    let dense = "mapper --points 2000 --clusters 500 --alpha 1 --step 200";
    sandbox.refuses(&format!("{dense} --max-memory 8MB"), &["124750 edges", "--clusters"]);
    sandbox.refuses(&format!("{dense} --max-memory 50MB --triangles"), &["leave out --triangles"]);
}

#[cfg(target_os = "linux")]
#[test]
fn an_input_that_does_not_fit_is_refused() {
    let script = r#"ulimit -v 400000; yes 1,2,3,4,5,6,7,8 | "$0" run - --threads 2"#;
    has(&ends(&mut Sandbox::with(&[]).shell(script), 2).err, &["reading this input", "--max-memory"]);
    let sandbox = Sandbox::with(&[("long.csv", &"1.5,2.5\n".repeat(100_000))]);
    sandbox.refuses("run long.csv --max-memory 1MB", &["reading this input", "1.0 MB"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_limit_of_the_process_is_respected() {
    let script = r#"ulimit -v 4000000; exec "$0" run --example quadruped --points 42000 --cover point --threads 2"#;
    has(&ends(&mut Sandbox::with(&[]).shell(script), 2).err, &["needs about", "--cover pixel"]);
}

/// Runs a command under each of some limits on its address space, in megabytes. It must finish or be refused.
#[cfg(target_os = "linux")]
fn never_aborts(sandbox: &Sandbox, line: &str, limits: impl IntoIterator<Item = usize>) -> Vec<Printed> {
    let run = |limit: usize| {
        let script = format!(r#"ulimit -v {limit}000; exec "$0" {line} --threads 1"#);
        let output = sandbox.shell(&script).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(matches!(output.status.code(), Some(0 | 2)), "under {limit} MB: {err}");
        Printed { out, err }
    };
    limits.into_iter().map(run).collect()
}

#[cfg(target_os = "linux")]
#[test]
fn long_lists_of_rows_are_streamed() {
    let line = "run --example ring --points 2000000 --mass 0.01 --features --backend cpu --json";
    assert!(never_aborts(&Sandbox::with(&[]), line, [280])[0].out.len() > 10_000_000);
}

#[cfg(target_os = "linux")]
#[test]
fn landmarks_fit_or_are_refused() {
    let line = "run --example loop-10d --points 200000 --project 6 --landmarks 20 --backend cpu";
    let printed = never_aborts(&Sandbox::with(&[]), line, (60..=160).step_by(10));
    assert!(!printed.last().unwrap().out.is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn diagrams_that_do_not_fit_are_refused() {
    let bars: String = (0..1_000_000).map(|death| format!("1 0 {death}\n")).collect();
    let (repeats, row) = ("dim,birth,death\n".to_owned() + &"1,1,2\n".repeat(5_000_000), "1,".repeat(5_000_000));
    let sandbox = Sandbox::with(&[("distinct.pers", &bars), ("long.csv", &repeats), ("wide.csv", &row)]);
    for (file, limit) in [("long.csv", 80), ("long.csv", 150), ("wide.csv", 150), ("distinct.pers", 250)] {
        let err = &never_aborts(&sandbox, &format!("distance {file} {file}"), [limit])[0].err;
        assert!(err.contains("more memory than is free") && !err.contains("--max-memory"), "{err}");
    }
}
