//! Diagrams as CSV, and what spreadsheets make of it.

use rustc_hash::FxHashMap;

use super::cells::{LabelledBars, Parsed, at_line, bar, dimension, quoted};
use crate::io::split_line;

pub(super) struct Header {
    line: usize,
    delimiter: u8,
    names: Vec<String>,
}

impl Header {
    /// The first line that names a birth and a death column. A title may come before it.
    pub(super) fn find(text: &str) -> Option<Self> {
        let lines = text.lines().enumerate().filter(|(_, line)| !is_comment(line)).take(20);
        let mut headers = lines.flat_map(|(index, line)| {
            b",;\t| ".map(|delimiter| Self { line: index, delimiter, names: names(line, delimiter) })
        });
        headers.find(|header| {
            // Any title has words between spaces, so such a header must name the dimension too.
            let has = |name: &str| header.names.iter().any(|other| other == name);
            has("birth") && has("death") && (header.delimiter != b' ' || has("dim"))
        })
    }

    fn column(&self, name: &str) -> Parsed<Option<usize>> {
        let mut columns = (0..self.names.len()).filter(|&column| self.names[column] == name);
        match (columns.next(), columns.next()) {
            (column, None) => Ok(column),
            _ => Err(at_line(self.line, format!("two columns are named {name}; rename one"))),
        }
    }
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#')
}

fn names(line: &str, delimiter: u8) -> Vec<String> {
    split_line(line.as_bytes(), delimiter).iter().map(|cell| cell.to_lowercase().replace("dimension", "dim")).collect()
}

pub(super) fn parse(text: &str, header: &Header) -> Parsed<Vec<LabelledBars>> {
    let required = |name: &str| {
        let fix = format!("there is no {name} column; add one, so that the header holds dim,birth,death");
        header.column(name)?.ok_or_else(|| at_line(header.line, fix))
    };
    let (run, columns) = (header.column("run")?, [required("dim")?, required("birth")?, required("death")?]);
    let width = header.names.len();
    let mut marks = DecimalMarks::default();
    let (mut runs, mut places) = (Vec::<LabelledBars>::new(), FxHashMap::default());
    for (index, line) in text.lines().enumerate().skip(header.line + 1) {
        let mut cells = split_line(line.as_bytes(), header.delimiter);
        let repeats_header = cells.get(columns[1]).is_some_and(|cell| cell.eq_ignore_ascii_case("birth"));
        if is_comment(line) || repeats_header || cells.iter().all(String::is_empty) {
            continue;
        }
        if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            let cause = format!("{} cells are under {width} names; write numbers as 1234.5", cells.len());
            return Err(at_line(index, cause));
        }
        cells.resize(width, String::new());
        let label = run.map_or("", |run| &cells[run]);
        let label = label.strip_prefix('\'').unwrap_or(label);
        let place = *places.entry(label.to_owned()).or_insert_with(|| {
            runs.push((label.to_owned(), Vec::new()));
            runs.len() - 1
        });
        let [dim, birth, death] = columns.map(|column| marks.plain(index, &cells[column]));
        let bars = dimension(&mut runs[place].1, &dim).map_err(|cause| at_line(index, cause))?;
        if !(birth.is_empty() && death.is_empty()) {
            bars.push(bar(&birth, &death).map_err(|cause| marks.doubt().unwrap_or(at_line(index, cause)))?);
        }
    }
    match marks.doubt() {
        // Spreadsheets use semicolons where the comma is the decimal mark.
        Some(doubt) if header.delimiter != b';' || marks.point => Err(doubt),
        _ => Ok(runs),
    }
}

/// The evidence on whether commas in numbers are decimal marks, or separate thousands.
#[derive(Default)]
struct DecimalMarks {
    point: bool,
    first_comma: Option<(usize, String)>,
    decimal_comma: bool,
}

impl DecimalMarks {
    /// The cell with a decimal point for its comma.
    fn plain(&mut self, index: usize, cell: &str) -> String {
        self.point |= cell.contains('.');
        if let Some((whole, fraction)) = cell.split_once(',') {
            let whole = whole.trim_start_matches(['-', '+']);
            self.decimal_comma |= fraction.len() != 3 || whole.len() > 3 || whole.starts_with('0');
            self.first_comma.get_or_insert_with(|| (index, cell.to_owned()));
        }
        cell.replace(',', ".")
    }

    fn doubt(&self) -> Option<String> {
        let (index, cell) = self.first_comma.as_ref().filter(|_| self.point || !self.decimal_comma)?;
        Some(at_line(*index, format!("the comma in {} is ambiguous; write every number as 1234.5", quoted(cell))))
    }
}
