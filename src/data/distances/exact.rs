//! The distances themselves, on the CPU. Every sum has a fixed order, whatever the processor's vector width.

use crate::base::error::Result;
use crate::base::parallel;
use crate::base::resources::Context;
use crate::base::vector::{lanes, widest};

/// The rows measured at once, whose sums do not wait for each other.
const TILE: usize = 4;
/// The coordinates of the rows that stay in the cache while the queries pass over them.
const BLOCK: usize = 1 << 12;

/// A row, and its squared distance from a query.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Near {
    pub squared: f64,
    pub index: u32,
}

impl Near {
    /// After every row, even one whose distance overflows.
    pub(super) const NONE: Self = Self { squared: f64::INFINITY, index: u32::MAX };

    /// Takes its place in a sorted list, if it is nearer than the last.
    #[inline(always)]
    pub(super) fn enter(self, list: &mut [Self]) {
        if self < list[list.len() - 1] {
            let at = list.partition_point(|other| *other < self);
            list.copy_within(at..list.len() - 1, at + 1);
            list[at] = self;
        }
    }
}

pub(super) struct Search<'a> {
    pub among: &'a [f64],
    pub dimension: usize,
    /// From 1 to the number of rows.
    pub count: usize,
    pub context: &'a Context,
}

impl Search<'_> {
    pub fn rows(&self) -> usize {
        self.among.len() / self.dimension
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[f64] {
        &self.among[index * self.dimension..][..self.dimension]
    }

    pub fn nearest(&self, queries: &[f64]) -> Result<Vec<Near>> {
        let n = self.dimension;
        let parts = parallel::ranges(queries.len() / n, |range| {
            let mut found = vec![Near::NONE; range.len() * self.count];
            self.fill(&queries[range.start * n..range.end * n], &mut found).map(|()| found)
        });
        Ok(parts.into_iter().collect::<Result<Vec<_>>>()?.concat())
    }

    /// Enters every row in each query's list, on this thread.
    pub fn fill(&self, queries: &[f64], lists: &mut [Near]) -> Result<()> {
        let (rows, block) = (self.rows(), BLOCK.div_ceil(self.dimension).next_multiple_of(TILE));
        for first in (0..rows).step_by(block) {
            self.context.check()?;
            widest(
                #[inline(always)]
                || {
                    for (query, list) in queries.chunks_exact(self.dimension).zip(lists.chunks_exact_mut(self.count)) {
                        for tile in (first..rows.min(first + block)).step_by(TILE) {
                            let row = |i: usize| self.row((tile + i).min(rows - 1));
                            let squares = squares(query, [row(0), row(1), row(2), row(3)]);
                            for (index, squared) in (tile..rows).zip(squares) {
                                Near { squared, index: index as u32 }.enter(list);
                            }
                        }
                    }
                },
            );
        }
        Ok(())
    }
}

/// Each is summed in four lanes, and then over the axes that are left.
#[inline(always)]
pub(super) fn squares<const ROWS: usize>(query: &[f64], rows: [&[f64]; ROWS]) -> [f64; ROWS] {
    let (whole, rest) = query.as_chunks::<4>();
    let mut sums = [[0.0; 4]; ROWS];
    let chunks: [&[[f64; 4]]; ROWS] = lanes(|row| &rows[row].as_chunks().0[..whole.len()]);
    for (at, a) in whole.iter().enumerate() {
        for (sums, b) in sums.iter_mut().zip(chunks) {
            *sums = lanes(|i| sums[i] + (a[i] - b[at][i]) * (a[i] - b[at][i]));
        }
    }
    lanes(|row| {
        let ([a, b, c, d], others) = (sums[row], &rows[row][4 * whole.len()..]);
        rest.iter().zip(others).fold((a + b) + (c + d), |sum, (x, y)| sum + (x - y) * (x - y))
    })
}
