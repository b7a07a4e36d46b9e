//! Choosing the points among the named arrays of a file.

use super::dense::Shape;
use crate::base::error::{Error, Result};
use crate::base::message::{Message, message};
use crate::base::options::reading::ARRAY;
use crate::io::budget::Budget;
use crate::io::columns::{Rule, named_position};
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::wording::{list, named, shape_text};

/// Names that tell the points from the faces, normals or transforms beside them.
const POINT_NAMES: [&str; 10] =
    ["points", "pts", "vertices", "verts", "xyz", "coords", "coordinates", "positions", "pos", "cloud"];
/// Names of matrices that may be as long as the points, and are not them.
const OTHER_NAMES: [&str; 10] =
    ["faces", "triangles", "tri", "edges", "cells", "normals", "colors", "colours", "rgb", "velocities"];

pub(super) struct Entry {
    pub(super) name: String,
    pub(super) shape: Vec<usize>,
    /// How many numbers each element holds: none, one, or a record's several.
    pub(super) numbers: usize,
    pub(super) is_sparse: bool,
}

impl Entry {
    /// A field's name without those of its structures.
    fn own_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    fn is_named(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.own_name().eq_ignore_ascii_case(name))
    }

    fn is_called(&self, wanted: &str) -> bool {
        self.name == wanted || wanted.strip_suffix(".npy") == Some(&self.name)
    }

    fn is_unread_matrix(&self) -> bool {
        self.numbers == 0 && self.shape.iter().filter(|&&size| size > 1).count() > 1
    }
}

enum Choice {
    Array(usize),
    /// Each is one coordinate.
    Vectors(Vec<usize>),
}

/// `load` reads the entry at a position. There is at least one.
pub(super) fn read<'a>(
    entries: &[Entry],
    mut load: impl FnMut(usize) -> Result<Grid<'a>>,
    request: &Request,
    budget: &'a Budget,
) -> Result<Points> {
    let (choice, note) = match &request.array {
        Some(wanted) => (asked(entries, wanted, request)?, None),
        None => guessed(entries, request)?,
    };
    let in_array = |at: usize| move |error| named(&format!("array {:?}", entries[at].name), error);
    let mut points = match choice {
        Choice::Array(at) => {
            load(at).and_then(|grid| grid.into_points(Rule::Numbers, request)).map_err(in_array(at))?
        }
        Choice::Vectors(axes) => {
            let columns: Vec<Grid> = axes.iter().map(|&at| load(at).map_err(in_array(at))).collect::<Result<_>>()?;
            let mut grid = Grid::named(axes.iter().map(|&at| entries[at].name.clone()).collect(), budget);
            let width = if columns[0].is_image { 1 } else { columns[0].width };
            for row in 0..columns[0].values.len() / width {
                columns.iter().try_for_each(|column| {
                    grid.push(column.values[row * if column.is_image { 1 } else { column.width }])
                })?;
            }
            grid.into_points(Rule::Given((0..axes.len()).collect()), request)?
        }
    };
    points.notes.extend(note);
    if request.array.is_none() && entries.iter().any(Entry::is_unread_matrix) {
        let unread = listed(entries.iter().filter(|entry| entry.is_unread_matrix()));
        points.notes.push(format!("passed over {unread}, as only full matrices of real numbers are read"));
    }
    Ok(points)
}

fn listed<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> String {
    list(entries.into_iter().map(|entry| format!("{:?} {}", entry.name, shape_text(&entry.shape))))
}

/// The entries whose rows and columns of numbers pass a test.
fn having(entries: &[Entry], request: &Request, test: fn(usize, usize) -> bool) -> Vec<usize> {
    // A volume is chosen only where there is no matrix.
    let is_flat = |entry: &Entry| entry.numbers > 0 && entry.shape.iter().filter(|&&size| size > 1).count() == 2;
    let has_matrix = !request.is_image() && entries.iter().any(is_flat);
    let passes = |entry: &Entry| {
        let fits = |shape: Shape| {
            let (rows, columns) = if entry.shape.len() == 1 { (shape.len(), 1) } else { (shape.rows, shape.columns) };
            !(has_matrix && shape.slices > 1) && test(rows, columns.saturating_mul(entry.numbers))
        };
        Shape::of(&entry.shape, request).is_ok_and(fits)
    };
    (0..entries.len()).filter(|&at| passes(&entries[at])).collect()
}

fn vectors(entries: &[Entry], request: &Request) -> Vec<usize> {
    having(entries, request, |rows, columns| rows > 1 && columns == 1)
}

fn are_alike(entries: &[Entry], chosen: &[usize]) -> bool {
    let length = |at: usize| entries[at].shape.iter().max();
    chosen.iter().all(|&at| length(at) == length(chosen[0]))
}

/// One array by its name, or vectors by theirs with commas between.
fn asked(entries: &[Entry], wanted: &str, request: &Request) -> Result<Choice> {
    let find = |name: &str| entries.iter().position(|entry| entry.is_called(name));
    if let Some(at) = find(wanted) {
        return Ok(Choice::Array(at));
    }
    let missing =
        |name: &str| Error::usage(message!["there is no array {name:?}; give ", ARRAY, " one of ", listed(entries)]);
    let names = wanted.split(',').map(str::trim);
    let axes: Vec<usize> = names.map(|name| find(name).ok_or_else(|| missing(name))).collect::<Result<_>>()?;
    let vectors = vectors(entries, request);
    if !axes.iter().all(|at| vectors.contains(at)) || !are_alike(entries, &axes) {
        let given = listed(axes.iter().map(|&at| &entries[at]));
        return Err(Error::usage(message![ARRAY, " joins only vectors of one length, not {given}; choose others"]));
    }
    Ok(Choice::Vectors(axes))
}

/// The vectors that are the columns asked for, or that are named as a position and have no matrix for a rival.
fn coordinate_vectors(entries: &[Entry], matrices: &[usize], request: &Request) -> Option<Vec<usize>> {
    let vectors = vectors(entries, request);
    let has_records = matrices.iter().any(|&at| entries[at].numbers > 1);
    let find = |name: &String| vectors.iter().copied().find(|&at| entries[at].is_called(name));
    let columns = request.columns.as_ref().and_then(|names| names.iter().map(find).collect::<Option<Vec<_>>>());
    if let Some(axes) = columns.filter(|axes| !has_records && are_alike(entries, axes)) {
        return Some(axes);
    }
    let names: Vec<String> = vectors.iter().map(|&at| entries[at].own_name().to_owned()).collect();
    let axes: Vec<usize> = named_position(&names)?.into_iter().map(|axis| vectors[axis]).collect();
    let is_rival = |&at: &usize| {
        let is_long = entries[at].shape.iter().max() >= entries[axes[0]].shape.iter().max();
        request.is_matrix() || entries[at].is_named(&POINT_NAMES) || (is_long && !entries[at].is_named(&OTHER_NAMES))
    };
    (are_alike(entries, &axes) && !matrices.iter().any(is_rival)).then_some(axes)
}

/// The likeliest points, with a note if there was a choice.
fn guessed(entries: &[Entry], request: &Request) -> Result<(Choice, Option<Message>)> {
    if entries.len() == 1 {
        return Ok((Choice::Array(0), None));
    }
    let (all, matrices) = (listed(entries), having(entries, request, |rows, columns| rows > 1 && columns > 1));
    if let Some(axes) = coordinate_vectors(entries, &matrices, request) {
        let names = list(axes.iter().map(|&at| entries[at].name.clone()));
        let note = message!["read the vectors {names} as the coordinates, among {all}; ", ARRAY, " chooses others"];
        return Ok((Choice::Vectors(axes), Some(note)));
    }
    if let Some(Entry { name, .. }) = entries.iter().find(|entry| entry.is_sparse && matrices.is_empty()) {
        let fix = message!["save full({name}) in its place, or choose among {all} with ", ARRAY];
        return Err(Error::input(message!["{name:?} is a sparse matrix, which cannot be read; ", fix]));
    }
    let is_named = |&at: &usize| !request.is_matrix() && entries[at].is_named(&POINT_NAMES);
    let (named, vectors): (Vec<usize>, _) =
        (matrices.iter().copied().filter(is_named).collect(), vectors(entries, request));
    let joining = if vectors.len() > 1 { ", or vectors with commas between" } else { "" };
    let (chosen, what) = match (&matrices[..], &having(entries, request, |_, columns| columns > 1)[..], &vectors[..]) {
        (&[only], ..) | ([], &[only], _) => (only, "matrix"),
        ([], [], &[only]) => (only, "vector"),
        _ if named.len() == 1 => (named[0], "one named like points"),
        _ => return Err(Error::input(message!["there are several arrays: {all}; choose one with ", ARRAY, joining])),
    };
    let name = &entries[chosen].name;
    let note = message!["read {name:?}, the only {what} among {all}; ", ARRAY, " chooses another{joining}"];
    Ok((Choice::Array(chosen), Some(note)))
}
