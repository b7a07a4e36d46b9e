//! Telling a table's titles, header and data apart.
//!
//! A row is left out of the data only on evidence that it is not a point. A doubtful row stays, and fails to parse.

use super::content::content;
use super::dialect::Dialect;
use super::numbered::{self, Evidence};
use super::record::{self, BLANKS};
use super::sample::Row;
use super::unusable::{is_triangle, no_numbers};
use crate::base::error::{Error, Result};
use crate::base::message::{Message, Notes, message};
use crate::base::options::reading::{DECIMAL, DELIMITER, HEADER};
use crate::base::text::counted;
use crate::io::columns::Content;
use crate::io::encoding::{excerpt, quoted_line};
use crate::io::request::Request;
use crate::io::wording::no_points;
use crate::io::{cell, foreign};

pub(super) struct Layout<'a> {
    /// The sampled rows of data: at least one.
    pub(super) body: &'a [Row<'a>],
    /// What each column holds.
    pub(super) contents: Vec<Content>,
    /// Empty without a header, and otherwise one for each column.
    pub(super) names: Vec<String>,
}

/// The shape of the data, as most of the sampled rows show it.
struct Table<'a> {
    rows: &'a [Row<'a>],
    dialect: Dialect,
    /// The usual number of cells, with empty ones at the end.
    cells: usize,
    contents: Vec<Content>,
}

pub(super) fn detect<'a>(
    rows: &'a [Row<'a>],
    dialect: Dialect,
    request: &Request,
    notes: &mut Notes,
) -> Result<Layout<'a>> {
    if is_triangle(rows) {
        return Err(foreign::distance_matrix());
    }
    let table = Table::new(rows, dialect).ok_or_else(|| no_numbers(rows, dialect.delimiter))?;
    let (header, start) = match request.header {
        Some(false) => (None, table.after_titles(true)),
        Some(true) => table.named_header().map_or_else(|| table.forced_header(), |(at, start)| (Some(at), start)),
        None => table.guess_header(request.is_matrix(), notes)?,
    };
    let body = rows.get(start..).filter(|body| !body.is_empty()).ok_or_else(no_points)?;
    let skipped: Vec<&Row> = (0..start).filter(|&at| Some(at) != header).map(|at| &rows[at]).collect();
    if let Some(first) = skipped.first() {
        let (lines, text) = (counted(skipped.len(), "line"), excerpt(&first.joined(dialect.delimiter)));
        notes.push(format!("skipped {lines} of text above the data, from line {}: {text}", first.line));
    }
    let mut names = match header {
        Some(at) => rows[at].cells[..rows[at].width()].iter().map(|cell| cell.text()).collect(),
        None if request.header == Some(false) => Vec::new(),
        None => table.comment_names(&body[0]),
    };
    if header.is_some_and(|at| table.is_short_header(at)) {
        names.insert(0, String::new());
    }
    let width = table.contents.len().max(names.len());
    if !names.is_empty() {
        names.resize(width, String::new());
    }
    let contents = (0..width).map(|at| content(body.iter(), at, dialect.decimal)).collect();
    Ok(Layout { body, contents, names })
}

impl<'a> Table<'a> {
    fn new(rows: &'a [Row<'a>], dialect: Dialect) -> Option<Self> {
        let numeric = || rows.iter().filter(|row| row.has_number);
        let votes = |cells: usize| numeric().filter(|row| row.cells.len() == cells).count();
        let cells = numeric().map(|row| row.cells.len()).max_by_key(|&cells| (votes(cells), cells))?;
        let usual = || numeric().filter(|row| row.cells.len() == cells);
        let width = usual().map(Row::width).max()?;
        let contents = (0..width).map(|at| content(usual(), at, dialect.decimal)).collect();
        Some(Self { rows, dialect, cells, contents })
    }

    fn is_number(&self, text: &[u8]) -> bool {
        cell::number(text, self.dialect.decimal).is_some()
    }

    /// A row's cells in the columns of numbers.
    fn numeric_cells(&self, row: &'a Row) -> impl Iterator<Item = &'a [u8]> {
        (0..self.contents.len()).filter(|&at| self.contents[at] == Content::Numbers).map(|at| row.get(at))
    }

    fn is_name(&self, text: &[u8]) -> bool {
        !self.is_number(text) && !cell::is_missing(text) && !cell::is_slip(text)
    }

    /// The first row that is surely data, or at least all numbers.
    fn first_point(&self) -> usize {
        let is_point = |row: &'a Row| {
            row.has_number
                && row.cells.len() >= self.contents.len()
                && row.width() <= self.contents.len()
                && self.numeric_cells(row).all(|text| self.dialect.value(text).is_some())
        };
        self.rows.iter().position(is_point).unwrap_or(self.rows.len())
    }

    /// Whether a row is one cell short because the first column holds row names, as R writes it.
    fn is_short_header(&self, at: usize) -> bool {
        let (header, below) = (&self.rows[at], &self.rows[at + 1..]);
        if header.width() + 1 != self.contents.len() || header.cells.len() >= self.cells || below.is_empty() {
            return false;
        }
        let index: Option<Vec<usize>> = below.iter().map(|row| cell::count(row.get(0))).collect();
        let is_index = index.is_some_and(|mut index| {
            // Among whole numbers, and under what may be a title, only a plain count is evidence.
            if !self.has_decimals(at + 1) && self.dialect.delimiter == BLANKS {
                return index[0] <= 1 && index.iter().copied().eq(index[0]..index[0] + index.len());
            }
            if self.has_decimals(at + 1) {
                index.sort_unstable();
            }
            index.is_sorted_by(|a, b| a < b)
        });
        below.iter().all(|row| {
            row.cells[0].quoted && row.cells.get(1).is_some_and(|next| !next.quoted || header.cells[0].quoted)
        }) || (header.width() > 1 && (is_index || self.contents[0] == Content::Text))
    }

    fn is_header(&self, at: usize) -> bool {
        let row = &self.rows[at];
        if self.is_short_header(at) {
            return !row.cells.iter().any(|cell| self.is_number(cell.bytes)) && self.is_name(row.get(0));
        }
        let last_unnamed = row.cells.len() == self.cells && row.width() > 1 && row.width() + 1 == self.contents.len();
        (last_unnamed || (self.contents.len()..=self.cells).contains(&row.width()))
            && self.numeric_cells(row).any(|text| self.is_name(text))
            && !self.numeric_cells(row).any(|text| self.is_number(text) && !text[0].is_ascii_alphabetic())
    }

    /// The row of names, and the first row of data.
    fn named_header(&self) -> Option<(usize, usize)> {
        let first_point = self.first_point();
        let last = (0..first_point).rfind(|&at| self.is_header(at))?;
        let is_units = |at: usize| {
            let row = &self.rows[at];
            let units = ["", "-", "m", "mm", "cm", "km", "um", "µm", "nm", "s", "ms", "kg", "deg", "rad", "px", "%"];
            let is_unit =
                |text: &[u8]| matches!(text, [b'(' | b'[', ..]) || units.iter().any(|unit| unit.as_bytes() == text);
            !row.has_number
                && self.numeric_cells(row).all(is_unit)
                && self.numeric_cells(row).any(|text| !text.is_empty())
        };
        if last > 0 && is_units(last) && self.is_header(last - 1) {
            return Some((last - 1, last + 1));
        }
        // Beside a row's name, dashes alone are missing values.
        let is_dash = |cell: &record::Cell| matches!(cell.bytes, b"" | b"-");
        let units_follow = self.rows.get(last + 1).is_some_and(|row| {
            is_units(last + 1)
                && (self.numeric_cells(row).any(|text| self.is_name(text)) || row.cells.iter().all(is_dash))
        });
        Some((last, last + 1 + usize::from(units_follow)))
    }

    /// With a header asked for and no row of words, the first row that is wide enough.
    fn forced_header(&self) -> (Option<usize>, usize) {
        let fits = |at: usize| self.rows[at].cells.len() >= self.contents.len() || self.is_short_header(at);
        let at = (0..self.rows.len()).find(|&at| fits(at)).unwrap_or(0);
        (Some(at), at + 1)
    }

    /// The first row that is not a title. If `strict`, a title must also differ from the data in width.
    fn after_titles(&self, strict: bool) -> usize {
        let is_title = |row: &'a Row| {
            let first = row.first_filled();
            let has_numbers = self.numeric_cells(row).any(|text| self.is_number(text));
            let fits = row.width() == self.contents.len();
            let labelled = self.contents.get(first) == Some(&Content::Text);
            let text = row.get(first);
            // A title may start with a date, but a slip has no words.
            let wordy =
                !fits && !row.has_number && text.split(|byte| !byte.is_ascii_alphabetic()).any(|word| word.len() > 3);
            (self.is_name(text) || (wordy && !cell::is_missing(text)))
                && !(fits && (strict || has_numbers))
                && !(labelled && (has_numbers || row.cells.len() >= self.contents.len()))
        };
        self.rows[..self.first_point()].iter().take_while(|row| is_title(row)).count()
    }

    fn guess_header(&self, is_matrix: bool, notes: &mut Notes) -> Result<(Option<usize>, usize)> {
        if let Some((at, start)) = self.named_header() {
            self.check_single_header(at)?;
            return Ok((Some(at), start));
        }
        let start = self.after_titles(false);
        let Some(first) = self.rows.get(start) else { return Ok((None, start)) };
        if let Some(note) = self.numbered_header(start).or_else(|| self.quoted_header(start)) {
            notes.push(note);
            return Ok((Some(start), start + 1));
        }
        if is_matrix && self.names_rows_too(start) {
            let line = first.line;
            notes.push(format!("read the numbers on line {line} as names, as they are those of the rows"));
            return Ok((Some(start), start + 1));
        }
        if let Some(above) = start.checked_sub(1).map(|at| &self.rows[at]).filter(|above| above.line + 1 == first.line)
        {
            self.check_title(above)?;
        }
        let line = first.line;
        match self.number_evidence(start) {
            _ if is_matrix => {}
            Evidence::None => {}
            Evidence::Some if self.lies_apart(start) => {
                return Err(Error::input(message![
                    "line {line} may be a point, or names that are numbers; pass ",
                    HEADER.at(true),
                    " if it names the columns, or ",
                    HEADER.at(false),
                    " if it is a point"
                ]));
            }
            Evidence::Some => {
                notes.push(message!["read line {line} as a point; pass ", HEADER.at(true), " if it names the columns"])
            }
            Evidence::Enough => {
                notes.push(message![
                    "read the numbers on line {line} as names; pass ",
                    HEADER.at(false),
                    " if they are a point"
                ]);
                return Ok((Some(start), start + 1));
            }
        }
        Ok((None, start))
    }

    /// Whether a row is a blank corner and the first column's names. With a blank diagonal, symmetry alone makes it so.
    fn names_rows_too(&self, at: usize) -> bool {
        let (row, below) = (&self.rows[at], &self.rows[at + 1..]);
        let is_corner = below.len() > 1 && row.get(0).is_empty() && !below[0].get(1).is_empty();
        is_corner && below.iter().zip(1..).all(|(other, at)| other.get(0) == row.get(at))
    }

    /// What suggests that a row of numbers names the columns.
    fn number_evidence(&self, at: usize) -> Evidence {
        let (row, below) = (&self.rows[at], &self.rows[at + 1..]);
        let number = |text: &[u8]| self.dialect.value(text).filter(|value| value.is_finite());
        let Some(first) =
            self.numeric_cells(row).map(number).collect::<Option<Vec<f64>>>().filter(|_| !below.is_empty())
        else {
            return Evidence::None;
        };
        let decimals = self.has_decimals(at + 1) && !self.has_decimals_in(row);
        let counts = self.numeric_cells(row).enumerate().all(|(at, text)| cell::count(text) == Some(at));
        let numeric = (0..self.contents.len()).filter(|&at| self.contents[at] == Content::Numbers);
        let columns: Vec<Vec<f64>> =
            numeric.map(|at| below.iter().filter_map(|row| number(row.get(at))).collect()).collect();
        let places: Vec<usize> = self.rows[at..].iter().map(|row| self.places(row)).collect();
        match numbered::evidence(&first, &columns, decimals, self.contents.contains(&Content::Text)) {
            Evidence::None if counts && (first.len() > 1 || decimals) => Evidence::Some,
            Evidence::None if numbered::is_rounder(&first, places[0], &places[1..]) => Evidence::Some,
            evidence => evidence,
        }
    }

    /// Whether a row lies well outside the many below it, so that as a point it would change their shape.
    fn lies_apart(&self, at: usize) -> bool {
        let below = &self.rows[at + 1..];
        let is_outside = |column: usize| {
            let value = |row: &Row| self.dialect.value(row.get(column)).filter(|value| value.is_finite());
            let (low, high) =
                below.iter().filter_map(value).fold((f64::MAX, f64::MIN), |(a, b), x| (a.min(x), b.max(x)));
            let reach = (high - low) / 2.0;
            low < high && value(&self.rows[at]).is_some_and(|own| own < low - reach || own > high + reach)
        };
        below.len() >= 10 && (0..self.contents.len()).any(is_outside)
    }

    /// The most decimal places among a row's numbers.
    fn places(&self, row: &'a Row) -> usize {
        let fractions =
            self.numeric_cells(row).filter_map(|text| text.split(|&byte| byte == self.dialect.decimal).nth(1));
        fractions.map(|digits| digits.iter().take_while(|byte| byte.is_ascii_digit()).count()).max().unwrap_or(0)
    }

    fn has_decimals_in(&self, row: &'a Row) -> bool {
        self.numeric_cells(row).any(|text| text.contains(&self.dialect.decimal) && self.is_number(text))
    }

    fn has_decimals(&self, from: usize) -> bool {
        self.rows[from..].iter().any(|row| self.has_decimals_in(row))
    }

    /// A note, if this row is the `0,1,2` that pandas writes for columns without names.
    fn numbered_header(&self, at: usize) -> Option<Message> {
        let row = &self.rows[at];
        let cells = &row.cells[..row.width()];
        let indexed = self.is_short_header(at) || (cells[0].bytes.is_empty() && self.contents[0] != Content::Nothing);
        let numbers = || cells.iter().filter(|cell| self.is_number(cell.bytes));
        let count = numbers().count();
        let numbered = numbers().enumerate().all(|(at, cell)| cell.bytes == at.to_string().as_bytes());
        let rest_are_names = cells.iter().skip(1).all(|cell| self.is_number(cell.bytes) || self.is_name(cell.bytes));
        let fits = self.is_short_header(at) || cells.len() == self.contents.len();
        let first_fits = cells[0].bytes.is_empty() || self.is_number(cells[0].bytes) || self.is_name(cells[0].bytes);
        let evidence = (indexed && count > 0) || (count > 1 && self.has_decimals(at + 1));
        (numbered && rest_are_names && first_fits && fits && evidence).then(|| {
            message![
                "read line ",
                row.line.to_string(),
                " as pandas' column numbers; pass ",
                HEADER.at(false),
                " if it is a point"
            ]
        })
    }

    /// A note, if this row is in quotes and the numbers below are not, as R writes names that are numbers.
    fn quoted_header(&self, at: usize) -> Option<Message> {
        let (row, below) = (&self.rows[at], &self.rows[at + 1..]);
        let is_name = |cell: &record::Cell| cell.quoted && cell.bytes.iter().all(u8::is_ascii_digit);
        let bare = |row: &Row| row.cells.iter().skip(1).all(|cell| !cell.quoted);
        (row.width() > 1 && row.cells.iter().all(is_name) && !below.is_empty() && below.iter().all(bare)).then(|| {
            message![
                "read the quoted numbers on line ",
                row.line.to_string(),
                " as names; pass ",
                HEADER.at(false),
                " if they are a point"
            ]
        })
    }

    /// A row of words right under a plain header may as well be a spoiled first point.
    fn check_single_header(&self, at: usize) -> Result<()> {
        let Some(above) = at.checked_sub(1).filter(|&above| self.is_header(above)).map(|above| &self.rows[above])
        else {
            return Ok(());
        };
        let line = self.rows[at].line;
        let plain = self.numeric_cells(above).all(|text| !text.is_empty() && !text.contains(&b' '));
        // Blanks part any title into single words.
        let prose = self.dialect.delimiter == BLANKS && self.numeric_cells(above).any(|text| text.len() > 3);
        if plain && !prose && above.line + 1 == line {
            return Err(Error::input(message![
                "line {line} is not numbers, in ",
                quoted_line(&self.rows[at].joined(self.dialect.delimiter)),
                ", but line ",
                above.line.to_string(),
                " already names the columns; correct it, or pass ",
                HEADER.at(true),
                " if it belongs to the header"
            ]));
        }
        Ok(())
    }

    /// Single words right above the data are a header that does not fit, rather than a title.
    fn check_title(&self, row: &Row) -> Result<()> {
        let (line, width) = (row.line, self.contents.len());
        if self.dialect.delimiter == BLANKS || row.cells.iter().any(|cell| cell.bytes.contains(&b' ')) || row.has_number
        {
            return Ok(());
        }
        if row.width() > 1 {
            return Err(Error::input(message![
                "line {line} names ",
                row.width().to_string(),
                " columns, but the rows below have {width}; correct the header, set ",
                DELIMITER,
                " and ",
                DECIMAL,
                ", or pass ",
                HEADER.at(false),
                " to skip it"
            ]));
        }
        if self.dialect.delimiter == b',' && width == 2 && !self.has_decimals(0) {
            return Err(Error::input(message![
                "line {line} has one name for two columns; pass ",
                DECIMAL.at(","),
                " if they are one, or ",
                HEADER.at(false),
                " if the line is a title"
            ]));
        }
        Ok(())
    }

    /// The names in a comment like `# x y z`, which is how NumPy writes a header. In `#,x,y,z` the mark is a name too.
    fn comment_names(&self, first: &Row) -> Vec<String> {
        let width = self.contents.len();
        let split = |delimiter: u8| {
            let mut names = record::split_line(first.comment.unwrap_or_default(), delimiter);
            while names.len() > width && names.last().is_some_and(String::is_empty) {
                names.pop();
            }
            let counts = || {
                (self.rows.iter().filter(|row| row.has_number).zip(0..)).all(|(row, at)| {
                    cell::count(row.get(0))
                        .is_some_and(|count| Some(count.wrapping_sub(at)) == cell::count(first.get(0)))
                })
            };
            if delimiter == BLANKS && names.len() + 1 == width && self.rows.len() > 2 && counts() {
                names.insert(0, String::new());
            }
            names.iter_mut().take(1).filter(|name| name.is_empty()).for_each(|name| name.push('#'));
            names
        };
        let is_name = |name: &String| {
            !name.contains(':') && (self.is_name(name.as_bytes()) || name.contains(char::is_alphabetic))
        };
        let fits = |names: &Vec<String>| {
            names.len() == width
                && names != &["#"]
                && names.iter().all(|name| is_name(name) && !self.is_number(name.as_bytes()))
        };
        [self.dialect.delimiter, b',', BLANKS].into_iter().map(split).find(fits).unwrap_or_default()
    }
}
