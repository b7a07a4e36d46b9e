//! A matrix given by its entries, as Matrix Market files and SciPy hold it.

use crate::base::error::{Error, Result};
use crate::base::message::{Notes, message};
use crate::base::options::reading::TRANSPOSE;
use crate::data::cloud::{MAX_DIMENSION, SparseMatrix, check_size};
use crate::io::budget::Budget;
use crate::io::request::Request;
use crate::io::wording::{damaged, no_points};

/// The entries of a matrix while they are being read, in any order. Those of one place add up.
pub struct Entries {
    /// Rows and columns, as they are stored.
    pub(super) shape: [usize; 2],
    /// The row of each entry, and its column.
    pub(super) places: [Vec<u32>; 2],
    pub(super) values: Values,
    pub(in crate::io) is_transposed: bool,
    pub(in crate::io) notes: Notes,
}

/// A matrix that will be made full keeps every digit. One that stays sparse has single precision.
pub(super) enum Values {
    Double(Vec<f64>),
    Single(Vec<f32>),
}

pub(in crate::io) enum Matrix {
    /// Its rows and columns, and its values row by row.
    Full([usize; 2], Vec<f64>),
    Sparse(SparseMatrix),
}

impl Values {
    pub(super) fn extend(&mut self, more: impl Iterator<Item = f64>) {
        match self {
            Self::Double(values) => values.extend(more),
            Self::Single(values) => values.extend(more.map(|value| value as f32)),
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Double(values) => values.len(),
            Self::Single(values) => values.len(),
        }
    }
}

impl Entries {
    /// Makes room for `count` entries. A matrix stays sparse if it is too wide to compute on, mostly empty, and wanted
    /// as a whole for its rows.
    pub(in crate::io) fn new(shape: [usize; 2], count: usize, request: &Request, budget: &Budget) -> Result<Self> {
        if shape.contains(&0) {
            return Err(no_points());
        }
        shape.iter().try_for_each(|&size| check_size(size, 1))?;
        let is_transposed = request.transpose == Some(true);
        let is_sparse = shape[usize::from(!is_transposed)] > MAX_DIMENSION
            && count <= shape[0] * shape[1] / 2
            && !(request.is_matrix() || request.series || request.columns.is_some() || request.weights.is_some());
        // Gathering the entries by rows copies them.
        let more = if is_sparse { 16 * (shape[0] + shape[1]) } else { 8 * shape[0] * shape[1] };
        budget.foresee(20.0 * count as f64 + more as f64)?;
        let values = if is_sparse { Values::Single(budget.room(count)?) } else { Values::Double(budget.room(count)?) };
        let places = [budget.room(count)?, budget.room(count)?];
        Ok(Self { shape, places, values, is_transposed, notes: Notes::default() })
    }

    /// Adds entries by their rows and columns, counted from 0.
    pub fn extend(&mut self, rows: &[u32], columns: &[u32], values: &[f64]) {
        self.places[0].extend(rows);
        self.places[1].extend(columns);
        self.values.extend(values.iter().copied());
    }

    pub(in crate::io) fn into_matrix(self, request: &Request, budget: &Budget) -> Result<Matrix> {
        let Self { mut shape, mut places, values, is_transposed, .. } = self;
        let fits = |(places, size): (&Vec<u32>, usize)| {
            places.len() == values.len() && places.iter().all(|&place| (place as usize) < size)
        };
        if !places.iter().zip(shape).all(fits) {
            return Err(damaged("sparse matrix", "its entries do not fit its shape"));
        }
        if is_transposed {
            shape.reverse();
            places.reverse();
        }
        match values {
            Values::Double(values) => full(shape, &places, &values, request, budget),
            Values::Single(values) => sparse(shape, places, values, request).map(Matrix::Sparse),
        }
    }
}

fn full(
    shape: [usize; 2],
    places: &[Vec<u32>; 2],
    given: &[f64],
    request: &Request,
    budget: &Budget,
) -> Result<Matrix> {
    // A distance that is left out is not known to be 0.
    let mut values = budget.filled(shape[0] * shape[1], if request.distances { f64::NAN } else { 0.0 })?;
    for ((&row, &column), &value) in places[0].iter().zip(&places[1]).zip(given) {
        let own = &mut values[row as usize * shape[1] + column as usize];
        *own = if request.distances { value } else { *own + value };
    }
    Ok(Matrix::Full(shape, values))
}

fn sparse(shape: [usize; 2], places: [Vec<u32>; 2], values: Vec<f32>, request: &Request) -> Result<SparseMatrix> {
    let [rows, columns] = places;
    // Entries that come column by column are compressed so first, which frees a third of them before they are copied.
    let matrix = if !rows.is_sorted() && columns.is_sorted() && values.iter().all(|value| value.is_finite()) {
        let by_columns = SparseMatrix::from_entries(&columns, rows, values, [shape[1], shape[0]])?;
        drop(columns);
        by_columns.transposed()
    } else {
        SparseMatrix::from_entries(&rows, columns, values, shape)?
    };
    if request.transpose.is_none() && is_symmetric(&matrix) {
        return Err(Error::input(message![
            "the sparse matrix is symmetric, as a graph's is, so its entries belong to pairs of points; give the ",
            "points themselves, or pass ",
            TRANSPOSE.at(false),
            " if each row is a point"
        ]));
    }
    Ok(matrix)
}

fn is_symmetric(matrix: &SparseMatrix) -> bool {
    let is_mirrored = |row: usize| {
        let (columns, values) = matrix.row(row);
        columns.iter().zip(values).all(|(&column, &value)| {
            let (rows, mirrored) = matrix.row(column as usize);
            rows.binary_search(&(row as u32)).is_ok_and(|at| mirrored[at] == value)
        })
    };
    matrix.len() == matrix.width() && (0..matrix.len()).all(is_mirrored)
}
