//! A wide table of which few entries are not zero.

use std::ops::Range;
use std::sync::Arc;

use crate::base::error::{Error, Result};

/// A sparse matrix with a point in each row, such as counts of genes in cells. It becomes a cloud through
/// [`Frame::apply_sparse`](crate::Frame::apply_sparse). Its values have single precision, and clones share them.
#[derive(Clone, Debug)]
pub struct SparseMatrix {
    starts: Arc<Vec<usize>>,
    columns: Arc<Vec<u32>>,
    values: Arc<Vec<f32>>,
    width: usize,
}

impl SparseMatrix {
    /// From compressed rows, as SciPy's `indptr`, `indices` and `data`: row i has the entries from `starts[i]` up to
    /// `starts[i + 1]`. They may be in any order, and those of one column add up.
    pub fn new(mut starts: Vec<usize>, mut columns: Vec<u32>, mut values: Vec<f32>, width: usize) -> Result<Self> {
        if starts.len() < 2 || width == 0 {
            return Err(Error::input("there are no points; give at least one row with one coordinate"));
        }
        let is_whole = starts[0] == 0 && starts.is_sorted() && starts.last() == Some(&values.len());
        if !is_whole || columns.len() != values.len() {
            return Err(Error::input("the rows of the sparse matrix do not fit its entries; save it again"));
        }
        let is_ordered = |row: &[usize]| columns[row[0]..row[1]].is_sorted_by(|a, b| a < b);
        if !starts.windows(2).all(is_ordered) {
            add_repeats(&mut starts, &mut columns, &mut values);
        }
        let matrix = Self { starts: Arc::new(starts), columns: Arc::new(columns), values: Arc::new(values), width };
        (0..matrix.len()).try_for_each(|row| matrix.check_row(row)).map(|()| matrix)
    }

    /// From entries in any order, each with its row and its column. The shape is the number of rows and of columns.
    pub fn from_entries(rows: &[u32], columns: Vec<u32>, values: Vec<f32>, shape: [usize; 2]) -> Result<Self> {
        if rows.len() != values.len()
            || columns.len() != values.len()
            || rows.iter().any(|&row| row as usize >= shape[0])
        {
            return Err(Error::input("the rows of the sparse matrix do not fit its entries; save it again"));
        }
        let starts = starts_of(rows, shape[0]);
        let (columns, values) =
            if rows.is_sorted() { (columns, values) } else { gathered(&starts, rows, columns.into_iter(), &values) };
        Self::new(starts, columns, values, shape[1])
    }

    /// The matrix with a row for each column of this one. That of compressed columns is thus made as if they were rows.
    pub fn transposed(&self) -> Self {
        let starts = starts_of(&self.columns, self.width);
        let rows =
            (0..).zip(self.starts.windows(2)).flat_map(|(row, ends)| std::iter::repeat_n(row, ends[1] - ends[0]));
        let (columns, values) = gathered(&starts, &self.columns, rows, &self.values);
        Self { starts: Arc::new(starts), columns: Arc::new(columns), values: Arc::new(values), width: self.len() }
    }

    fn check_row(&self, row: usize) -> Result<()> {
        let (columns, values) = self.row(row);
        if let Some(column) = columns.last().filter(|&&column| column as usize >= self.width) {
            let width = self.width;
            return Err(Error::input(format!("row {row} has an entry in column {column} of {width}; save it again")));
        }
        match values.iter().position(|value| !value.is_finite()) {
            Some(at) => Err(Error::input(format!(
                "row {row}, column {} is {}; the values of a sparse matrix must be finite and below 1e38",
                columns[at], values[at]
            ))),
            None => Ok(()),
        }
    }

    /// The number of rows, which is never zero.
    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The starts, columns and values that [`new`](Self::new) takes.
    pub fn parts(&self) -> (&[usize], &[u32], &[f32]) {
        (&self.starts, &self.columns, &self.values)
    }

    pub(crate) fn entries(&self) -> usize {
        self.values.len()
    }

    /// The columns of a row's entries, rising, and their values.
    pub(crate) fn row(&self, row: usize) -> (&[u32], &[f32]) {
        let Range { start, end } = self.starts[row]..self.starts[row + 1];
        (&self.columns[start..end], &self.values[start..end])
    }

    /// Some rows in full, one after another. Columns beyond `width` wrap round and add up.
    pub(crate) fn dense(&self, rows: &[usize], width: usize) -> Vec<f64> {
        let mut table = vec![0.0; rows.len() * width];
        for (out, &row) in table.chunks_exact_mut(width).zip(rows) {
            let (columns, values) = self.row(row);
            columns.iter().zip(values).for_each(|(&column, &value)| out[column as usize % width] += f64::from(value));
        }
        table
    }
}

/// Where each of `count` rows starts, once the entries are gathered by row.
fn starts_of(rows: &[u32], count: usize) -> Vec<usize> {
    let mut starts = vec![0; count + 1];
    rows.iter().for_each(|&row| starts[row as usize + 1] += 1);
    (0..count).for_each(|row| starts[row + 1] += starts[row]);
    starts
}

fn gathered(
    starts: &[usize],
    rows: &[u32],
    columns: impl Iterator<Item = u32>,
    values: &[f32],
) -> (Vec<u32>, Vec<f32>) {
    let (mut next, mut gathered) = (starts.to_vec(), (vec![0; rows.len()], vec![0.0; rows.len()]));
    for ((&row, column), &value) in rows.iter().zip(columns).zip(values) {
        let at = &mut next[row as usize];
        (gathered.0[*at], gathered.1[*at]) = (column, value);
        *at += 1;
    }
    gathered
}

/// Sorts each row by column, and merges the entries of one column, in place.
fn add_repeats(starts: &mut [usize], columns: &mut Vec<u32>, values: &mut Vec<f32>) {
    let (mut entries, mut start, mut end) = (Vec::new(), 0, 0);
    for next in &mut starts[1..] {
        entries.clear();
        entries.extend((start..*next).map(|at| (columns[at], values[at])));
        entries.sort_unstable_by_key(|entry| (entry.0, entry.1.to_bits()));
        for repeats in entries.chunk_by(|a, b| a.0 == b.0) {
            (columns[end], values[end]) = (repeats[0].0, repeats.iter().map(|entry| entry.1).sum());
            end += 1;
        }
        (start, *next) = (*next, end);
    }
    columns.truncate(end);
    values.truncate(end);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_come_in_any_order_and_repeats_add_up() {
        let matrix = SparseMatrix::new(vec![0, 3, 3, 4], vec![2, 0, 2, 1], vec![1.0, 2.0, 4.0, 8.0], 3).unwrap();
        assert_eq!(matrix.dense(&[0, 1, 2], 3), [2.0, 0.0, 5.0, 0.0, 0.0, 0.0, 0.0, 8.0, 0.0]);
        assert_eq!(matrix.entries(), 3);
        let turned =
            SparseMatrix::from_entries(&[2, 0, 2, 1], vec![0, 0, 0, 2], vec![1.0, 2.0, 4.0, 8.0], [3, 3]).unwrap();
        assert_eq!(turned.transposed().dense(&[0, 1, 2], 3), matrix.dense(&[0, 1, 2], 3));
    }

    #[test]
    fn a_matrix_that_does_not_hold_together_is_refused() {
        let cases = [(vec![0, 2], 0, 1.0), (vec![1, 1], 0, 1.0), (vec![0, 1], 3, 1.0), (vec![0, 1], 0, f32::NAN)];
        for (starts, column, value) in cases {
            assert!(SparseMatrix::new(starts, vec![column], vec![value], 3).is_err());
        }
    }
}
