//! The columns that PDB and mmCIF files both give.

use rustc_hash::FxHashMap;

use crate::base::error::Result;
use crate::io::budget::Budget;
use crate::io::cell;
use crate::io::columns::Rule;
use crate::io::grid::Grid;
use crate::io::points::Points;
use crate::io::request::Request;

const NUMBERS: [&str; 6] = ["x", "y", "z", "occupancy", "b_factor", "residue_number"];
const TEXTS: [&str; 5] = ["element", "atom", "residue", "chain", "record"];

/// An atom's fields, in the order of [`NUMBERS`] and then [`TEXTS`]. One that the file lacks is empty.
pub(super) type Atom<'a> = [&'a [u8]; NUMBERS.len() + TEXTS.len()];

/// What tells an atom from all others: its chain, its residue's number and insertion code, and its name.
type Identity<'a> = [&'a [u8]; 4];

pub(super) struct Structure<'a> {
    grid: Grid<'a>,
    budget: &'a Budget,
    /// The occupancy and the row of the likeliest place so far, for each atom that has several.
    likeliest: FxHashMap<Identity<'a>, (f64, usize)>,
    /// The rows of their other places.
    alternates: Vec<usize>,
}

impl<'a> Structure<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        let mut grid = Grid::named(NUMBERS.iter().chain(&TEXTS).map(|&name| name.to_owned()).collect(), budget);
        grid.texts.extend((NUMBERS.len()..grid.width).map(|at| (at, Vec::new())));
        Self { grid, budget, likeliest: FxHashMap::default(), alternates: Vec::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.grid.values.is_empty()
    }

    /// `location` names one of the atom's alternate places, if it has any.
    pub(super) fn push(
        &mut self,
        number: usize,
        line: &[u8],
        mut atom: Atom<'a>,
        [location, insertion]: [&'a [u8]; 2],
    ) -> Result<()> {
        if !matches!(location, b"" | b"." | b"?") {
            self.budget.charge(2 * size_of::<(Identity, f64, usize)>())?;
            let own = (cell::number(atom[3], b'.').unwrap_or(0.0), self.grid.rows());
            let best = self.likeliest.entry([atom[9], atom[5], insertion, atom[7]]).or_insert(own);
            if best.1 != own.1 {
                self.alternates.push(if own.0 > best.0 { std::mem::replace(best, own).1 } else { own.1 });
            }
        }
        // Large structures overflow these fields, or write letters in them. Only the position must be numbers.
        for field in atom[3..NUMBERS.len()].iter_mut().filter(|field| cell::number(field, b'.').is_none()) {
            *field = b"";
        }
        self.grid.push_line(number, line, atom.into_iter())
    }

    /// `next_model` is the line on which a second model starts.
    pub(super) fn into_points(self, next_model: Option<usize>, request: &Request) -> Result<Points> {
        let Self { mut grid, mut alternates, .. } = self;
        grid.notes.extend(next_model.map(|line| format!("read the first model only; the next starts on line {line}")));
        alternates.sort_unstable();
        grid.leave_out(alternates, "less occupied alternate location", request);
        grid.into_points(Rule::Given(vec![0, 1, 2]), request)
    }
}
