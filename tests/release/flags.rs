//! The flags of the release, with their defaults and choices.

use std::process::Command;

/// The words of a flag's entry in a command's help.
fn entry(command: &str, flag: &str) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_boxfilt-gpu")).args([command, "--help"]).output().unwrap();
    let help = String::from_utf8(output.stdout).unwrap();
    // An entry starts in the first few columns; its text may wrap further in.
    let starts = |line: &str| line.find('-').is_some_and(|at| at <= 6 && line[..at].trim().is_empty());
    let names = |line: &str| starts(line) && line.split_whitespace().take(2).any(|word| word == flag);
    let mut lines = help.lines().skip_while(|line| !names(line));
    let first = lines.next().unwrap_or_else(|| panic!("{command} {flag} is gone"));
    let lines = [first].into_iter().chain(lines.take_while(|line| !starts(line)));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_flag_keeps_its_forms_and_its_default() {
    for line in include_str!("flags.txt").lines().skip(1) {
        let fields: Vec<&str> = line.split('\t').collect();
        let (flag, takes_value) = fields[1].split_once(' ').map_or((fields[1], false), |(flag, _)| (flag, true));
        for command in fields[0].split(' ') {
            let entry = entry(command, flag);
            let after = entry.split_once(flag).unwrap().1.trim_start_matches([' ', '[']);
            assert_eq!(after.starts_with('<'), takes_value, "{command}: {entry}");
            fields[2..].iter().for_each(|fact| assert!(entry.contains(fact), "{command}: no {fact} in {entry}"));
        }
    }
}
