//! Diagrams as CSV, and in GUDHI's text format.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use crate::base::text::Number;
use crate::topology::diagram::Diagram;

/// A spreadsheet takes text that starts with one of these for a formula, unless an apostrophe comes first.
const ESCAPED: [char; 5] = ['=', '+', '-', '@', '\''];

/// Writes `run,dim,birth,death` rows. A run with no bars is one row with an empty birth and death.
pub(crate) fn write_csv(out: &mut dyn Write, runs: &[(String, &Diagram)]) -> io::Result<()> {
    writeln!(out, "run,dim,birth,death")?;
    for (mut label, (_, diagram)) in labels(runs).into_iter().zip(runs) {
        if label.starts_with(ESCAPED) {
            label.insert(0, '\'');
        }
        if label.contains([',', ';', '"', '#']) {
            label = format!("\"{}\"", label.replace('"', "\"\""));
        }
        if rows(diagram).next().is_none() {
            writeln!(out, "{label},{},,", diagram.dimensions().saturating_sub(1))?;
        }
        rows(diagram).try_for_each(|(dimension, birth, death)| writeln!(out, "{label},{dimension},{birth},{death}"))?;
    }
    Ok(())
}

/// Writes `dim birth death` lines, each run after a line `# run: LABEL`. A lone run with no label has no such line.
pub(crate) fn write_pers(out: &mut dyn Write, runs: &[(String, &Diagram)]) -> io::Result<()> {
    for (label, (_, diagram)) in labels(runs).iter().zip(runs) {
        if runs.len() > 1 || !label.is_empty() {
            writeln!(out, "# run: {label}")?;
        }
        rows(diagram).try_for_each(|(dimension, birth, death)| writeln!(out, "{dimension} {birth} {death}"))?;
    }
    Ok(())
}

/// The labels to write: on one line each, and distinct, since rows with one label are read as one run.
fn labels(runs: &[(String, &Diagram)]) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let distinct = |(label, _): &(String, &Diagram)| {
        let base = label.replace(char::is_control, " ");
        let (mut label, mut copy) = (base.trim().to_owned(), 1);
        while !taken.insert(label.clone()) {
            copy += 1;
            label = format!("{} ({copy})", base.trim()).trim().to_owned();
        }
        label
    };
    runs.iter().map(distinct).collect()
}

/// Each bar as its dimension, birth and death.
fn rows(diagram: &Diagram) -> impl Iterator<Item = (usize, Number, Number)> {
    (0..diagram.dimensions()).flat_map(|dimension| {
        diagram.bars(dimension).iter().map(move |bar| (dimension, Number(bar.birth()), Number(bar.death())))
    })
}
