//! Signals, full disks and closed pipes leave no half-written file, and harm no existing one.

use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::sandbox::*;

const PRINTERS: [&str; 8] = [
    "run -q",
    "run -q --json",
    "mapper -q --points 200",
    "compare -q",
    "distance -q a.pers a.pers",
    "example ring",
    "completions bash",
    "bench -q --example sphere --points 5 --backend cpu",
];

/// Waits until the child has written part of a file in the sandbox, named or not.
fn wait_until_writing(child: &mut Child, sandbox: &Sandbox) {
    let folder = sandbox.path("").canonicalize().unwrap();
    loop {
        assert!(child.try_wait().unwrap().is_none(), "the command ended before it could be interrupted");
        let mut open = fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().flatten().map(|entry| entry.path());
        let is_output = |link: &std::path::Path| link.read_link().is_ok_and(|file| file.starts_with(&folder));
        if open.any(|link| is_output(&link) && link.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)) {
            return;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn send(signal: i32, child: &Child) {
    // SAFETY: the child has not been waited for, so the id is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

#[test]
fn a_signal_in_mid_write_keeps_the_old_file() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGKILL] {
        let sandbox = Sandbox::with(&[("out.csv", "old")]);
        let mut command = sandbox.command("example loop-10d --points 1000000 -o out.csv");
        // A test run in the background of a shell would pass on an ignored SIGINT.
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, || {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            })
        };
        let mut child = command.spawn().unwrap();
        wait_until_writing(&mut child, &sandbox);
        send(signal, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(sandbox.read("out.csv"), "old");
        // Nothing can clean up after SIGKILL on a file system without unnamed files.
        assert!(signal == libc::SIGKILL || sandbox.names() == ["out.csv"]);
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let sandbox = Sandbox::with(&[]);
    let script = r#"trap '' INT; exec "$0" example ring --points 500000 -o out.csv"#;
    let mut child = sandbox.shell(script).spawn().unwrap();
    wait_until_writing(&mut child, &sandbox);
    send(libc::SIGINT, &child);
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.read("out.csv").lines().count(), 500_000);
}

#[test]
fn a_file_that_does_not_fit_is_an_error_and_keeps_the_old_one() {
    let sandbox = Sandbox::with(&[("out.csv", "old")]);
    for line in ["run -o", "run --boxes", "mapper --points 2000 -o", "compare -o", "example ring -o"] {
        let printed = ends(&mut sandbox.shell(&format!(r#"ulimit -f 1; exec "$0" {line} out.csv"#)), 1);
        has(&printed.err, &["error: cannot write out.csv", "too large"]);
        assert_eq!((sandbox.names(), sandbox.read("out.csv")), (vec!["out.csv".to_owned()], "old".to_owned()));
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::with(&[("a.pers", "1 0 1\n")]);
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for line in PRINTERS {
        has(&ends(sandbox.command(line).stdout(full()), 1).err, &["standard output", "No space left"]);
    }
    has(&ends(&mut sandbox.command("run --boxes /dev/full"), 1).err, &["cannot write /dev/full", "No space left"]);
    // Only a note is lost.
    has(&ends(sandbox.command("run").stderr(full()), 0).out, &["H1"]);
}

fn closed_pipe() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::with(&[("a.pers", "1 0 1\n")]);
    for line in PRINTERS {
        assert_eq!(ends(sandbox.command(line).stdout(closed_pipe()), 0).err, "", "{line}");
    }
}

#[test]
fn a_closed_pipe_costs_no_file() {
    let sandbox = Sandbox::with(&[]);
    // More boxes than a pipe holds, so that `head` leaves while they are being written.
    let script = r#""$0" run -q --points 1000 --boxes /dev/stdout -o kept.json | head -n 1"#;
    let printed = ends(&mut sandbox.shell(script), 0);
    assert_eq!((&*printed.out, &*printed.err), ("alpha,pivot,step,lo_0,lo_1,hi_0,hi_1\n", ""));
    assert_eq!(sandbox.read("kept.json"), sandbox.succeeds("run --points 1000 --json").out);
}
