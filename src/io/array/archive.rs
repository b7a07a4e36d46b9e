//! Choosing the points among the named arrays of a file.

use super::dense::Shape;
use crate::error::{Error, Result};
use crate::io::budget::Budget;
use crate::io::columns::{Rule, named_axes};
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;
use crate::io::wording::{list, named, shape_text};
use crate::message::message;
use crate::options::reading::ARRAY;

/// Names that tell the points from the faces, normals or transforms beside them.
const POINT_NAMES: [&str; 10] =
    ["points", "pts", "vertices", "verts", "xyz", "coords", "coordinates", "positions", "pos", "cloud"];

pub(super) struct Entry {
    pub(super) name: String,
    pub(super) shape: Vec<usize>,
    /// How many numbers each element holds: none, one, or a record's several.
    pub(super) numbers: usize,
}

/// `load` reads the entry at a position. There is at least one.
pub(super) fn read<'a>(
    entries: &[Entry],
    mut load: impl FnMut(usize) -> Result<Grid<'a>>,
    request: &Request,
    budget: &'a Budget,
) -> Result<Points> {
    let all = list(entries.iter().map(|entry| format!("{:?} {}", entry.name, shape_text(&entry.shape))));
    let having = |test: fn(usize, usize) -> bool| -> Vec<usize> {
        let passes = |entry: &Entry| {
            let fits = |shape: Shape| test(shape.rows, shape.columns.saturating_mul(entry.numbers));
            Shape::of(&entry.shape, request).is_ok_and(fits)
        };
        (0..entries.len()).filter(|&at| passes(&entries[at])).collect()
    };
    let matrices = having(|rows, columns| rows > 1 && columns > 1);
    let vectors = having(|rows, columns| rows > 1 && columns == 1);
    let names: Vec<String> = vectors.iter().map(|&at| entries[at].name.rsplit('.').take(1).collect()).collect();
    let axes: Vec<usize> = named_axes(&names).into_iter().map(|axis| vectors[axis]).collect();
    let in_array = |at: usize| move |error| named(&format!("array {:?}", entries[at].name), error);

    let (chosen, what) = if let Some(wanted) = &request.array {
        let is_wanted = |entry: &Entry| entry.name == *wanted || wanted.strip_suffix(".npy") == Some(&entry.name);
        let missing = || Error::usage(message!["there is no array {wanted:?}; give ", ARRAY, " one of {all}"]);
        (entries.iter().position(is_wanted).ok_or_else(missing)?, None)
    } else if entries.len() == 1 {
        (0, None)
    } else if matrices.is_empty()
        && axes.len() > 1
        && axes.iter().all(|&at| entries[at].shape == entries[axes[0]].shape)
    {
        let columns: Vec<Grid> = axes.iter().map(|&at| load(at).map_err(in_array(at))).collect::<Result<_>>()?;
        let mut grid = Grid::named(axes.iter().map(|&at| entries[at].name.clone()).collect(), budget);
        (0..columns[0].rows())
            .try_for_each(|row| columns.iter().try_for_each(|column| grid.push(column.values[row * column.width])))?;
        let names = grid.names.join(", ");
        grid.notes.push(message![
            "read the vectors {names} as the coordinates, among {all}; ",
            ARRAY,
            " chooses one array"
        ]);
        return grid.into_points(Rule::Given((0..axes.len()).collect()), request);
    } else {
        let is_named = |&at: &usize| POINT_NAMES.iter().any(|name| entries[at].name.eq_ignore_ascii_case(name));
        let named: Vec<usize> = matrices.iter().copied().filter(is_named).filter(|_| !request.is_matrix()).collect();
        match (&matrices[..], &having(|_, columns| columns > 1)[..], &vectors[..]) {
            (&[only], ..) | ([], &[only], _) => (only, Some("matrix")),
            ([], [], &[only]) => (only, Some("vector")),
            _ if named.len() == 1 => (named[0], Some("one named like points")),
            _ => return Err(Error::input(message!["there are several arrays: {all}; choose one with ", ARRAY])),
        }
    };
    let mut points =
        load(chosen).and_then(|grid| grid.into_points(Rule::Numbers, request)).map_err(in_array(chosen))?;
    if let Some(what) = what {
        let name = &entries[chosen].name;
        points.notes.push(message!["read {name:?}, the only {what} among {all}; ", ARRAY, " chooses another"]);
    }
    Ok(points)
}
