//! The columns that PDB and mmCIF files both give.

use crate::base::error::Result;
use crate::io::budget::Budget;
use crate::io::columns::Rule;
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;

const NUMBERS: [&str; 6] = ["x", "y", "z", "occupancy", "b_factor", "residue_number"];
const TEXTS: [&str; 5] = ["element", "atom", "residue", "chain", "record"];

/// An atom's fields, in the order of [`NUMBERS`] and then [`TEXTS`]. One that the file lacks is empty.
pub(super) type Atom<'a> = [&'a [u8]; NUMBERS.len() + TEXTS.len()];

pub(super) struct Structure<'a>(Grid<'a>);

impl<'a> Structure<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        let mut grid = Grid::named(NUMBERS.iter().chain(&TEXTS).map(|&name| name.to_owned()).collect(), budget);
        grid.texts.extend((NUMBERS.len()..grid.width).map(|at| (at, Vec::new())));
        Self(grid)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.values.is_empty()
    }

    pub(super) fn push(&mut self, number: usize, line: &[u8], mut atom: Atom) -> Result<()> {
        // Large structures overflow these fields, or write letters in them. Only the position must be numbers.
        for field in atom[3..NUMBERS.len()].iter_mut().filter(|field| crate::io::cell::number(field, b'.').is_none()) {
            *field = b"";
        }
        self.0.push_line(number, line, atom.into_iter())
    }

    /// `next_model` is the line on which a second model starts.
    pub(super) fn into_points(mut self, next_model: Option<usize>, request: &Request) -> Result<Points> {
        self.0
            .notes
            .extend(next_model.map(|line| format!("read the first model only; the next starts on line {line}")));
        self.0.into_points(Rule::Given(vec![0, 1, 2]), request)
    }
}
