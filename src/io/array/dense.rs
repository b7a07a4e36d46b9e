//! An array of one type of number: which shapes make a cloud or an image, and its elements in order.

use crate::base::error::{Error, Result};
use crate::data::cloud::check_size;
use crate::io::budget::Budget;
use crate::io::grid::Grid;
use crate::io::request::Request;
use crate::io::scalar::Scalar;
use crate::io::source::{HEAD, Source};
use crate::io::wording::{no_points, shape_text, too_many_axes, truncated};

#[derive(Clone, Copy)]
pub(in crate::io) struct Shape {
    pub(in crate::io) slices: usize,
    pub(in crate::io) rows: usize,
    pub(in crate::io) columns: usize,
    pub(in crate::io) is_image: bool,
}

impl Shape {
    pub(in crate::io) fn of(shape: &[usize], request: &Request) -> Result<Self> {
        let text = shape_text(shape);
        let long: Vec<usize> = shape.iter().copied().filter(|&size| size > 1).collect();
        let is_volume = request.may_be_image() && (long.len() > 2 || matches!(shape, [(2..), (2..), 1]));
        let is_image = request.is_image() || is_volume;
        let (slices, rows, columns) = match (is_image, shape, &long[..]) {
            _ if shape.contains(&0) => return Err(no_points()),
            (false, &[rows], _) => (1, rows, 1),
            (_, &[rows, columns], _) | (false, &([1, rows, columns] | [rows, 1, columns]), _) => (1, rows, columns),
            (true, [_, ..], [] | [_]) => (1, 1, long.iter().product()),
            (true, _, &[rows, columns]) => (1, rows, columns),
            (true, _, &[slices, rows, columns]) => (slices, rows, columns),
            (true, [_, ..], _) => return Err(too_many_axes(&text)),
            _ => return Err(Error::input(format!("the array has shape {text}; reshape it to (points, coordinates)"))),
        };
        check_size(rows, 1)?;
        Ok(Self { slices, rows, columns, is_image })
    }

    /// It saturates, at more than any input or memory holds.
    pub(in crate::io) fn len(self) -> usize {
        self.slices.saturating_mul(self.rows).saturating_mul(self.columns)
    }

    /// `values` has the last axis running fastest.
    pub(in crate::io) fn grid(self, values: Vec<f64>, budget: &Budget) -> Grid<'_> {
        let mut grid = Grid::new(values, self.columns, budget);
        grid.slices = (self.slices > 1).then_some(self.slices);
        grid.is_image = self.is_image;
        grid
    }

    /// Where each element goes, of a list in which the first axis runs fastest.
    pub(super) fn fortran_places(self) -> impl Iterator<Item = usize> {
        let Self { slices, rows, columns, .. } = self;
        let lines = (0..columns).flat_map(move |column| (0..rows).map(move |row| row * columns + column));
        lines.flat_map(move |start| (0..slices).map(move |slice| start + slice * rows * columns))
    }

    /// Reads the elements, which have the first axis running fastest if they are in `fortran_order`.
    pub(in crate::io) fn read(self, source: &mut Source, scalar: Scalar, fortran_order: bool) -> Result<Vec<f64>> {
        let (count, size, budget) = (self.len(), scalar.size(), source.budget);
        // A short file is told apart from a large one before memory is set aside for it.
        let present = source.fill(HEAD)?.len() / size;
        if present < count && source.ended() {
            return Err(truncated(format!("it holds {present} of {count} elements")));
        }
        let mut values = budget.room(count)?;
        if fortran_order {
            values.resize(count, 0.0);
            let mut places = self.fortran_places();
            source.records(count, size, |block| {
                scalar.each(block).zip(&mut places).for_each(|(value, at)| values[at] = value);
                Ok(())
            })?;
        } else {
            source.records(count, size, |block| {
                scalar.append(block, &mut values);
                Ok(())
            })?;
        }
        Ok(values)
    }
}
