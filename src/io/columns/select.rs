//! Giving each column its role.

use std::collections::BTreeMap;

use super::looks::Names;
use super::profile::{Content, Profile};
use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::Setting;
use crate::base::options::reading::{COLUMNS, WEIGHTS};
use crate::io::cell;
use crate::io::encoding::{SAVE_AS_UTF8, is_garbled};
use crate::io::request::Request;
use crate::io::wording::{list, name_of, quoted};

/// The coordinates of a format, unless the user chooses.
pub(in crate::io) enum Rule {
    /// Every column of numbers, but for ids, labels, times, intensities, colours and normals.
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
    /// Whether the coordinates are simply the columns that nothing spoke against.
    pub(in crate::io) is_guess: bool,
    /// The chosen columns that may have gaps, as they will be shown. One that does becomes an attribute.
    pub(in crate::io) gapped: Vec<usize>,
}

/// A table of more columns than this is of many like measurements, and has any others at its ends.
const WIDE: usize = 64;
const END: usize = 8;

/// Names of a position in the plane.
pub(super) const PLANES: [[&str; 2]; 6] =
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
        let declared = |at: usize| match profiles[at].content {
            _ if index.binary_search(&at).is_ok() => Some("row index"),
            Content::Text => Some("text"),
            Content::Nothing => Some("empty"),
            Content::Declared(what) => Some(what),
            Content::Numbers => None,
        };
        let numbers: Vec<usize> = (0..width).filter(|&at| Some(at) != weight && declared(at).is_none()).collect();
        let is_of_points = guessed && !request.distances && request.image != Some(true);
        let meanings = if is_of_points { meanings(&numbers, profiles, request) } else { BTreeMap::new() };
        let reason = |at: usize| declared(at).or(meanings.get(&at).copied());
        let is_guess = is_of_points && matches!(rule, Rule::Numbers);
        let candidates = || numbers.iter().copied().filter(|at| !meanings.contains_key(at)).collect();
        let chosen = match (&request.columns, rule) {
            (Some(wanted), _) => choose(wanted, names, width, weight)?,
            (None, Rule::Given(given)) => given.into_iter().filter(|&at| Some(at) != weight).collect(),
            (None, Rule::Numbers) => candidates(),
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
        let shown = request.shown.iter().filter_map(|want| find(want, names, width, COLUMNS).ok());
        let gapped = shown.filter(|&at| is_guess && chosen.len() > 1 && !is_axis(profiles[at].name)).collect();
        // The numbers that pandas writes for want of names make poor axis titles.
        let named =
            chosen.iter().any(|&at| cell::count(name_of(names, at).as_bytes()).is_none_or(|number| number >= width));
        let axes = named.then(|| chosen.iter().map(|&at| name_of(names, at)).collect());
        Ok(Self { roles, chosen, axes, attributes, index, is_guess, gapped })
    }
}

/// What those of the columns of `numbers` hold that are no measurements. Ids and labels are never coordinates, while a
/// time or a colour beside a single measurement is the other axis of its plot, unless that is a series.
fn meanings(numbers: &[usize], profiles: &[Profile], request: &Request) -> BTreeMap<usize, &'static str> {
    let named: Vec<usize> = match numbers.len() {
        ..=WIDE => numbers.to_vec(),
        count => [&numbers[..END], &numbers[count - END..]].concat(),
    };
    let names = Names::of(&named, profiles);
    let beside_position = names.has_position();
    let others = || named.iter().copied().filter(|&at| !is_axis(profiles[at].name));
    let tags = others().filter_map(|at| Some((at, profiles[at].tag(beside_position)?)));
    let times = others().filter(|&at| profiles[at].is_time(beside_position)).map(|at| (at, "times"));
    let looks = names.looks();
    let are_bytes = looks.len() >= 3 && looks.iter().all(|&at| profiles[at].holds_bytes());
    let looks = looks.into_iter().filter(|_| beside_position || are_bytes).map(|at| (at, "not a position"));
    let intensities =
        others().filter(|&at| beside_position && profiles[at].is_intensity()).map(|at| (at, "intensities"));
    let least = if request.series || request.levels { 1 } else { 2 };
    let kinds: [(BTreeMap<_, _>, usize); 3] =
        [(tags.collect(), 1), (times.collect(), least), (looks.chain(intensities).collect(), 2)];
    let mut meanings = BTreeMap::new();
    for (mut columns, least) in kinds {
        columns.retain(|at, _| !meanings.contains_key(at));
        if meanings.len() + columns.len() + least <= numbers.len() {
            meanings.extend(columns);
        }
    }
    meanings
}

/// The first `groups` columns name groups of rows, as a MultiIndex of pandas does. The next may count within each.
pub(in crate::io) fn declare_groups(profiles: &mut [Profile], groups: usize) {
    for (at, profile) in profiles.iter_mut().enumerate().take(groups + usize::from(groups > 0)) {
        if profile.content == Content::Numbers && !is_axis(profile.name) && (at < groups || profile.counts_again()) {
            profile.content = Content::Declared("row index");
        }
    }
}

pub(in crate::io) fn is_axis(name: &str) -> bool {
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

fn all_named(names: &[&str], among: &[usize], profiles: &[Profile]) -> Option<Vec<usize>> {
    names.iter().map(|name| among.iter().copied().find(|&at| profiles[at].name.eq_ignore_ascii_case(name))).collect()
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
        [] if !want.is_ascii() && names.iter().any(|name| is_garbled(name)) => {
            Err(Error::input(format!("there is no column {want:?}, but some names cannot be decoded; {SAVE_AS_UTF8}")))
        }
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
