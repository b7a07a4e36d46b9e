//! Giving each column its role.

use super::looks::Names;
use super::profile::{Content, Profile};
use crate::base::error::{Error, Result};
use crate::base::message::{Message, Notes, message};
use crate::base::options::Setting;
use crate::base::options::reading::{COLUMNS, WEIGHTS};
use crate::io::cell;
use crate::io::request::Request;
use crate::io::wording::{describe, list, name_of, quoted};

/// The coordinates of a format, unless the user chooses.
pub(in crate::io) enum Rule {
    /// Every column of numbers, but for indexes, dates, colours and normals.
    Numbers,
    /// Those of them named x, y and z, or else the first three.
    Position,
    /// The columns that the format names.
    Given(Vec<usize>),
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::io) enum Role {
    /// The coordinate on this axis.
    Axis(usize),
    Weight,
    /// The attribute in this slot, expected to be numbers.
    Numbers(usize),
    /// The attribute in this slot.
    Texts(usize),
    /// Stray separators, with neither a name nor values.
    Empty,
}

pub(in crate::io) struct Selection {
    pub(in crate::io) roles: Vec<Role>,
    /// The column of each axis. It is empty if none holds coordinates.
    pub(in crate::io) chosen: Vec<usize>,
    pub(in crate::io) axes: Option<Vec<String>>,
    /// The name of the attribute in each slot.
    pub(in crate::io) attributes: Vec<String>,
    /// The columns that number or name the rows.
    pub(in crate::io) index: Vec<usize>,
}

/// Names of a position in the plane. Beside these, an id or a date is surely no coordinate.
const PLANES: [[&str; 2]; 6] =
    [["x", "y"], ["lon", "lat"], ["long", "lat"], ["lng", "lat"], ["longitude", "latitude"], ["easting", "northing"]];

impl Selection {
    /// `names` is empty, or has a name, perhaps empty, for each column.
    pub(in crate::io) fn new(
        names: &[String],
        profiles: &[Profile],
        rule: Rule,
        request: &Request,
        notes: &mut Notes,
    ) -> Result<Self> {
        let width = profiles.len();
        let weight = request.weights.as_deref().map(|want| find(want, names, width, WEIGHTS)).transpose()?;
        let guessed = request.columns.is_none() && !matches!(rule, Rule::Given(_));
        let index: Vec<usize> = (0..names.len()).filter(|&at| is_index(profiles, at, &rule)).collect();
        let beside_position = has_position(profiles);
        let reason = |at: usize| match profiles[at].content {
            _ if index.binary_search(&at).is_ok() => Some("row index"),
            Content::Text => Some("text"),
            Content::Nothing => Some("empty"),
            Content::Declared(what) => Some(what),
            Content::Numbers if beside_position && profiles[at].is_date() => Some("times"),
            Content::Numbers if beside_position && profiles[at].is_id() => Some("ids"),
            Content::Numbers => None,
        };
        let candidates = || (0..width).filter(|&at| Some(at) != weight && reason(at).is_none()).collect();
        let chosen = match (&request.columns, rule) {
            (Some(wanted), _) => choose(wanted, names, width, weight)?,
            (None, Rule::Given(given)) => given.into_iter().filter(|&at| Some(at) != weight).collect(),
            (None, Rule::Numbers) => without_looks(candidates(), profiles),
            (None, Rule::Position) => {
                let candidates: Vec<usize> = candidates();
                all_named(&["x", "y", "z"], &candidates, profiles)
                    .unwrap_or_else(|| candidates.into_iter().take(3).collect())
            }
        };

        let mut roles = vec![Role::Empty; width];
        chosen.iter().enumerate().for_each(|(axis, &at)| roles[at] = Role::Axis(axis));
        weight.into_iter().for_each(|at| roles[at] = Role::Weight);
        let (mut attributes, mut set_aside) = (Vec::new(), Vec::new());
        for (at, (role, profile)) in roles.iter_mut().zip(profiles).enumerate() {
            let stray = profile.content == Content::Nothing && profile.name.is_empty() && request.columns.is_none();
            if *role != Role::Empty || stray {
                continue;
            }
            *role = match profile.content {
                Content::Numbers | Content::Declared(_) => Role::Numbers(attributes.len()),
                Content::Text | Content::Nothing => Role::Texts(attributes.len()),
            };
            let name =
                if profile.name.is_empty() && index.first() == Some(&at) { "index".into() } else { name_of(names, at) };
            set_aside.push(if guessed {
                format!("{name:?} ({})", reason(at).unwrap_or("not a position"))
            } else {
                name.clone()
            });
            attributes.push(name);
        }
        if request.columns.is_none() && !set_aside.is_empty() {
            let columns = list(set_aside.into_iter());
            notes.push(message!["set aside columns that are not coordinates: {columns}; ", COLUMNS, " overrides this"]);
        }
        if guessed && !request.is_matrix() {
            notes.extend(suspects(names, profiles, &chosen, message![COLUMNS, " can leave it out"]));
        }
        // The numbers that pandas writes for want of names make poor axis titles.
        let named =
            chosen.iter().any(|&at| cell::count(name_of(names, at).as_bytes()).is_none_or(|number| number >= width));
        let axes = named.then(|| chosen.iter().map(|&at| name_of(names, at)).collect());
        Ok(Self { roles, chosen, axes, attributes, index })
    }
}

/// Notes on the first few coordinates that may be something else.
pub(in crate::io) fn suspects(names: &[String], profiles: &[Profile], chosen: &[usize], fix: Message) -> Vec<Message> {
    let beside_position = has_position(profiles);
    let note = |&at: &usize| {
        let doubt = profiles[at].doubt(beside_position).filter(|_| chosen.len() > 1 && !is_axis(profiles[at].name))?;
        Some(message![describe(names, at), " looks like {doubt}, but was read as a coordinate; ", fix.clone()])
    };
    let looks = Some(Names::of(chosen, profiles).looks()).filter(|looks| (3..chosen.len()).contains(&looks.len()));
    let looks = looks.map(|looks| {
        let columns = list(looks.iter().map(|&at| format!("{:?}", profiles[at].name)));
        message!["columns {columns} look like colours or normals, but each was read as a coordinate; ", fix.clone()]
    });
    chosen.iter().filter_map(note).take(4).chain(looks).collect()
}

/// The first `groups` columns name groups of rows, as a MultiIndex of pandas does. The next may count within each.
pub(in crate::io) fn declare_groups(profiles: &mut [Profile], groups: usize) {
    for (at, profile) in profiles.iter_mut().enumerate().take(groups + usize::from(groups > 0)) {
        if profile.content == Content::Numbers && !is_axis(profile.name) && (at < groups || profile.counts_again()) {
            profile.content = Content::Declared("row index");
        }
    }
}

fn is_axis(name: &str) -> bool {
    PLANES.as_flattened().iter().chain(&["z"]).any(|axis| name.eq_ignore_ascii_case(axis))
}

/// Those of x, y and z that are among the names.
pub(in crate::io) fn named_axes(names: &[String]) -> Vec<usize> {
    ["x", "y", "z"].iter().filter_map(|axis| names.iter().position(|name| name.eq_ignore_ascii_case(axis))).collect()
}

/// Two or more of x, y and z, or else another pair of names for a position in the plane.
pub(in crate::io) fn named_position(names: &[String]) -> Option<Vec<usize>> {
    let find = |axis: &&str| names.iter().position(|name| name.eq_ignore_ascii_case(axis));
    let plane = || PLANES.iter().find_map(|plane| plane.iter().map(find).collect());
    Some(named_axes(names)).filter(|axes| axes.len() > 1).or_else(plane)
}

fn has_position(profiles: &[Profile]) -> bool {
    let holds =
        |name: &&str| profiles.iter().any(|own| own.content == Content::Numbers && own.name.eq_ignore_ascii_case(name));
    PLANES.iter().any(|plane| plane.iter().all(holds))
}

fn all_named(names: &[&str], among: &[usize], profiles: &[Profile]) -> Option<Vec<usize>> {
    names.iter().map(|name| among.iter().copied().find(|&at| profiles[at].name.eq_ignore_ascii_case(name))).collect()
}

fn without_looks(mut chosen: Vec<usize>, profiles: &[Profile]) -> Vec<usize> {
    let names = Names::of(&chosen, profiles);
    if names.has_position() {
        let looks = names.looks();
        chosen.retain(|at| looks.binary_search(at).is_err());
    }
    chosen
}

fn is_index(profiles: &[Profile], at: usize, rule: &Rule) -> bool {
    let Profile { name, content, .. } = profiles[at];
    if profiles.len() == 1 || content == Content::Nothing || matches!(rule, Rule::Given(_)) {
        return false;
    }
    let counter =
        ["", "#", "id", "index", "idx", "row", "level_0", "...1"].iter().any(|id| name.eq_ignore_ascii_case(id));
    profiles[..=at].iter().all(|profile| profile.name.is_empty())
        || name.starts_with("Unnamed: 0")
        || (counter && profiles[at].counts_rows())
}

fn choose(wanted: &[String], names: &[String], width: usize, weight: Option<usize>) -> Result<Vec<usize>> {
    let mut taken = vec![false; width];
    let position = |want: &String| {
        let at = find(want, names, width, COLUMNS)?;
        if Some(at) == weight {
            return Err(Error::usage(message![
                "column {want:?} is in both ",
                COLUMNS,
                " and ",
                WEIGHTS,
                "; give it to one"
            ]));
        }
        if std::mem::replace(&mut taken[at], true) {
            return Err(Error::usage(message![COLUMNS, " gives column {want:?} twice; give each once"]));
        }
        Ok(at)
    };
    wanted.iter().map(position).collect()
}

/// The position of a column that `option` gives by its name, or failing that by its position.
fn find(want: &str, names: &[String], width: usize, option: Setting) -> Result<usize> {
    let want = want.trim();
    let matching = |same: fn(&str, &str) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|&at| !want.is_empty() && same(&names[at], want)).collect()
    };
    let mut found = matching(|a, b| a == b);
    if found.is_empty() {
        found = matching(str::eq_ignore_ascii_case);
    }
    if found.is_empty() {
        found.extend(cell::count(want.as_bytes()).filter(|&at| at < width));
    }
    match found[..] {
        [at] => Ok(at),
        [] => {
            let names = if names.is_empty() { String::new() } else { format!(", or the names {}", quoted(names)) };
            let last = width.saturating_sub(1);
            Err(Error::usage(message![
                "there is no column {want:?}; ",
                option,
                " takes positions from 0 to {last}{names}"
            ]))
        }
        _ => {
            let positions = list(found.iter().map(usize::to_string));
            Err(Error::usage(message!["columns {positions} are all named {want:?}; give ", option, " a position"]))
        }
    }
}
