//! An array of one type of number: which shapes make a cloud or an image, and its elements in order.

use crate::base::error::{Error, Result};
use crate::base::message::message;
use crate::base::options::reading::IMAGE;
use crate::data::cloud::check_size;
use crate::io::budget::Budget;
use crate::io::grid::Grid;
use crate::io::request::Request;
use crate::io::scalar::Scalar;
use crate::io::source::{HEAD, Source};
use crate::io::wording::{no_points, shape_text, truncated};

#[derive(Clone, Copy)]
pub(in crate::io) struct Shape {
    pub(in crate::io) slices: usize,
    pub(in crate::io) rows: usize,
    pub(in crate::io) columns: usize,
}

impl Shape {
    pub(in crate::io) fn of(shape: &[usize], request: &Request) -> Result<Self> {
        let text = shape_text(shape);
        let long: Vec<usize> = shape.iter().copied().filter(|&size| size > 1).collect();
        let (slices, rows, columns) = match (request.image, shape, &long[..]) {
            _ if shape.contains(&0) => return Err(no_points()),
            (false, &[rows], _) => (1, rows, 1),
            (_, &[rows, columns], _) | (false, &([1, rows, columns] | [rows, 1, columns]), _) => (1, rows, columns),
            (true, _, &[rows, columns]) => (1, rows, columns),
            (true, _, &[slices, rows, columns]) => (slices, rows, columns),
            (true, ..) => return Err(Error::input(format!("the array has shape {text}; an image has 2 axes or 3"))),
            (false, ..) => {
                let fix = message!["reshape it to (points, coordinates), or pass ", IMAGE.at(true), " for a volume"];
                return Err(Error::input(message!["the array has shape {text}; ", fix]));
            }
        };
        check_size(rows, 1)?;
        Ok(Self { slices, rows, columns })
    }

    /// It saturates, at more than any input or memory holds.
    pub(in crate::io) fn len(self) -> usize {
        self.slices.saturating_mul(self.rows).saturating_mul(self.columns)
    }

    /// `values` has the last axis running fastest.
    pub(in crate::io) fn grid(self, values: Vec<f64>, budget: &Budget) -> Grid<'_> {
        let mut grid = Grid::new(values, self.columns, budget);
        grid.slices = (self.slices > 1).then_some(self.slices);
        if self.slices > 4 && matches!(self.columns, 3 | 4) {
            grid.notes.push("read the array as a thin volume; average its last axis if that holds colours");
        }
        grid
    }

    /// Reads the elements, which have the first axis running fastest if they are in `fortran_order`.
    pub(super) fn read(self, source: &mut Source, scalar: Scalar, fortran_order: bool) -> Result<Vec<f64>> {
        let (count, size, budget) = (self.len(), scalar.size(), source.budget);
        // A short file is told apart from a large one before memory is set aside for it.
        let present = source.fill(HEAD)?.len() / size;
        if present < count && source.ended() {
            return Err(truncated(format!("it holds {present} of {count} elements")));
        }
        let mut values = budget.room(count)?;
        if fortran_order {
            values.resize(count, 0.0);
            let Self { slices, rows, columns } = self;
            let lines = (0..columns).flat_map(|column| (0..rows).map(move |row| row * columns + column));
            let mut places = lines.flat_map(|start| (0..slices).map(move |slice| start + slice * rows * columns));
            source.records(count, size, |block| {
                scalar.each(block).zip(&mut places).for_each(|(value, at)| values[at] = value);
                Ok(())
            })?;
        } else {
            source.records(count, size, |block| {
                values.extend(scalar.each(block));
                Ok(())
            })?;
        }
        Ok(values)
    }
}
