//! Deciding which columns are coordinates.

use super::Extras;
use super::content::Content;
use super::dialect::Dialect;
use super::layout::Layout;
use crate::cloud::check_size;
use crate::error::{Error, Result};
use crate::io::points::{self, describe, name_of};
use crate::io::{Reader, cell, foreign};
use crate::message::{Notes, message};
use crate::options::reading::{COLUMNS, DECIMAL, DELIMITER};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// The coordinate on this axis.
    Axis(usize),
    /// The attribute in this slot, expected to be numbers.
    Numbers(usize),
    /// The attribute in this slot.
    Texts(usize),
    /// Stray separators, with neither a name nor values.
    Empty,
}

/// Everything needed to parse a row.
pub(super) struct Plan {
    pub(super) dialect: Dialect,
    pub(super) roles: Vec<Role>,
    pub(super) names: Vec<String>,
    pub(super) dimension: usize,
    pub(super) axes: Option<Vec<String>>,
    /// The name of the attribute in each slot.
    pub(super) attributes: Vec<String>,
    /// The columns that number or name the rows.
    pub(super) index: Vec<usize>,
    pub(super) skip_invalid: bool,
    /// The line of the first row, which might have been meant as a header.
    pub(super) doubtful_line: Option<usize>,
}

pub(super) fn plan(
    layout: &Layout,
    dialect: Dialect,
    options: &Reader,
    extras: Extras,
    notes: &mut Notes,
) -> Result<Plan> {
    let (names, width) = (&layout.names, layout.contents.len());
    let index: Vec<usize> = (0..width).filter(|&at| is_index(layout, at)).collect();
    let chosen = match &options.columns {
        Some(wanted) => points::choose(wanted, names, width)?,
        None => guess(layout, &index, extras)?,
    };
    check_size(0, chosen.len())
        .map_err(|error| if is_symmetric(layout, &chosen) { foreign::distance_matrix() } else { error })?;

    let (mut roles, mut attributes, mut set_aside) = (Vec::new(), Vec::new(), Vec::new());
    for (at, &content) in layout.contents.iter().enumerate() {
        let unnamed = names.get(at).is_none_or(String::is_empty);
        if let Some(axis) = chosen.iter().position(|&column| column == at) {
            roles.push(Role::Axis(axis));
        } else if content == Content::Nothing && unnamed && options.columns.is_none() {
            roles.push(Role::Empty);
        } else {
            let slot = attributes.len();
            roles.push(if content == Content::Numbers { Role::Numbers(slot) } else { Role::Texts(slot) });
            let name = if unnamed && index.first() == Some(&at) { "index".to_owned() } else { name_of(names, at) };
            let reason = match content {
                _ if index.contains(&at) => "row index",
                Content::Numbers => "not a position",
                Content::Text => "text",
                Content::Nothing => "empty",
            };
            set_aside.push(format!("{name:?} ({reason})"));
            attributes.push(name);
        }
    }
    if options.columns.is_none() {
        let is_empty = |at: &usize| roles.get(*at).is_none_or(|&role| role == Role::Empty);
        let cells = layout.body.iter().map(|row| row.cells.len()).min().unwrap_or(0);
        let empty = points::list((0..cells).filter(is_empty).map(|at| at.to_string()));
        if !empty.is_empty() {
            notes.push(format!("ignored columns without a name or values: {empty} (counted from 0)"));
        }
        if !set_aside.is_empty() {
            notes.push(points::set_aside_note(set_aside.into_iter()));
        }
        notes.extend(chosen.iter().filter(|&&at| chosen.len() > 1 && is_suspect(layout, at)).map(|&at| {
            let column = describe(names, at);
            message![
                "{column} looks like an id or a label, but was read as a coordinate; ",
                COLUMNS,
                " can leave it out"
            ]
        }));
    }
    // The numbers that pandas writes for want of names make poor axis titles.
    let named =
        chosen.iter().any(|&at| cell::count(name_of(names, at).as_bytes()).is_none_or(|number| number >= width));
    Ok(Plan {
        dialect,
        roles,
        names: names.clone(),
        dimension: chosen.len(),
        axes: named.then(|| chosen.iter().map(|&at| name_of(names, at)).collect()),
        attributes,
        index,
        skip_invalid: options.skip_invalid,
        doubtful_line: names.is_empty().then_some(layout.body[0].line),
    })
}

fn guess(layout: &Layout, index: &[usize], extras: Extras) -> Result<Vec<usize>> {
    let is_numeric = |at: &usize| layout.contents[*at] == Content::Numbers && !index.contains(at);
    let mut chosen: Vec<usize> = (0..layout.contents.len()).filter(is_numeric).collect();
    let find = |names: &[&str]| -> Option<Vec<usize>> {
        let is_named = |at: usize, name: &str| layout.names.get(at).is_some_and(|own| own.eq_ignore_ascii_case(name));
        names.iter().map(|name| chosen.iter().copied().find(|&at| is_named(at, name))).collect()
    };
    match (find(&["x", "y", "z"]), extras) {
        (Some(position), Extras::Attributes) => chosen = position,
        (None, Extras::Attributes) => chosen.truncate(3),
        (Some(_), Extras::Coordinates) => {
            let groups: [&[&str]; 6] = [
                &["nx", "ny", "nz"],
                &["normal_x", "normal_y", "normal_z"],
                &["r", "g", "b"],
                &["r", "g", "b", "a"],
                &["red", "green", "blue"],
                &["red", "green", "blue", "alpha"],
            ];
            let looks: Vec<usize> = groups.into_iter().filter_map(find).flatten().collect();
            chosen.retain(|at| !looks.contains(at));
        }
        (None, Extras::Coordinates) => {}
    }
    if chosen.is_empty() {
        return Err(Error::input(message![
            "there are no points: no column from line ",
            layout.body[0].line.to_string(),
            " on holds coordinates; set ",
            COLUMNS,
            ", ",
            DELIMITER,
            " or ",
            DECIMAL
        ]));
    }
    Ok(chosen)
}

fn is_index(layout: &Layout, at: usize) -> bool {
    let Some(name) = layout.names.get(at).filter(|_| layout.contents.len() > 1) else { return false };
    let leading = layout.names[..at].iter().all(String::is_empty);
    let counter = ["id", "index", "idx", "row", "level_0", "...1"].iter().any(|id| name.eq_ignore_ascii_case(id));
    layout.contents[at] != Content::Nothing
        && ((name.is_empty() && leading)
            || name.starts_with("Unnamed: 0")
            || ((counter || name.is_empty()) && counts_rows(layout, at)))
}

/// Whether a column reads 0, 1, 2 or 1, 2, 3 and so on.
fn counts_rows(layout: &Layout, at: usize) -> bool {
    let from =
        |start: usize| layout.body.iter().zip(start..).all(|(row, count)| cell::count(row.get(at)) == Some(count));
    from(0) || from(1)
}

fn is_suspect(layout: &Layout, at: usize) -> bool {
    const WORDS: [&str; 13] = [
        "id", "index", "idx", "row", "label", "labels", "cluster", "class", "target", "group", "category", "species",
        "type",
    ];
    let name = layout.names.get(at).map_or(String::new(), |name| name.to_lowercase());
    name.split(['_', ' ', '.']).any(|word| WORDS.contains(&word)) || (layout.body.len() >= 5 && counts_rows(layout, at))
}

/// Whether the sampled corner of the table is that of a distance matrix.
fn is_symmetric(layout: &Layout, chosen: &[usize]) -> bool {
    let size = layout.body.len().min(chosen.len());
    let entry = |i: usize, j: usize| cell::number(layout.body[i].get(chosen[j]), b'.');
    size >= 3 && (0..size).all(|i| entry(i, i) == Some(0.0) && (0..i).all(|j| entry(i, j) == entry(j, i)))
}
