//! Lists of cluster labels.

use std::path::Path;

use super::array::npy;
use super::budget::Budget;
use super::source::{self, Source};
use super::table::split_line;
use super::wording::named;
use super::{cell, encoding};
use crate::base::error::{Error, Result};
use crate::base::text::counted;

/// Reads one label for each of the `rows` input rows of a cloud.
///
/// The file is a list in text, with or without a header and the index that pandas and R write, or a
/// one-dimensional `.npy` array. Numbers get their shortest spelling, so `1.0e+00` is the label `1`.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("labels.csv");
/// std::fs::write(&path, ",cluster\n0,left\n1,right\n2,left\n")?;
/// assert_eq!(boxfilt_gpu::read_labels(&path, 3)?, ["left", "right", "left"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_labels(path: impl AsRef<Path>, rows: usize) -> Result<Vec<String>> {
    let path = path.as_ref();
    read(path, rows).map_err(|error| named(&path.display().to_string(), error))
}

fn read(path: &Path, rows: usize) -> Result<Vec<String>> {
    let budget = Budget::default();
    let mut source = Source::new(source::open(path)?, &budget)?.decoded()?;
    let mut labels = if source.buffered().starts_with(npy::MAGIC) {
        npy::read_list(source)?
    } else if encoding::is_binary(source.buffered()) {
        return Err(Error::input(
            "this is neither text nor a .npy array; export the labels as CSV in UTF-8, one a line",
        ));
    } else {
        let text = source.all()?;
        let cells = text.iter().filter(|byte| b"\n\r\t;, ".contains(byte)).count();
        budget.foresee((2 * text.len() + 160 * cells) as f64)?;
        from_text(text, rows)?
    };
    if labels.len() != rows {
        let hint =
            if labels.len().checked_sub(1) == Some(rows) { ", and remove the header if there is one" } else { "" };
        let (found, rows) = (counted(labels.len(), "label"), counted(rows, "row"));
        return Err(Error::input(format!("found {found}, but the input has {rows}; give one label a row{hint}")));
    }
    if let Some(row) = labels.iter().position(|label| label.is_empty() || label.eq_ignore_ascii_case("nan")) {
        return Err(Error::input(format!("the label of row {row} is missing; give every row a label")));
    }
    if let Some(row) = labels.iter().position(|label| encoding::is_garbled(label)) {
        return Err(Error::input(format!("the label of row {row} cannot be decoded; {}", encoding::SAVE_AS_UTF8)));
    }
    if labels.iter().all(|label| is_number(label)) {
        // Whole numbers stay as they are: long identifiers would not survive rounding.
        for label in labels.iter_mut().filter(|label| label.contains(['.', 'e', 'E'])) {
            if let Some(value) = cell::number(label.as_bytes(), b'.') {
                *label = (value + 0.0).to_string();
            }
        }
    }
    Ok(labels)
}

fn is_number(label: &str) -> bool {
    cell::number(label.as_bytes(), b'.').is_some()
}

fn from_text(text: &[u8], rows: usize) -> Result<Vec<String>> {
    let lines = encoding::lines(text).map(|(_, line)| line);
    // A label may start with `#`, as colours do.
    let lines: Vec<&[u8]> = lines.filter(|line| !line.is_empty() && !line.starts_with(b"# ")).collect();
    for delimiter in *b"\t;, " {
        if let [line] = lines[..]
            && rows > 1
            && split_line(line, delimiter).len() == rows
        {
            return Ok(split_line(line, delimiter));
        }
        if let Some(labels) = beside_index(&lines, delimiter)? {
            return Ok(labels);
        }
    }
    let mut labels: Vec<String> = lines.iter().map(|line| split_line(line, b'\n').concat()).collect();
    if let [first, rest @ ..] = &labels[..] {
        let numbers_follow = !rest.is_empty() && rest.iter().all(|label| is_number(label));
        // A number above numbers may be pandas' header, but may as well be one label too many.
        let header = match (is_number(first), numbers_follow) {
            (false, true) => true,
            (true, true) => false,
            (_, false) => rest.len() == rows && !rest.contains(first),
        };
        if header {
            labels.remove(0);
        }
    }
    Ok(labels)
}

/// The labels of a table of an index and one more column.
fn beside_index(lines: &[&[u8]], delimiter: u8) -> Result<Option<Vec<String>>> {
    let [first, .., last] = lines else { return Ok(None) };
    let (top, width) = (split_line(first, delimiter), split_line(last, delimiter).len());
    if width < 2 {
        return Ok(None);
    }
    let index = |row: &[String]| cell::count(row.first()?.as_bytes());
    let header = top.len() < width || index(&top).is_none();
    let body: Vec<Vec<String>> = lines[usize::from(header)..].iter().map(|line| split_line(line, delimiter)).collect();
    if body.iter().any(|row| row.len() != width) {
        return Ok(None);
    }
    let counts_from = |start: usize| body.iter().enumerate().all(|(at, row)| index(row) == Some(start + at));
    let unnamed = top.first().is_some_and(String::is_empty) || (top.len() < width && first.starts_with(b"\""));
    if width == 2 && (unnamed || counts_from(0) || counts_from(1)) {
        return Ok(Some(body.into_iter().filter_map(|mut row| row.pop()).collect()));
    }
    if delimiter == b' ' && !body.iter().flatten().all(|word| is_number(word)) {
        return Ok(None);
    }
    Err(Error::input(format!("there are {width} columns; save only the labels, and quote any that hold the separator")))
}
