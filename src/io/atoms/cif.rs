//! The `_atom_site` table of the first model in an mmCIF file.

use super::structure::Structure;
use crate::base::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::encoding::{self, statements, words};
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::wording::{bad_line, truncated};

const CATEGORY: &[u8] = b"_atom_site.";
/// The items that may give each field of a structure's atom, in order of preference.
const ITEMS: [&[&str]; 11] = [
    &["Cartn_x"],
    &["Cartn_y"],
    &["Cartn_z"],
    &["occupancy"],
    &["B_iso_or_equiv"],
    &["auth_seq_id", "label_seq_id"],
    &["type_symbol"],
    &["auth_atom_id", "label_atom_id"],
    &["auth_comp_id", "label_comp_id"],
    &["auth_asym_id", "label_asym_id"],
    &["group_PDB"],
];

pub(in crate::io) fn is_cif(head: &[u8]) -> bool {
    let mut lines = statements(head).map(|(_, line)| line);
    lines.next().is_some_and(|line| line.starts_with(b"data_") && words(line).count() == 1)
        && lines.next().is_some_and(|line| line.starts_with(b"_") || line.starts_with(b"loop_"))
}

struct Token<'a> {
    text: &'a [u8],
    /// Whether it is a value, and neither an item's name nor a keyword.
    is_value: bool,
    number: usize,
    line: &'a [u8],
}

/// The tokens in order. A text of several lines, between semicolons, is one token of its first line.
fn tokens(text: &[u8]) -> impl Iterator<Item = Token<'_>> {
    let (mut lines, mut current, mut rest) = (encoding::lines(text), (0, &[][..]), &[][..]);
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        while matches!(rest, [] | [b'#', ..]) {
            let is_long = lines.rest.starts_with(b";");
            current = lines.next()?;
            rest = current.1;
            if is_long {
                while !lines.rest.starts_with(b";") {
                    lines.next()?;
                }
                rest = &lines.next()?.1[1..];
                return Some(Token { text: &current.1[1..], is_value: true, number: current.0, line: current.1 });
            }
        }
        let quote = Some(rest[0]).filter(|byte| b"'\"".contains(byte));
        // A quote closes only before a blank, so `"O5'"` and `O5'` are both whole.
        let ends =
            |&at: &usize| rest[at].is_ascii_whitespace() && quote.is_none_or(|quote| at > 1 && rest[at - 1] == quote);
        let (word, after) = rest.split_at((1..rest.len()).find(ends).unwrap_or(rest.len()));
        rest = after;
        let text = quote.and_then(|quote| word[1..].strip_suffix(&[quote])).unwrap_or(word);
        let is_value = ![&b"_"[..], b"loop_", b"data_"].iter().any(|start| word.starts_with(start));
        Some(Token { text, is_value, number: current.0, line: current.1 })
    })
}

pub(in crate::io) fn read(text: &[u8], request: &Request, budget: &Budget) -> Result<Points> {
    let is_item = |token: &Token| !token.is_value && token.text.starts_with(CATEGORY);
    let mut tokens = tokens(text).skip_while(|token| !is_item(token)).peekable();
    let mut items = Vec::new();
    while let Some(token) = tokens.next_if(is_item) {
        budget.push(&mut items, &token.text[CATEGORY.len()..])?;
    }
    let find = |name: &&str| items.iter().position(|item| item.eq_ignore_ascii_case(name.as_bytes()));
    let (fields, model) = (ITEMS.map(|names| names.iter().find_map(find)), find(&"pdbx_PDB_model_num"));
    let variants = ["label_alt_id", "pdbx_PDB_ins_code"].map(|name| find(&name));
    if fields[..3].contains(&None) {
        return Err(Error::input(
            "there is no table of atoms with _atom_site.Cartn_x, y and z; convert fractional coordinates to \
             Cartesian ones, and export PDB or XYZ",
        ));
    }
    let (mut structure, mut first_model) = (Structure::new(budget), None);
    while let Some(&Token { number, line, is_value: true, .. }) = tokens.peek() {
        let values = std::iter::from_fn(|| tokens.next_if(|token| token.is_value));
        let row: Vec<&[u8]> = values.take(items.len()).map(|token| token.text).collect();
        if row.len() < items.len() {
            return Err(truncated(format!("the atom on line {number} has {} of {} values", row.len(), items.len())));
        }
        // A value too many or too few shifts all that follow, and would pass for the next model.
        if !line.windows(row[0].len().max(1)).take(2).any(|start| start == row[0]) {
            let count = items.len();
            return Err(bad_line(
                number,
                line,
                format!("does not fit the table's {count} items; correct it or the line above"),
            ));
        }
        if model.is_some_and(|at| *first_model.get_or_insert(row[at]) != row[at]) {
            return structure.into_points(Some(number), request);
        }
        let value = |at: Option<usize>| at.map_or(&[][..], |at| row[at]);
        structure.push(number, line, fields.map(value), variants.map(value))?;
    }
    structure.into_points(None, request)
}
