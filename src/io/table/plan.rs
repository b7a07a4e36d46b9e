//! Everything needed to parse a row.

use super::dialect::Dialect;
use super::layout::Layout;
use super::record;
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::reading::{COLUMNS, DECIMAL, DELIMITER};
use crate::io::columns::{Profile, Role, Rule, SAMPLED_ROWS, Selection, declare_groups};
use crate::io::request::Request;
use crate::io::wording::list;

pub(super) struct Plan {
    pub(super) dialect: Dialect,
    pub(super) names: Vec<String>,
    pub(super) columns: Selection,
    pub(super) skip_invalid: bool,
    /// Whether the rows are those of a matrix, so that none can be skipped.
    pub(super) is_matrix: bool,
    /// Whether the numbers are pixels, which may be missing or infinite.
    pub(super) is_image: bool,
    /// Whether the rows are distances with a mark for a missing value on the diagonal, which is kept as NaN.
    pub(super) has_blank_diagonal: bool,
    /// The line of the first row, which might have been meant as a header.
    pub(super) doubtful_line: Option<usize>,
}

impl Plan {
    pub(super) fn new(
        layout: &Layout,
        dialect: Dialect,
        rule: Rule,
        request: &Request,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (names, line) = (&layout.names, layout.body[0].line);
        let profile = |(at, &content)| {
            let head = layout.body.iter().take(SAMPLED_ROWS).map(|row| dialect.value(row.get(at)).unwrap_or(f64::NAN));
            Profile { name: names.get(at).map_or("", String::as_str), content, head: head.collect() }
        };
        let mut profiles: Vec<Profile> = layout.contents.iter().enumerate().map(profile).collect();
        declare_groups(&mut profiles, request.groups);
        let columns = Selection::new(names, &profiles, rule, request, notes)?;
        if columns.chosen.is_empty() {
            let fix = message!["set ", COLUMNS, ", ", DELIMITER, " or ", DECIMAL];
            return Err(Error::input(message![
                "there are no points: no column from line {line} on holds coordinates; ",
                fix
            ]));
        }
        if request.columns.is_none() {
            let is_empty = |at: &usize| columns.roles.get(*at).is_none_or(|&role| role == Role::Empty);
            let cells = layout.body.iter().map(|row| row.cells.len()).min().unwrap_or(0);
            let empty = list((0..cells).filter(is_empty).map(|at| at.to_string()));
            if !empty.is_empty() {
                notes.push(format!("ignored columns without a name or values: {empty} (counted from 0)"));
            }
        }
        // A blank corner alone belongs to a header.
        let is_blank = |(row, &at): (usize, &usize)| profiles[at].head.get(row).is_some_and(|value| value.is_nan());
        Ok(Self {
            dialect,
            names: names.clone(),
            has_blank_diagonal: request.distances && columns.chosen.iter().take(2).enumerate().all(is_blank),
            columns,
            skip_invalid: request.skip_invalid,
            is_matrix: request.is_matrix(),
            is_image: request.is_image(),
            doubtful_line: names.is_empty().then_some(line),
        })
    }

    pub(super) fn dimension(&self) -> usize {
        self.columns.chosen.len()
    }

    /// Whether a line that starts like a comment is a row, whose name is `#2` or `#ff0000`.
    pub(super) fn is_marked_row(&self, line: &[u8]) -> bool {
        let (roles, mut cells) = (&self.columns.roles, Vec::new());
        matches!(roles[0], Role::Texts(_))
            && record::split_marked(line, self.dialect.delimiter, &mut cells)
            && cells.len() >= roles.len()
            && cells[roles.len()..].iter().all(|cell| cell.bytes.is_empty())
            && self.columns.chosen.iter().all(|&at| self.dialect.value(cells[at].bytes).is_some())
    }
}
