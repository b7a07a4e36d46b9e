//! A folder to run the command in, and clouds whose answers are known.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use assert_cmd::assert::OutputAssertExt;
use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_boxfilt-gpu");
pub const INFINITY: f64 = f64::INFINITY;

pub const SQUARE: &str = "0,0\n1,0\n0,1\n1,1\n";
/// The corners of a rectangle with sides 3 and 4. Rips joins them at 3 and 4, and fills the loop at 5.
pub const RECTANGLE: &str = "0,0\n3,0\n0,4\n3,4\n";

/// The 40 whole points on the outline of the square from (0, 0) to (10, 10).
pub fn frame() -> String {
    let points = (0..=10).flat_map(|x| (0..=10).map(move |y| (x, y)));
    points.filter(|(x, y)| x % 10 == 0 || y % 10 == 0).map(|(x, y)| format!("{x},{y}\n")).collect()
}

pub struct Sandbox(TempDir);

pub struct Printed {
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in the folder, hidden ones included, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The command with these words as its arguments.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    /// A shell script in which `"$0"` is the command.
    #[cfg(target_os = "linux")]
    pub fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.current_dir(self.0.path()).args(["-c", script, BINARY]);
        command
    }

    #[track_caller]
    pub fn succeeds(&self, line: &str) -> Printed {
        ends(&mut self.command(line), 0)
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.succeeds(&format!("{line} --json")).out).unwrap()
    }

    /// Asserts exit code 2, no result, and an error with all these parts.
    #[track_caller]
    pub fn refuses(&self, line: &str, parts: &[&str]) {
        let Printed { out, err } = ends(&mut self.command(line), 2);
        assert_eq!(out, "", "{line}");
        has(&err[err.find("error: ").expect("there is an error")..], parts);
    }
}

#[track_caller]
pub fn ends(command: &mut Command, code: i32) -> Printed {
    let Output { stdout, stderr, .. } = command.assert().code(code).get_output().clone();
    Printed { out: String::from_utf8(stdout).unwrap(), err: String::from_utf8(stderr).unwrap() }
}

#[track_caller]
pub fn has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// The words of each line, so that a table's padding does not matter.
pub fn squeezed(text: &str) -> String {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

/// The births and deaths of one dimension of one run.
pub fn bars(document: &Value, run: usize, dimension: usize) -> Vec<(f64, f64)> {
    let bars = document["runs"][run]["diagrams"][dimension].as_array().expect("the dimension was computed");
    bars.iter().map(|bar| (bar[0].as_f64().unwrap(), bar[1].as_f64().unwrap_or(INFINITY))).collect()
}

/// Bars of dimension 0 that are all born at zero: these deaths, and one endless bar.
pub fn merging(deaths: &[f64]) -> Vec<(f64, f64)> {
    deaths.iter().chain([&INFINITY]).map(|&death| (0.0, death)).collect()
}

/// One field of each member of a JSON array.
pub fn each(array: &Value, field: &str) -> Value {
    array.as_array().unwrap().iter().map(|member| member[field].clone()).collect()
}
