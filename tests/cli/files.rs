//! Output paths are checked before the work, and no input is overwritten.

use std::fs;

use crate::sandbox::*;

/// Each would fail on its input, so an error about the output shows that it came first.
const WRITERS: [&str; 7] = [
    "run missing.csv -o",
    "run missing.csv --boxes",
    "mapper missing.csv -o",
    "compare missing.csv -o",
    "distance missing.pers missing.pers -o",
    "example ring --points 0 -o",
    "bench missing.csv -o",
];

#[test]
fn an_unwritable_path_is_reported_before_the_work() {
    let sandbox = Sandbox::with(&[]);
    for writer in WRITERS {
        let end = if writer.starts_with("bench") { "json" } else { "csv" };
        let (folder, locked) = (format!("folder.{end}"), format!("locked.{end}"));
        if !sandbox.path(&folder).exists() {
            fs::create_dir(sandbox.path(&folder)).unwrap();
            sandbox.write(&locked, "kept");
            let mut permissions = fs::metadata(sandbox.path(&locked)).unwrap().permissions();
            permissions.set_readonly(true);
            fs::set_permissions(sandbox.path(&locked), permissions).unwrap();
        }
        sandbox.refuses(&format!("{writer} nowhere/out.{end}"), &["cannot write nowhere/out", "another path"]);
        sandbox.refuses(&format!("{writer} {folder}"), &["cannot write", "a folder"]);
        sandbox.refuses(&format!("{writer} new.{end}/"), &["cannot write", "a folder"]);
        sandbox.refuses(&format!("{writer} {locked}"), &["cannot write", "read-only"]);
        for name in ["out.xlsx", "-"] {
            sandbox.refuses(&format!("{writer} {name}"), &[name, &format!(".{end}")]);
        }
    }
    assert_eq!(sandbox.names(), ["folder.csv", "folder.json", "locked.csv", "locked.json"]);
}

#[test]
fn no_input_is_overwritten_under_any_name() {
    let files = [("cloud.csv", SQUARE), ("labels.csv", "1\n1\n2\n2\n"), ("bars.csv", "dim,birth,death\n1,0,1\n")];
    let sandbox = Sandbox::with(&files);
    fs::hard_link(sandbox.path("cloud.csv"), sandbox.path("twin.csv")).unwrap();
    let lines = [
        "run cloud.csv -o cloud.csv",
        "run cloud.csv -o twin.csv",
        "run cloud.csv --boxes ./cloud.csv",
        "compare cloud.csv -o cloud.csv",
        "mapper cloud.csv -o cloud.csv",
        "mapper cloud.csv --labels labels.csv -o labels.csv",
        "distance bars.csv#0 bars.csv#0 -o bars.csv",
    ];
    lines.iter().for_each(|line| sandbox.refuses(line, &["it is an input"]));
    let redirected = fs::File::open(sandbox.path("cloud.csv")).unwrap();
    has(&ends(sandbox.command("run - -o cloud.csv").stdin(redirected), 2).err, &["it is an input"]);
    files.iter().for_each(|(name, text)| assert_eq!(sandbox.read(name), *text));
}

#[test]
fn one_file_cannot_take_two_outputs() {
    let sandbox = Sandbox::with(&[("log.csv", "kept")]);
    sandbox.refuses("run -o out.csv --boxes ./out.csv", &["two outputs"]);
    let appended = fs::OpenOptions::new().append(true).open(sandbox.path("log.csv")).unwrap();
    has(&ends(sandbox.command("run -o log.csv").stdout(appended), 2).err, &["log.csv", "redirected"]);
    assert_eq!((sandbox.names(), sandbox.read("log.csv")), (vec!["log.csv".to_owned()], "kept".to_owned()));
}

#[test]
fn an_old_file_is_replaced_only_by_a_result() {
    let sandbox = Sandbox::with(&[("out.csv", "old")]);
    sandbox.refuses("run --pixel-size 1e-12 -o out.csv -o new.json", &["--pixel-size"]);
    assert_eq!((sandbox.names(), sandbox.read("out.csv")), (vec!["out.csv".to_owned()], "old".to_owned()));
    sandbox.succeeds("run -o out.csv");
    assert!(sandbox.read("out.csv").starts_with("run,dim,birth,death\n"));
}

#[cfg(unix)]
#[test]
fn symbolic_links_are_followed_and_kept() {
    let sandbox = Sandbox::with(&[("cloud.csv", SQUARE)]);
    let link = |name: &str, target: &str| std::os::unix::fs::symlink(target, sandbox.path(name)).unwrap();
    link("latest.pers", "result.pers");
    link("alias.csv", "cloud.csv");
    link("astray.pers", "nowhere/result.pers");
    link("loop.pers", "loop.pers");
    sandbox.refuses("run cloud.csv -o latest.pers -o result.pers", &["two outputs"]);
    sandbox.refuses("run cloud.csv -o alias.csv", &["it is an input"]);
    sandbox.refuses("run cloud.csv -o astray.pers", &["cannot write astray.pers"]);
    sandbox.refuses("run cloud.csv -o loop.pers", &["cannot write loop.pers"]);
    // The first run creates the target, and the second replaces it.
    for alpha in ["0", "1"] {
        sandbox.succeeds(&format!("run cloud.csv --alpha {alpha} -o latest.pers"));
        assert_eq!(sandbox.read("result.pers").matches("inf").count(), if alpha == "0" { 4 } else { 1 });
        assert!(sandbox.path("latest.pers").is_symlink());
    }
}
