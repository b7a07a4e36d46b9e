//! GUDHI's text format, with a comment before each run.

use super::cells::{CLOUD_HINT, LabelledBars, Parsed, at_line, bar, dimension, number};

pub(super) fn parse(text: &str) -> Parsed<Vec<LabelledBars>> {
    let (mut runs, mut width) = (Vec::new(), None);
    for (index, line) in text.lines().enumerate() {
        let (data, comment) = line.split_once('#').unwrap_or((line, ""));
        let cells: Vec<&str> = data.split_whitespace().collect();
        if !cells.is_empty() {
            let width = *width.get_or_insert(cells.len());
            add_bar(&mut runs, &cells, width).map_err(|cause| at_line(index, cause))?;
        } else if let Some(label) = comment.trim_start().strip_prefix("run:") {
            runs.push((label.trim().to_owned(), Vec::new()));
        }
    }
    Ok(runs)
}

fn add_bar(runs: &mut Vec<LabelledBars>, cells: &[&str], width: usize) -> Parsed<()> {
    let (dim, birth, death) = match *cells {
        _ if cells.len() != width => {
            return Err(format!("{} values follow lines of {width}; give every bar the same columns", cells.len()));
        }
        [dim, birth, death] => (dim, birth, death),
        [field, dim, birth, death] => number(field).map(|_| (dim, birth, death))?,
        [_, _] => return Err("`birth death` gives no dimension; put it first on each line, as in `1 0.5 2`".into()),
        _ => return Err(format!("expected `dim birth death`, separated by spaces. {CLOUD_HINT}")),
    };
    if runs.is_empty() {
        runs.push(LabelledBars::default());
    }
    let last = runs.len() - 1;
    dimension(&mut runs[last].1, dim)?.push(bar(birth, death)?);
    Ok(())
}
