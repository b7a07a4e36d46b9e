//! Columns that go with a position and are no part of it: colours and normals, under the names that programs give them.

use rustc_hash::FxHashMap;

use super::profile::Profile;
use super::select::PLANES;

/// The endings of a triple's names, and of any column that goes with it.
type Parts = ([&'static str; 3], &'static [&'static str]);

const LETTERS: Parts = (["x", "y", "z"], &["magnitude"]);
const NUMBERS: [Parts; 2] = [(["0", "1", "2"], &["3", "magnitude"]), (["1", "2", "3"], &["4"])];
const CHANNELS: [Parts; 3] =
    [(["r", "g", "b"], &["a"]), (["red", "green", "blue"], &["alpha"]), (["rf", "gf", "bf"], &["af"])];
/// How the names of a triple end, before its parts. A final `s` does not count.
const POSITIONS: [&str; 12] = [
    "point",
    "pos",
    "position",
    "xyz",
    "coord",
    "coordinate",
    "vertex",
    "vertice",
    "location",
    "centroid",
    "center",
    "centre",
];
/// The same for the numbered axes of an embedding.
const EMBEDDINGS: [&str; 7] = ["pc", "pca", "umap", "tsne", "mds", "dim", "component"];
const UNITS: [&str; 8] = ["m", "mm", "cm", "km", "um", "nm", "px", "deg"];
const NORMALS: [&str; 1] = ["normal"];
const COLOURS: [&str; 7] = ["color", "colour", "rgb", "rgba", "diffuse", "ambient", "specular"];

/// Some columns by their names, in lower case and without punctuation or units: `Normals:0` is `normals0`.
pub(super) struct Names(FxHashMap<String, usize>);

fn is_one_of(stem: &str, words: &[&str]) -> bool {
    words.iter().any(|word| stem.ends_with(word) || stem.strip_suffix('s').is_some_and(|stem| stem.ends_with(word)))
}

impl Names {
    pub(super) fn of(columns: &[usize], profiles: &[Profile]) -> Self {
        let key = |name: &str| -> String {
            let is_unit = |(_, unit): &(&str, &str)| !unit.starts_with(|c: char| c.is_ascii_digit());
            let bare = name.split_once(['(', '[']).filter(is_unit).map_or(name, |(bare, _)| bare);
            let bare =
                bare.rsplit_once(['_', ' ']).filter(|(_, unit)| UNITS.contains(unit)).map_or(bare, |(bare, _)| bare);
            bare.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
        };
        let named = columns.iter().rev().filter(|&&at| !profiles[at].name.is_empty());
        Self(named.map(|&at| (key(profiles[at].name), at)).collect())
    }

    /// What comes before the parts, in each set of columns that has them all.
    fn stems<'a>(&'a self, parts: &'a [&str]) -> impl Iterator<Item = &'a str> {
        let stems = self.0.keys().filter_map(move |name| name.strip_suffix(parts[0]));
        stems.filter(move |stem| parts.iter().all(|part| self.0.contains_key(&format!("{stem}{part}"))))
    }

    /// The stems of the positions in the plane or in space, such as the `p` of `p.x`.
    fn positions(&self) -> Vec<&str> {
        let lettered = self.stems(&["x", "y"]).filter(|stem| ["", "p", "pt", "v"].contains(stem));
        let all = [&["x", "y"], &["0", "1"], &["1", "2"]].into_iter().flat_map(|parts| self.stems(parts));
        lettered.chain(all.filter(|stem| is_one_of(stem, &POSITIONS) || is_one_of(stem, &EMBEDDINGS))).collect()
    }

    /// Columns that are named by the alphabet have an x and a y by chance.
    pub(super) fn has_position(&self) -> bool {
        let has = |names: &[&str]| names.iter().all(|&name| self.0.contains_key(name));
        !has(&["c", "d", "e"]) && (PLANES.iter().any(|plane| has(plane)) || !self.positions().is_empty())
    }

    /// The columns of colours and normals, rising.
    pub(super) fn looks(&self) -> Vec<usize> {
        let positions = self.positions();
        // A short stem counts alone, or after that of the position, as in `p.nx`.
        let is_short = |stem: &str, words: &[&str]| {
            positions.iter().chain(&[""]).any(|own| stem.strip_prefix(own).is_some_and(|rest| words.contains(&rest)))
        };
        let is_look = |stem: &str, parts: Parts| match parts {
            _ if is_one_of(stem, &NORMALS) || is_one_of(stem, &COLOURS) => true,
            LETTERS => is_short(stem, &["n", "vn", "norm"]),
            _ => CHANNELS.contains(&parts) && is_short(stem, &["", "c"]),
        };
        let mut names: Vec<String> = positions.iter().map(|stem| format!("{stem}magnitude")).collect();
        names.retain(|name| name != "magnitude");
        names.extend(["rgb", "rgba"].map(String::from));
        for parts in [LETTERS].into_iter().chain(NUMBERS).chain(CHANNELS) {
            // A normal in the plane has two parts.
            for stem in self.stems(&parts.0[..if parts == LETTERS { 2 } else { 3 }]).filter(|stem| is_look(stem, parts))
            {
                names.extend(parts.0.iter().chain(parts.1).map(|part| format!("{stem}{part}")));
            }
        }
        let mut columns: Vec<usize> = names.iter().filter_map(|name| self.0.get(name).copied()).collect();
        columns.sort_unstable();
        columns.dedup();
        columns
    }
}
